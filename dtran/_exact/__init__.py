"""Translates the caller's numbers into integers for a method, and its optimum back.

No other layer rounds, adds a dummy or reduces a network.

A solve is a chain of *attempts*, each an integer problem, which ends when one gives an *answer*
that rounding cannot have spoilt. A plain transportation problem starts with `Direct`. Everything
else, and what `Direct` cannot settle, goes through the rounds of `Round`.
"""

from .._base.errors import InputError
from .._problem.arrays import refuse
from .._problem.graph import Data, Graph, is_plain
from .._problem.options import Options
from .._problem.transportation import ProblemData
from .answer import Answer, AnyMethod, Attempt
from .costs import integer_costs
from .direct import Direct
from .refinement import Round

__all__ = ["Answer", "AnyMethod", "Attempt", "Direct", "first_attempt"]


def first_attempt(data: Data, options: Options, previous: Attempt | None = None) -> Attempt:
    """Refuses data that the options cannot take. `previous` may have work to use again."""
    if options.form == "cover":
        _check_cover(data)
    if is_plain(data):
        if type(previous) is Direct and previous.data.routes is data.routes:
            return Direct(data, options, previous.costs, previous)
        if costs := integer_costs(data.routes, options.maximize):
            return Direct(data, options, costs, None)
    return Round.first(Graph.of(data), options)


def _check_cover(data: Data) -> None:
    if not isinstance(data, ProblemData):
        raise InputError("form cover belongs to transportation problems, not to a network")
    if data.cover_objection:
        raise InputError(data.cover_objection)
    cost, reason = data.routes.cost, "is negative: form cover takes no such cost"
    if data.routes.cost_range[0] < 0:
        refuse(cost < 0, cost, lambda at: data.edge_name("cost", at[0]), reason)
