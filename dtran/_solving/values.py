"""Values by node, as results give them: split by side, and with the caller's labels."""

from typing import Any

import numpy as np

from .._exact import Answer
from .._problem.arrays import Array
from .._problem.transportation import ProblemData


def by_node(answer: Answer, values: Array) -> Any:
    data = answer.attempt.data
    return values if isinstance(data, ProblemData) else data.nodes.labelled(values)


def by_side(answer: Answer, values: Array) -> tuple[Any, Any]:
    """For the sources and for the sinks. A network has both by node, with 0 for the other kind."""
    data = answer.attempt.data
    if isinstance(data, ProblemData):
        sources = data.shape[0]
        return data.sources.labelled(values[:sources]), data.sinks.labelled(values[sources:])
    is_source = data.balance.values > 0
    return by_node(answer, values * is_source), by_node(answer, values * ~is_source)


def duals(answer: Answer) -> tuple[Any, Any]:
    """u and v."""
    data, potential = answer.attempt.data, answer.potential
    if not isinstance(data, ProblemData):
        raise AttributeError("a network has no u and v: use potential")
    sources = data.shape[0]
    return by_side(answer, np.concatenate((potential[:sources] + 0, 0 - potential[sources:])))
