"""The solvers. Each is given its data in the form that it likes best, before the clock starts.

A solver with several settings runs under each, and the best time counts.
"""

from collections.abc import Callable
from functools import partial
from itertools import product, starmap
from typing import Any

import lap
import numpy as np
import ot
import pylmcf
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array

import dtran

from .networks import Arcs
from .problems import Array, Batch, Data

Solve = Callable[[], float]  # from arrays to the least total cost
Resolve = Callable[[Array, Array], int]
Entrants = dict[str, Callable[[Any], list[Solve]]]

OURS = ("fast", "DTRAN")
TIME_LIMIT = 2  # seconds; see measure.py

# LEMON's other pivot rules and ways to repair a basis were no quicker where we tried them.
_PIVOT_RULES = ("block_search", "altering_list")
_REPAIRS = ("dual", "primal", "repair_only")


def our_solver(data: Data | Arcs, **options: Any) -> dtran.Solver:
    if isinstance(data, Arcs):
        network = dtran.Network(data.balance, data.tail, data.head, data.cost, data.capacity)
        return dtran.Solver(network, **options)
    if data.ends is None:
        return dtran.Solver(dtran.Problem(data.supply, data.demand, data.cost), **options)
    problem = dtran.Problem.from_edges(data.supply, data.demand, *data.ends, data.cost)
    return dtran.Solver(problem, **options)


def _ours(data: Data | Arcs, **options: Any) -> list[Solve]:
    return [lambda: our_solver(data, **options).solve().objective]


def _as_arcs(data: Data | Arcs) -> Arcs:
    if isinstance(data, Arcs):
        return data
    source, sink, cost = data.edges()
    balance, head = np.append(data.supply, -data.demand), sink + np.int32(data.supply.size)
    return Arcs(balance, source, head, cost, np.full(cost.size, 2 * data.supply.sum()))


def _for_lemon(arcs: Arcs) -> tuple[Arcs, int]:
    """pylmcf takes sorted arcs and no negative cost. Such arcs are filled, at the cost returned,
    and turned round."""
    is_full = arcs.cost < 0
    balance, flow = arcs.balance.copy(), arcs.capacity[is_full]
    np.subtract.at(balance, arcs.tail[is_full], flow)
    np.add.at(balance, arcs.head[is_full], flow)
    tail, head = np.where(is_full, [arcs.head, arcs.tail], [arcs.tail, arcs.head])
    order = np.lexsort((head, tail))
    by_arc = (values[order] for values in (tail, head, abs(arcs.cost), arcs.capacity))
    return Arcs(balance, *by_arc), int(arcs.cost[is_full] @ flow)


def _lemon_graph(arcs: Arcs, rule: str) -> Any:
    graph = pylmcf.Graph(arcs.balance.size, arcs.tail, arcs.head)
    graph.set_pivot_rule(rule)
    graph.set_node_supply(arcs.balance)
    graph.set_edge_capacities(arcs.capacity)
    graph.set_edge_costs(arcs.cost)
    graph.solve()
    return graph


def _lemon(data: Data | Arcs) -> list[Solve]:
    arcs, paid = _for_lemon(_as_arcs(data))

    def solve(rule: str) -> int:
        return paid + int(_lemon_graph(arcs, rule).total_cost())

    return [partial(solve, rule) for rule in _PIVOT_RULES]


def _pot(data: Data) -> list[Solve]:
    supply, demand, cost = (a.astype(float) for a in (data.supply, data.demand, data.cost))
    matrix = coo_array((cost, data.ends), (supply.size, demand.size)) if data.ends else cost
    options = {"numItermax": 2**62, "log": True, "center_dual": False, "check_marginals": False}
    return [lambda: round(ot.emd(supply, demand, matrix, **options)[1]["cost"])]


def _or_tools(data: Data | Arcs) -> list[Solve]:
    arcs = _as_arcs(data)
    nodes = np.arange(arcs.balance.size, dtype=np.int32)

    def solve() -> int:
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(arcs.tail, arcs.head, arcs.capacity, arcs.cost)
        solver.set_nodes_supplies(nodes, arcs.balance)
        solver.solve()
        return int(solver.optimal_cost())

    return [solve]


COLD: Entrants = {
    "fast": partial(_ours, method="fast"),
    "DTRAN": _ours,
    "LEMON": _lemon,
    "POT": _pot,
    "OR-Tools": _or_tools,
}
ON_NETWORKS = {solver: COLD[solver] for solver in ("fast", "LEMON", "OR-Tools")}


def _in_turn(solve: Callable[[Array, Array, Array], float], batch: Batch) -> list[Solve]:
    problems = list(zip(batch.supply, batch.demand, batch.cost, strict=True))
    return [lambda: sum(starmap(solve, problems))]


def _on_floats(**pot_options: bool) -> Entrants:
    return {
        "fast": partial(_in_turn, lambda *data: dtran.solve(*data, method="fast").objective),
        "POT": partial(_in_turn, lambda *data: ot.emd(*data, log=True, **pot_options)[1]["cost"]),
    }


ON_FLOATS = _on_floats()
ON_FLOATS_UNCHECKED = _on_floats(center_dual=False, check_marginals=False)


def _assigning(assign: Callable[[Array], tuple[Array, Array]], batch: Batch) -> list[Solve]:
    return _in_turn(lambda _, __, cost: cost[assign(cost)].sum(), batch)


def _lap(cost: Array) -> tuple[Array, Array]:
    rows, columns = cost.shape  # no more rows than columns
    return np.arange(rows), lap.lapjv(cost, extend_cost=rows < columns, return_cost=False)[0]


ON_ASSIGNMENTS: Entrants = {
    "fast": partial(_assigning, dtran.assign),
    "SciPy": partial(_assigning, linear_sum_assignment),
    "lap": partial(_assigning, _lap),
}


def _ours_warm(data: Data, **options: Any) -> list[Resolve]:
    solver = our_solver(data, **options)
    solver.solve()
    return [lambda supply, demand: int(solver.resolve(supply=supply, demand=demand).objective)]


def _lemon_warm(data: Data) -> list[Resolve]:
    def resolve(graph: Any, supply: Array, demand: Array) -> int:
        graph.set_node_supply(np.concatenate([supply, -demand]))
        graph.solve()
        return int(graph.total_cost())

    arcs = _as_arcs(data)
    calls: list[Resolve] = []
    for rule, repair in product(_PIVOT_RULES, _REPAIRS):
        graph = _lemon_graph(arcs, rule)
        graph.set_warm_repair(repair)
        calls.append(partial(resolve, graph))
    return calls


WARM: dict[str, Callable[[Data], list[Resolve]]] = {
    "fast": partial(_ours_warm, method="fast"),
    "DTRAN": partial(_ours_warm, time_limit=TIME_LIMIT),
    "LEMON": _lemon_warm,
}
