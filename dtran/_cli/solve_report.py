"""The readable output of `dtran solve`."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice

from .._files.plans import Name, left_over, plain, shipments
from .._solving.result import Result
from ..emulate.estimates import Estimate
from .common import account, aligned, printable
from .terminal import console, table

_SMALL = 40  # rows of a plan that is shown
_STEPS = {"price": "Pricing", "ratio": "Ratio test", "update": "Update", "other": "Other"}


def figure(number: float) -> str:
    """A number without the noise of floats."""
    return str(number) if isinstance(number, int) else f"{number + 0:.12g}"


def say(*lines: str) -> None:
    console().print("\n".join(lines), soft_wrap=True)


def show(
    headers: Sequence[str], rows: Iterable[Sequence[Name | float]], names: int, most: int = 1000
) -> None:
    """A table whose first columns hold names."""
    grid, rows = table(*headers, text_columns=names), iter(rows)
    for row in islice(rows, most):
        grid.add_row(*(printable(c) if isinstance(c, str) else figure(c) for c in row))
    console().print("", grid)
    if more := sum(1 for _ in rows):
        say(f"and {more:,} more, which --json lists")


def report(result: Result, estimate: Estimate | None, is_saved: bool) -> None:
    problem, options = result.problem, result._options
    sizes = *problem.shape, int((problem.cost < math.inf).sum())
    nouns = "source", "sink", "route"
    method = [result.method]
    if result.method == "dtran":
        method += [f"{options.pricing} pricing", "scaled" if options.scaling else "not scaled"]
    method += ["form cover"] * (options.form == "cover")
    if account():
        say(*aligned(account()), "")
    say(
        f"Problem  {', '.join(map(_counted, sizes, nouns))}",
        f"Method   {', '.join(method)}, engine {result.engine}",
        f"Optimum  {plain(result.objective)}",
        f"Pivots   {result.pivots} ({result.degenerate_pivots} degenerate)",
    )
    _show_plan(result, is_saved)
    _show_counts(result)
    if estimate:
        _show_estimate(estimate, result)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _show_plan(result: Result, is_saved: bool) -> None:
    used = result._answer.edges.size
    if used > _SMALL:
        say(f"Plan     {used:,} routes in use" + ("" if is_saved else "; -o FILE saves it"))
    elif used:
        show(("From", "To", "Amount", "Unit cost", "Cost"), shipments(result), names=2)
    headers = ("Source", "Unshipped"), ("Sink", "Unmet")
    for header, entries in zip(headers, left_over(result).values(), strict=True):
        if entries:
            show(header, (list(entry.values()) for entry in entries), names=1, most=_SMALL)


def _show_counts(result: Result) -> None:
    rows = []
    for step, title in _STEPS.items():
        counts = [c for c in result.counts.items() if result._work.steps[c[0]] == step]
        for k, (name, count) in enumerate(counts):
            rows.append(("" if k else title, name.replace("_", " "), f"{count:,}"))
    if rows:
        show(("Step", "Operation", "Count"), rows, names=2)


def _show_estimate(estimate: Estimate, result: Result) -> None:
    seconds = {title: getattr(estimate, f"{step}_seconds") for step, title in _STEPS.items()}
    seconds["Total"] = estimate.seconds
    places = max(2 - math.floor(math.log10(estimate.seconds or 1)), 2)
    rating = f"{estimate.mips:g} MIPS"
    machine = rating if estimate.machine == rating else f"{estimate.machine.upper()} ({rating})"
    how = "executed" if result.engine == "s370" else "estimated"
    say("", f"Estimated time on {machine}, from {estimate.instructions:,} {how} instructions:")
    show(("Step", "Seconds"), ((k, f"{v:,.{places}f}") for k, v in seconds.items()), names=1)
    if result.counts["guarded_pivots"] and result.engine != "s370":
        say("", "This leaves out the work of our guard against cycling. Engine s370 counts it.")
    if not estimate.fits:
        say("", "This problem would not have fitted that machine's 32-bit words and 16 MiB.")
