"""A plain problem's costs as integers, with all that was done to them."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.limits import max_cost
from .._base.native import doubles, lib, longs
from .._problem.arrays import Array
from .._problem.routes import Routes
from .units import ONE, Unit, binary_unit, finest_bits


@dataclass(slots=True)
class Costs:
    """The open routes, at integer costs that are to be made least.

    Costs worse than `cap` count as that, which leaves the digits to the others. That changes no
    optimum that does not use them.
    """

    routes: Routes
    unit: Unit
    kept: Array | None  # their places in the caller's list, if it has closed ones
    largest: float  # |cost|, in the caller's terms
    has_negative: bool
    cap: float


def integer_costs(routes: Routes, maximize: bool, cap: float = math.inf) -> Costs | None:
    """None if the best of them are integers that the kernels cannot hold."""
    kept, unit = None, ONE
    least, most = routes.cost_range
    if most == math.inf:
        kept = np.flatnonzero(routes.cost < math.inf)
        routes = Routes(routes.shape, routes.cost[kept], routes.ends_of(kept))
        least, most = routes.cost_range
    cost, vertices = routes.cost, sum(routes.shape)
    largest, limit, is_float = max(most, -least), max_cost(vertices), cost.dtype.kind == "f"
    best, worst = (-most, -least) if maximize else (least, most)
    if not is_float and largest > limit:
        if best < -limit:
            return None
        others = np.abs(cost[(-limit <= cost) & (cost <= limit)]).max(initial=0)
        cap = min(2 * vertices * int(others) + 1, limit)
    if cap < worst:
        cost = np.maximum(cost, -cap) if maximize else np.minimum(cost, cap)
    if is_float:
        count, given = len(cost), doubles(cost)
        cost = np.empty(count, np.int64)
        integers = longs(cost)
        if (power := lib.to_decimals(given, count, limit, integers)) >= 0:
            unit = Unit(power)
        else:
            unit = binary_unit(finest_bits(max(-best, cap) if cap < worst else largest, limit))
            lib.to_binary(given, count, unit.bits, integers)
    if maximize or cost is not routes.cost:
        routes = Routes(routes.shape, -cost if maximize else cost, routes.ends)
    return Costs(routes, unit, kept, largest, best < 0, cap if cap < worst else math.inf)
