"""A flow that has been shown feasible, and what it costs."""

import math
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._base.errors import CheckError
from .._problem.arrays import Array
from .._problem.graph import Graph
from .._problem.options import Options

_ACCURACY = 1e-9
_LAST_DIGIT = {16: 2.0**-10, 32: 2.0**-23, 64: 2.0**-52}  # by the bits in a float
_SHORTAGE = {16: 2e-3, 32: 2e-6, 64: 2e-9}  # of the total: more is never rounding
# The optimum of a problem of whole numbers is whole, so a proof to within this much is exact.
_WHOLE_TOLERANCE = 1e-3


class Plan:
    """Raises CheckError unless the flow keeps to its bounds, and ships the weights.

    Floats may miss a weight by its last digits. Any further miss is charged at the most that a
    unit could cost, and that must stay within `tolerance`, as must the gap that the duals leave.

    `is_free` marks the nodes that need not ship just their weight, and `slack` is by how much
    they do not. `most` is the total that is shipped, which no arc needs to exceed at a cost.
    """

    def __init__(self, graph: Graph, options: Options, listed_flow: Array) -> None:
        self.graph, self.options, self.is_cover = graph, options, options.form == "cover"
        self.is_exact = _is_whole(graph)
        self.edge = "edge" if graph.is_bipartite else "arc"
        if graph.kept is not None:
            is_idle = listed_flow == 0
            is_idle[graph.kept] = True
            if not is_idle.all():
                raise CheckError(f"{self.edge} {is_idle.argmin()} is closed, but has flow")
            listed_flow = listed_flow[graph.kept]
        self.flow = _snapped(listed_flow) if self.is_exact else listed_flow.astype(np.float64)
        self.minimum = np.zeros(graph.cost.size, int) if graph.minimum is None else graph.minimum
        self.capacity = np.zeros_like(self.minimum) if graph.capacity is None else graph.capacity
        if self.flow.dtype.kind != "f":
            self.minimum = self.minimum.astype(np.int64)
            self.capacity = np.where(graph.is_limited, self.capacity, 0).astype(np.int64)
        self._check_bounds()

        used = np.flatnonzero(self.flow)
        pairs = zip(graph.cost[used].tolist(), self.flow[used].tolist(), strict=True)
        parts = [_exact(cost) * _exact(flow) for cost, flow in pairs]
        try:
            self._magnitude = float(sum(map(abs, parts)))
        except OverflowError:
            raise CheckError("the plan costs more than a float holds") from None
        self._cost = sum(parts)
        self.total = round(self._cost) if self.is_exact else float(self._cost)
        self.tolerance = _WHOLE_TOLERANCE if self.is_exact else _ACCURACY * self._magnitude / 2
        self._check_weights(used)

    def check_objective(self, claimed: Any) -> None:
        noise = _ACCURACY * self._magnitude
        if self.is_exact:
            noise = min(noise, _WHOLE_TOLERANCE)
        if isinstance(claimed, np.ndarray) and claimed.size == 1:
            claimed = claimed.item()
        if isinstance(claimed, Integral):
            is_right = abs(self._cost - int(claimed)) <= noise
        else:
            is_right = (
                isinstance(claimed, Real) and abs(float(self._cost) - float(claimed)) <= noise
            )
        if not is_right or abs(self._cost - _exact(self.total)) > noise:
            raise CheckError(f"the plan costs {self.total}, but the objective is {claimed}")

    def require(self, holds: Array, complaint: str) -> None:
        """By arc."""
        if not holds.all():
            raise CheckError(complaint.format(self.edge, self.graph.places(holds.argmin())))  # type: ignore[arg-type]

    def node_name(self, node: int) -> str:
        if not self.graph.is_bipartite:
            return f"node {node}"
        sources = int(self.graph.is_source.sum())
        return f"source {node}" if node < sources else f"sink {node - sources}"

    def _check_bounds(self) -> None:
        """A flow that is past a bound by its last digits is moved onto it."""
        flow, minimum, capacity = self.flow, self.minimum, self.capacity
        digits = 0 if self.is_exact else 4 * _LAST_DIGIT[self.graph.bits]
        is_limited = self.graph.is_limited
        self.require((flow >= 0) | (minimum < 0), "{} {} has a negative flow")
        self.require(flow >= minimum - digits * abs(minimum), "{} {} is below its minimum")
        is_within = flow <= np.where(is_limited, capacity, 0) * (1 + digits)
        self.require(is_within | ~is_limited, "{} {} is above its capacity")
        self.flow = np.maximum(np.where(is_limited, np.minimum(flow, capacity), flow), minimum)

    def _check_weights(self, used: Array) -> None:
        graph, is_source = self.graph, self.graph.is_source
        is_whole = self.flow.dtype.kind != "f"
        weight = graph.weight.astype(np.int64).astype(object) if is_whole else graph.weight * 1.0
        flow = self.flow[used].astype(weight.dtype)
        sent, passing = np.zeros_like(weight), np.zeros(weight.size)
        for end, sign in (graph.tail[used], 1), (graph.head[used], -1):
            np.add.at(sent, end, sign * flow)
            np.add.at(passing, end, np.abs(flow).astype(float))
        shipped = np.where(is_source, sent, -sent)

        supplied, demanded = (_total(graph.weight[side]) for side in (is_source, ~is_source))
        difference = float(abs(supplied - demanded) / (max(supplied, demanded) or 1))
        total = float(max(supplied, demanded) if self.is_cover else min(supplied, demanded))
        self.most = total + 2 * float(_total(abs(self.minimum)))
        is_paid = graph.cost > 0 if self.options.maximize else graph.cost < 0
        total = self.most + float(_total(self.capacity[is_paid & (self.flow == self.capacity)]))

        # The larger of two unequal totals need not be shipped. If it is larger only in its last
        # digits, as 0.1 + 0.2 is than 0.3, that puts no sign on the duals.
        is_excused = (is_source == (supplied > demanded)) & self.options.unbalanced
        is_excused &= supplied != demanded
        is_clear = self.is_exact or difference > 4 * _LAST_DIGIT[64]
        self.is_free = is_excused & is_clear | self.is_cover
        over = np.maximum(shipped - weight, 0) * (not self.is_cover)
        under = np.maximum(np.where(is_excused, 0, weight) - shipped, 0)

        def last_digits(bits: int) -> Any:
            if self.is_exact:
                return 0
            own = np.minimum(passing + graph.weight, total)
            digit = _LAST_DIGIT[bits]
            noise = np.minimum(max(_ACCURACY, 8 * digit) * own, 16 * digit * total)
            # Totals that count as equal may share their difference among the weights.
            is_shared = not self.is_free.any() and difference <= _SHORTAGE[graph.bits]
            return noise + 2 * difference * is_shared * graph.weight

        # With unequal totals only minimums can force a plan past a weight.
        is_strict = self.options.unbalanced and graph.minimum is None
        noise = last_digits(64 if is_strict else graph.bits)
        over = np.maximum(over - noise, 0)
        under = np.maximum(under - last_digits(graph.bits), 0)
        slack = (shipped - weight if self.is_cover else weight - shipped) * self.is_free
        self.slack = np.where(slack > noise, slack, 0)
        self.shipped = np.where(shipped > noise, shipped, 0)
        self._check_misses(over.astype(float), under.astype(float), total)

    def _check_misses(self, over: Array, under: Array, total: float) -> None:
        graph, miss = self.graph, over + under
        limit = _WHOLE_TOLERANCE if self.is_exact else _SHORTAGE[graph.bits] * total
        if max(miss[graph.is_source].sum(), miss[~graph.is_source].sum()) <= limit:
            if not miss.any():
                return
            sources = int(graph.is_source.sum())
            is_complete = graph.is_bipartite and graph.capacity is graph.minimum is None
            is_complete &= _pairs(graph) == sources * (miss.size - sources)
            price = float(np.abs(graph.cost * 1.0).max(initial=0)) * (
                4 if is_complete else miss.size
            )
            if float(miss.sum()) * price > self.tolerance and not self.is_exact:
                for side in graph.is_source, ~graph.is_source:
                    if (under * side).any() and self._is_forced(under * side):
                        miss = miss - under * side
            if not miss.any() or float(miss.sum()) * price <= self.tolerance:
                return
        worst = int((miss >= miss.max() / 2).argmax())
        raise CheckError(f"{self.node_name(worst)} does not ship or get its amount")

    def _is_forced(self, shortage: Array) -> bool:
        """Whether the problem's own numbers show that these nodes of one side must fall short."""
        graph, is_inside = self.graph, shortage > 0
        is_sending = bool(graph.is_source[shortage.argmax()])
        start, end = (graph.tail, graph.head) if is_sending else (graph.head, graph.tail)
        noise = 16 * _LAST_DIGIT[64] * self.most
        may_rise = ~graph.is_limited | (self.flow < self.capacity - noise)
        may_fall = self.flow > self.minimum + noise
        while True:
            leaving, entering = (
                is_inside[start] & ~is_inside[end],
                is_inside[end] & ~is_inside[start],
            )
            reached = np.append(end[leaving & may_rise], start[entering & may_fall])
            if not reached.size:
                break
            is_inside[reached] = True
        is_same_side = graph.is_source == is_sending
        stuck = _total(graph.weight[is_inside & is_same_side]) + _total(self.minimum[entering])
        stuck -= _total(graph.weight[is_inside & ~is_same_side]) + _total(self.capacity[leaving])
        return bool(stuck >= shortage.sum() / 2)


def _is_whole(graph: Graph) -> bool:
    """Larger floats have been rounded, like any others."""
    largest = min(2**53, 2**60 // (graph.weight.size + 2))
    capacity = None if graph.capacity is None else graph.capacity[graph.is_limited]
    return all(
        values is None
        or values.dtype.kind == "i"
        or ((values == np.rint(values)) & (abs(values) <= largest)).all()
        for values in (graph.weight, graph.cost, capacity, graph.minimum)
    )


def _snapped(flow: Array) -> Array:
    """As integers, if it is that but for the noise of a solver that works in floats."""
    if flow.dtype.kind != "f":
        return flow if flow.dtype.kind == "i" else flow.astype(object)
    whole = np.rint(flow)
    is_whole = (abs(flow - whole) <= _ACCURACY).all() and (abs(whole) < 2**63).all()
    return whole.astype(np.int64) if is_whole else flow


def _exact(number: float) -> Any:
    return number if isinstance(number, int) else Fraction(number)


def _total(values: Array) -> Any:
    return sum(map(_exact, values[(values != 0) & (values < math.inf)].tolist()))


def _pairs(graph: Graph) -> int:
    """How many different pairs of nodes have an arc."""
    keys = graph.tail.astype(np.int64) * graph.weight.size + graph.head
    return int(keys.size if (keys[1:] > keys[:-1]).all() else np.unique(keys).size)
