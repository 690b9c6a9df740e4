"""General networks, by family. Each is made when its turn comes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import isqrt

import numpy as np

import dtran

from .problems import SEED, Array, dense


@dataclass(frozen=True)
class Arcs:
    """Every arc has a capacity, since the peers need one."""

    balance: Array
    tail: Array
    head: Array
    cost: Array
    capacity: Array


def numbered(number: int) -> Arcs:
    return _arcs_of(dtran.generate(number))


def sparse_netgen(nodes: int) -> Arcs:
    """Eight arcs a node, and the square root of the nodes for sources and for sinks."""
    ends = isqrt(nodes)
    sizes = nodes, ends, ends, 8 * nodes
    inputs = SEED, *sizes, 1, 10000, 1000 * ends, 0, 0, 100, 100, 1, 1000
    return _arcs_of(dtran.generate(netgen=inputs))


def _arcs_of(network: dtran.Network) -> Arcs:
    assert network.capacity is not None
    return Arcs(network.balance, network.tail, network.head, network.cost, network.capacity)


def _around_a_flow(nodes: int, tail: Array, head: Array, most: int, spare: int) -> Arcs:
    """Balances that a random flow meets, and capacities of up to `spare` above that flow."""
    rng = np.random.default_rng(SEED)
    flow = rng.integers(0, most + 1, tail.size)
    balance = (np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)).astype(np.int64)
    capacity = flow + rng.integers(1, spare + 1, tail.size)
    return Arcs(balance, tail, head, rng.integers(1, 101, tail.size), capacity)


def _lattice(rows: int, columns: int) -> tuple[Array, Array]:
    """Arcs both ways between neighbours."""
    node = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    one, other = np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:])
    return np.append(one, other), np.append(other, one)


def scattered_grid(rows: int, columns: int) -> Arcs:
    """Every node has or needs a little."""
    return _around_a_flow(rows * columns, *_lattice(rows, columns), 50, 50)


def crossed_grid(rows: int, columns: int) -> Arcs:
    """All goods cross from the first column to the last, and take about half of the room."""
    rng = np.random.default_rng(SEED)
    tail, head = _lattice(rows, columns)
    balance = np.zeros((rows, columns), np.int64)
    balance[:, 0], balance[:, -1] = 30, -30
    cost, capacity = rng.integers(1, 101, tail.size), rng.integers(30, 101, tail.size)
    return Arcs(balance.ravel(), tail, head, cost, capacity)


def depot_grid(side: int, depots: int) -> Arcs:
    """A few nodes have goods, and as many need them."""
    arcs = crossed_grid(side, side)
    balance = np.zeros_like(arcs.balance)
    chosen = np.random.default_rng(SEED).choice(balance.size, (2, depots), replace=False)
    balance[chosen] = [[100], [-100]]
    return replace(arcs, balance=balance, capacity=arcs.capacity + 25)


def stock(periods: int) -> Arcs:
    """Lot sizing: node 0 supplies each period at a price, and what is left goes on to the next."""
    rng = np.random.default_rng(SEED)
    period, demand = np.arange(1, periods + 1, dtype=np.int32), rng.integers(1, 100, periods)
    tail, head = np.append(0 * period, period[:-1]), np.append(period, period[1:])
    cost = np.append(rng.integers(1, 1000, periods), rng.integers(1, 10, periods - 1))
    capacity = np.append(demand + rng.integers(0, 100, periods), np.full(periods - 1, 1000))
    return Arcs(np.append(demand.sum(), -demand), tail, head, cost, capacity)


def chain(nodes: int, reach: int) -> Arcs:
    """Goods go from the first node to the last, by arcs that pass over a few nodes at most."""
    rng = np.random.default_rng(SEED)
    tail, step = np.indices((nodes, reach), np.int32).reshape(2, -1)
    head = tail + step + 1
    tail, step, head = (a[head < nodes] for a in (tail, step, head))
    balance = np.zeros(nodes, np.int64)
    balance[[0, -1]] = 100, -100
    capacity = np.where(step == 0, 100, rng.integers(1, 50, tail.size))
    return Arcs(balance, tail, head, rng.integers(1, 101, tail.size) * (step + 1), capacity)


def tight(nodes: int, arcs: int) -> Arcs:
    """Random arcs of capacity 1 to 4, so that a great many are full."""
    tail, head = np.random.default_rng(0).integers(nodes, size=(2, arcs), dtype=np.int32)
    tail, head = np.minimum(tail, head), np.maximum(tail, head)
    return _around_a_flow(nodes, tail[tail < head], head[tail < head], 2, 2)


def limited_routes(costs: str, side: int) -> Arcs:
    """A full matrix, where no route takes more than a fifth of the smaller weight at its ends."""
    data = dense(costs, side)
    source, sink, cost = data.edges()
    capacity = np.minimum(data.supply[source], data.demand[sink]) // 5 + 1
    return Arcs(np.append(data.supply, -data.demand), source, sink + side, cost, capacity)


NETWORKS: dict[str, dict[str, Callable[[], Arcs]]] = {
    "klingman-mote": {f"problem {n}": partial(numbered, n) for n in range(101, 151)},
    "netgen": {f"{n:,} nodes": partial(sparse_netgen, n) for n in (1250, 12500, 125000)},
    "grids": {
        **{f"scattered {n} x {n}": partial(scattered_grid, n, n) for n in (70, 150, 500)},
        **{f"crossed {n} x {n}": partial(crossed_grid, n, n) for n in (70, 150)},
        **{f"depots {n} x {n}": partial(depot_grid, n, n // 2) for n in (70, 150)},
    },
    "chains": {
        "chain 5000": partial(chain, 5000, 4),
        "crossed 8 x 1000": partial(crossed_grid, 8, 1000),
        "scattered 4 x 5000": partial(scattered_grid, 4, 5000),
        **{f"stock {n:,}": partial(stock, n) for n in (10_000, 500_000)},
    },
    "tight": {
        **{f"tight {n:,}": partial(tight, n, 20 * n) for n in (2000, 50_000)},
        **{
            f"limited routes, {costs} {n}": partial(limited_routes, costs, n)
            for costs in ("random", "distance")
            for n in (100, 1000)
        },
    },
}
