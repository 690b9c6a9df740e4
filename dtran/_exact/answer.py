"""An optimal basis of the network, read as an answer to the problem."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from .._base.errors import InputError
from .._methods.instances import Basis
from .._problem.arrays import Array
from .model import Model
from .tree import spanning_basis

ACCURACY = 1e-9


class Answer:
    """`edges` are the problem's edges that carry something, and `amounts` is what they carry."""

    def __init__(self, model: Model, basis: Basis) -> None:
        self.model = model
        self.basis = basis
        edges, flows = basis.shipments
        self.edges = model.problem_edges(edges)
        if model.surplus:
            is_real = self.edges >= 0
            edges, flows, self.edges = edges[is_real], flows[is_real], self.edges[is_real]
        self.flows = flows
        self.amounts = model.weights.unit.real(flows)
        self._rounded_cost = model.network.routes.cost[edges]
        self._cost = model.problem.cost[self.edges]

    @cached_property
    def tree(self) -> Basis:
        """The basis that duals and ranges refer to."""
        network = self.model.network
        if network.is_cover:
            return self.basis
        return spanning_basis(network, self.basis, self.model.dummy or 0)

    @property
    def duals(self) -> Array:
        return self.model.costs.unit.real(self.tree.dual)

    def objective(self) -> float:
        costs, weights = self.model.costs, self.model.weights
        try:
            if costs.unit.is_exact and not self._uses_capped_edge():
                total = _exact_dot(self._rounded_cost, self.flows)
                if costs.unit.is_one and weights.unit.is_one:
                    return total
                return float(total * costs.unit.size * weights.unit.size)
            with np.errstate(over="raise"):
                return math.fsum((self._cost * self.amounts).tolist())
        except (OverflowError, FloatingPointError):
            raise InputError("the least total cost would overflow a 64-bit float") from None

    def is_accurate(self) -> bool:
        """Whether the duals show the plan to be within ACCURACY of the true data's optimum."""
        costs, weights = self.model.costs, self.model.weights
        if costs.unit.is_exact and weights.unit.is_exact:
            return not self._uses_capped_edge()
        # Everything here is per unit shipped, which keeps it within the range of floats.
        shipped = max(float(self.flows.sum()), 1.0)
        share = self.flows / shipped
        room = ACCURACY / 2 * float(np.abs(self._cost * share).sum())
        room -= float(((self._cost - costs.unit.real(self._rounded_cost)) * share).sum())
        least, most = costs.routes.cost_range
        if weights.error is None or room < 0:
            return room >= 0
        error = weights.error / shipped
        if (self._rounded_cost == least).all() and error.sum() <= ACCURACY / 2:
            return True
        dual_bound = self.model.network.vertices * max(most, -least) * costs.unit.size
        if Fraction(float(error.sum())) * dual_bound <= room:
            return True
        return bool((np.abs(np.concatenate(self.model.by_side(self.duals))) * error).sum() <= room)

    def better_cap(self) -> float:
        """A cap on the costs under which another solve may be accurate."""
        if self._uses_capped_edge():
            return self.model.costs.cap * 1024
        cost = self.model.problem.cost
        largest = np.abs(self._cost).max(initial=0) or cost.min(initial=math.inf, where=cost > 0)
        return 16 * float(largest)

    def _uses_capped_edge(self) -> bool:
        cap = self.model.costs.cap
        return cap < math.inf and bool((self._cost > cap).any())


def _exact_dot(cost: Array, flow: Array) -> int:
    if int(np.abs(cost).max(initial=0)) * int(flow.sum()) < 2**63:
        return int(cost @ flow)
    return sum(map(int.__mul__, cost.tolist(), flow.tolist()))
