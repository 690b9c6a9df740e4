"""Loads a network into our own dual simplex, and gives it a new start where it asks for one."""

from typing import Any, NamedTuple

import numpy as np

from .._base.native import ffi, lib, pointer, with_block
from .._problem.arrays import Array
from .._problem.options import Options
from .._problem.routes import Routes
from ..legacy.status import OPTIMAL, PAUSED
from .base import Abilities, Method, Work
from .instances import Basis, Transport
from .trim import trimmed, with_outlets

_STEPS = {
    "coarse_pivots": "other",
    "rounds": "other",
    "edges_priced": "other",
    "edges_listed": "other",
    "branch_vertices": "ratio",
    "edges_scanned": "ratio",
    "full_ratio_tests": "ratio",
    "path_vertices": "update",
    "guarded_pivots": "price",
}
_ENDLESS = 2**62

# Duals that have far to go get there in fewer pivots on fewer edges. So a solve that drags on
# starts again on a sample of the edges, which grows by this factor until it is all of them.
_GROWTH = 2
_THINNEST = 2  # edges a vertex
_ANY_SHORTAGE = 2**59  # a sample need not have a plan


class _Kernel(NamedTuple):
    c: Any
    memory: list[Any]  # what `c` points into
    network: Transport
    thinning: int  # it has one in this many of the edges

    @property
    def start(self) -> tuple[Any, Any, int]:
        """The arguments that every way to begin a solve takes first."""
        allowance = self.network.allowance if self.thinning == 1 else _ANY_SHORTAGE
        return self.c, pointer(self.network.weight), allowance


class Fast(Method):
    abilities = Abilities(covers=True)

    # Tests lower these, to reach the last resorts.
    patience = 384  # times that the average dual may move before a sample is tried
    round_limit = 500
    stalls_per_vertex = 100
    is_portable = False

    def __init__(self, network: Transport, options: Options, start: Basis | None) -> None:
        self._network, self._is_warm = network, start is not None
        self._kernel = self._started(network, start)
        self._grant_patience(self._kernel)

    def reweigh(self, network: Transport) -> None:
        self._network, self._is_warm = network, not self._has_outlets
        if self._is_warm:
            self._kernel = self._kernel._replace(network=network)
            lib.fast_reweigh(*self._kernel.start)
        else:
            self._kernel = self._started(network)
        self._grant_patience(self._kernel)

    def advance(self, pivot_limit: int) -> int:
        while True:
            old = self._kernel
            status: int = lib.fast_run(old.c, min(pivot_limit, _ENDLESS))
            if status == PAUSED or (new := self._successor(status)) is None:
                return status
            count = new.c.count
            for name in ("pivots", "degenerate_pivots", *_STEPS):
                setattr(count, name, getattr(count, name) + getattr(old.c.count, name))
            if new.thinning > 1 or new.network is not old.network:
                self._grant_patience(new)
            self._kernel = new  # in one step, since an interrupt may strike anywhere

    def _successor(self, status: int) -> _Kernel | None:
        """The kernel to go on with, unless this status ends the solve."""
        network, thinning = self._kernel.network, self._kernel.thinning
        if thinning > 1:
            new = self._new_kernel(network, thinning // _GROWTH)
            lib.fast_start_near(*new.start, pointer(self.basis().dual))
            return new
        if status == lib.NEEDS_BETTER_START:
            return self._started(network, thinning=_most_thinning(network))
        if status == lib.NEEDS_EVERY_EDGE:
            return self._started(network, self.basis(), is_complete=True)
        if status == lib.NEEDS_TRIMMED_WEIGHTS:
            return self._started(with_outlets(network))
        if status == OPTIMAL and self._has_outlets:
            return self._started(trimmed(self._network, self.basis()))
        return None

    @property
    def _has_outlets(self) -> bool:
        return self._kernel.network.vertices > self._network.vertices

    def _started(self, network: Transport, start: Basis | None = None, **kind: Any) -> _Kernel:
        kernel = self._new_kernel(network, **kind)
        if start is None:
            lib.fast_start(*kernel.start)
        else:
            lib.fast_start_from(*kernel.start, pointer(start.dual), pointer(start.edge))
        return kernel

    def _new_kernel(
        self, network: Transport, thinning: int = 1, is_complete: bool = False
    ) -> _Kernel:
        routes = network.routes if thinning == 1 else _sample(network.routes, thinning)
        c = ffi.new("fast *")
        c.sources, c.sinks = routes.shape
        c.edges = routes.cost.size
        c.is_cover, c.is_coarse, c.is_complete = network.is_cover, thinning > 1, is_complete
        c.is_portable, c.round_limit, c.patience = self.is_portable, self.round_limit, _ENDLESS
        c.stall_limit = self.stalls_per_vertex * network.vertices
        memory = [pointer(routes.cost)]
        c.cost = memory[0]
        if routes.ends and not _is_matrix(routes):
            memory += map(pointer, routes.ends)
            c.source, c.sink = memory[1:]
        return _Kernel(c, [*memory, with_block(lib.fast_place, c)], network, thinning)

    def _grant_patience(self, kernel: _Kernel) -> None:
        c, network = kernel.c, kernel.network
        if not network.is_cover and _most_thinning(network) > 1:
            c.patience = c.count.branch_vertices + self.patience * network.vertices

    @property
    def pivots(self) -> int:
        return int(self._kernel.c.count.pivots)

    def work(self) -> Work:
        count = self._kernel.c.count
        counts = {name: getattr(count, name) for name in _STEPS}
        return Work(count.pivots, count.degenerate_pivots, counts, _STEPS, self._is_warm)

    def basis(self) -> Basis:
        arrays = np.empty((3, self._kernel.network.vertices), np.int64)
        lib.fast_basis(self._kernel.c, pointer(arrays))
        return Basis(arrays[0], arrays[1], arrays[2])

    def shortage(self) -> Array:
        c = self._kernel.c
        return np.array([c.proof[k] - 1 - self._has_outlets for k in range(c.proof_size)])


def _is_matrix(routes: Routes) -> bool:
    """Whether the edges are those of a complete matrix, row by row."""
    sources, sinks = routes.shape
    if routes.cost.size != sources * sinks:
        return False
    row, column = np.indices(routes.shape, np.int32, sparse=True)
    source, sink = routes.source.reshape(routes.shape), routes.sink.reshape(routes.shape)
    return bool((source == row).all() and (sink == column).all())


def _most_thinning(network: Transport) -> int:
    thinning = 1
    while network.edges > thinning * _GROWTH * _THINNEST * network.vertices:
        thinning *= _GROWTH
    return thinning


def _sample(routes: Routes, thinning: int) -> Routes:
    """About one edge in `thinning`. A sample holds all those that are thinner."""
    draws = np.random.default_rng(0).random(routes.cost.size, np.float32)
    kept = np.flatnonzero(draws < 1 / thinning).astype(np.int32)
    return Routes(routes.shape, routes.cost[kept], routes.ends_of(kept))
