"""The kernels know only integers. A unit says what one of them stands for."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_SAMPLE = 64  # values tried first, so that data which is not decimal costs no full pass


@dataclass(frozen=True)
class Unit:
    """base ** -power. In base 10 the data are whole multiples of it; in base 2 they are rounded."""

    base: int = 10
    power: int = 0

    @property
    def is_exact(self) -> bool:
        return self.base == 10

    @property
    def is_one(self) -> bool:
        return self.base == 10 and self.power == 0

    @property
    def size(self) -> Fraction:
        return Fraction(self.base) ** -self.power

    def real(self, integers: Array) -> Array:
        if self.base == 2:
            with np.errstate(over="ignore"):
                return np.ldexp(integers.astype(np.float64), -self.power)
        return integers / 10.0**self.power if self.power else integers

    def number(self, integer: int) -> float:
        return integer if self.is_one else float(integer * self.size)


ONE = Unit()


def binary_unit(largest: float, limit: int) -> Unit:
    """The finest power of two at which `largest` stays below `limit`."""
    return Unit(2, limit.bit_length() - 1 - math.frexp(largest)[1])


def decimal_integers(values: Array, largest: float, limit: int) -> tuple[Array, Unit] | None:
    """The values as multiples of 1, 0.1, 0.01 and so on, if they are that within `limit`."""
    sample = values[:: values.size // _SAMPLE + 1]
    for power in range(23):  # 10**22 is the last power that a float holds exactly
        scale = 10.0**power
        if largest * scale > min(limit, 10**15 if power else 2**53):
            break
        if (np.rint(sample * scale) / scale == sample).all():
            scaled = np.rint(values * scale if power else values)
            if ((scaled / scale if power else scaled) == values).all():
                return scaled.astype(np.int64), Unit(10, power)
    return None
