"""Loads a general network into our own dual simplex with bounds.

The kernel needs potentials under which no unlimited arc has a negative reduced cost. Where it has
none, it first solves for the cheapest circulation of at most 1 on each such arc. If that costs 0,
its potentials serve. If not, it holds a cycle, and what is left is to see whether any flow exists.
"""

from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from .._base.limits import UNLIMITED
from .._base.native import ffi, lib, pointer, with_block
from .._problem.arrays import Array
from .._problem.options import Options
from ..legacy.status import OPTIMAL, UNBOUNDED
from .base import NetworkMethod, Work
from .cycles import cycle_through
from .instances import IntegerNetwork, NetworkBasis

_STEPS = {
    "branch_vertices": "ratio",
    "edges_scanned": "ratio",
    "bound_flips": "update",
    "path_vertices": "update",
    "guarded_pivots": "price",
}
_LARGEST_HINT = 2**59  # of a potential; csrc/fast_network/steps.h says why


class _Goal(Enum):
    OPTIMUM = auto()
    POTENTIALS = auto()
    ANY_FLOW = auto()


class _Kernel(NamedTuple):
    c: Any
    block: Any
    network: IntegerNetwork  # `c` points into these two
    goal: _Goal


class FastNetwork(NetworkMethod):
    stalls_per_node = 100  # tests lower it, to reach Bland's rule

    def __init__(
        self, network: IntegerNetwork, options: Options, start: NetworkBasis | None
    ) -> None:
        self._begin(network, start)

    def _begin(self, network: IntegerNetwork, start: NetworkBasis | None) -> None:
        if start:
            potential = start.potential.clip(-_LARGEST_HINT, _LARGEST_HINT)
            start = NetworkBasis(start.flow, potential, start.basic)
        self._network, self._start, self._is_warm = network, start, start is not None
        self._kernel = self._started(network, _Goal.OPTIMUM, start)

    def reweigh(self, network: IntegerNetwork) -> None:
        old = self._kernel
        if old.goal is not _Goal.OPTIMUM:
            return self._begin(network, None)
        self._network, self._start, self._is_warm = network, None, True
        self._kernel = _Kernel(old.c, old.block, network, old.goal)
        _point_at(old.c, network)
        lib.network_reweigh(old.c)
        if old.c.stage == lib.NEEDS_POTENTIALS:  # a full arc has lost its capacity
            self._begin(network, self.basis())

    def advance(self, pivot_limit: int) -> int:
        while True:
            old = self._kernel
            status: int = lib.network_run(old.c, min(pivot_limit, UNLIMITED))
            if status == lib.NEEDS_POTENTIALS:
                new = self._started(_circulation(self._network), _Goal.POTENTIALS, self._start)
            elif status != OPTIMAL or old.goal is _Goal.OPTIMUM:
                return status
            elif old.goal is _Goal.POTENTIALS:
                new = self._after_circulation(self.basis())
            else:
                return UNBOUNDED
            new.c.count = old.c.count
            self._kernel = new  # in one step, since an interrupt may strike anywhere

    def _after_circulation(self, best: NetworkBasis) -> _Kernel:
        network, used = self._network, np.flatnonzero(best.flow)
        fall = best.potential[network.tail[used]] - best.potential[network.head[used]]
        gaining = used[network.cost[used] < fall]
        if gaining.size:  # no arc in use has a positive reduced cost
            start = int(network.tail[gaining[0]])
            onward = np.append(used[network.tail[used] != start], gaining[0])
            self._cycle = cycle_through(network, onward, start)
            return self._started(replace(network, cost=0 * network.cost), _Goal.ANY_FLOW, None)
        flow = self._start.flow if self._start else network.minimum
        return self._started(network, _Goal.OPTIMUM, NetworkBasis(flow, best.potential, best.basic))

    def _started(self, network: IntegerNetwork, goal: _Goal, start: NetworkBasis | None) -> _Kernel:
        c = ffi.new("fast_network *")
        c.nodes, c.arcs = network.nodes, network.arcs
        c.stall_limit = self.stalls_per_node * network.nodes
        _point_at(c, network)
        block = with_block(lib.network_place, c)
        if start is None:
            lib.network_start(c)
        else:
            is_basic = np.zeros(network.arcs, np.int8)
            is_basic[start.basic] = True
            is_used = (start.flow > network.minimum) & (goal is _Goal.OPTIMUM)
            hint = start.potential, is_basic, is_used.view(np.int8)
            lib.network_start_from(c, *map(pointer, hint))
        return _Kernel(c, block, network, goal)

    @property
    def pivots(self) -> int:
        return int(self._kernel.c.count.pivots)

    def work(self) -> Work:
        count = self._kernel.c.count
        counts = {name: getattr(count, name) for name in _STEPS}
        return Work(count.pivots, count.degenerate_pivots, counts, _STEPS, self._is_warm)

    def basis(self) -> NetworkBasis:
        c = self._kernel.c
        flow, potential, basic = (np.empty(n, np.int64) for n in (c.arcs, c.nodes, c.nodes))
        lib.network_basis(c, pointer(flow), pointer(potential), pointer(basic))
        return NetworkBasis(flow, potential, basic[basic >= 0])

    def shortage(self) -> Array:
        c = self._kernel.c
        is_inside = np.zeros(c.nodes + 1, bool)
        is_inside[ffi.unpack(c.side.nodes, c.side.count)] = True
        return np.flatnonzero(is_inside[:-1] != c.side.sends)

    def cycle(self) -> Array:
        return self._cycle


def _point_at(c: Any, network: IntegerNetwork) -> None:
    c.tail, c.head, c.cost = map(pointer, (network.tail, network.head, network.cost))
    amounts = network.balance, network.capacity, network.minimum
    c.balance, c.capacity, c.minimum = map(pointer, amounts)


def _circulation(network: IntegerNetwork) -> IntegerNetwork:
    capacity = (network.capacity == UNLIMITED).astype(np.int64)
    return replace(network, balance=0 * network.balance, capacity=capacity, minimum=0 * capacity)
