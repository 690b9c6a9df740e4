"""What the subcommands that solve a user's file have in common."""

import contextlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

import click

from .._base.errors import InputError
from .._files import read_file
from .._problem.network import Network
from .._problem.transportation import Problem
from .terminal import console

_QUIET_SECONDS = 0.5  # before progress is shown
_ACCOUNT = "dtran.account"
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in some scripts


def printable(name: object) -> str:
    """With escapes for the characters that could steer a terminal."""
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in str(name))


def check_paths(file: str, paths: dict[str, str | None]) -> None:
    """Refuse now what could not be saved after a long solve, or would replace the input."""
    taken = {} if file == "-" else {os.path.realpath(file): "the problem"}
    for what, path in paths.items():
        if path is None:
            continue
        if path.startswith("--"):
            raise InputError(f"the name for {what} is missing: {path} looks like an option")
        target = os.path.realpath(path)
        if os.path.isdir(target) or path.endswith(os.sep):
            raise InputError(f"cannot write {path!r}: it names a folder")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if os.path.exists(path) and not os.path.isfile(path):
            continue  # a device or a pipe
        if target in taken:
            raise InputError(f"cannot write {what} to {path}: it would replace {taken[target]}")
        taken[target] = what
        try:
            with contextlib.suppress(FileNotFoundError):
                os.stat(target)  # finds a name that is too long
            tempfile.TemporaryFile(dir=os.path.dirname(target)).close()
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None


def read_with_notes(file: str, **options: Any) -> Problem | Network:
    reading = read_file(file, **options)
    for note in reading.notes:
        click.echo(f"dtran: note: {printable(note)}", err=True)
    click.get_current_context().meta[_ACCOUNT] = reading.account
    return reading.problem


def account() -> list[str]:
    """What this command understood of the file that it read. DIMACS leaves nothing to say."""
    rows = click.get_current_context().meta.get(_ACCOUNT, ())
    width = max((len(label) for label, _ in rows), default=0)
    return [printable(f"{label:{width}}  {text}") for label, text in rows]


@contextlib.contextmanager
def progress_line() -> Iterator[Callable[[int], None] | None]:
    """A line on the terminal, which a short solve never shows and a long one leaves no trace of."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    status = console(stderr=True).status("")

    def update(pivots: int) -> None:
        if (seconds := time.monotonic() - started) > _QUIET_SECONDS:
            status.update(f"{pivots:,} pivots in {seconds:.0f} s")
            status.start()

    try:
        yield update
    finally:
        status.stop()
