"""A problem as a network of integers, and the way back. It stands in front of every method."""

import math
from fractions import Fraction

import numpy as np

from .._base.errors import InputError, UnbalancedError
from .._methods.instances import Basis, Transport
from .._problem.arrays import Array
from .._problem.options import Options
from .._problem.routes import Routes
from .._problem.transportation import Problem
from .costs import Costs, integer_costs
from .weights import integer_weights


class Model:
    """Unequal totals get a dummy: one more source or sink, joined to the other side at cost 0.

    `surplus` is total supply less total demand, so a positive one means a dummy sink.
    What `previous` worked out for the same routes is used again.
    """

    def __init__(
        self,
        problem: Problem,
        options: Options,
        previous: "Model | None" = None,
        cap: float = math.inf,
    ) -> None:
        is_cover = options.form == "cover"
        if is_cover and problem._cover_objection:
            raise InputError(problem._cover_objection)
        if previous and previous.problem._routes is not problem._routes:
            previous = None
        self.problem: Problem = problem
        self.weights = weights = integer_weights(problem, options)
        self.costs: Costs = previous.costs if previous else integer_costs(problem, is_cover, cap)

        supplied, demanded = int(weights.supply.sum()), int(weights.demand.sum())
        self.surplus: int = 0 if is_cover else supplied - demanded
        if self.surplus and not options.unbalanced:
            raise UnbalancedError(
                f"total supply is {weights.unit.number(supplied)} but total demand is "
                f"{weights.unit.number(demanded)}: to ship the smaller total, "
                "pass unbalanced=True (--unbalanced)"
            )
        parts = [weights.supply, weights.demand]
        if self.surplus:
            parts.insert(1 + (self.surplus > 0), np.array([abs(self.surplus)]))
        if previous and previous.dummy == self.dummy:
            routes = previous.network.routes
        else:
            routes = _with_dummy(self.costs.routes, self.surplus)
        shipped = supplied if is_cover else min(supplied, demanded)
        allowance = 0 if weights.unit.is_exact else int(problem._rounding * shipped)
        self.network: Transport = Transport(routes, np.concatenate(parts), is_cover, allowance)

    @property
    def dummy(self) -> int | None:
        """The dummy's vertex in the network."""
        sources, sinks = self.problem.shape
        return None if not self.surplus else sources + sinks * (self.surplus > 0)

    def by_side(self, values: Array) -> tuple[Array, Array]:
        """Values of the network's vertices, for the real sources and the real sinks."""
        sources, sinks = self.problem.shape
        return values[:sources], values[self.network.sources :][:sinks]

    def problem_edges(self, edges: Array) -> Array:
        """Where edges of the network stand in the problem's list. The dummy's get -1."""
        if self.surplus:
            sources, sinks = self.problem.shape
            source, sink = self.network.routes.ends_of(edges)
            if self.network.routes.ends is None:
                edges = source * sinks + sink
            edges = np.where((source < sources) & (sink < sinks), edges, -1)
        if self.costs.kept is not None:
            edges = np.append(self.costs.kept, -1)[edges]
        return edges

    def carry_over(self, old: "Model", basis: Basis) -> Basis:
        """As much of another model's basis as means something here. It need not be feasible."""
        network = self.network
        here = np.concatenate(self.by_side(np.arange(network.vertices)))
        there = np.concatenate(old.by_side(np.arange(old.network.vertices)))
        if self.surplus and self.dummy == old.dummy:
            here = there = np.arange(network.vertices)
        vertex = np.full(old.network.vertices + 1, -1)
        vertex[there] = here

        dual = np.zeros(network.vertices, np.int64)
        ratio = old.costs.unit.size / self.costs.unit.size
        if ratio == 1:
            dual[here] = basis.dual[there]
        elif int(np.abs(basis.dual).max(initial=0)) * ratio < 2**62:
            dual[here] = _times(basis.dual[there], ratio)

        edge = np.full(network.vertices, -1)
        parent = vertex[basis.parents(old.network)[there]]
        has_parent = parent >= 0
        child, parent = here[has_parent], parent[has_parent]
        source, sink = np.minimum(child, parent), np.maximum(child, parent) - network.sources
        edge[child] = _find_edges(network.routes, source, sink, basis.edge[there[has_parent]])
        return Basis(edge, np.zeros_like(dual), dual)


def _times(integers: Array, ratio: Fraction) -> list[int]:
    return [k * ratio.numerator // ratio.denominator for k in integers.tolist()]


def _with_dummy(routes: Routes, surplus: int) -> Routes:
    if not surplus:
        return routes
    sources, sinks = routes.shape
    shape = sources + (surplus < 0), sinks + (surplus > 0)
    if routes.ends is None:
        matrix = np.zeros(shape, np.int64)
        matrix[:sources, :sinks] = routes.cost.reshape(routes.shape)
        return Routes(shape, matrix.reshape(-1), None)
    others = np.arange(sources if surplus > 0 else sinks, dtype=np.int32)
    dummy = np.full_like(others, sinks if surplus > 0 else sources)
    source, sink = (others, dummy) if surplus > 0 else (dummy, others)
    ends = np.append(routes.source, source), np.append(routes.sink, sink)
    return Routes(shape, np.append(routes.cost, np.zeros_like(others)), ends)


def _find_edges(routes: Routes, source: Array, sink: Array, guess: Array) -> Array:
    """An edge between each pair, or -1."""
    wanted: Array = source * routes.shape[1] + sink
    if routes.ends is None:
        return wanted
    if routes.cost.size == 0:
        return np.full_like(wanted, -1)
    pairs = routes.source.astype(np.int64) * routes.shape[1] + routes.sink
    found = np.minimum(guess, pairs.size - 1)
    if (pairs[found] != wanted).any():
        order = pairs.argsort(kind="stable")
        found = order[np.minimum(np.searchsorted(pairs, wanted, sorter=order), pairs.size - 1)]
    return np.where(pairs[found] == wanted, found, -1)
