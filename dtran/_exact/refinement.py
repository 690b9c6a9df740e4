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
from .._problem.arrays import Array, largest_size
from .._problem.graph import Graph
from .._problem.options import Options
from ..legacy.status import INFEASIBLE, UNBOUNDED
from . import accuracy
from .answer import Answer, AnyMethod, Attempt
from .circulation import Circulation, Leeway, as_circulation
from .digits import Digits
from .optimum import Optimum
from .proofs import cycle_error, find_cut
from .reduction import Reduced, after_shipping, safe_total
from .settled import Settled, Terms
from .tree import least_potentials
from .units import finest_bits


@dataclass(eq=False)
class Round(Attempt):
    """`costs`, `lower` and `upper` are what is left once `potentials` and `flows` are taken off."""

    circulation: Circulation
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
        **fields: Any,
    ) -> "Round":
        circulation = as_circulation(graph, options, leeway, is_wary)
        bits = _amount_bits(circulation, options)
        lower, upper = Digits.of(circulation.lower, bits), Digits.of(circulation.upper, bits)
        costs = _first_costs(circulation, options)
        return cls(circulation, options, costs, lower, upper, origin=origin, **fields)

    def __post_init__(self) -> None:
        circulation = self.circulation
        self.data = circulation.graph.data
        self.cost_unit = circulation.cost_unit._replace(bits=self.costs.bits)
        self.amount_unit = circulation.amount_unit._replace(bits=self.lower.bits)
        is_negative = circulation.cost > 0 if self.options.maximize else circulation.cost < 0
        self._has_negative = bool(is_negative[: circulation.real_arcs].any())
        self._cost = self.costs.rounded(circulation.is_wary or is_negative)
        self._low, self._high = self.lower.rounded(False), self.upper.rounded(True)
        if self.reach is not None:
            self._low = np.maximum(self._low, -self.reach)
            self._high = np.minimum(self._high, self.reach)

        # A method takes no negative minimum, so those are shipped beforehand: they make balances.
        self._sent = np.minimum(self._low, 0)
        self._sent[circulation.real_arcs :] = self._low[circulation.real_arcs :]
        nothing = np.zeros(circulation.nodes, np.int64)
        balance = after_shipping(nothing, circulation.tail, circulation.head, self._sent)
        capacity = np.where(circulation.is_limited, self._high - self._sent, UNLIMITED)
        columns = circulation.tail, circulation.head, self._cost, capacity, self._low - self._sent

        # Where the terminal arcs have no choice, the method gets the caller's network as it stands.
        chosen = circulation.real_arcs + np.flatnonzero(capacity[circulation.real_arcs :])
        self._arcs: Any = slice(circulation.real_arcs)
        if chosen.size:
            self._arcs = np.append(np.arange(circulation.real_arcs), chosen)
        else:
            balance = balance[: circulation.graph.weight.size]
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

        found, circulation = method.basis(), self.circulation
        flow, potential = self._sent.copy(), np.zeros(circulation.nodes, np.int64)
        flow[self._arcs] += found.flow
        potential[: found.potential.size] = found.potential
        basis = NetworkBasis(flow, potential, self._own(found.basic))
        may_rise, may_fall = ~circulation.is_limited | (flow < self._high), flow > self._low
        beyond = self.costs.beyond
        if beyond is not None and ((beyond > 0) & may_fall | (beyond < 0) & may_rise).any():
            # Finer amounts need an arc whose cost was clipped.
            if not self.is_thorough:
                return self._restart(is_thorough=True)
            return self._next(costs=_first_costs(circulation, self.options), potentials=())

        settled = Settled(
            circulation=circulation,
            basis=basis,
            may_rise=may_rise,
            may_fall=may_fall,
            cost=self._cost,
            costs=self.costs,
            lower=self.lower.less(flow),
            upper=self.upper.less(flow),
            potentials=self.potentials,
            flows=(*self.flows, (flow, self.lower.bits)),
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
        circulation, basis = self.circulation, settled.basis
        potential, error = basis.potential, 0.0
        if self.costs.rest is not None:
            potential = least_potentials(settled.arcs())
            is_tight = self._cost == potential[circulation.tail] - potential[circulation.head]
            error = float(np.abs(self.costs.error(self._cost)[is_tight]).max(initial=0))
        broken = settled.broken_bounds()
        costs_suffice = not error or self._costs_suffice(error, answer)
        if costs_suffice and (not broken or self._amounts_suffice(broken, answer)):
            return None
        if costs_suffice and not (error and self.is_thorough):
            return self._with_finer_amounts(settled, broken)
        if self.flows and not self.is_thorough:
            # The flow was confined to near an optimum for coarser costs.
            return self._restart(is_thorough=True)
        return self._with_finer_costs(basis, potential, error)

    def _costs_suffice(self, error: float, answer: Optimum) -> bool:
        """Integers and decimals never do, until they are exact. The same goes for amounts."""
        graph = self.circulation.graph
        if self.cost_unit.is_exact or (self.amount_unit.is_exact and self.amount_unit.bits):
            return False
        may_gain = self._has_negative or (graph.minimum is not None and graph.minimum.min() < 0)
        if may_gain and not graph.is_bipartite:
            return False  # nothing bounds the flow that a better plan may send round a cycle
        bill = answer.bill(accuracy.cheap_below(error))
        return accuracy.costs_suffice(error, bill, self._has_negative)

    def _amounts_suffice(self, broken: int, answer: Optimum) -> bool:
        circulation, graph = self.circulation, self.circulation.graph
        weight = np.abs(circulation.lower[circulation.terminals])
        total = min(weight[graph.is_source].sum(), weight[~graph.is_source].sum())
        missed = math.ldexp(broken, -self.lower.bits)
        # With leeway, what falls short is itself rounding, and must not be lost in more of it.
        if self.amount_unit.is_exact or circulation.leeway or not accuracy.is_noise(missed, total):
            return False
        price = circulation.nodes * float(largest_size(graph.cost))
        return accuracy.amounts_suffice(missed, price, answer.bill(0))

    def _with_finer_costs(self, basis: NetworkBasis, potential: Array, error: float) -> "Round":
        circulation, limit = self.circulation, _cost_limit(self.circulation)
        bits = finest_bits(error, limit // (2 * circulation.nodes))
        if circulation.cost_unit.is_exact:
            bits = min(bits, 0)
        slack = self.costs.less(potential[circulation.tail] - potential[circulation.head])
        # A basis is no help if the costs that now matter were too small to be seen.
        is_useful = math.ldexp(error, self.costs.bits) > 0.25
        return self._next(
            costs=slack.finer(bits, limit),
            potentials=(*self.potentials, (potential, self.costs.bits)),
            start=replace(basis, potential=np.zeros_like(potential)) if is_useful else None,
        )

    def _with_finer_amounts(self, settled: Settled, broken: int) -> "Round":
        circulation, reach = self.circulation, 2 * broken + 2
        bounds = int(circulation.is_limited.sum() + settled.may_fall.sum()) + broken
        shift = (_amount_limit(circulation, self.options) // (3 * bounds * reach)).bit_length() - 1
        if shift < 1:
            raise InputError(
                "the amounts have too many digits for a network of this size: round them"
            )
        bits = self.lower.bits + shift
        if circulation.amount_unit.is_exact:
            bits = min(bits, 0)
        return self._next(
            lower=settled.lower.finer(bits, MAX_TOTAL),
            upper=settled.upper.finer(bits, MAX_TOTAL),
            flows=settled.flows,
            reach=reach << bits - self.lower.bits,
            start=replace(settled.basis, flow=np.zeros_like(settled.basis.flow)),
        )

    def _after_cut(self, nodes: Array) -> "Round":
        circulation, graph = self.circulation, self.circulation.graph
        is_inside = np.zeros(circulation.nodes, bool)
        is_inside[nodes] = True
        cut = find_cut(graph, self.options, is_inside[: graph.weight.size])
        is_last = circulation.amount_unit.is_exact or circulation.leeway == max(Leeway)
        if cut and (is_last or cut.is_beyond_rounding):
            raise cut.error
        if is_last:
            raise InputError("the amounts miss being feasible by about their rounding: round them")
        return self._restart(leeway=Leeway(circulation.leeway + 1))

    def _after_cycle(self, arcs: Array) -> "Round":
        circulation = self.circulation
        error = None
        if arcs.max() < circulation.real_arcs:
            error = cycle_error(circulation.graph, self.options, arcs, self.cost_unit.is_exact)
        if error is None:
            assert not circulation.is_wary
            return self._restart(is_wary=True)
        if self.lower.rest is None and self.upper.rest is None:
            raise error
        # Bounds that were rounded outwards do not show that any plan exists.
        free = circulation._replace(cost=np.zeros_like(circulation.cost))
        return self._next(circulation=free, costs=_first_costs(free, self.options), cycle=error)

    def _restart(
        self, leeway: Leeway | None = None, is_wary: bool = False, is_thorough: bool = False
    ) -> "Round":
        """From the caller's numbers again, with one more precaution."""
        old = self.circulation
        is_wary, is_thorough = is_wary or old.is_wary, is_thorough or self.is_thorough
        return Round.first(
            old.graph,
            self.options,
            self.origin,
            leeway or old.leeway,
            is_wary,
            is_first=False,
            is_thorough=is_thorough,
        )

    def _next(self, **changes: Any) -> "Round":
        changes.setdefault("start", None)
        return replace(self, is_first=False, **changes)

    def _hint_from(self, last: Answer) -> NetworkBasis:
        """The plan and the potentials of another answer, and its tree if the edges are the same."""
        graph, old = self.circulation.graph, Graph.of(last.attempt.data)
        potential = np.zeros(self.circulation.nodes, np.int64)
        sign = -1 if self.options.maximize else 1
        potential[: graph.weight.size] = sign * self.cost_unit.nearest(last.potential)
        flow, basic = self._sent.copy(), np.zeros(0, np.int64)
        if np.array_equal(old.tail, graph.tail) and np.array_equal(old.head, graph.head):
            arc = np.full(old.listed + 1, -1)
            arc[old.places(np.arange(old.cost.size))] = np.arange(old.cost.size)
            flow[arc[last.edges]] = self.amount_unit.nearest(last.amounts)
            basic = arc[last.edges_of(last.tree.arc[last.tree.arc >= 0])]
        return NetworkBasis(flow, potential, basic[basic >= 0])


def _cost_limit(circulation: Circulation) -> int:
    return max_cost(2 * circulation.nodes + int(circulation.is_limited.sum()))


def _first_costs(circulation: Circulation, options: Options) -> Digits:
    cost, limit = circulation.cost, _cost_limit(circulation)
    largest = largest_size(cost)
    fits = cost.dtype.kind == "i" and largest <= limit
    digits = Digits.of(cost, 0 if fits else finest_bits(largest, limit))
    return digits.negated() if options.maximize else digits


def _amount_limit(circulation: Circulation, options: Options) -> int:
    return MAX_TOTAL if METHODS[options.method].on_networks else safe_total(circulation.nodes)


def _amount_bits(circulation: Circulation, options: Options) -> int:
    bounds, limit = (circulation.lower, circulation.upper), _amount_limit(circulation, options) // 2
    largest = max(map(largest_size, bounds))
    if circulation.amount_unit.is_exact and 2 * circulation.cost.size * largest <= limit:
        return 0
    bits = finest_bits(largest, 2)  # in two steps, lest the sum overflow
    bits += finest_bits(sum(np.abs(np.ldexp(side * 1.0, bits)).sum() for side in bounds), limit)
    return min(bits, 0) if circulation.amount_unit.is_exact else bits
