"""Any problem, to any number of digits, in rounds of 64-bit integers.

A round solves the circulation with costs rounded towards 0 and bounds rounded outwards. If that
may have mattered, the next round takes off what is settled, and spends its digits on the rest:

- **Costs.** If no tight arc's cost is off by more than e, an arc whose slack is above 2ne in size
  has the same flow in every optimum. So the slacks become the costs, clipped there.
- **Amounts.** If the flow breaks k true bounds, each by less than a unit, some true optimum is
  within k units of it on every arc. So the change of flow is solved for, clipped beyond that.

Integers and decimals that fit the kernels need one round. All data are exact after finitely many.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._base.errors import InputError, UnboundedError
from .._base.limits import MAX_TOTAL, UNLIMITED, max_cost
from .._methods import METHODS
from .._methods.base import NetworkMethod
from .._methods.instances import IntegerNetwork, NetworkBasis
from .._problem.arrays import Array, extremes
from .._problem.graph import Graph
from .._problem.options import Options
from ..legacy.status import INFEASIBLE, UNBOUNDED
from . import accuracy
from .answer import Answer, AnyMethod, Attempt
from .circulation import Circulation, Leeway, circulation
from .digits import Digits
from .optimum import Optimum, Settled, Terms
from .proofs import cycle_error, find_cut
from .reduction import Reduced, safe_total
from .tree import least_potentials
from .units import finest_bits


@dataclass(eq=False)
class Round(Attempt):
    """`costs`, `lower` and `upper` are what is left once `potentials` and `flows` are taken off."""

    whole: Circulation
    options: Options
    costs: Digits
    lower: Digits
    upper: Digits
    potentials: Terms = ()
    flows: Terms = ()
    reach: int | None = None  # how far a flow may change
    origin: Answer | None = None  # a first answer to this problem, which was not accurate
    start: NetworkBasis | None = None
    is_first: bool = True
    is_wary: bool = False  # rounding has made a false cycle, so costs go up and capacities stay
    is_thorough: bool = False  # the costs are made exact before the amounts get finer
    cycle: UnboundedError | None = None  # found, and waiting for a proof that some plan exists
    instance: IntegerNetwork = field(init=False)

    @classmethod
    def first(
        cls,
        graph: Graph,
        options: Options,
        origin: Answer | None = None,
        leeway: Leeway = Leeway.NONE,
        is_wary: bool = False,
    ) -> "Round":
        whole = circulation(graph, options, leeway, keeps_capacities=is_wary)
        bits = _amount_bits(whole, options)
        lower, upper = Digits.of(whole.lower, bits), Digits.of(whole.upper, bits)
        costs = _first_costs(whole, options)
        return cls(whole, options, costs, lower, upper, origin=origin, is_wary=is_wary)

    def __post_init__(self) -> None:
        whole = self.whole
        self.data = whole.graph.data
        self.cost_unit = whole.cost_unit._replace(bits=self.costs.bits)
        self.amount_unit = whole.amount_unit._replace(bits=self.lower.bits)
        is_negative = whole.cost > 0 if self.options.maximize else whole.cost < 0
        self._has_negative = bool(is_negative[: whole.real_arcs].any())
        self._cost = self.costs.rounded(self.is_wary or is_negative)
        self._low, self._high = self.lower.rounded(False), self.upper.rounded(True)
        if self.reach is not None:
            self._low = np.maximum(self._low, -self.reach)
            self._high = np.minimum(self._high, self.reach)

        # A method takes no negative minimum, so those are shipped beforehand: they make balances.
        self._sent = np.minimum(self._low, 0)
        self._sent[whole.real_arcs :] = self._low[whole.real_arcs :]
        balance, moved = np.zeros(whole.nodes, np.int64), np.flatnonzero(self._sent != 0)
        np.subtract.at(balance, whole.tail[moved], self._sent[moved])
        np.add.at(balance, whole.head[moved], self._sent[moved])
        capacity = np.where(whole.is_limited, self._high - self._sent, UNLIMITED)
        columns = whole.tail, whole.head, self._cost, capacity, self._low - self._sent

        # Where the terminal arcs have no choice, the method gets the caller's network as it stands.
        chosen = whole.real_arcs + np.flatnonzero(capacity[whole.real_arcs :])
        self._arcs: Any = slice(whole.real_arcs)
        if chosen.size:
            self._arcs = np.append(np.arange(whole.real_arcs), chosen)
        else:
            balance = balance[: whole.graph.weight.size]
        self.instance = IntegerNetwork(balance, *(column[self._arcs] for column in columns))

    def begin(self, last: Answer | None) -> NetworkMethod:
        start = self.start
        if self.is_first and (last := self.origin or last):
            start = self._hint_from(last)
        if start:
            is_basic = np.zeros(self._cost.size, bool)
            is_basic[start.basic] = True
            flow = (start.flow - self._sent)[self._arcs]
            basic = np.flatnonzero(is_basic[self._arcs])
            start = NetworkBasis(flow, start.potential[: self.instance.nodes], basic)
        kind = METHODS[self.options.method].on_networks or Reduced
        return kind(self.instance, self.options, start)

    def has_arcs_of(self, other: Attempt) -> bool:
        ours, theirs = self.instance, other.instance
        if not isinstance(theirs, IntegerNetwork) or ours.nodes != theirs.nodes:
            return False
        pairs = (ours.tail, theirs.tail), (ours.head, theirs.head), (ours.cost, theirs.cost)
        return all(np.array_equal(*pair) for pair in pairs)

    def conclude(self, method: AnyMethod, status: int) -> Answer | Attempt:
        assert isinstance(method, NetworkMethod)
        if status == INFEASIBLE:
            return self._after_cut(method.shortage())
        if status == UNBOUNDED:
            return self._after_cycle(self._own(method.cycle()))

        found, whole = method.basis(), self.whole
        flow, potential = self._sent.copy(), np.zeros(whole.nodes, np.int64)
        flow[self._arcs] += found.flow
        potential[: found.potential.size] = found.potential
        basis = NetworkBasis(flow, potential, self._own(found.basic))
        may_rise, may_fall = ~whole.is_limited | (flow < self._high), flow > self._low
        beyond = self.costs.beyond
        if beyond is not None and ((beyond > 0) & may_fall | (beyond < 0) & may_rise).any():
            # Finer amounts need an arc whose cost was clipped.
            if not self.is_thorough:
                return self._again()
            return self._next(costs=_first_costs(whole, self.options), potentials=())

        settled = Settled(
            *(whole, basis, may_rise, may_fall, self._cost, self.costs),
            *(self.lower.less(flow), self.upper.less(flow), self.potentials),
            (*self.flows, (flow, self.lower.bits)),
        )
        answer = Optimum(self, settled)
        if finer := self._finer(settled, answer):
            return finer
        if self.cycle:
            raise self.cycle
        return answer

    def _own(self, arcs: Array) -> Array:
        """Arcs of the instance, as arcs of the circulation."""
        return arcs if isinstance(self._arcs, slice) else np.asarray(self._arcs[arcs])

    def _finer(self, settled: Settled, answer: Optimum) -> "Round | None":
        """The next round, unless the answer can stand."""
        whole, basis = self.whole, settled.basis
        potential, error = basis.potential, 0.0
        if self.costs.rest is not None:
            potential = least_potentials(settled.arcs())
            is_tight = self._cost == potential[whole.tail] - potential[whole.head]
            error = float(np.abs(self.costs.error(self._cost)[is_tight]).max(initial=0))
            answer.use_potentials(potential)
        broken = settled.broken_bounds()
        if not (error or broken):
            return None
        # Integers and decimals are solved exactly.
        bill = None
        if not ((error and whole.cost_unit.is_exact) or (broken and whole.amount_unit.is_exact)):
            bill = answer.bill(accuracy.cheap_below(error))
            bill = bill if bill.magnitude < math.inf else None
        costs_suffice = not error or (bill and self._costs_suffice(error, bill))
        if costs_suffice and (not broken or (bill and self._amounts_suffice(broken, bill))):
            return None
        if costs_suffice and not (error and self.is_thorough):
            return self._with_finer_amounts(settled, broken)
        if self.flows and not self.is_thorough:
            return self._again()  # the flow was confined to near an optimum for coarser costs
        return self._with_finer_costs(basis, potential, error)

    def _costs_suffice(self, error: float, bill: accuracy.Bill) -> bool:
        graph = self.whole.graph
        may_gain = self._has_negative or (graph.minimum is not None and graph.minimum.min() < 0)
        if may_gain and not graph.is_bipartite:
            return False  # nothing bounds the flow that a better plan may send round a cycle
        return accuracy.costs_suffice(error, bill, self._has_negative)

    def _amounts_suffice(self, broken: int, bill: accuracy.Bill) -> bool:
        whole, graph = self.whole, self.whole.graph
        weight = np.abs(whole.lower[whole.terminals])
        total = min(weight[graph.is_source].sum(), weight[~graph.is_source].sum())
        price = whole.nodes * float(max(map(abs, extremes(graph.cost))))
        missed = math.ldexp(broken, -self.lower.bits)
        return accuracy.is_noise(missed, total) and accuracy.amounts_suffice(missed, price, bill)

    def _with_finer_costs(self, basis: NetworkBasis, potential: Array, error: float) -> "Round":
        whole, limit = self.whole, _cost_limit(self.whole)
        bits = finest_bits(error, limit // (2 * whole.nodes))
        if whole.cost_unit.is_exact:
            bits = min(bits, 0)
        slack = self.costs.less(potential[whole.tail] - potential[whole.head])
        # A basis is no help if the costs that now matter were too small to be seen.
        is_useful = math.ldexp(error, self.costs.bits) > 0.25
        return self._next(
            costs=slack.finer(bits, limit),
            potentials=(*self.potentials, (potential, self.costs.bits)),
            start=replace(basis, potential=np.zeros_like(potential)) if is_useful else None,
        )

    def _with_finer_amounts(self, settled: Settled, broken: int) -> "Round":
        whole, reach = self.whole, 2 * broken + 2
        bounds = int(whole.is_limited.sum() + settled.may_fall.sum()) + broken
        shift = (_amount_limit(whole, self.options) // (3 * bounds * reach)).bit_length() - 1
        if shift < 1:
            raise InputError(
                "the amounts have too many digits for a network of this size: round them"
            )
        bits = self.lower.bits + shift
        if whole.amount_unit.is_exact:
            bits = min(bits, 0)
        return self._next(
            lower=settled.lower.finer(bits, MAX_TOTAL),
            upper=settled.upper.finer(bits, MAX_TOTAL),
            flows=settled.flows,
            reach=reach << bits - self.lower.bits,
            start=replace(settled.basis, flow=np.zeros_like(settled.basis.flow)),
        )

    def _after_cut(self, nodes: Array) -> "Round":
        whole, graph = self.whole, self.whole.graph
        is_inside = np.zeros(whole.nodes, bool)
        is_inside[nodes] = True
        cut = find_cut(graph, self.options, is_inside[: graph.weight.size])
        is_last = whole.amount_unit.is_exact or whole.leeway == max(Leeway)
        if cut and (is_last or cut.is_beyond_rounding):
            raise cut.error
        if is_last:
            raise InputError("the amounts miss being feasible by about their rounding: round them")
        more = Round.first(graph, self.options, None, Leeway(whole.leeway + 1), self.is_wary)
        return replace(more, origin=self.origin, is_first=False)

    def _after_cycle(self, arcs: Array) -> "Round":
        whole = self.whole
        error = None
        if arcs.max() < whole.real_arcs:
            error = cycle_error(whole.graph, self.options, arcs)
        if error is None:
            assert not self.is_wary
            return Round.first(whole.graph, self.options, None, whole.leeway, is_wary=True)
        if self.lower.rest is None and self.upper.rest is None:
            raise error
        # Bounds that were rounded outwards do not show that any plan exists.
        free = whole._replace(cost=np.zeros_like(whole.cost))
        return self._next(whole=free, costs=_first_costs(free, self.options), cycle=error)

    def _again(self) -> "Round":
        whole = self.whole
        first = Round.first(whole.graph, self.options, None, whole.leeway, self.is_wary)
        return replace(first, is_first=False, is_thorough=True)

    def _next(self, **changes: Any) -> "Round":
        changes.setdefault("start", None)
        return replace(self, is_first=False, **changes)

    def _hint_from(self, last: Answer) -> NetworkBasis:
        """The plan and the potentials of another answer, and its tree if the edges are the same."""
        whole, graph, old = self.whole, self.whole.graph, Graph.of(last.attempt.data)
        potential = np.zeros(whole.nodes, np.int64)
        sign = -1 if self.options.maximize else 1
        potential[: graph.weight.size] = sign * self.cost_unit.nearest(last.potential)
        flow, basic = self._sent.copy(), np.zeros(0, np.int64)
        if np.array_equal(old.tail, graph.tail) and np.array_equal(old.head, graph.head):
            arc = np.full(old.listed + 1, -1)
            arc[old.places(np.arange(old.cost.size))] = np.arange(old.cost.size)
            flow[arc[last.edges]] = self.amount_unit.nearest(last.amounts)
            basic = arc[last.edges_of(last.tree.arc[last.tree.arc >= 0])]
        return NetworkBasis(flow, potential, basic[basic >= 0])


def _cost_limit(whole: Circulation) -> int:
    return max_cost(2 * whole.nodes + int(whole.is_limited.sum()))


def _first_costs(whole: Circulation, options: Options) -> Digits:
    cost, limit = whole.cost, _cost_limit(whole)
    largest = max(map(abs, extremes(cost)))
    fits = cost.dtype.kind == "i" and largest <= limit
    digits = Digits.of(cost, 0 if fits else finest_bits(largest, limit))
    return digits.negated() if options.maximize else digits


def _amount_limit(whole: Circulation, options: Options) -> int:
    return MAX_TOTAL if METHODS[options.method].on_networks else safe_total(whole.nodes)


def _amount_bits(whole: Circulation, options: Options) -> int:
    bounds, limit = (whole.lower, whole.upper), _amount_limit(whole, options) // 2
    largest = max(abs(end) for side in bounds for end in extremes(side))
    if whole.amount_unit.is_exact and 2 * whole.cost.size * largest <= limit:
        return 0
    bits = finest_bits(largest, 2)  # in two steps, lest the sum overflow
    bits += finest_bits(sum(np.abs(np.ldexp(side * 1.0, bits)).sum() for side in bounds), limit)
    return min(bits, 0) if whole.amount_unit.is_exact else bits
