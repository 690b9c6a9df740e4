"""A problem or a network in one form: nodes with weights, and the arcs that are open."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from .._base.errors import InputError
from .._base.limits import UNLIMITED
from .amounts import is_limited
from .arrays import Array
from .network import Network, NetworkData, network_data, network_of
from .transportation import Problem, ProblemData, data_of, problem_of

Data = ProblemData | NetworkData


def data_in(problem: Any, taker: str) -> Data:
    if isinstance(problem, Problem):
        return data_of(problem)
    if isinstance(problem, Network):
        return network_data(problem)
    raise InputError(f"{taker} takes a Problem first, or a Network, not {type(problem).__name__}")


def stated(data: Data) -> Problem | Network:
    return problem_of(data) if isinstance(data, ProblemData) else network_of(data)


def is_plain(data: Data) -> TypeGuard[ProblemData]:
    """Whether it is the paper's problem: no transshipment, and no limits."""
    return isinstance(data, ProblemData) and data.capacity is data.minimum is None


def is_plain_problem(problem: Problem | Network) -> TypeGuard[Problem]:
    return isinstance(problem, Problem) and is_plain(data_of(problem))


class Graph(NamedTuple):
    """A Problem's nodes are its sources and then its sinks. The numbers are the caller's own."""

    data: Data
    weight: Array  # the size of each supply or demand
    is_source: Array
    tail: Array
    head: Array
    cost: Array
    capacity: Array | None
    minimum: Array | None
    kept: Array | None  # where these arcs stand in the caller's list, if it has closed ones
    bits: int  # of the narrowest floats among the weights

    @classmethod
    def of(cls, data: Data) -> "Graph":
        if isinstance(data, ProblemData):
            given, routes, sources = [data.supply, data.demand], data.routes, data.shape[0]
            weight = np.concatenate([data.supply.values, data.demand.values])
            is_source = np.arange(weight.size) < sources
            arcs = [routes.source, routes.sink + np.int32(sources), routes.cost]
        else:
            given, balance = [data.balance], data.balance.values
            # The least int64 has no opposite. Any total that holds it is refused.
            weight = np.abs(np.maximum(balance, -UNLIMITED) if balance.dtype == int else balance)
            is_source = balance > 0
            arcs = [data.tail, data.head, data.cost]
        limits = data.capacity, data.minimum
        columns: list[Any] = [*arcs, *(limit.values if limit else None for limit in limits)]
        kept = None
        if arcs[2].dtype.kind == "f" and arcs[2].max(initial=0) == math.inf:
            kept = np.flatnonzero(arcs[2] < math.inf)
            columns = [None if column is None else column[kept] for column in columns]
        bits = min(amounts.bits for amounts in given)
        tail, head, cost, capacity, minimum = columns
        return cls(data, weight, is_source, tail, head, cost, capacity, minimum, kept, bits)

    @property
    def is_bipartite(self) -> bool:
        return isinstance(self.data, ProblemData)

    @property
    def is_limited(self) -> Array:
        if self.capacity is None:
            return np.zeros(self.cost.size, bool)
        return is_limited(self.capacity)

    @property
    def listed(self) -> int:
        """How many arcs the caller has, with the closed ones."""
        return self.data.cost.size

    def places(self, arcs: Array) -> Array:
        """In the caller's list."""
        return arcs if self.kept is None else self.kept[arcs]

    def describe(self, nodes: Sequence[int]) -> str:
        """Such as "Porto and Graz", or "source 1 with sinks 0 and 2"."""
        if isinstance(self.data, NetworkData):
            return self.data.nodes.describe(nodes)
        sources = self.data.shape[0]
        sides = (
            (self.data.sources, [k for k in nodes if k < sources]),
            (self.data.sinks, [k - sources for k in nodes if k >= sources]),
        )
        return " with ".join(side.describe(found) for side, found in sides if found)
