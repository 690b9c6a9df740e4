"""Sensitivity analysis of an optimal basis (ours)."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.lazy import lazy
from .._exact import Answer
from .._exact.answer import Slacks
from .._exact.tree import MAY_FALL, MAY_RISE
from .._problem.arrays import Array
from .._problem.transportation import ProblemData
from .values import by_node, duals


class Margin(NamedTuple):
    """Each further unit costs `price`, for up to `more` units. Up to `less` save as much each."""

    price: float
    more: float
    less: float


class Sensitivity:
    """How the optimum answers to a change in the data. Arrays by edge follow the problem's list.

    Inside a range the basis stays optimal, and the predicted cost is exact. If the basis is
    `degenerate`, it has edges at a bound. Other shadow prices may then be as good, and the plan
    need not change outside a range.
    """

    def __init__(self, answer: Answer) -> None:
        self._answer, self._data = answer, answer.attempt.data
        self._tree = tree = answer.tree
        self._sign = -1 if answer.attempt.options.maximize else 1
        self.potential = by_node(answer, answer.potential.copy())
        if isinstance(self._data, ProblemData):
            self.u, self.v = duals(answer)
        self._children = np.flatnonzero(tree.arc >= 0)
        both = MAY_RISE | MAY_FALL
        self.degenerate = bool((tree.arcs.state[tree.arc[self._children]] & both != both).any())

    @lazy
    def reduced_cost(self) -> Array:
        """cost - u - v: how far an edge's cost is from making its flow leave its bound."""
        slacks = self._slacks
        slack = slacks.unit.real(0 + self._sign * slacks.slack)
        if self._data.cost.dtype.kind == "f":
            return self._by_edge(slack.astype(float), self._sign * math.inf)
        return self._by_edge(slack, 0)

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

        In a network they are any two nodes. Give each by name. An integer is an index from 0,
        unless the names are integers, as the nodes of a DIMACS file are. The price is inf, or
        -inf for a maximum, if no chain of routes joins them.
        """
        data = self._data
        if isinstance(data, ProblemData):
            i, j = (
                data.sources.position(source, data.shape[0]),
                data.sinks.position(sink, data.shape[1]),
            )
        else:
            i, j = (data.nodes.position(key, data.balance.values.size) for key in (source, sink))
        return margin(self, i, j)

    def _margin(self, start: int, end: int) -> Margin:
        answer, tree, data = self._answer, self._tree, self._data
        limits: list[list[Any]] = [[math.inf], [math.inf]]
        if isinstance(data, ProblemData):
            limits[1] += data.supply.values[start].item(), data.demand.values[end].item()
            end += data.shape[0]
        elif answer.left_over().any():
            raise InputError("more_goods needs a network with equal totals")

        # The goods go up from the start and down to the end. The paths cancel where they meet.
        change: dict[int, int] = {}
        roots = set()
        for node, sign in (answer.tree_node(start), 1), (answer.tree_node(end), -1):
            while (arc := int(tree.arc[node])) >= 0:
                change[arc] = change.get(arc, 0) + (sign if tree.arcs.tail[arc] == node else -sign)
                node = int(tree.parent[node])
            roots.add(node)
        if len(roots) > 1:
            return Margin(self._sign * math.inf, 0, 0)

        arcs = np.array([arc for arc, sign in change.items() if sign], np.int64)
        if (is_loose := self._slacks.is_loose) is not None and is_loose[arcs].any():
            return Margin(answer.price(start, end), 0, 0)
        rises, falls = (room.tolist() for room in answer.room(arcs))
        for arc, rise, fall in zip(arcs.tolist(), rises, falls, strict=True):
            limits[change[arc] < 0].append(rise)
            limits[change[arc] > 0].append(fall)
        is_whole = answer.amounts.dtype.kind == "i"
        more, less = (int(x) if is_whole and x < math.inf else float(x) for x in map(min, limits))
        return Margin(answer.price(start, end), more, less)

    @lazy
    def _slacks(self) -> Slacks:
        return self._answer.slacks()

    @lazy
    def _cost_ranges(self) -> tuple[Array, Array]:
        tree, children = self._tree, self._children
        tight, slack, unit, _ = self._slacks
        tail, head, _, state, _ = tree.arcs
        may_rise, may_fall = state & MAY_RISE != 0, state & MAY_FALL != 0

        # An edge outside the tree stays at its bound until its slack is used up.
        turn = unit.real(tight).astype(float)
        lower, upper = np.where(may_rise, turn, -math.inf), np.where(may_fall, turn, math.inf)

        # A dearer tree edge moves the potentials of the branch below it: up if the edge leaves
        # the branch. That uses up the slack of the ways by which more flow could leave it.
        basic = tree.arc[children]
        may_rise[basic] = may_fall[basic] = False
        start, end = (
            np.append(tail[may_rise], head[may_fall]),
            np.append(head[may_rise], tail[may_fall]),
        )
        spare = np.maximum(np.append(slack[may_rise], -slack[may_fall]), 0)
        order = spare.argsort()
        start, end, spare = start[order], end[order], np.append(spare[order], -1)
        leaving, entering = (
            spare[tree.first_exits(*ends)[children]] for ends in ((start, end), (end, start))
        )
        points_up = tail[basic] == children
        for limit, sign, least in (
            (upper, 1, np.where(points_up, leaving, entering)),
            (lower, -1, np.where(points_up, entering, leaving)),
        ):
            reach = unit.real(tight[basic] + sign * least)
            limit[basic] = np.where(least < 0, sign * math.inf, reach)

        # A closed route is like any unused one.
        lower, upper = self._by_edge(lower, math.nan), self._by_edge(upper, math.inf)
        if (closed := np.flatnonzero(np.isnan(lower))).size:
            data, potential = self._data, self._sign * self._answer.potential.astype(float)
            if isinstance(data, ProblemData):
                source, sink = data.routes.ends_of(closed)
                lower[closed] = potential[source] - potential[data.shape[0] + sink]
            else:
                lower[closed] = potential[data.tail[closed]] - potential[data.head[closed]]
        if self._sign < 0:
            lower, upper = 0 - upper, 0 - lower
        # Rounding must not leave a cost outside its own range.
        own = np.where(self._data.cost < math.inf, self._data.cost, self._sign * math.inf)
        return np.minimum(lower, own), np.maximum(upper, own)

    def _by_edge(self, values: Array, closed: float) -> Array:
        edges = self._answer.edges_of(np.arange(len(values)))
        result = np.full(self._data.cost.size, closed, values.dtype)
        result[edges[edges >= 0]] = values[edges >= 0]
        return result


def margin(sensitivity: Sensitivity, source: int, sink: int) -> Margin:
    """`more_goods` by index, whatever the names are."""
    return sensitivity._margin(source, sink)
