"""Times `dtran.read` in each format, beside numpy.loadtxt on the same file.

    python -m benchmarks.reading

loadtxt is told the layout, and checks nothing but the spelling of the numbers.
"""

import gzip
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import dtran

SIDES = 500, 1000  # of a complete problem; the second has four times the routes
REPEATS = 3


def files(folder: Path, side: int) -> Iterator[tuple[Path, dict[str, Any]]]:
    """The same routes in each format, and what loadtxt must know to read their costs."""
    cost = np.random.default_rng(side).integers(1, 10_000, (side, side))
    amounts = [100] * side
    arcs = {"skiprows": 1 + 2 * side, "usecols": range(1, 6), "dtype": np.int64}
    dtran.write(folder / "arcs.min", dtran.Problem(amounts, amounts, cost))
    yield folder / "arcs.min", arcs

    (folder / "arcs.min.gz").write_bytes(gzip.compress((folder / "arcs.min").read_bytes(), 1))
    yield folder / "arcs.min.gz", arcs

    rows = [[side, side], amounts, amounts, *cost.tolist()]
    (folder / "matrix.txt").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    yield folder / "matrix.txt", {"skiprows": 3, "dtype": np.int64}

    rows = [
        ["Plant", *(f"Shop {j}" for j in range(side)), "Supply"],
        *([f"Plant {i}", *prices, 100] for i, prices in enumerate((cost / 100).tolist())),
        ["Demand", *amounts, ""],
    ]
    (folder / "table.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    yield folder / "table.csv", {"skiprows": 1, "delimiter": ",", "usecols": range(1, side + 1)}

    (folder / "aligned.txt").write_text(
        "".join("".join(f"{cell:>12}" for cell in row) + "\n" for row in rows)
    )
    yield folder / "aligned.txt", {"skiprows": 1, "max_rows": side, "usecols": range(2, side + 2)}

    lines = (f"Plant {i},Shop {j},{c / 100},100,100\n" for (i, j), c in np.ndenumerate(cost))
    (folder / "routes.csv").write_text("From,To,Cost,Supply,Demand\n" + "".join(lines))
    yield folder / "routes.csv", {"skiprows": 1, "delimiter": ",", "usecols": range(2, 5)}


def seconds(work: Callable[[], object], repeats: int = REPEATS) -> float:
    """The least CPU time of a few runs."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    print(
        f"{'file':12} {'routes':>10} {'read, s':>8} {'loadtxt, s':>11} {'ratio':>6} bytes a route"
    )
    with tempfile.TemporaryDirectory() as folder:
        for side in SIDES:
            for path, layout in files(Path(folder), side):
                read = partial(dtran.read, path)
                ours, peer = seconds(read), seconds(partial(np.loadtxt, path, **layout))
                print(
                    f"{path.name:12} {side**2:10,} {ours:8.2f} {peer:11.2f} {ours / peer:6.1f} "
                    f"{peak_bytes(read) / side**2:13.0f}"
                )


if __name__ == "__main__":
    main()
