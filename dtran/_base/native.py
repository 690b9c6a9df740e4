"""Handing NumPy's memory to the C library."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernel import ffi, lib

__all__ = ["doubles", "ffi", "lib", "longs", "pointer", "with_block"]

# NumPy hands out smaller blocks again without freeing them, with ASan's marks still on.
_LEAST = 2048
_C_TYPES = {
    np.dtype(name): ffi.typeof("double[]" if name == "float64" else f"{name}_t[]")
    for name in ("int8", "int16", "int32", "int64", "float64")
}
_from_buffer = ffi.from_buffer
# As `pointer`, for an array of known type. They spare a small solve a dozen Python calls.
doubles = partial(_from_buffer, _C_TYPES[np.dtype(np.float64)])
longs = partial(_from_buffer, _C_TYPES[np.dtype(np.int64)])


def pointer(array: NDArray[Any]) -> Any:
    """A C array over an array's memory. Keep it for as long as C may use it."""
    return _from_buffer(_C_TYPES[array.dtype], array)


def with_block(function: Callable[..., int], *arguments: Any) -> Any:
    """Call a C function that measures its block of memory, then again with one full of zeros."""
    block = ffi.from_buffer(np.zeros(max(function(*arguments, ffi.NULL), _LEAST), np.uint8))
    function(*arguments, block)
    return block
