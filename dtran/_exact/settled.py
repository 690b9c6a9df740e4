"""A round's optimum, with what the earlier rounds took off, and the tree that spans it."""

from typing import NamedTuple

import numpy as np

from .._base.limits import max_cost
from .._methods.instances import NetworkBasis
from .._problem.arrays import Array
from .answer import Slacks
from .circulation import Circulation
from .digits import Digits
from .tree import IS_BASIC, MAY_FALL, MAY_RISE, Arcs, Tree, least_potentials, spanning_tree
from .units import Unit, added, finest_bits

Terms = tuple[tuple[Array, int], ...]  # what each round settled, with its bits

# An unused arc joins two parts of the tree only up to this many times the largest cost in use.
# A dearer one would take the potentials' digits.
_DEAREST_JOIN = 1024


class Spanned(NamedTuple):
    tree: Tree
    potentials: Terms  # which add up to the answer's
    slacks: Slacks  # that they leave


class Settled(NamedTuple):
    """A round's optimum, by node and arc of the circulation."""

    circulation: Circulation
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
        ends = self.circulation.tail, self.circulation.head
        return Arcs(*ends, self.cost, state, self.basis.potential)

    def broken_bounds(self) -> int:
        """How many true bounds the flow breaks. It breaks none by a whole unit."""
        if self.lower.rest is None and self.upper.rest is None:
            return 0
        is_above = self.circulation.is_limited & (self.upper.rounded(False) < 0)
        return int((self.lower.rounded(True) > 0).sum() + is_above.sum())

    def spanned(self, maximize: bool, used: Array) -> Spanned:
        """`used` are the caller's arcs that have flow."""
        circulation, arcs = self.circulation, self.arcs()
        unit, root = circulation.cost_unit, circulation.root or 0
        true_arcs = arcs._replace(state=self._true_state(arcs.state))
        if unit.is_exact and not (self.potentials or self.costs.bits):
            tree = spanning_tree(true_arcs, root)
            return Spanned(
                tree, ((tree.potential, 0),), Slacks(arcs.cost - tree.slack, tree.slack, unit)
            )

        # The round's costs are clipped and rounded, so the tree is grown on the true slacks.
        least, state = least_potentials(arcs), true_arcs.state
        slack = self.costs.less(least[arcs.tail] - least[arcs.head]).values()
        slack = np.where(state & MAY_RISE, np.maximum(slack, 0), slack)
        slack = np.where(state & MAY_FALL, np.minimum(slack, 0), slack)
        cost = circulation.cost * (-1.0 if maximize else 1.0)
        sizes = np.abs(cost[: circulation.real_arcs])
        largest = sizes[used].max(initial=0) or sizes.min(initial=1, where=sizes > 0)
        dearest = min(float(largest), 1e300) * _DEAREST_JOIN
        bits = finest_bits(dearest, max_cost(circulation.nodes))
        bits = min(bits, 0) if unit.is_exact else bits
        # A slack may be understated but never overstated, even by a float's last digit.
        safe = np.where((np.abs(slack) < 2**53) & unit.is_exact, slack, slack * (1 - 2.0**-50))
        joining = np.ldexp(safe.clip(-dearest, dearest), bits).astype(np.int64)
        state[joining != 0] &= ~IS_BASIC
        tree = spanning_tree(true_arcs._replace(cost=joining, given=0 * least), root)

        shift = tree.potential[arcs.head] - tree.potential[arcs.tail]
        left = slack + np.ldexp(shift.astype(np.float64), -bits)
        terms = (*self.potentials, (least, self.costs.bits), (tree.potential, bits))
        # Of two ways to the fall in potential, take the one whose terms are smaller.
        total, most = added(terms)
        potential = Unit(0, most, False).exactly(total - sorted(total)[total.size // 2])
        ends = potential[arcs.tail], potential[arcs.head]
        with np.errstate(over="ignore", invalid="ignore"):
            is_dear = np.abs(cost) > np.maximum(*map(np.abs, ends))
            tight = np.where(is_dear, ends[0] - ends[1], cost - left)
        return Spanned(tree, terms, Slacks(tight, left, Unit(unit.power), np.abs(slack) > dearest))

    def _true_state(self, state: Array) -> Array:
        """A round's reach is no bound, and an arc that only takes up rounding is no choice."""
        state, terminals = state.copy(), self.circulation.terminals
        if len(self.flows) > 1:
            state[self.lower.rounded(False) < 0] |= MAY_FALL
            state[self.upper.rounded(True) > 0] |= MAY_RISE
        kept = state[terminals] * self.circulation.is_free
        state[self.circulation.real_arcs :] = 0
        state[terminals] = kept
        return state
