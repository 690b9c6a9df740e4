"""Loads a network into NETFLO, and reads the answer back."""

import numpy as np

from .._problem.arrays import Array
from .._problem.options import Options
from ..legacy import netflo
from ..legacy.status import INFEASIBLE, OPTIMAL
from .base import Abilities
from .instances import Basis, Transport
from .period import PeriodMethod
from .reach import reach


class Netflo(PeriodMethod):
    """It has no warm start: every solve begins afresh."""

    abilities = Abilities(is_period=True)
    program = netflo
    model_name = "netflo"

    def __init__(self, network: Transport, options: Options, start: Basis | None) -> None:
        self._options = options
        self._order = _by_sink(network.routes.sink)
        self.reweigh(network)

    def reweigh(self, network: Transport) -> None:
        room = network.edges + network.vertices + network.sources + 2
        self.dimension(network, self._options, room)
        record, routes = self.record, network.routes
        record.set(edges=network.edges)
        record.write("weight", network.weight)
        record.write("source", routes.source[self._order] + 1)
        record.write("sink", routes.sink[self._order] + (network.sources + 1))
        record.write("cost", routes.cost[self._order])
        record.call("start")

    def advance(self, pivot_limit: int) -> int:
        status = self.record.advance(min(pivot_limit, self.infinity))
        if status == INFEASIBLE and self.record.get("unmet") <= self.network.allowance:
            return OPTIMAL
        return status

    def basis(self) -> Basis:
        record = self.record
        # The edges have kept their order. Before the artificial arc, they alone are unlimited.
        places = np.flatnonzero(record.read("capacity") == self.infinity) + 1
        has_edge = record.read("pred") != record.get("root")
        edge = np.full(self.network.vertices, -1)
        edge[has_edge] = self._order[places.searchsorted(np.abs(record.read("up_arc")[has_edge]))]
        dual = record.read("potential")
        dual[self.network.sources :] *= -1
        return Basis(edge, record.read("flow"), dual)

    def shortage(self) -> Array:
        # A source that could reach this sink, even by displacing others, has nothing left over.
        basis = self.basis()
        unmet = np.where(basis.edge < 0, basis.flow, 0)[self.network.sources :]
        return reach(self.network, basis, np.array([self.network.sources + unmet.argmax()]))


def _by_sink(sink: Array) -> Array:
    # NumPy sorts 16-bit keys by radix, several times faster.
    keys = sink.astype(np.uint16) if sink.max(initial=0) < 1 << 16 else sink
    return keys.argsort(kind="stable")
