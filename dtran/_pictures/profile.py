"""A profile as three bar charts."""

from matplotlib.figure import Figure

from ..emulate.machines import Machine
from ..emulate.profile import Profile

_BARS = 10
_LONGEST_TEXT = 52


def plot(profile: Profile, title: str, machine: Machine) -> Figure:
    lines = {
        f"{line.text[:_LONGEST_TEXT]}   {line.place}": line.instructions for line in profile.lines
    }
    charts = {"Routines": profile.routines, "Lines": lines, "Opcodes": profile.opcodes}
    figure = Figure(figsize=(10, 9), layout="constrained")
    figure.suptitle(
        f"{title}: {profile.instructions:,} instructions at OPT={profile.opt}, "
        f"in {profile.storage / 1024:,.1f} KB"
    )
    for axes, (name, counts) in zip(figure.subplots(3, sharex=True), charts.items(), strict=True):
        names, busiest = list(counts)[:_BARS], list(counts.values())[:_BARS]
        bars = axes.barh(names, [n / machine.mips / 1e3 for n in busiest], color="#0b5cad")
        axes.bar_label(
            bars, [f"{n / profile.instructions:.1%}" for n in busiest], padding=3, size=8
        )
        axes.set_title(name, loc="left", size=11)
        axes.tick_params("y", length=0, labelsize=8, labelfontfamily="monospace")
        axes.tick_params("x", labelbottom=True)
        axes.invert_yaxis()
        axes.margins(x=0.1, y=0.02)
        axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel(f"Milliseconds at {machine.mips:g} MIPS")
    return figure
