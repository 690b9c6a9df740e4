"""Floats without rounding: as Python's integers over one power of two."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from .._problem.arrays import Array


def over_one_scale(numbers: Iterable[float]) -> tuple[Array, int]:
    ratios = [number.as_integer_ratio() for number in numbers]
    scale = max((below for _, below in ratios), default=1)
    return np.array([above * (scale // below) for above, below in ratios], object), scale


def total(values: Array) -> Fraction:
    integers, scale = over_one_scale(values[values != 0].tolist())
    return Fraction(sum(integers), scale)


def as_float(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
