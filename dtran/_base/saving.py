"""Writes a file whole, or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from .errors import InputError


def save(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Text is saved as UTF-8. A failure leaves whatever was there before."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".dtran-{secrets.token_hex(8)}")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
