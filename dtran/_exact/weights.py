"""Supplies and demands as integers, balanced where they differ only by rounding."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_TOTAL
from .._problem.arrays import Array
from .._problem.options import Options
from .._problem.transportation import Problem
from .units import ONE, Unit, binary_unit, decimal_integers

_FLOAT_NOISE = 1e-14


@dataclass(frozen=True, eq=False)
class Weights:
    """`error` is how far rounding moved each weight, in units, or None if it moved none.

    `set_aside` is what was taken off weights that were too large ever to be shipped.
    """

    supply: Array
    demand: Array
    unit: Unit
    error: Array | None = None
    set_aside: Array | None = None


def integer_weights(problem: Problem, options: Options) -> Weights:
    if problem.supply.dtype.kind == problem.demand.dtype.kind == "i":
        for what, side in ("supplies", problem.supply), ("demands", problem.demand):
            if side.sum(dtype=np.float64) > MAX_TOTAL / 2 and sum(side.tolist()) > MAX_TOTAL:
                raise InputError(
                    f"the {what} add up to {sum(side.tolist())}, which would overflow: "
                    f"the limit is 2**61"
                )
        return Weights(problem.supply, problem.demand, ONE)

    sources = problem.shape[0]
    values = np.concatenate([problem.supply, problem.demand], dtype=np.float64)
    smaller, larger = sorted(_totals(values, sources))
    are_equal = options.form != "cover" and larger - smaller <= problem._rounding * larger
    weights = _from_floats(values, sources, are_equal)
    if weights.unit.is_exact or not options.unbalanced or values.max() <= 20 * smaller:
        return weights

    # A huge weight that stands for "no limit" must not take the digits of the others.
    ceiling = 10.0 ** math.ceil(math.log10(2 * smaller)) if smaller else 1.0
    lowered = np.minimum(values, ceiling)
    return replace(_from_floats(lowered, sources, are_equal), set_aside=values - lowered)


def _totals(values: Array, sources: int) -> list[float]:
    try:
        return [math.fsum(side.tolist()) for side in (values[:sources], values[sources:])]
    except OverflowError:
        raise InputError("the supplies or the demands add up to more than a float holds") from None


def _from_floats(values: Array, sources: int, are_equal: bool) -> Weights:
    limit = MAX_TOTAL // max(values.size, 1)
    if decimals := decimal_integers(values, values.max(initial=0), limit):
        integers, unit = decimals
        supply, demand = integers[:sources], integers[sources:]
        # Whole numbers have not been rounded, so their totals mean what they say.
        if unit.is_one or not are_equal or supply.sum() == demand.sum():
            return Weights(supply, demand, unit)

    supplied, demanded = _totals(values, sources)
    total = max(supplied, demanded)
    if are_equal and abs(supplied - demanded) > _FLOAT_NOISE * total:
        values[sources:] *= supplied / demanded
    unit = binary_unit(total, MAX_TOTAL // 2)
    scaled = np.ldexp(values, unit.power)
    # No weight may vanish, or a costly route that it needs would go unseen.
    rounded = np.maximum(np.rint(scaled), values > 0)
    integers = rounded.astype(np.int64)
    supply, demand = integers[:sources], integers[sources:]
    if are_equal:
        demand[demand.argmax()] += supply.sum() - demand.sum()
    return Weights(supply, demand, unit, np.abs(rounded - scaled))
