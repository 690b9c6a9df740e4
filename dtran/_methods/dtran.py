"""Loads a network into DTRAN, and reads the answer back."""

import numpy as np

from .._problem.arrays import Array
from .._problem.options import PRICING_RULES, Options
from ..legacy import dtran
from ..legacy.status import INFEASIBLE, OPTIMAL, PAUSED
from .base import Abilities
from .instances import Basis, Transport
from .period import PeriodMethod
from .reach import reach
from .repair import repaired


class Dtran(PeriodMethod):
    abilities = Abilities(is_period=True, has_rules=True, covers=True, traces=True)
    program = dtran

    def __init__(self, network: Transport, options: Options, start: Basis | None) -> None:
        self.model_name = options.pricing
        self._scaling = options.scaling
        self._lift = 0
        self._floating: list[int] = []
        self.dimension(network, options, network.edges)
        record, routes = self.record, network.routes

        is_grouped = routes.ends is None or (routes.source[:-1] <= routes.source[1:]).all()
        self._order = None if is_grouped else routes.source.argsort(kind="stable")
        warm = start and repaired(network, start, self.infinity)
        record.write("weight", network.weight)
        if routes.ends is None and options.engine == "c":
            record.set(is_matrix=True)
        else:
            record.write("source", self._stored(routes.source) + 1)
            record.write("sink", self._stored(routes.sink) + (network.sources + 1))
        record.write("cost", self._stored(routes.cost + warm.lift if warm else routes.cost))
        record.set(
            standard=not (network.is_cover or warm),
            scaling=options.scaling and not warm,
            rule=PRICING_RULES.index(options.pricing),
        )
        record.call("start")
        if warm:
            self._lift = warm.lift
            self._resume_from(warm.forest)

    def _stored(self, by_edge: Array) -> Array:
        return by_edge if self._order is None else by_edge[self._order]

    def _resume_from(self, forest: Basis) -> None:
        edge = forest.edge
        if self._order is not None:
            edge = np.where(edge >= 0, self._order.argsort()[edge], -1)
        self.record.write("pred", forest.parents(self.network) + 1)
        self.record.write("up_edge", edge + 1)
        self.record.write("x", forest.dual)
        self._floating = np.flatnonzero((edge < 0) & (forest.dual > 0)).tolist()
        self._resume(scaling=False)

    def reweigh(self, network: Transport) -> None:
        moved = np.abs(network.weight - self.network.weight).sum(dtype=np.float64)
        self.take(network, self.record.word_bits)
        self.record.write("weight", network.weight)
        # Scaling starts from the coarsest weights, which would undo a basis that is nearly right.
        self._resume(self._scaling and moved > network.weight.sum() / 2)

    def _resume(self, scaling: bool) -> None:
        self.warm_start = True
        self.record.clear_counts()
        self.record.set(scaling=scaling)
        self.record.call("resume")

    def advance(self, pivot_limit: int) -> int:
        if self._floating:
            return self._anchor(pivot_limit)
        status = self.record.advance(min(pivot_limit, self.infinity))
        self._is_stranded = status == INFEASIBLE
        if status == OPTIMAL and not self.network.is_cover:
            over_covered = -int(self._z().sum())
            return INFEASIBLE if over_covered > 2 * self.network.allowance else OPTIMAL
        return status

    def _anchor(self, pivot_limit: int) -> int:
        """A root with x > 0 is no basis. One pivot on it joins its tree to another, or to 0."""
        done = self.pivots
        if done < pivot_limit:
            self.record.set(chosen=self._floating.pop() + 1)
            while self.record.advance(done + 1) == PAUSED and self.pivots == done:
                pass
        return PAUSED

    def _z(self) -> Array:
        return np.where(self.record.read("up_edge") == 0, self.record.read("y"), 0)

    def basis(self) -> Basis:
        edge = self.record.read("up_edge") - 1
        if self._order is not None:
            edge = np.where(edge >= 0, self._order[edge], -1)
        dual = self.record.read("x")
        dual[: self.network.sources] -= self._lift + self.record.get("lift")
        return Basis(edge, self.record.read("y"), dual)

    def shortage(self) -> Array:
        if self._is_stranded:
            return np.array([self.record.get("chosen") - 1])
        # What feeds an over-covered root can go nowhere else, or K would have sent it there.
        basis, root = self.basis(), self._z().argmin()
        feeders = np.flatnonzero((basis.parents(self.network) == root) & (basis.flow > 0))
        return reach(self.network, basis, feeders)
