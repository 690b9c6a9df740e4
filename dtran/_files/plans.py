"""A result as plain data, in the names of its problem."""

import math
from decimal import Context, Decimal
from typing import Any, NamedTuple

import numpy as np

from .._base.limits import UNLIMITED
from .._problem.arrays import Array
from .._problem.network import Network
from .._problem.transportation import Problem
from .._solving.result import Result

Name = str | int


class Shipment(NamedTuple):
    source: Name
    sink: Name
    amount: float
    unit_cost: float
    cost: float


def names(problem: Problem) -> list[list[Name]]:
    """Of the sources, and of the sinks. Without names they are their indices."""
    return [
        [
            int(name) if isinstance(name, int | np.integer) else str(name)
            for name in given or range(count)
        ]
        for given, count in zip(
            (problem.source_names, problem.sink_names), problem.shape, strict=True
        )
    ]


def ends(problem: Problem | Network) -> tuple[Array, Array]:
    """Of every route or arc, as positions in the two lists of `names`."""
    if isinstance(problem, Network):
        return problem.tail, problem.head
    return problem.source, problem.sink


def is_limited(capacity: Array) -> Array:
    return capacity != (math.inf if capacity.dtype.kind == "f" else UNLIMITED)


def shipments(result: Result) -> list[Shipment]:
    """The routes that carry something, by source and then by sink."""
    problem, answer = result.problem, result._answer
    sources, sinks = names(problem)
    columns = *problem._routes.ends_of(answer.edges), answer.amounts, problem.cost[answer.edges]
    return [
        Shipment(sources[i], sinks[j], amount, cost, _product(amount, cost))
        for i, j, amount, cost in sorted(zip(*(c.tolist() for c in columns), strict=True))
    ]


def left_over(result: Result) -> dict[str, list[dict[str, Any]]]:
    """What the sources keep, and what the sinks go without."""
    sides = ("unshipped", "source"), ("unmet", "sink")
    return {
        key: [
            {noun: name, "amount": amount}
            for name, amount in zip(side, np.asarray(getattr(result, key)).tolist(), strict=True)
            if amount
        ]
        for (key, noun), side in zip(sides, names(result.problem), strict=True)
    }


def summary(result: Result) -> dict[str, Any]:
    """The JSON object of a plan."""
    return {
        "status": "optimal",
        "objective": result.objective,
        "method": result.method,
        "engine": result.engine,
        "pivots": result.pivots,
        "degenerate_pivots": result.degenerate_pivots,
        "counts": result.counts,
        "plan": [shipment._asdict() for shipment in shipments(result)],
        **left_over(result),
    }


def plain(number: float) -> str:
    """Every digit that matters: 70, not 70.0."""
    return repr(number + 0).removesuffix(".0")


def _product(amount: float, cost: float) -> float:
    """3 times 0.1 is 0.3."""
    if isinstance(amount, int) and isinstance(cost, int):
        return amount * cost
    return float(Context(prec=40).multiply(Decimal(repr(amount)), Decimal(repr(cost))))
