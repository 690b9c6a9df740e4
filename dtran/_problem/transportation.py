"""A transportation problem, as the caller states it."""

import copy
import math
from collections.abc import Hashable, Iterable
from typing import Any

from .._base.errors import InputError
from .._base.limits import check_size
from . import routes
from .arrays import Array, frozen, is_pandas, is_sparse, numbers, refuse, rounding, view
from .labels import Names, Side, axis


class Problem:
    """Supplies, demands, and the unit costs of the routes between them. It never changes.

    `cost` is a matrix with a row for each source, where `inf` means no route, or a SciPy sparse
    matrix, where every stored entry is a route. pandas objects are matched by their labels.
    `source`, `sink` and `cost` list the edges, for a matrix row by row.
    """

    # Set by a reader whose file has capacities that only the standard form cannot reach.
    _cover_objection: str | None = None

    def __init__(
        self,
        supply: Any,
        demand: Any,
        cost: Any,
        *,
        source_names: Iterable[Hashable] | None = None,
        sink_names: Iterable[Hashable] | None = None,
    ) -> None:
        table = cost if is_pandas(cost, "DataFrame") else None
        if table is not None and _is_sideways(table, axis(supply, 0)):
            raise InputError("cost has the sources as its columns, but needs them as its rows")
        self._sources = Side.of("source", source_names, axis(table, 0), axis(supply, 0))
        self._sinks = Side.of("sink", sink_names, axis(table, 1), axis(demand, 0))
        self._set_weights(supply, demand)
        self._set_matrix(cost)

    @classmethod
    def from_edges(
        cls,
        supply: Any,
        demand: Any,
        source: Any,
        sink: Any,
        cost: Any,
        *,
        source_names: Iterable[Hashable] | None = None,
        sink_names: Iterable[Hashable] | None = None,
    ) -> "Problem":
        """Edge k runs from source[k] to sink[k] at cost[k]. These are positions, from 0."""
        problem = cls.__new__(cls)
        problem._sources = Side.of("source", source_names, axis(supply, 0))
        problem._sinks = Side.of("sink", sink_names, axis(demand, 0))
        problem._set_weights(supply, demand)
        problem._routes = routes.from_list(source, sink, cost, problem.shape, problem._cost_name)
        problem._sparse_type = None
        return problem

    @property
    def supply(self) -> Array:
        return self._supply

    @property
    def demand(self) -> Array:
        return self._demand

    @property
    def source(self) -> Array:
        return self._routes.source

    @property
    def sink(self) -> Array:
        return self._routes.sink

    @property
    def cost(self) -> Array:
        return self._routes.cost

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and of sinks."""
        return len(self._supply), len(self._demand)

    @property
    def source_names(self) -> Names | None:
        return self._sources.names

    @property
    def sink_names(self) -> Names | None:
        return self._sinks.names

    def __repr__(self) -> str:
        return f"<Problem: {self.shape[0]} sources, {self.shape[1]} sinks, {self.cost.size} edges>"

    def _changed(self, supply: Any, demand: Any, cost: Any) -> "Problem":
        """A problem of the same shape, with whatever is not None replaced."""
        new = copy.copy(self)
        if supply is not None:
            new._supply, new._supply_rounding = _weights(supply, "supply", self._sources)
        if demand is not None:
            new._demand, new._demand_rounding = _weights(demand, "demand", self._sinks)
        if new.shape != self.shape:
            raise InputError(
                f"the problem has {self.shape[0]} sources and {self.shape[1]} sinks, "
                f"but the change has {new.shape[0]} and {new.shape[1]}"
            )
        if cost is None:
            return new
        if is_pandas(cost, "Series") and cost.index.nlevels > 1:
            raise InputError("cost is matched by label only as a DataFrame: unstack the Series")
        if is_sparse(cost) or view(cost, "cost").ndim != 1:
            new._set_matrix(cost)
        elif len(cost) != self.cost.size:
            raise InputError(f"cost has {len(cost)} entries for {self.cost.size} edges")
        else:
            new._routes = routes.from_list(
                self.source, self.sink, cost, self.shape, self._cost_name
            )
        return new

    def _set_weights(self, supply: Any, demand: Any) -> None:
        self._supply, self._supply_rounding = _weights(supply, "supply", self._sources)
        self._demand, self._demand_rounding = _weights(demand, "demand", self._sinks)
        check_size(sum(self.shape), 0)

    def _set_matrix(self, cost: Any) -> None:
        self._sparse_type: type | None = type(cost) if is_sparse(cost) else None
        if is_pandas(cost, "DataFrame"):
            rows = self._sources.order_of(cost.index, "cost")
            cost = cost.iloc[rows, self._sinks.order_of(cost.columns, "cost")]
        read = routes.from_sparse if self._sparse_type else routes.from_matrix
        self._routes = read(cost, self.shape, self._cost_name)

    def _cost_name(self, source: int, sink: int) -> str:
        return f"the cost from {self._sources.name(source)} to {self._sinks.name(sink)}"

    @property
    def _rounding(self) -> float:
        """The relative difference up to which totals of floats count as equal."""
        return max(self._supply_rounding, self._demand_rounding)


def _is_sideways(table: Any, sources: Any) -> bool:
    return sources is not None and set(table.index) != set(sources) == set(table.columns)


def _weights(given: Any, what: str, side: Side) -> tuple[Array, float]:
    def place(at: tuple[int, ...]) -> str:
        return f"the {what} of {side.name(at[0])}"

    if (index := axis(given, 0)) is not None:
        given = given.iloc[side.order_of(index, what)]
    array = view(given, what)
    check_size(array.size, 0)
    if array.ndim != 1:
        if array.ndim > 2 or min(array.shape) > 1:
            raise InputError(f"{what} must be a flat list, not of shape {array.shape}")
        array = array.reshape(-1)
    if side.names is not None and len(side.names) != array.size:
        raise InputError(f"{what} has {array.size} entries for {len(side.names)} {side.noun}s")
    weights = numbers(array, place)
    if weights.dtype.kind == "f":
        refuse(~(weights < math.inf), weights, place, "is not a finite number")
    refuse(weights < 0, weights, place, "is negative")
    return frozen(weights), rounding(array)
