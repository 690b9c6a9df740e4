"""Loads a network into our own dual simplex, and gives it a new start where it asks for one."""

from typing import Any, NamedTuple

import numpy as np

from .._base.native import ffi, lib, pointer, with_block
from .._problem.arrays import Array
from .._problem.options import Options
from .._problem.routes import Routes
from ..legacy.status import PAUSED
from .base import Abilities, Method, Work
from .fast_network import FastNetwork
from .instances import Basis, Transport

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


class _Kernel(NamedTuple):
    c: Any
    memory: list[Any]  # what `c` points into
    network: Transport
    thinning: int  # it has one in this many of the edges


class Fast(Method):
    abilities = Abilities(covers=True)
    on_networks = FastNetwork

    # Tests lower these, to reach the last resorts.
    moves_before_restart = 384  # of the average dual
    round_limit = 500
    stalls_per_vertex = 100
    is_portable = False

    def __init__(self, network: Transport, options: Options, start: Basis | None) -> None:
        self._is_warm = start is not None
        self._kernel = self._started(network, start)
        self._allow_restart(self._kernel)

    def reweigh(self, network: Transport) -> None:
        self._is_warm = True
        self._kernel = self._kernel._replace(network=network)
        lib.fast_reweigh(self._kernel.c, pointer(network.weight))
        self._allow_restart(self._kernel)

    def advance(self, pivot_limit: int) -> int:
        while True:
            old = self._kernel
            status: int = lib.fast_run(old.c, min(pivot_limit, _ENDLESS))
            if status == PAUSED or (new := self._successor(status)) is None:
                return status
            count = new.c.count
            for name in ("pivots", "degenerate_pivots", *_STEPS):
                setattr(count, name, getattr(count, name) + getattr(old.c.count, name))
            if new.thinning > 1:
                self._allow_restart(new)
            self._kernel = new  # in one step, since an interrupt may strike anywhere

    def _successor(self, status: int) -> _Kernel | None:
        """The kernel to go on with, unless this status ends the solve."""
        network, thinning = self._kernel.network, self._kernel.thinning
        if thinning > 1:
            new = self._new_kernel(network, thinning // _GROWTH)
            lib.fast_start_near(new.c, pointer(network.weight), pointer(self.basis().dual))
            return new
        if status == lib.NEEDS_BETTER_START:
            return self._started(network, thinning=_most_thinning(network))
        if status == lib.NEEDS_EVERY_EDGE:
            return self._started(network, self.basis(), is_complete=True)
        return None

    def _started(self, network: Transport, start: Basis | None = None, **kind: Any) -> _Kernel:
        kernel = self._new_kernel(network, **kind)
        if start is None:
            lib.fast_start(kernel.c, pointer(network.weight))
        else:
            lib.fast_start_from(
                kernel.c, pointer(network.weight), pointer(start.dual), pointer(start.edge)
            )
        return kernel

    def _new_kernel(
        self, network: Transport, thinning: int = 1, is_complete: bool = False
    ) -> _Kernel:
        routes = network.routes if thinning == 1 else _sample(network.routes, thinning)
        c = ffi.new("fast *")
        c.sources, c.sinks = routes.shape
        c.edges = routes.cost.size
        c.is_cover, c.is_coarse, c.is_complete = network.is_cover, thinning > 1, is_complete
        c.is_portable, c.round_limit, c.restart_after = self.is_portable, self.round_limit, _ENDLESS
        c.stall_limit = self.stalls_per_vertex * network.vertices
        memory = [pointer(routes.cost)]
        c.cost = memory[0]
        if routes.ends and not _is_matrix(routes):
            memory += map(pointer, routes.ends)
            c.source, c.sink = memory[1:]
        return _Kernel(c, [*memory, with_block(lib.fast_place, c)], network, thinning)

    def _allow_restart(self, kernel: _Kernel) -> None:
        c, network = kernel.c, kernel.network
        if not network.is_cover and _most_thinning(network) > 1:
            c.restart_after = c.count.branch_vertices + self.moves_before_restart * network.vertices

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
        return np.array([c.proof[k] - 1 for k in range(c.proof_size)])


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
