"""Names of sources and sinks: where they come from, and how messages and results carry them."""

import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .arrays import Array, is_pandas

Names = tuple[Hashable, ...]

_LISTED = 8  # names in a message


class Side(NamedTuple):
    """The sources, the sinks or the nodes. `pandas_index` is where the names came from, if any."""

    noun: str
    names: Names | None = None
    pandas_index: Any = None

    @classmethod
    def of(cls, noun: str, names: Iterable[Hashable] | None, *indexes: Any) -> "Side":
        """Named by the caller, or else by the first pandas index that says more than 0, 1, 2."""
        indexes = tuple(index for index in indexes if index is not None)
        if names is None and not indexes:
            return cls(noun)
        if names is None:
            index = next((index for index in indexes if not _is_plain(index)), indexes[0])
            return cls(noun, tuple(index), index)
        if isinstance(names, str | bytes) or not isinstance(names, Iterable):
            argument = "names" if noun == "node" else f"{noun}_names"
            raise InputError(f"{argument} must be a list of names, not {names!r:.40}")
        names = tuple(names)
        return cls(noun, names, sys.modules["pandas"].Index(names) if indexes else None)

    def name(self, k: int) -> str:
        return self.describe([k])

    def describe(self, indices: Sequence[int]) -> str:
        """Such as "Porto and Graz", or "sinks 1, 4 and 5"."""
        shown = [self.names[k] if self.names else k for k in indices[:_LISTED]]
        words = [str(name) for name in shown]
        if len(indices) > _LISTED:
            words.append(f"{len(indices) - _LISTED} more")
        text = " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
        if all(isinstance(name, str) for name in shown):
            return text
        return f"{self.noun}{'s' * (len(indices) > 1)} {text}"

    def order_of(self, index: Any, what: str) -> Any:
        """Where each of our names stands in a pandas index. A slice if the order is ours."""
        if self.names is None or tuple(index) == self.names:
            return slice(None)
        if _is_plain(index) and set(index) != set(self.names):
            return slice(None)
        ours, theirs = Counter(self.names), Counter(index)
        for name in ours - theirs:
            raise InputError(f"{what} has no entry for {self.noun} {name!r}")
        for name in theirs - ours:
            raise InputError(f"{what} has an entry for {name!r}, which is no {self.noun}")
        for name, times in ours.most_common(1):
            if times > 1:
                raise InputError(f"{what} cannot be matched by name: {name!r} stands twice")
        return index.get_indexer(list(self.names))

    def position(self, key: Hashable, count: int) -> int:
        """By name. An integer is an index, unless the names are integers."""
        if isinstance(key, Integral) and not any(isinstance(n, Integral) for n in self.names or ()):
            if 0 <= int(key) < count:
                return int(key)
            raise InputError(
                f"{self.noun} {key} is out of range: there are {count}, counted from 0"
            )
        if self.names is None or self.names.count(key) != 1:
            raise InputError(f"{key!r} does not name one {self.noun}")
        return self.names.index(key)

    def labelled(self, values: Array) -> Any:
        """A Series if the problem came from pandas, and otherwise the array."""
        if self.pandas_index is None:
            return values
        return sys.modules["pandas"].Series(values, self.pandas_index)


def axis(value: Any, number: int) -> Any:
    """The pandas index along this axis, or None."""
    if type(value) is np.ndarray or value is None:
        return None
    if is_pandas(value, "DataFrame") or (number == 0 and is_pandas(value, "Series")):
        return value.axes[number]
    return None


def check_same_order(**columns: Any) -> None:
    """Lists by edge are matched by position, so Series among them must agree on it."""
    indexed = [(what, given.index) for what, given in columns.items() if is_pandas(given, "Series")]
    for (first, one), (second, other) in pairwise(indexed):
        if not one.equals(other) and set(one) == set(other):
            raise InputError(f"{first} and {second} have their labels in different orders")


def _is_plain(index: Any) -> bool:
    return is_pandas(index, "RangeIndex") and (index.start, index.step) == (0, 1)
