"""A transportation problem, as the caller states it."""

import math
import sys
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_VERTICES, check_size
from .amounts import Amounts, by_edge, by_node, check_limits_agree, limit_view
from .arrays import Array, is_pandas, is_sparse, plain_copy, refuse, view
from .labels import Names, Side, axis, check_same_order
from .routes import Routes, check_shape, from_list, from_matrix, from_sparse

_UNNAMED = Side("source"), Side("sink")
_NO_ROUTES = Routes((0, 0), np.zeros(0, np.int64), None)


class ProblemData(NamedTuple):
    """What a Problem holds, for the layers above."""

    sources: Side
    sinks: Side
    supply: Amounts
    demand: Amounts
    routes: Routes
    sparse_type: type | None = None
    capacity: Amounts | None = None
    minimum: Amounts | None = None
    # The limits as they were given, for a change of costs that opens other routes.
    given_limits: tuple[Any, Any] = None, None
    # Why form cover cannot take it: a file may have capacities that bind only in that form.
    cover_objection: str | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply.values), len(self.demand.values)

    @property
    def cost(self) -> Array:
        return self.routes.cost

    def route_name(self, source: int, sink: int, what: str = "cost") -> str:
        return f"the {what} from {self.sources.name(source)} to {self.sinks.name(sink)}"

    def edge_name(self, what: str, edge: int) -> str:
        return self.route_name(self.routes.source[edge], self.routes.sink[edge], what)

    def changed(
        self,
        supply: Any = None,
        demand: Any = None,
        cost: Any = None,
        capacity: Any = None,
        minimum: Any = None,
    ) -> "ProblemData":
        """A problem of the same shape, with whatever is not None replaced."""
        new = ProblemData(
            self.sources,
            self.sinks,
            self.supply if supply is None else by_node(supply, "supply", self.sources),
            self.demand if demand is None else by_node(demand, "demand", self.sinks),
            *self[4:],
        )
        if new.shape != self.routes.shape:
            raise InputError(
                f"the problem has {self.shape[0]} sources and {self.shape[1]} sinks, "
                f"but the change has {new.shape[0]} and {new.shape[1]}"
            )
        if cost is not None:
            new = _with_costs(new, cost)
            if any(given is not None for given in self.given_limits):
                if not new.routes.has_ends_of(self.routes):
                    capacity = _for_other_routes("capacity", capacity, self.given_limits[0])
                    minimum = _for_other_routes("minimum", minimum, self.given_limits[1])
                elif minimum is None and getattr(self.given_limits[1], "ndim", None) == 0:
                    minimum = self.given_limits[1]  # one for all follows the open edges
                return _with_limits(new, capacity, minimum)
        return new if capacity is minimum is None else _with_limits(new, capacity, minimum)


class Problem:
    """Supplies, demands, and the unit costs of the routes between them. It never changes.

    `cost` is a matrix with a row for each source, where `inf` means no route, or a SciPy sparse
    matrix, where every stored entry is a route. A route carries at least `minimum` and at most
    `capacity`, each one number or shaped as `cost`. pandas objects are matched by their labels.
    `source`, `sink` and `cost` list the edges, for a matrix row by row.
    """

    def __init__(
        self,
        supply: Any,
        demand: Any,
        cost: Any,
        *,
        capacity: Any = None,
        minimum: Any = None,
        source_names: Iterable[Hashable] | None = None,
        sink_names: Iterable[Hashable] | None = None,
    ) -> None:
        data = None
        if source_names is sink_names is None:
            data = _from_plain_arrays(supply, demand, cost)
        if data is None:
            table = cost if is_pandas(cost, "DataFrame") else None
            if table is not None and _is_sideways(table, axis(supply, 0)):
                raise InputError("cost has the sources as its columns, but needs them as its rows")
            data = _with_matrix(
                _without_routes(supply, demand, source_names, sink_names, table), cost
            )
        if capacity is not None or minimum is not None:
            data = _with_limits(data, capacity, minimum)
            for what, given in zip(("capacity", "minimum"), data.given_limits, strict=True):
                if data.sparse_type and given is not None and given.ndim == 1:
                    raise InputError(f"{what} must be a matrix, as cost is, or one number")
        self._data = data

    @classmethod
    def from_edges(
        cls,
        supply: Any,
        demand: Any,
        source: Any,
        sink: Any,
        cost: Any,
        *,
        capacity: Any = None,
        minimum: Any = None,
        source_names: Iterable[Hashable] | None = None,
        sink_names: Iterable[Hashable] | None = None,
    ) -> "Problem":
        """Edge k runs from source[k] to sink[k] at cost[k]. These are positions, from 0."""
        check_same_order(source=source, sink=sink, cost=cost, capacity=capacity, minimum=minimum)
        data = _without_routes(supply, demand, source_names, sink_names, None)
        data = data._replace(routes=from_list(source, sink, cost, data.shape, data.route_name))
        problem = cls.__new__(cls)
        problem._data = _with_limits(data, capacity, minimum)
        return problem

    @property
    def supply(self) -> Array:
        return self._data.supply.values

    @property
    def demand(self) -> Array:
        return self._data.demand.values

    @property
    def source(self) -> Array:
        return self._data.routes.source

    @property
    def sink(self) -> Array:
        return self._data.routes.sink

    @property
    def cost(self) -> Array:
        return self._data.routes.cost

    @property
    def capacity(self) -> Array | None:
        """By edge, or None if none was given. Among integers, 2**63 - 1 is no limit."""
        return self._data.capacity.values if self._data.capacity else None

    @property
    def minimum(self) -> Array | None:
        return self._data.minimum.values if self._data.minimum else None

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and of sinks."""
        return self._data.shape

    @property
    def source_names(self) -> Names | None:
        return self._data.sources.names

    @property
    def sink_names(self) -> Names | None:
        return self._data.sinks.names

    def __repr__(self) -> str:
        return f"<Problem: {self.shape[0]} sources, {self.shape[1]} sinks, {self.cost.size} edges>"


def data_of(problem: Problem) -> ProblemData:
    return problem._data


def problem_of(data: ProblemData) -> Problem:
    problem = Problem.__new__(Problem)
    problem._data = data
    return problem


def forbid_cover(problem: Problem, objection: str | None) -> None:
    """For a reader, before it hands the problem out."""
    problem._data = problem._data._replace(cover_objection=objection)


def _from_plain_arrays(supply: Any, demand: Any, cost: Any) -> ProblemData | None:
    """The commonest data need only be copied. For all else, and any fault, this gives None."""
    if not (costs := plain_copy(cost, -sys.float_info.max)):
        return None
    supplies, demands, shape = plain_copy(supply, 0), plain_copy(demand, 0), cost.shape
    if not (supplies and demands) or shape != supply.shape + demand.shape:
        return None
    if len(shape) != 2 or shape[0] + shape[1] > MAX_VERTICES:
        return None
    routes = Routes(shape, costs[0], None, costs[1])
    return ProblemData(*_UNNAMED, Amounts(supplies[0], 64), Amounts(demands[0], 64), routes)


def _is_sideways(table: Any, sources: Any) -> bool:
    return sources is not None and set(table.index) != set(sources) == set(table.columns)


def _without_routes(
    supply: Any, demand: Any, source_names: Any, sink_names: Any, table: Any
) -> ProblemData:
    sources = Side.of("source", source_names, axis(table, 0), axis(supply, 0))
    sinks = Side.of("sink", sink_names, axis(table, 1), axis(demand, 0))
    supply, demand = by_node(supply, "supply", sources), by_node(demand, "demand", sinks)
    check_size(len(supply.values) + len(demand.values), 0)
    return ProblemData(sources, sinks, supply, demand, _NO_ROUTES)


def _in_our_order(data: ProblemData, matrix: Any, what: str) -> Any:
    if not is_pandas(matrix, "DataFrame"):
        return matrix
    rows = data.sources.order_of(matrix.index, what)
    return matrix.iloc[rows, data.sinks.order_of(matrix.columns, what)]


def _with_matrix(data: ProblemData, cost: Any) -> ProblemData:
    sparse_type = type(cost) if is_sparse(cost) else None
    read = from_sparse if sparse_type else from_matrix
    routes = read(_in_our_order(data, cost, "cost"), data.shape, data.route_name)
    return data._replace(routes=routes, sparse_type=sparse_type)


def _with_costs(data: ProblemData, cost: Any) -> ProblemData:
    """`cost` is a matrix, or one cost for each edge."""
    if is_pandas(cost, "Series") and cost.index.nlevels > 1:
        raise InputError("cost is matched by label only as a DataFrame: unstack the Series")
    if is_sparse(cost) or view(cost, "cost").ndim != 1:
        return _with_matrix(data, cost)
    old = data.routes
    if len(cost) != old.cost.size:
        raise InputError(f"cost has {len(cost)} entries for {old.cost.size} edges")
    return data._replace(routes=from_list(old.source, old.sink, cost, old.shape, data.route_name))


def _for_other_routes(what: str, new: Any, old: Any) -> Any:
    if new is None and old is not None and old.ndim == 1:
        raise InputError(f"cost has other routes than before, so give {what} again")
    return old if new is None else new


def _with_limits(data: ProblemData, capacity: Any, minimum: Any) -> ProblemData:
    limits, kept = [data.capacity, data.minimum], list(data.given_limits)
    for k, (what, given) in enumerate((("capacity", capacity), ("minimum", minimum))):
        if given is None:
            continue
        if is_pandas(given, "Series") and given.index.nlevels > 1:
            raise InputError(f"{what} is matched by label only as a DataFrame: unstack the Series")
        if is_sparse(given):
            check_shape(what, given.shape, data.shape)
            kept[k] = given.copy()
            listed = _from_sparse_limits(data, given, what)
        else:
            listed = kept[k] = limit_view(_in_our_order(data, given, what), what).copy()
            if listed.ndim == 2:
                listed = _from_matrix_limits(data, listed, what)
        limits[k] = by_edge(listed, what, data.routes.cost, data.edge_name)
    check_limits_agree(limits[0], limits[1], data.routes.cost, data.edge_name)
    return data._replace(capacity=limits[0], minimum=limits[1], given_limits=(kept[0], kept[1]))


def _from_matrix_limits(data: ProblemData, matrix: Array, what: str) -> Array:
    """Where there is no route the cell may hold anything, such as NaN, but a real minimum."""
    check_shape(what, matrix.shape, data.shape)
    ends = data.routes.source, data.routes.sink
    if what == "minimum" and data.routes.ends:
        is_closed = np.ones(matrix.shape, bool)
        is_closed[ends] = False
        cells = matrix[is_closed]
        if cells.dtype.kind == "O":
            cells = np.array([c if isinstance(c, int | float) else 0 for c in cells], float)
        is_closed[is_closed] = (cells > 0) & (cells < math.inf)
        refuse(is_closed, matrix, lambda at: data.route_name(at[0], at[1], what), "has no route")
    return np.asarray(matrix[ends])


def _from_sparse_limits(data: ProblemData, matrix: Any, what: str) -> Array:
    """Every route needs a stored capacity, since a missing one could mean 0 or no limit."""
    stored = from_sparse(matrix, data.shape, lambda i, j: data.route_name(i, j, what), what)
    have, want = (r.source.astype(np.int64) * r.shape[1] + r.sink for r in (stored, data.routes))
    is_stored = np.isin(want, have)
    if what == "capacity" and not is_stored.all():
        raise InputError(f"{data.edge_name(what, int(is_stored.argmin()))} is not stored")
    if what == "minimum":

        def place(at: tuple[int, ...]) -> str:
            return data.route_name(stored.source[at], stored.sink[at], what)

        refuse((stored.cost > 0) & ~np.isin(have, want), stored.cost, place, "has no route")
    order = have.argsort()
    listed = np.zeros(want.size, stored.cost.dtype)
    listed[is_stored] = stored.cost[order[have[order].searchsorted(want[is_stored])]]
    return listed
