"""The main loop: Steps 1 to 3, phase after phase."""

from ..status import INFEASIBLE, OPTIMAL, PAUSED
from .common import POLYNOMIAL, Common
from .pricing import price, set_stay
from .ratio import ratio_test
from .scaling import begin_phase
from .update import update


def run(c: Common) -> int:
    """Pivot until (TP) is solved or `pivot_limit` is reached. Call again to go on.

    A pause falls between Steps 1 and 2, so it changes no count and hides no optimum.
    """
    while True:
        while c.chosen == 0:
            if c.vertices > 0:
                price(c)
            if c.chosen == 0:
                if c.scale == 1:
                    return OPTIMAL
                c.scale //= 2
                begin_phase(c)
        if c.pivots >= c.pivot_limit:
            return PAUSED

        ratio_test(c)
        if c.inner == 0:
            # Only a vertex with weight and no edge makes no offer.
            c.in_branch[c.chosen] = 0
            return INFEASIBLE
        if c.tree != 0:
            if c.rule != POLYNOMIAL:
                c.count.guarded_pivots += 1
            set_stay(c)
        update(c)
        c.stall += 1


def anchor(c: Common) -> None:
    """For a re-solve (ours). `chosen` is a root with x > 0, and so the forest is no basis yet.

    One pivot on that root joins its tree to another, or gives it a root with x = 0.
    """
    ratio_test(c)
    update(c)
