"""Every tolerance of the solver, and the tests that say whether rounding can have mattered."""

from typing import Protocol

ACCURACY = 1e-9  # of the objective, relative to the sum of |cost| x flow

# By the bits in the caller's floats: what their last digit is worth, and the share of a total up
# to which a difference or a shortage counts as rounding.
LAST_DIGIT = {16: 2.0**-10, 32: 2.0**-23, 64: 2.0**-52}
ROUNDING = {16: 1e-3, 32: 1e-6, 64: 1e-9}

LEAST_UNITS = 2.0**34  # an amount of so many units is itself rounded to well within ACCURACY
_ROOM = ACCURACY / 8  # for each kind of rounding


class Bill(Protocol):
    """What a plan pays, as csrc/numbers.h defines it."""

    magnitude: float
    paid: float
    unpaid: float
    least: float
    paying: int
    cheap: int


def cheap_below(error: float) -> float:
    """A cost below this has fewer good digits than ACCURACY asks."""
    return error / ACCURACY


def costs_suffice(error: float, bill: Bill, has_negative: bool) -> bool:
    """Whether a plan can stand that is optimal for costs moved towards 0 by up to `error`.

    It loses at most that on each unit that it pays for. With negative costs, another plan that
    ships as much may also gain it. Huge costs can hide the loss among small ones in the total, so
    most of the costs in use must keep nine digits, and all of them four.
    """
    if has_negative and (bill.unpaid or not bill.paid):
        return False
    if error * bill.paid * (1 + has_negative) > _ROOM * bill.magnitude:
        return False
    return 8 * bill.cheap <= bill.paying and error <= 1e-4 * bill.least


def amounts_suffice(moved: float, price: float, bill: Bill) -> bool:
    """Whether amounts may have moved so far in all, if no unit can cost more than `price`."""
    return moved * price <= _ROOM * bill.magnitude if moved else True


def spread_suffices(spread: float, price: float, bill: Bill) -> bool:
    """Last digits may be spread to make totals equal, unless that is much of what the plan pays."""
    return spread * price <= 1e-3 * bill.magnitude if spread else True
