"""Handing NumPy's memory to the C library."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._kernel import ffi, lib
from .._problem.arrays import Array

__all__ = ["ffi", "lib", "pointer", "with_block"]

# NumPy hands out smaller blocks again without freeing them, with ASan's marks still on.
_LEAST = 2048


def pointer(array: Array) -> Any:
    """A C array over an array of signed integers. Keep it for as long as C may use it."""
    return ffi.from_buffer(f"int{8 * array.itemsize}_t[]", array)


def with_block(function: Callable[..., int], *arguments: Any) -> Any:
    """Call a C function that measures its block of memory, then again with one full of zeros."""
    block = ffi.from_buffer(np.zeros(max(function(*arguments, ffi.NULL), _LEAST), np.uint8))
    function(*arguments, block)
    return block
