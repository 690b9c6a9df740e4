"""A problem's edges and their costs, from a matrix, a sparse matrix or a list."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .arrays import Array, Place, frozen, numbers, refuse, view

RouteName = Callable[[int, int], str]


@dataclass(frozen=True, eq=False)
class Routes:
    """`ends` is None for a complete matrix, whose edges run row by row."""

    shape: tuple[int, int]
    cost: Array
    ends: tuple[Array, Array] | None

    @cached_property
    def source(self) -> Array:
        if self.ends:
            return frozen(self.ends[0])
        return frozen(np.arange(self.shape[0], dtype=np.int32).repeat(self.shape[1]))

    @cached_property
    def sink(self) -> Array:
        if self.ends:
            return frozen(self.ends[1])
        return frozen(np.tile(np.arange(self.shape[1], dtype=np.int32), self.shape[0]))

    @cached_property
    def cost_range(self) -> tuple[Any, Any]:
        if self.cost.size == 0:
            return 0, 0
        return self.cost.min().item(), self.cost.max().item()

    def ends_of(self, edges: Array) -> tuple[Array, Array]:
        if self.ends:
            return self.ends[0][edges], self.ends[1][edges]
        rows = edges // max(self.shape[1], 1)
        return rows, edges - rows * self.shape[1]


def from_matrix(cost: Any, shape: tuple[int, int], name: RouteName) -> Routes:
    matrix = view(cost, "cost")
    if matrix.size == 0 and 0 in shape:
        return Routes(shape, np.zeros(0, np.int64), None)
    _check_shape(matrix.shape, shape)
    if matrix.dtype.kind == "O":
        # Set the missing routes aside first, so that the integers among them stay integers.
        is_open = np.array([not isinstance(c, float) or c != math.inf for c in matrix.flat])
        source, sink = np.divmod(np.flatnonzero(is_open), shape[1])
        return from_list(source, sink, matrix[source, sink], shape, name)
    matrix = numbers(matrix, lambda at: name(*at))
    routes = Routes(shape, frozen(matrix.reshape(-1)), None)
    if matrix.dtype.kind == "i" or all(map(math.isfinite, routes.cost_range)):
        return routes
    source, sink = np.nonzero(matrix != math.inf)
    return from_list(source, sink, matrix[source, sink], shape, name)


def from_sparse(cost: Any, shape: tuple[int, int], name: RouteName) -> Routes:
    _check_shape(cost.shape, shape)
    check_size(0, cost.nnz)
    # Repeated entries add up, as everywhere in SciPy. Widen first, so that the sums fit.
    entries = cost.tocoo(copy=True)
    entries.data = numbers(entries.data, lambda at: name(entries.row[at], entries.col[at]))
    entries.sum_duplicates()
    return from_list(entries.row, entries.col, entries.data, shape, name)


def from_list(source: Any, sink: Any, cost: Any, shape: tuple[int, int], name: RouteName) -> Routes:
    """An edge of cost inf keeps its place in the list, and carries nothing."""
    ends = _indices(source, "source", shape[0]), _indices(sink, "sink", shape[1])
    costs = view(cost, "cost")
    if not costs.shape == ends[0].shape == ends[1].shape:
        raise InputError(
            "source, sink and cost need one entry for each edge, but their shapes are "
            f"{ends[0].shape}, {ends[1].shape} and {costs.shape}"
        )

    def place(at: tuple[int, ...]) -> str:
        return name(ends[0][at], ends[1][at])

    floats = numbers(costs, place)
    if floats.dtype.kind == "f":
        refuse(~(floats > -math.inf), floats, place, "is no cost (for no route, use inf)")
        _refuse_rounded_integers(costs, floats, place)
    return Routes(shape, frozen(floats), ends)


def _refuse_rounded_integers(given: Array, floats: Array, place: Place) -> None:
    if given.dtype.kind == "O" and all(isinstance(c, int) or c == math.inf for c in given):
        refuse(given != floats, given, place, "cannot stay exact in a list with inf")


def _check_shape(found: tuple[int, ...], wanted: tuple[int, int]) -> None:
    if found != wanted:
        raise InputError(
            f"cost has shape {found}, but {wanted[0]} supplies and {wanted[1]} demands "
            f"need {wanted}"
        )


def _indices(given: Any, side: str, count: int) -> Array:
    def place(at: tuple[int, ...]) -> str:
        return f"the {side} of edge {at[0]}"

    indices = view(given, side)
    if indices.ndim != 1:
        raise InputError(f"{side} must be a flat list of indices, not of shape {indices.shape}")
    if indices.dtype.kind not in "iu":
        indices = numbers(indices, place)
        refuse(indices != np.rint(indices), indices, place, "is not a whole number")
    if indices.size and not 0 <= indices.min().item() <= indices.max().item() < count:
        reason = f"is out of range: there are {count} {side}s, counted from 0"
        refuse((indices < 0) | (indices >= np.int64(count)), indices, place, reason)
    return indices.astype(np.int32)
