"""The command line of the benchmark."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from . import measure, report
from .entrants import COLD, ON_ASSIGNMENTS, ON_FLOATS, ON_FLOATS_UNCHECKED, ON_NETWORKS, Entrants
from .networks import NETWORKS
from .problems import ASSIGNMENTS, FAMILIES, IMAGES, PROBLEMS, RESOLVED, SMALL

_Family = Mapping[str, Callable[[], Any]]

_COLD: dict[str, tuple[_Family, Entrants]] = {
    **{name: (family, COLD) for name, family in FAMILIES.items()},
    **{name: (family, ON_NETWORKS) for name, family in NETWORKS.items()},
    "small-floats": (SMALL, ON_FLOATS),
    "small-floats-bare": (SMALL, ON_FLOATS_UNCHECKED),
    **{name: (family, ON_ASSIGNMENTS) for name, family in ASSIGNMENTS.items()},
}
_WARM = {"resolve-small": True, "resolve-large": False}
_WEIGHED: _Family = {
    **{name: PROBLEMS[name] for name in ("distance 1000", "S-3 x 10")},
    **{name: NETWORKS["tight"][name] for name in ("tight 2,000", "tight 50,000")},
}
_PARTS = (*_COLD, *_WARM, "memory")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
@click.option(
    "--without",
    multiple=True,
    type=click.Choice(["DTRAN", "OR-Tools"]),
    help="Leave a solver out.",
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    default="build/speed.svg",
    show_default=True,
    help="Where the plot of time against size goes.",
)
def main(parts: tuple[str, ...], without: tuple[str, ...], plot: Path) -> None:
    """Time the solvers on some families of problems, or on all, and print Markdown tables."""
    if plot.suffix not in (".svg", ".png", ".pdf"):
        raise click.BadParameter("the name must end in .svg, .png or .pdf", param_hint="--plot")
    parts = parts or _PARTS
    print(report.hardware())
    groups = {}
    for part in parts:
        if part in _WARM:
            solvers = [solver for solver in COLD if solver not in without]
            rows = (measure.warm(name, solvers, _WARM[part]) for name in RESOLVED)
            groups[part] = report.table(f"{part}, in milliseconds", rows, 1e-3)
        elif part == "memory":
            _memory([solver for solver in ON_NETWORKS if solver not in without])
        elif family := _COLD[part][0]:
            entrants = {name: e for name, e in _COLD[part][1].items() if name not in without}
            rows = (measure.cold(name, make(), entrants) for name, make in family.items())
            groups[part] = report.table(f"{part}, in milliseconds", rows, 1e-3)
        else:
            print(f"\nThe image problems are left out: they are not in {IMAGES}.")
    if groups:
        report.summary(groups)
    report.plot(groups, plot)


def _memory(solvers: list[str]) -> None:
    if measure.STATUS.exists():
        rows = (measure.memory(name, make, solvers) for name, make in _WEIGHED.items())
        report.table("Peak memory above the input, in MB", rows, 1e6, has_ratios=False)
    else:
        print("\nMemory is left out: it is measured only on Linux.")


if __name__ == "__main__":
    main()
