"""The problems, by family. Each is made when its turn comes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import dtran

Array = NDArray[Any]

SEED = 13502460
IMAGES = Path(__file__).resolve().parents[3] / "shared" / "instances"
DENSE_SIZES = (100, 300, 1000, 3000)


@dataclass(frozen=True)
class Data:
    """`cost` is a matrix, or else has an entry for each of the edges in `ends`."""

    supply: Array
    demand: Array
    cost: Array
    ends: tuple[Array, Array] | None = None

    def edges(self) -> tuple[Array, Array, Array]:
        """Sources, sinks and costs, sorted by source and then by sink."""
        if self.ends is None:
            source, sink = np.indices(self.cost.shape, np.int32)
            return source.ravel(), sink.ravel(), self.cost.ravel()
        order = np.lexsort(self.ends[::-1])
        return self.ends[0][order], self.ends[1][order], self.cost[order]


@dataclass(frozen=True)
class Batch:
    """Problems of floats, along the first axis. On one alone, the processor would learn the way."""

    supply: Array
    demand: Array
    cost: Array


Maker = Callable[[], Data]


def netgen(kind: str | None = None, **sizes: Any) -> Data:
    p = dtran.generate(kind, seed=SEED, **sizes)
    return Data(p.supply, p.demand, p.cost, (p.source, p.sink))


def klingman_mote(number: int) -> Data:
    """One of their five transportation problems whose capacities cannot bind."""
    network = dtran.generate(number)
    supply, demand = np.split(abs(network.balance), 2)
    return Data(supply, demand, network.cost, (network.tail, network.head - supply.size))


def times_s3(k: int) -> Data:
    return netgen(
        sources=1500 * k, sinks=1000 * k, edges=15000 * k, supply=30000 * k, max_cost=1000
    )


def image(path: Path) -> Data:
    p = dtran.read(path)
    assert isinstance(p, dtran.Problem)
    matrix = np.zeros(p.shape, np.int64)
    matrix[p.source, p.sink] = p.cost
    if p.cost.size == matrix.size:
        return Data(p.supply, p.demand, matrix)
    return Data(p.supply, p.demand, p.cost, (p.source, p.sink))


def dense(costs: str, sources: int, sinks: int = 0, is_assignment: bool = False) -> Data:
    rng = np.random.default_rng(SEED)
    shape = sources, sinks or sources
    if costs == "distance":
        a, b = (rng.integers(0, 1000, (2, count)) for count in shape)
        cost = np.subtract.outer(a[0], b[0]) ** 2 + np.subtract.outer(a[1], b[1]) ** 2
    elif costs == "i*j":
        cost = np.outer(np.arange(shape[0]), np.arange(shape[1]))
    else:
        cost = rng.integers(0, {"random": 10**6, "three": 3, "equal": 1}[costs], shape) + 1
    total = max(shape) * (1 if is_assignment else 50)
    supply, demand = (
        1 + rng.multinomial(total - count, rng.dirichlet(np.full(count, 3))) for count in shape
    )
    return Data(supply, demand, cost)


def thinned(data: Data, share: float) -> Data:
    """A random part of a square matrix, with the diagonal, so that an assignment is possible."""
    is_kept = np.random.default_rng(SEED).random(data.cost.shape) < share
    np.fill_diagonal(is_kept, True)
    source, sink = np.array(is_kept.nonzero(), np.int32)
    return Data(data.supply, data.demand, data.cost[is_kept], (source, sink))


def backlog(periods: int, longest_wait: int) -> Data:
    """What one period makes goes to one of the next few, at about the square of the wait."""
    rng = np.random.default_rng(SEED)
    source, wait = np.indices((periods, longest_wait + 1), np.int32).reshape(2, -1)
    is_kept = source + wait < periods
    source, wait = source[is_kept], wait[is_kept]
    flow = rng.integers(0, 9, wait.size)
    supply, demand = (np.bincount(end, flow).astype(np.int64) for end in (source, source + wait))
    return Data(supply, demand, wait**2 + rng.integers(0, 5, wait.size), (source, source + wait))


def grid(side: int, reach: int) -> Data:
    """One noisy image to another, by squared distance, with routes only to nearby pixels."""
    rng = np.random.default_rng(SEED)
    pixels = np.indices((side, side), np.int32).reshape(2, -1).T
    steps = np.indices((2 * reach + 1,) * 2, np.int32).reshape(2, -1).T - reach
    steps = steps[(steps**2).sum(1) <= reach**2]
    ends = pixels[:, None] + steps
    source, step = np.nonzero(((ends >= 0) & (ends < side)).all(2))
    sink = ends[source, step] @ np.array([side, 1], np.int32)
    supply = rng.integers(1, 256, side * side)
    cost = (steps[step] ** 2).sum(1, dtype=np.int64)
    return Data(supply, rng.permutation(supply), cost, (source.astype(np.int32), sink))


def floats(costs: str, sources: int, sinks: int) -> Batch:
    """Histograms that add up to 1, and costs that are random or distances in a square."""
    rng = np.random.default_rng(SEED)
    count = 20 if sources * sinks <= 10_000 else 1
    supply, demand = (rng.dirichlet(np.ones(n), count) for n in (sources, sinks))
    if costs == "random":
        return Batch(supply, demand, rng.random((count, sources, sinks)))
    a, b = rng.random((count, sources, 1, 2)), rng.random((count, 1, sinks, 2))
    return Batch(supply, demand, np.linalg.norm(a - b, axis=3))


def changes(data: Data, is_small: bool, count: int = 20) -> Iterator[tuple[Array, Array]]:
    """Each adds 1, or else up to the mean weight, at both ends of three edges."""
    rng = np.random.default_rng(SEED)
    source, sink, _ = data.edges()
    supply, demand = data.supply, data.demand
    for _ in range(count):
        supply, demand = supply.copy(), demand.copy()
        for edge in rng.integers(source.size, size=3):
            amount = 1 if is_small else rng.integers(1, int(data.demand.mean()) + 1)
            supply[source[edge]] += amount
            demand[sink[edge]] += amount
        yield supply, demand


FAMILIES: dict[str, dict[str, Maker]] = {
    "paper": {f"{k}-{n}": partial(netgen, f"{k}-{n}") for k in "ADS" for n in (1, 2, 3)},
    "5000-vertices": {f"Klingman-Mote {n}": partial(klingman_mote, n) for n in (116, 117, 120)},
    "images": {
        path.stem: partial(image, path)
        for pattern in ("mnist_*", "circle_*")
        for path in sorted(IMAGES.glob(pattern))
    },
    "random": {f"random {n}": partial(dense, "random", n) for n in DENSE_SIZES},
    "distance": {f"distance {n}": partial(dense, "distance", n) for n in DENSE_SIZES},
    "awkward": {
        "equal, assignment 500": partial(dense, "equal", 500, is_assignment=True),
        "three costs 500": partial(dense, "three", 500),
        "i*j, assignment 200": partial(dense, "i*j", 200, is_assignment=True),
        "i*j, assignment 1000": partial(dense, "i*j", 1000, is_assignment=True),
        "i*j 500": partial(dense, "i*j", 500),
        "distance 20 x 10000": partial(dense, "distance", 20, 10000),
        "equal 20 x 10000": partial(dense, "equal", 20, 10000),
    },
    "sparse": {f"S-3 x {k}": partial(times_s3, k) for k in (2, 5, 10)},
    # The hardest that we found for `fast`: sparse, with duals that have far to go.
    "weak": {
        "i*j 600, a tenth of the edges": lambda: thinned(
            dense("i*j", 600, is_assignment=True), 0.1
        ),
        "i*j 3000, a hundredth": lambda: thinned(dense("i*j", 3000, is_assignment=True), 0.01),
        "i*j 3000, one edge in 200": lambda: thinned(dense("i*j", 3000, is_assignment=True), 0.005),
        "backlog 2000": partial(backlog, 2000, 60),
        "grid 100, local routes": partial(grid, 100, 3),
    },
}
PROBLEMS = {name: make for family in FAMILIES.values() for name, make in family.items()}
RESOLVED = ("A-3", "D-3", "S-3", "Klingman-Mote 116", "random 300", "distance 1000")
SMALL = {
    f"{costs} {n} x {n}": partial(floats, costs, n, n)
    for costs in ("random", "distance")
    for n in (8, 16, 30, 100)
}
ASSIGNMENTS = {
    family: {
        f"{costs} {m} x {n}": partial(floats, costs, m, n)
        for costs in ("random", "distance")
        for m, n in shapes
    }
    for family, shapes in {
        "assign-small": [(10, 10), (100, 100)],
        "assign-large": [(300, 300), (1000, 1000), (2000, 2000)],
        "assign-oblong": [(100, 1000), (1000, 1200)],
    }.items()
}
