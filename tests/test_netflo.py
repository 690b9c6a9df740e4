"""NETFLO pivot by pivot. The tests that every method takes are elsewhere."""

import numpy as np
import pytest
from support import assert_like_highs, changed, random_problem, solved

import dtran
from dtran._methods.netflo import Netflo
from dtran._solving.trace import depths
from dtran.legacy.status import PAUSED

TREE = ("pred", "thread", "depth", "up_arc", "flow", "potential", "capacity")


def begun(problem, engine, stall_limit=None):
    solver = dtran.Solver(problem, method="netflo", engine=engine)
    solver._method = method = Netflo(solver._model.network, solver._options, None)
    if stall_limit is not None:
        method.record.set(stall_limit=stall_limit)
    return solver, method


def states(problem, engine, stall_limit=None):
    """Before the first pivot, and after each."""
    _, method = begun(problem, engine, stall_limit)
    record, status, limit = method.record, PAUSED, 0
    while status == PAUSED:
        status = method.advance(limit)
        limit += 1
        scalars = {name: record.get(name) for name in ("entering", "degenerate", "next_head")}
        arrays = {name: record.read(name).tolist() for name in TREE}
        yield {"status": status} | scalars | arrays | record.counts()


def test_engines_agree_after_every_pivot():
    switches = 0
    for seed in range(200):
        problem = random_problem(seed, largest=25 if seed % 8 == 0 else 9)
        history = list(states(problem, "c"))
        assert history == list(states(problem, "legacy"))
        switches += history[-1]["bound_switches"]
    assert switches > 0


def test_the_tree_is_a_feasible_basis_after_every_pivot():
    for seed in range(60):
        problem = random_problem(seed)
        _, method = begun(problem, "legacy")
        record, status = method.record, PAUSED
        weight, n = method.network.weight, method.network.vertices
        while status == PAUSED:
            status = method.advance(method.pivots + 1)
            pred, arc, flow = record.read("pred") - 1, record.read("up_arc"), record.read("flow")
            source, capacity = abs(record.read("source")) - 1, record.read("capacity")
            assert (record.read("depth") == depths(pred)).all()
            assert (flow >= 0).all() and (flow <= capacity[abs(arc) - 1]).all()

            carried = flow + np.bincount(pred, flow, n + 1)[:n]
            carried[source[capacity < 0]] -= capacity[capacity < 0]
            assert (carried == weight).all()

            potential = np.append(record.read("potential"), 0)
            is_artificial = abs(arc) == record.get("artificial")
            cost = np.where(is_artificial, record.get("penalty"), record.read("cost")[abs(arc) - 1])
            assert (np.sign(arc) * (potential[:n] - potential[pred]) == cost).all()


@pytest.mark.parametrize("stall_limit", [0, 1, 2])
def test_guard_keeps_the_engines_together_and_the_answer_right(stall_limit):
    guarded = 0
    for seed in range(80):
        problem = random_problem(seed)
        problem = changed(problem, cost=problem.cost % 3)
        assert_like_highs(problem, begun(problem, "c", stall_limit)[0].solve)
        history = list(states(problem, "c", stall_limit))
        assert history == list(states(problem, "legacy", stall_limit))
        guarded += history[-1]["guarded_pivots"]
    assert guarded > 20


def test_a_path_through_every_vertex_costs_less_than_the_penalty():
    n = 12
    source, sink = [*range(n), *range(1, n)], [*range(n), *range(n - 1)]
    for dear, cheap in [(9, 0), (9, -9), (0, -9), (2**60 // (2 * n + 2), -(2**60 // (2 * n + 2)))]:
        cost = [dear] * n + [cheap] * (n - 1)
        problem = dtran.Problem.from_edges([1] * n, [1] * n, source, sink, cost)
        assert solved(problem, method="netflo").objective == n * dear


def test_resolve_starts_afresh_and_says_so():
    problem = dtran.generate("A-1")
    solver = dtran.Solver(problem, method="netflo")
    solver.solve()
    for change in ({"supply": problem.supply[::-1]}, {"cost": problem.cost[::-1]}):
        result = solver.resolve(**change)
        fresh = solved(solver.problem, method="netflo")
        assert not result.warm_start
        assert (result.objective, result.counts) == (fresh.objective, fresh.counts)
