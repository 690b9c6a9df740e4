"""Costs as integers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._base.limits import max_cost
from .._problem.arrays import Array, refuse
from .._problem.routes import Routes
from .._problem.transportation import Problem
from .units import ONE, Unit, binary_unit, decimal_integers


@dataclass(frozen=True, eq=False)
class Costs:
    """The open routes. `kept` gives their places in the problem's list, if it has closed ones.

    No integer stands for more than the true cost, so duals that are feasible here are feasible
    there. Costs above `cap` are lowered to it, which leaves more digits for the others.
    """

    routes: Routes
    unit: Unit
    kept: Array | None = None
    cap: float = math.inf


def integer_costs(problem: Problem, is_cover: bool, cap: float = math.inf) -> Costs:
    routes = problem._routes

    def place(at: tuple[int, ...]) -> str:
        return problem._cost_name(problem.source[at], problem.sink[at])

    least, most = routes.cost_range
    if is_cover and least < 0:
        refuse(routes.cost < 0, routes.cost, place, "is negative: form cover takes no such cost")
    limit = max_cost(sum(problem.shape))
    if routes.cost.dtype.kind == "i":
        if max(most, -least) > limit:
            reason = f"would overflow: the limit for {sum(problem.shape)} vertices is ±{limit}"
            refuse((routes.cost > limit) | (routes.cost < -limit), routes.cost, place, reason)
        return Costs(routes, ONE)

    kept = None
    if most == math.inf:
        kept = np.flatnonzero(routes.cost < math.inf)
        routes = Routes(routes.shape, routes.cost[kept], routes.ends_of(kept))
        least, most = routes.cost_range
    values = np.minimum(routes.cost, cap) if cap < most else routes.cost
    largest = max(min(most, cap), -least)
    if decimals := decimal_integers(values, largest, limit):
        integers, unit = decimals
    else:
        unit = binary_unit(largest, limit)
        scaled = np.ldexp(values, unit.power)
        integers = np.floor(scaled, out=scaled).astype(np.int64)
    return Costs(replace(routes, cost=integers), unit, kept, cap)
