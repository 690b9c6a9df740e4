"""Sensitivity analysis of an optimal basis (ours)."""

import math
from collections.abc import Hashable
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._exact.answer import Answer
from .._exact.tree import first_exits
from .._problem.arrays import Array
from .._problem.labels import Side


class Margin(NamedTuple):
    """Each further unit costs `price`, for up to `more` units. Up to `less` save as much each."""

    price: float
    more: float
    less: float


class Sensitivity:
    """How the optimum answers to a change in the data. Arrays by edge follow the problem's list.

    Inside a range the basis stays optimal, and the predicted cost is exact. If the basis is
    `degenerate`, it has edges without flow. Other shadow prices may then be as good, and the plan
    need not change outside a range.
    """

    def __init__(self, answer: Answer) -> None:
        self._model = model = answer.model
        self._tree = tree = answer.tree
        self._parent = tree.parents(model.network)
        u, v = model.by_side(answer.duals)
        self.u = model.problem._sources.labelled(u.copy())
        self.v = model.problem._sinks.labelled(v.copy())
        is_basic = tree.edge >= 0 if not model.network.is_cover else slice(None)
        self.degenerate = bool((tree.flow[is_basic] == 0).any())

    @cached_property
    def reduced_cost(self) -> Array:
        """cost - u - v: how far an unused edge's cost must fall before it can be worth using."""
        problem, costs = self._model.problem, self._model.costs
        slack = costs.unit.real(self._slack)
        if problem.cost.dtype.kind == "i":
            return self._by_problem_edge(slack, 0)
        above_cap = np.maximum(problem.cost - costs.cap, 0) if costs.cap < math.inf else 0
        return np.asarray(self._by_problem_edge(slack.astype(float), math.inf) + above_cap)

    @property
    def cost_lower(self) -> Array:
        """The least that each cost, changed alone, can be while the basis stays optimal."""
        return self._cost_ranges[0]

    @property
    def cost_upper(self) -> Array:
        """The most that it can be."""
        return self._cost_ranges[1]

    def more_goods(self, source: Hashable, sink: Hashable) -> Margin:
        """The price of more supply at a source together with as much more demand at a sink.

        Give each by name. An integer is an index from 0, unless that side has integers for names,
        as the nodes of a DIMACS file do. The price is inf if no chain of routes joins them.
        """
        problem = self._model.problem
        i = _index(problem._sources, problem.shape[0], source)
        return self._margin(i, _index(problem._sinks, problem.shape[1], sink))

    def _margin(self, source: int, sink: int) -> Margin:
        model, tree = self._model, self._tree
        network = model.network
        ends = source, sink + network.sources

        # y changes with alternating sign from each end up. The two cancel where the paths meet.
        change: dict[int, int] = {}
        roots = set()
        for v in ends:
            sign = 1
            while v < network.vertices:
                change[v] = change.get(v, 0) + sign
                sign, root, v = -sign, v, int(self._parent[v])
            roots.add(root)
        if len(roots) > 1 and not network.is_cover:
            return Margin(math.inf, 0, 0)

        limits = {1: [], -1: [int(network.weight[v]) for v in ends], 0: []}
        for v, sign in change.items():
            # A flow must stay at or above 0, and the z of a cover's root at or below it.
            limits[-sign if tree.edge[v] >= 0 else sign].append(abs(int(tree.flow[v])))
        more, less = (
            model.weights.unit.number(min(limits[sign])) if limits[sign] else math.inf
            for sign in (1, -1)
        )
        return Margin(model.costs.unit.number(sum(int(tree.dual[v]) for v in ends)), more, less)

    @cached_property
    def _slack(self) -> Array:
        network, dual = self._model.network, self._tree.dual
        routes = network.routes
        return np.asarray(routes.cost - dual[routes.source] - dual[network.sources :][routes.sink])

    @cached_property
    def _cost_ranges(self) -> tuple[Array, Array]:
        model, tree = self._model, self._tree
        network, unit = model.network, model.costs.unit
        cost = network.routes.cost
        children = np.flatnonzero(tree.edge >= 0)
        basic = tree.edge[children]
        lower = unit.real(cost - self._slack).astype(float)
        upper: Array = np.full(network.edges, math.inf)

        # A dearer tree edge raises the duals on its child's side of the branch, and lowers the
        # others. That uses up slack on the edges that leave the branch from the child's side.
        from_source, from_sink = self._least_slack_leaving(basic)
        is_source = children < network.sources
        for limit, sign, slack in (
            (upper, 1, np.where(is_source, from_source[children], from_sink[children])),
            (lower, -1, np.where(is_source, from_sink[children], from_source[children])),
        ):
            limit[basic] = np.where(
                slack < 0, sign * math.inf, unit.real(cost[basic] + sign * slack)
            )

        # A closed route is like any unused one, unless it would join two parts of the graph.
        lower = self._by_problem_edge(lower, math.nan)
        upper = self._by_problem_edge(upper, math.inf)
        closed = np.flatnonzero(np.isnan(lower))
        source, sink = model.problem._routes.ends_of(closed)
        lower[closed] = unit.real(tree.dual[source] + tree.dual[sink + network.sources])
        upper[model.problem.cost > model.costs.cap] = math.inf
        return lower, upper

    def _least_slack_leaving(self, basic: Array) -> list[Array]:
        """By branch: the least slack of the edges that leave it from a source, and from a sink."""
        network, dual = self._model.network, self._tree.dual
        others = np.delete(np.arange(network.edges), basic)
        source, sink = network.routes.ends_of(others)
        sink, slack = sink + network.sources, self._slack[others]
        if network.is_cover:
            # x >= 0 limits a vertex as an edge would that leaves from the other side.
            sources, sinks = np.split(np.arange(network.vertices), [network.sources])
            source = np.concatenate([source, np.full_like(sources, network.vertices), sinks])
            sink = np.concatenate([sink, sources, np.full_like(sinks, network.vertices)])
            slack = np.append(slack, dual)
        order = slack.argsort()
        source, sink, slack = source[order], sink[order], np.append(slack[order], -1)
        return [
            slack[first_exits(self._parent, *ends)] for ends in ((source, sink), (sink, source))
        ]

    def _by_problem_edge(self, values: Array, closed: float) -> Array:
        edges = self._model.problem_edges(np.arange(len(values)))
        result = np.full(self._model.problem.cost.size, closed, values.dtype)
        result[edges[edges >= 0]] = values[edges >= 0]
        return result


def _index(side: Side, count: int, key: Hashable) -> int:
    if isinstance(key, Integral) and not any(isinstance(n, Integral) for n in side.names or ()):
        if 0 <= int(key) < count:
            return int(key)
        raise InputError(f"{side.noun} {key} is out of range: there are {count}, counted from 0")
    if side.names is None or side.names.count(key) != 1:
        raise InputError(f"{key!r} does not name one {side.noun}")
    return side.names.index(key)
