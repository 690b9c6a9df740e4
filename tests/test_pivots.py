"""DTRAN pivot by pivot: the two engines agree, and what the paper says of the forest holds."""

import numpy as np
import pytest
from support import PRICING, changed, random_problem

import dtran
from dtran._methods.dtran import Dtran, SinksLinked
from dtran._solving.solver import attempt_of
from dtran._solving.trace import depths, trace
from dtran.legacy.dtran import Common
from dtran.legacy.dtran.forest import thread_forest
from dtran.legacy.status import OPTIMAL, PAUSED
from dtran.legacy.storage import dimension

every_rule = pytest.mark.parametrize("options", PRICING.values(), ids=PRICING)


def begun(problem, stall_limit=None, kind=Dtran, **options):
    attempt = attempt_of(dtran.Solver(problem, **options))
    method = kind(attempt.instance, attempt.options, None)
    if stall_limit is not None:
        method.record.set(stall_limit=stall_limit)
    return method


def pauses(method):
    """The status before the first pivot, and after each."""
    status = method.advance(0)
    yield status
    while status == PAUSED:
        status = method.advance(method.pivots + 1)
        yield status


def state(method):
    record = method.record
    return (
        [record.read(name).tolist() for name in ("pred", "thread", "back", "y")],
        [record.get(name) for name in ("pivots", "degenerate", "scale", "root", "stay", "chosen")],
        method.basis().edge.tolist(),
        record.read("x").tolist(),
        record.call("deficiency"),
        record.counts(),
    )


def assert_lockstep(problem, **options):
    fast, period = (begun(problem, engine=engine, **options) for engine in ("c", "legacy"))
    for one, other in zip(pauses(fast), pauses(period), strict=True):
        assert one == other
        assert state(fast) == state(period)
    return fast


def test_table_4_1():
    c = dimension(Common, 8, 0)
    c.vertices, c.super_vertex = 8, 9
    c.pred[1:9] = [9, 1, 2, 2, 9, 5, 5, 9]
    thread_forest(c)
    assert c.pred[1:] == [9, 1, 2, 2, 9, 5, 5, 9, 0]
    assert c.thread[1:] == [2, 3, 4, 5, 6, 7, 8, 9, 1]
    assert c.depth[1:] == [1, 2, 3, 3, 1, 2, 2, 1, 0]


@every_rule
def test_engines_agree_after_every_pivot(options):
    pivots = sum(assert_lockstep(random_problem(seed), **options).pivots for seed in range(120))
    assert pivots > 500


@every_rule
def test_engines_agree_on_long_edge_lists_and_wide_costs(options):
    for seed in range(40):
        problem = random_problem(seed, largest=45)
        assert_lockstep(changed(problem, cost=problem.cost * 1000 ** (seed % 4)), **options)


def test_engines_agree_on_the_covering_form():
    for seed in range(80):
        problem = random_problem(seed)
        problem = changed(problem, cost=abs(problem.cost), demand=problem.demand + seed % 4)
        assert_lockstep(problem, form="cover")


@every_rule
@pytest.mark.parametrize("engine", ["legacy", "s370"])
def test_either_side_may_be_linked(options, engine):
    for seed in range(30):
        both = [
            begun(random_problem(seed), kind=kind, engine=engine, **options)
            for kind in (Dtran, SinksLinked)
        ]
        for one, other in zip(*map(pauses, both), strict=True):
            assert one == other
            assert state(both[0])[:-1] == state(both[1])[:-1]
        sources_linked, sinks_linked = (method.record.counts() for method in both)
        in_runs = sources_linked["sink_edges_scanned"] + sinks_linked["sink_edges_scanned"]
        assert in_runs == sources_linked["edges_scanned"] == sinks_linked["edges_scanned"]


def assert_invariants(method):
    record, network = method.record, method.network
    n, sources = network.vertices, network.sources
    pred, thread, back, edge = (record.read(a) - 1 for a in ("pred", "thread", "back", "up_edge"))
    x, y, depth = record.read("x"), record.read("y"), depths(pred)
    source, sink, cost = record.read("source") - 1, record.read("sink") - 1, record.read("cost")
    assert (record.read("depth") == depth).all()
    assert (record.read("colour") == np.where(depth % 2, 1, -1)).all()
    assert not record.read("in_branch").any()
    if record.read("adjustment").any():
        assert record.get("tree") and record.get("chosen")

    # The thread is a preorder: each vertex hangs from the path that leads to the one before.
    path, v, previous = [n], int(back.argmax()), n
    for _ in range(n):
        assert back[v] == previous
        path = [*path[: path.index(pred[v]) + 1], v]
        previous, v = v, thread[v]
    assert v == n

    # (7) and (8): x is feasible, 0 at the roots, and tight on the forest.
    children = np.flatnonzero(pred < n)
    slack = cost - x[source] - x[sink]
    assert (edge[pred == n] == -1).all()
    assert ((children < sources) != (pred[children] < sources)).all()
    assert (source[edge[children]] + sink[edge[children]] == children + pred[children]).all()
    assert (x >= 0).all() and (slack >= 0).all()
    assert not x[pred == n].any() and not slack[edge[children]].any()

    # (9) and (10)
    covered = y + np.bincount(pred, y, n + 1)[:n]
    assert (covered == network.weight // record.get("scale")).all()


@every_rule
def test_invariants_of_the_forest(options):
    for seed in range(60):
        method = begun(random_problem(seed), engine="legacy", **options)
        for _ in pauses(method):
            assert_invariants(method)


def test_deficiency_starts_at_twice_the_supply_and_ends_at_zero():
    for seed in range(100):
        problem = random_problem(seed)
        method = begun(problem, scaling=False)
        assert method.record.call("deficiency") == 2 * problem.supply.sum()
        *_, status = pauses(method)
        assert status != OPTIMAL or method.record.call("deficiency") == 0


@pytest.mark.parametrize("pricing", ["most-negative", "small-branch"])
@pytest.mark.parametrize("stall_limit", [0, 1, 3])
def test_engines_agree_under_the_guard(pricing, stall_limit):
    methods = [
        assert_lockstep(random_problem(seed), stall_limit=stall_limit, pricing=pricing)
        for seed in range(60)
    ]
    assert sum(method.record.counts()["guarded_pivots"] for method in methods) > 20


def test_a_trace_adds_up_to_the_result():
    problem = random_problem(3, largest=20)
    solver = dtran.Solver(problem)
    pivots, result = list(trace(solver)), solver.solve()
    assert [pivot.number for pivot in pivots] == list(range(1, result.pivots + 1))
    assert sum(pivot.step == 0 for pivot in pivots) == result.degenerate_pivots
    assert sum(pivot.size for pivot in pivots) == result.counts["branch_vertices"]
    assert sum(pivot.operation == 1 for pivot in pivots) == result.counts["operation_1"]
    assert all(pivot.parent[pivot.inner] == pivot.outer for pivot in pivots)
