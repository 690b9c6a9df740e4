"""Proves a result optimal by linear programming duality. It uses none of the solver's code."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._base.errors import CheckError, InputError
from ._problem.options import Options
from ._problem.transportation import Problem

Array = NDArray[Any]

_ACCURACY = 1e-9  # of the objective, relative to the sum of |cost| x flow
_NOISE = 1e-14  # of a few operations on floats


class Certificate(NamedTuple):
    """The cost of the plan, and the bound that the duals put on the cost of every plan."""

    primal: float
    dual: float


def check(
    problem: Problem, result: Any, *, form: str | None = None, unbalanced: bool | None = None
) -> Certificate:
    """Raise CheckError unless the flow and the duals are feasible, and their objectives equal.

    `result` is anything with `flow`, `u`, `v` and `objective`, from any solver. For one of ours,
    `form` and `unbalanced` default to what it was solved with. Integer data are checked exactly.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"check takes a Problem first, not {type(problem).__name__}")
    for name in "flow", "u", "v", "objective":
        if not hasattr(result, name):
            raise InputError(f"the result to be checked has no {name}")
    Options.of(form=form, unbalanced=unbalanced)
    options = getattr(result, "_options", None)
    is_cover = (form or getattr(options, "form", None)) == "cover"
    if unbalanced is None:
        unbalanced = getattr(options, "unbalanced", False)
    sources, sinks = problem.shape
    flow = _numbers(result.flow, "flow", problem.cost.size)
    dual = np.append(_numbers(result.u, "u", sources), _numbers(result.v, "v", sinks))
    weight = np.append(problem.supply, problem.demand)
    is_open = problem.cost < math.inf
    _require(flow >= 0, "edge {} has a negative flow")
    _require(is_open | (flow == 0), "edge {} is closed, but has flow")
    cost = np.where(is_open, problem.cost, 0)

    whole = min(2**53, 2**60 // (len(weight) + 2))  # larger floats are rounded like any others
    is_exact = all(
        values.dtype.kind in "iu" or ((values == np.rint(values)) & (abs(values) <= whole)).all()
        for values in (flow, dual, weight, cost)
    )
    flow, dual, weight, cost = (
        values.astype(np.int64).astype(object) if is_exact else values.astype(float)
        for values in (flow, dual, weight, cost)
    )
    noise, rounding, accuracy = (0, 0, 0) if is_exact else (_NOISE, problem._rounding, _ACCURACY)
    tail, head = problem.source, problem.sink + sources

    # A vertex ships its weight exactly, or has an inequality and so a sign on its dual.
    shipped = np.zeros_like(weight)
    np.add.at(shipped, tail, flow)
    np.add.at(shipped, head, flow)
    supplied, demanded = weight[:sources].sum(), weight[sources:].sum()
    tolerance = 2 * rounding * (max if is_cover else min)(supplied, demanded)
    sign = np.full(len(weight), int(is_cover))
    if unbalanced and abs(supplied - demanded) > rounding * max(supplied, demanded):
        sign[slice(sources) if supplied > demanded else slice(sources, None)] = -1
    excess = shipped - weight
    miss = np.where(sign * excess > 0, 0, abs(excess))
    for noun, side in ("source", slice(sources)), ("sink", slice(sources, None)):
        _require(miss[side] <= tolerance, noun + " {} does not ship or get its amount")
        _require((sign * dual)[side] >= 0, noun + " {} has a dual of the wrong sign")

    size = abs(cost) + abs(dual[tail]) + abs(dual[head])
    is_feasible = dual[tail] + dual[head] - cost <= noise * size
    _require(is_feasible | ~is_open, "u + v exceeds the cost of edge {}")

    primal, bound = (cost * flow).sum(), (weight * dual).sum()
    tolerance = accuracy * (abs(cost) * flow).sum()
    if not abs(primal - result.objective) <= tolerance:
        raise CheckError(f"the plan costs {primal}, but the objective is {result.objective}")
    if abs(primal - bound) > tolerance + (abs(dual) * (miss + noise * weight)).sum():
        raise CheckError(f"the plan costs {primal}, but the duals prove only {bound}")
    return Certificate(primal, bound)


def _numbers(values: Any, name: str, length: int) -> Array:
    array = np.asarray(values)
    if array.shape != (length,) or array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise CheckError(f"{name} must be {length} finite numbers")
    return array


def _require(holds: Array, complaint: str) -> None:
    if not holds.all():
        raise CheckError(complaint.format(holds.argmin()))
