"""The last round of a circulation, with what the earlier ones took off, as the caller's answer."""

import math
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.lazy import lazy
from .._base.limits import max_cost
from .._methods.instances import NetworkBasis
from .._problem.arrays import Array
from .accuracy import Bill
from .answer import Answer, Attempt, Forest, Slacks
from .circulation import Circulation
from .digits import Digits
from .tree import IS_BASIC, MAY_FALL, MAY_RISE, Arcs, Tree, least_potentials, spanning_tree
from .units import Unit, added, exact_total, finest_bits, finite

Terms = tuple[tuple[Array, int], ...]  # what each round settled, with its bits

# An unused arc joins two parts of the tree only up to this many times the largest cost in use.
# A dearer one would take the potentials' digits.
_DEAREST_JOIN = 1024


class Settled(NamedTuple):
    """A round's optimum, by node and arc of the circulation."""

    whole: Circulation
    basis: NetworkBasis
    may_rise: Array
    may_fall: Array
    cost: Array  # as the method saw it
    costs: Digits
    lower: Digits  # less the flow
    upper: Digits
    potentials: Terms  # of the earlier rounds
    flows: Terms  # of all

    def arcs(self) -> Arcs:
        state = MAY_RISE * self.may_rise.view(np.int8) | MAY_FALL * self.may_fall.view(np.int8)
        state[self.basis.basic] |= IS_BASIC
        return Arcs(self.whole.tail, self.whole.head, self.cost, state, self.basis.potential)

    def broken_bounds(self) -> int:
        """How many true bounds the flow breaks. It breaks none by a whole unit."""
        if self.lower.rest is None and self.upper.rest is None:
            return 0
        is_above = self.whole.is_limited & (self.upper.rounded(False) < 0)
        return int((self.lower.rounded(True) > 0).sum() + is_above.sum())


class Optimum(Answer):
    def __init__(self, attempt: Attempt, settled: Settled) -> None:
        self.attempt, self._settled, self._whole = attempt, settled, settled.whole
        self._least: Array | None = None

    def use_potentials(self, least: Array) -> None:
        """Spares working them out again."""
        self._least = least

    @lazy
    def _shipments(self) -> tuple[Array, Array]:
        """The arcs with flow, and that flow: integers in the amounts' unit, if it is exact."""
        whole, flows = self._whole, self._settled.flows
        real, unit = slice(whole.real_arcs), whole.amount_unit
        arcs = np.flatnonzero(np.logical_or.reduce([flow[real] != 0 for flow, _ in flows]))
        if len(flows) == 1 and not (unit.is_exact and flows[0][1]):
            flow = Unit(0, flows[0][1], unit.is_exact).real(flows[0][0][arcs])
        else:
            total, bits = added([(flow[arcs], bits) for flow, bits in flows])
            flow = Unit(0, bits, unit.is_exact).exactly(total)
            if flow.dtype.kind == "O":
                raise InputError("a flow would overflow 64-bit integers: use a larger unit")
        if not unit.is_exact:
            graph = whole.graph
            least = np.zeros(whole.real_arcs) if graph.minimum is None else graph.minimum
            most = np.where(whole.is_limited[real], whole.upper[real], math.inf)
            every = np.zeros(whole.real_arcs)
            every[arcs] = flow
            arcs, flow = np.arange(whole.real_arcs), np.clip(every, least, most)
        return arcs[flow != 0], flow[flow != 0]

    @property
    def edges(self) -> Array:
        return self._whole.graph.places(self._shipments[0])

    @property
    def amounts(self) -> Array:
        return self._whole.amount_unit.real(self._shipments[1])

    def flow(self) -> Array:
        flow = np.zeros(self._whole.graph.listed, self.amounts.dtype)
        flow[self.edges] = self.amounts
        return flow

    def bill(self, cheap: float) -> Bill:
        return Bill.of(self._whole.graph.cost[self._shipments[0]], self.amounts, cheap)

    @lazy
    def objective(self) -> float:  # type: ignore[override]
        whole, (arcs, flow) = self._whole, self._shipments
        if whole.cost_unit.is_exact and whole.amount_unit.is_exact:
            return exact_total(whole.cost[arcs], flow, whole.cost_unit, whole.amount_unit)
        return finite(self.bill(0).total)

    def left_over(self) -> Array:
        whole = self._whole
        terminals = np.arange(whole.cost.size)[whole.terminals]
        left = self.room(terminals)[1]
        if not self.attempt.options.unbalanced:
            return np.zeros_like(left)
        # A node that must ship in full has fallen short only if there was no other way.
        left = np.where(whole.is_free | bool(whole.leeway), left, 0)
        return np.asarray(left + whole.set_aside if whole.set_aside.any() else left)

    def room(self, arcs: Array) -> tuple[Array, Array]:
        settled, whole = self._settled, self._whole
        rise, fall = (
            whole.amount_unit.real(np.maximum(distance[arcs], 0)) for distance in self._distances
        )
        if not (is_limited := whole.is_limited[arcs]).all():
            rise = np.where(is_limited, rise, self._dropped_capacities[arcs] - fall)
        return rise * settled.may_rise[arcs], fall * settled.may_fall[arcs]

    @lazy
    def _distances(self) -> tuple[Array, Array]:
        """From each flow up to its capacity, and down to its minimum."""
        upper, lower = self._settled.upper, self._settled.lower.negated()
        if not self._whole.amount_unit.is_exact:
            return upper.values(), lower.values()
        whole, flow = self._whole, np.zeros_like(upper.whole)
        for term, bits in self._settled.flows:
            flow += term << -bits  # a part may wrap round, but the sum fits
        return whole.upper - flow, flow - whole.lower

    @lazy
    def _dropped_capacities(self) -> Array:
        graph, capacity = self._whole.graph, np.full(self._whole.cost.size, math.inf)
        if graph.capacity is not None:
            capacity[: graph.cost.size] = np.where(graph.is_limited, graph.capacity, math.inf)
        return capacity

    def forest(self) -> Forest:
        whole, tree = self._whole, self.tree
        count = whole.graph.weight.size
        shown = np.append(np.arange(count), [] if whole.root is None else whole.root).astype(int)
        vertex = np.full(whole.nodes + 1, shown.size)
        vertex[shown] = np.arange(shown.size)
        arc, flow = tree.arc[shown], np.zeros(whole.cost.size + 1, self.amounts.dtype)
        flow[whole.terminals] = self.room(np.arange(whole.cost.size)[whole.terminals])[1]
        flow[self._shipments[0]] = self.amounts
        return Forest(vertex[tree.parent[shown]], np.where(shown < count, shown, -1), flow[arc])

    @lazy
    def _spanned(self) -> tuple[Tree, Terms, Slacks]:
        """The tree, all that its potentials add up from, and the slacks that they leave."""
        settled, whole = self._settled, self._whole
        arcs, costs, root = settled.arcs(), settled.costs, whole.root or 0
        least = self._least
        is_rounded = bool(settled.potentials or costs.bits or not whole.cost_unit.is_exact)
        if is_rounded and least is None:
            least = least_potentials(arcs)

        # A bound that only limits a round's reach is none. An arc that only takes up rounding is.
        state = arcs.state.copy()
        if len(settled.flows) > 1:
            state[settled.lower.rounded(False) < 0] |= MAY_FALL
            state[settled.upper.rounded(True) > 0] |= MAY_RISE
        state[whole.terminals] *= whole.is_free
        state[whole.terminals.stop :] = 0
        if least is None:
            tree = spanning_tree(arcs._replace(state=state), root)
            return tree, ((tree.potential, 0),), Slacks(arcs.cost, tree.slack, whole.cost_unit)

        slack = costs.less(least[whole.tail] - least[whole.head]).values()
        slack = np.where(state & MAY_RISE, np.maximum(slack, 0), slack)
        slack = np.where(state & MAY_FALL, np.minimum(slack, 0), slack)
        cost = whole.cost.astype(np.float64) * (-1 if self.attempt.options.maximize else 1)
        sizes = np.abs(cost[: whole.real_arcs])
        largest = sizes[self._shipments[0]].max(initial=0) or sizes.min(initial=1, where=sizes > 0)
        dearest = min(float(largest), 1e300) * _DEAREST_JOIN
        bits = finest_bits(dearest, max_cost(whole.nodes))
        bits = min(bits, 0) if whole.cost_unit.is_exact else bits
        # A slack may be understated but never overstated, even by a float's last digit.
        safe = np.where(np.abs(slack) < 2**53, slack, slack * (1 - 2.0**-50))
        joining = np.ldexp(safe.clip(-dearest, dearest), bits).astype(np.int64)
        state[joining != 0] &= ~IS_BASIC
        tree = spanning_tree(Arcs(whole.tail, whole.head, joining, state, 0 * least), root)
        shift = tree.potential[whole.head] - tree.potential[whole.tail]
        is_loose = np.abs(slack) > dearest
        slack += np.ldexp(shift.astype(np.float64), -bits)
        terms = (*settled.potentials, (least, costs.bits), (tree.potential, bits))
        return tree, terms, Slacks(cost, slack, Unit(whole.cost_unit.power), is_loose)

    @property
    def tree(self) -> Tree:
        return self._spanned[0]

    def slacks(self) -> Slacks:
        return self._spanned[2]

    @lazy
    def _potential(self) -> tuple[Array, Unit]:
        whole, terms = self._whole, self._spanned[1]
        count, sign = whole.graph.weight.size, -1 if self.attempt.options.maximize else 1
        if len(terms) == 1:
            return sign * terms[0][0][:count], whole.cost_unit
        total, bits = added(terms)
        # Without a dummy any node may be the zero. The middle one leaves most of them most digits.
        zero = sorted(total[:count])[count // 2] if whole.root is None else total[whole.root]
        return sign * (total[:count] - zero), whole.cost_unit._replace(bits=bits)

    @lazy
    def potential(self) -> Array:
        integers, unit = self._potential
        return unit.exactly(integers) if integers.dtype.kind == "O" else unit.real(integers)

    def price(self, start: int, end: int) -> float:
        integers, unit = self._potential
        difference = np.array([int(integers[start]) - int(integers[end])], object)
        return unit.exactly(difference).tolist()[0]  # type: ignore[no-any-return]

    def tree_node(self, node: int) -> int:
        return node

    def edges_of(self, arcs: Array) -> Array:
        whole = self._whole
        edges = np.append(whole.graph.places(np.arange(whole.real_arcs)), -1)
        return edges[np.minimum(arcs, whole.real_arcs)]
