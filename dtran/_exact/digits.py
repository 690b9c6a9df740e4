"""Numbers with more digits than a kernel holds, given out a part at a time. None is lost."""

from typing import NamedTuple

import numpy as np

from .._problem.arrays import Array


class Digits(NamedTuple):
    """Each number is whole * 2**-bits + rest + beyond. An array of zeros is kept as None.

    `rest` is exact, and at most half a unit. `beyond` is what a clip has cut off.
    """

    whole: Array
    bits: int = 0
    rest: Array | None = None
    beyond: Array | None = None

    @classmethod
    def of(cls, values: Array, bits: int) -> "Digits":
        """Integers are never split, so they take no positive `bits`."""
        if values.dtype.kind == "i":
            if not bits:
                return cls(values)
            whole = (values >> -bits) + (values >> -bits - 1 & 1)
            rest = (values - (whole << -bits)).astype(np.float64)
        else:
            scaled = np.ldexp(values, bits)
            whole = np.rint(scaled)
            rest = np.where(whole == 0, values, np.ldexp(scaled - whole, -bits))
        return cls(whole.astype(np.int64), bits, rest if rest.any() else None)

    def rounded(self, is_up: Array | bool) -> Array:
        if self.rest is None:
            return self.whole
        return np.where(is_up, self.whole + (self.rest > 0), self.whole - (self.rest < 0))

    def error(self, integers: Array) -> Array:
        """How far each number, without what was cut off, lies above its integer."""
        with np.errstate(over="ignore"):
            gap = np.ldexp((self.whole - integers).astype(np.float64), -self.bits)
        return gap if self.rest is None else gap + self.rest

    def values(self) -> Array:
        near = self.error(np.int64(0))  # type: ignore[arg-type]
        return near if self.beyond is None else near + self.beyond

    def negated(self) -> "Digits":
        rest, beyond = (None if part is None else -part for part in (self.rest, self.beyond))
        return Digits(-self.whole, self.bits, rest, beyond)

    def less(self, integers: Array) -> "Digits":
        return self._replace(whole=self.whole - integers)

    def finer(self, bits: int, limit: int) -> "Digits":
        """The same numbers in a smaller unit, clipped to `limit` units."""
        values = self._replace(beyond=None).values()
        with np.errstate(over="ignore"):
            is_far = np.abs(np.ldexp(values, bits)) >= limit - 1
        rest = np.zeros(values.size) if self.rest is None else np.where(is_far, 0, self.rest)
        new = Digits.of(rest, bits)
        kept = np.where(is_far, 0, self.whole) << min(bits - self.bits, 63)
        whole = np.where(is_far, np.where(values > 0, limit, -limit), kept + new.whole)
        beyond = self.beyond
        if is_far.any():
            cut_off = np.where(is_far, values - np.ldexp(whole.astype(np.float64), -bits), 0)
            beyond = cut_off if beyond is None else beyond + cut_off
        return Digits(whole, bits, new.rest, beyond)
