"""Method fast, at sizes that reach its lists, its coarse problems and its last resorts."""

from functools import partial

import numpy as np
import pytest
from support import assert_like_highs, assert_proof, changed, random_problem, solved

import dtran
from dtran._base.limits import max_cost
from dtran._methods.fast import Fast


def squared_distances(rng, shape):
    a, b = (rng.integers(0, 200, (count, 2)) for count in shape)
    return ((a[:, None] - b) ** 2).sum(2)


def at_the_limit(cost):
    cost = 2 * cost - cost.max()
    return cost * (max_cost(sum(cost.shape)) // abs(cost).max())


COSTS = {
    "random": lambda rng, shape: rng.integers(-1000, 1000, shape),
    "tied": lambda rng, shape: rng.integers(0, 3, shape),
    "equal": lambda rng, shape: np.ones(shape, int),
    "product": lambda rng, shape: np.outer(*map(np.arange, shape)),
    "distances": squared_distances,
    "forbidden": lambda rng, shape: (
        squared_distances(rng, shape) + 10**9 * (rng.random(shape) < 0.3)
    ),
    "wide": lambda rng, shape: at_the_limit(rng.integers(0, 10**9, shape)),
    "wide distances": lambda rng, shape: at_the_limit(squared_distances(rng, shape)),
    "floats": lambda rng, shape: np.sqrt(squared_distances(rng, shape)),
}
SHAPES = [(37, 41), (130, 101), (15, 400), (300, 13), (3, 200)]
every_cost = pytest.mark.parametrize("kind", COSTS)


def weights(rng, shape):
    """By turns even, or uneven with many zeros."""
    total, evenness = int(rng.choice([max(shape), 10**6])), rng.choice([0.1, 1, 100])
    return [rng.multinomial(total, rng.dirichlet(np.full(count, evenness))) for count in shape]


def matrix_problem(kind, seed, shape=None):
    rng = np.random.default_rng(seed)
    shape = shape or SHAPES[seed % len(SHAPES)]
    return dtran.Problem(*weights(rng, shape), COSTS[kind](rng, shape))


def thinned(problem, seed, kept=0.8):
    """Most of the edges, in any order, and some of them twice."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(problem.cost.size, size=int(-np.log(1 - kept) * problem.cost.size))
    return changed(
        problem, source=problem.source[edges], sink=problem.sink[edges], cost=problem.cost[edges]
    )


def proved(problem, solve):
    """A result that the checker accepts, or None after a valid proof of infeasibility."""
    try:
        result = solve()
    except dtran.InfeasibleError as error:
        return assert_proof(problem, error)
    dtran.check(problem, result)
    return result


def fast(problem, **options):
    return dtran.Solver(problem, method="fast", **options)


@every_cost
def test_matrices_with_and_without_vector_instructions(kind, monkeypatch):
    for seed in range(10):
        problem = matrix_problem(kind, seed)
        monkeypatch.setattr(Fast, "is_portable", False)
        result = solved(problem, method="fast")
        monkeypatch.setattr(Fast, "is_portable", True)
        portable = fast(problem).solve()
        assert (portable.pivots, portable.counts) == (result.pivots, result.counts)
        assert (portable.flow == result.flow).all()


@pytest.mark.parametrize("kind", ["random", "tied", "product", "distances", "floats"])
def test_matrices_against_highs(kind):
    for seed in range(3):
        problem = matrix_problem(kind, seed)
        result = assert_like_highs(problem, fast(problem).solve)
        assert result.counts["edges_listed"] < result.counts["edges_priced"]


@every_cost
def test_long_edge_lists(kind):
    for seed in range(3):
        problem = thinned(matrix_problem(kind, seed, (110, 120)), seed, kept=0.9)
        proved(problem, fast(problem).solve)


def test_a_complete_list_in_order_is_solved_as_the_matrix():
    problem = matrix_problem("distances", 1)
    assert fast(changed(problem)).solve().counts == fast(problem).solve().counts


def test_only_costs_with_structure_get_a_coarse_problem():
    def coarse_pivots(kind):
        return fast(matrix_problem(kind, 0, (200, 200))).solve().counts["coarse_pivots"]

    assert coarse_pivots("distances") > 0 == coarse_pivots("random")


@pytest.mark.parametrize("kind", ["equal", "product"])
def test_the_weak_spots_of_1985_take_few_pivots(kind):
    ones = np.ones(400, int)
    result = solved(dtran.Problem(ones, ones, COSTS[kind](None, (400, 400))), method="fast")
    assert result.pivots < 10 * 400


@pytest.mark.parametrize("kind", ["equal", "tied"])
@pytest.mark.parametrize("shape", [(5, 2000), (2000, 5), (100, 2000), (2000, 100)])
def test_lopsided_ties_take_few_pivots(kind, shape):
    cost = COSTS[kind](np.random.default_rng(0), shape)
    problem = dtran.Problem(np.full(shape[0], shape[1]), np.full(shape[1], shape[0]), cost)
    assert solved(problem, method="fast").pivots < 500


def two_towns(seed, gap):
    """No route leads from the first 120 sources to the last 120 sinks. They have `gap` too much."""
    rng = np.random.default_rng(seed)
    cost = squared_distances(rng, (240, 240)).astype(float)
    cost[:120, 120:] = np.inf
    supply = rng.integers(1, 100, 240)
    demand = np.append(rng.permutation(supply[:120]), rng.permutation(supply[120:]))
    return supply + gap * np.eye(240, dtype=int)[0], demand + gap * np.eye(240, dtype=int)[-1], cost


def test_a_shortage_behind_unlisted_edges_is_proved_and_can_be_mended():
    for seed in range(4):
        solver = fast(dtran.Problem(*two_towns(seed, gap=1)))
        assert proved(solver.problem, solver.solve) is None
        supply, demand, _ = two_towns(seed, gap=0)
        dtran.check(
            changed(solver.problem, supply=supply, demand=demand),
            solver.resolve(supply=supply, demand=demand),
        )


def test_edges_off_the_list_enter_when_none_on_it_can():
    tests = 0
    for seed in range(6):
        # Two far towns, of which one has all the goods to spare.
        rng = np.random.default_rng(seed)
        town = np.arange(120) // 60
        cost = rng.integers(0, 50, (120, 120)) + 1000 * (town[:, None] != town)
        problem = dtran.Problem(1 + town, 2 - town, cost)
        problem = thinned(problem, seed, kept=0.9) if seed % 2 else problem
        solver = fast(changed(problem, supply=town * 0 + 1, demand=town * 0 + 1))
        solver.solve()
        result = solver.resolve(supply=problem.supply, demand=problem.demand)
        dtran.check(problem, result)
        tests += result.counts["full_ratio_tests"] > 0
    assert tests == 6


@pytest.mark.parametrize("round_limit", [0, 1])
def test_every_edge_is_listed_in_the_end(round_limit, monkeypatch):
    monkeypatch.setattr(Fast, "round_limit", round_limit)
    problem = matrix_problem("distances", 1)
    problem = dtran.Problem(
        problem.supply + 101, problem.demand + 130, problem.cost.reshape(130, 101)
    )
    solver = fast(problem)
    result = proved(problem, solver.solve)
    assert result.counts["edges_listed"] > problem.cost.size
    result = solver.resolve(supply=problem.supply[::-1])
    dtran.check(solver.problem, result)


@every_cost
def test_a_start_from_samples_of_the_edges(kind, monkeypatch):
    monkeypatch.setattr(Fast, "moves_before_restart", 1)
    for seed in range(4):
        problem = matrix_problem(kind, seed, (70, 90))
        solver = fast(thinned(problem, seed, kept=0.5) if seed % 2 else problem)
        if proved(solver.problem, solver.solve):
            change = {"supply": problem.supply[::-1]}
            proved(changed(solver.problem, **change), partial(solver.resolve, **change))


def test_samples_shorten_a_solve_whose_duals_have_far_to_go(monkeypatch):
    ones = np.ones(500, int)
    problem = thinned(dtran.Problem(ones, ones, COSTS["product"](None, (500, 500))), 0, kept=0.3)
    result = solved(problem, method="fast")
    monkeypatch.setattr(Fast, "moves_before_restart", 10**9)
    assert result.counts["coarse_pivots"] > 0
    assert result.pivots < fast(problem).solve().pivots / 2


def test_a_solve_that_is_nearly_done_does_not_start_again(monkeypatch):
    monkeypatch.setattr(Fast, "moves_before_restart", 32)
    rng = np.random.default_rng(0)
    pixels = np.indices((30, 30)).reshape(2, -1).T
    cost, supply = ((pixels[:, None] - pixels) ** 2).sum(2), rng.integers(1, 256, 900)
    problem = dtran.Problem(supply, rng.permutation(supply), np.where(cost <= 4, cost, np.inf))
    counts = solved(problem, method="fast").counts
    assert counts["branch_vertices"] > 32 * 1800 and counts["coarse_pivots"] == 0


def test_blands_rule_gives_right_answers(monkeypatch):
    monkeypatch.setattr(Fast, "stalls_per_vertex", 0)
    guarded = 0
    for seed in range(100):
        problem = random_problem(seed, largest=30)
        problem = changed(problem, cost=problem.cost % 3)
        if result := proved(problem, fast(problem).solve):
            assert result.counts["guarded_pivots"] == result.pivots
            guarded += result.pivots
    assert guarded > 1000


@every_cost
def test_covers(kind):
    for seed in range(5):
        problem = matrix_problem(kind, seed)
        cost = abs(problem.cost).reshape(problem.shape)
        problem = dtran.Problem(problem.supply + seed % 3, problem.demand, cost)
        solver = fast(thinned(problem, seed) if seed % 2 else problem, form="cover")
        proved(solver.problem, solver.solve)
        for change in {"demand": problem.demand[::-1]}, {"cost": solver.problem.cost[::-1]}:
            proved(changed(solver.problem, **change), partial(solver.resolve, **change))


@pytest.mark.parametrize("stalls", [0, 100])
def test_small_covers_end_in_a_basis(stalls, monkeypatch):
    monkeypatch.setattr(Fast, "stalls_per_vertex", stalls)
    for seed in range(80):
        problem = random_problem(seed)
        problem = changed(problem, cost=abs(problem.cost), supply=problem.supply + seed % 3)
        if result := assert_like_highs(problem, fast(problem, form="cover").solve, form="cover"):
            basis = result._answer.basis
            assert not basis.dual[basis.edge < 0].any()


@pytest.mark.parametrize("what", ["cost", "supply"])
def test_a_useless_basis_is_given_up(what):
    weight, cost = np.arange(1, 201) ** 2, COSTS["product"](None, (200, 200))
    solver = fast(dtran.Problem(weight, weight, cost))
    solver.solve()
    result = solver.resolve(**{what: {"cost": cost, "supply": weight}[what][::-1]})
    dtran.check(solver.problem, result)
    assert result.counts["coarse_pivots"] > 0
    assert result.pivots < 8 * 400


def test_vertices_without_weight_take_no_pivots():
    rng = np.random.default_rng(0)
    weight = 7 * (np.arange(400) % 40 == 0)
    problem = dtran.Problem(weight, weight, rng.integers(0, 10**6, (400, 400)))
    assert solved(problem, method="fast").pivots < 50


@pytest.mark.parametrize("start", ["coarse", "samples"])
def test_instalments_through_coarse_problems_and_rounds(start, monkeypatch):
    problem = matrix_problem("distances", 1)
    if start == "samples":  # a list of edges has no coarse start
        monkeypatch.setattr(Fast, "moves_before_restart", 1)
        problem = thinned(matrix_problem("product", 1, (70, 90)), 1, kept=0.5)
    whole = fast(problem).solve()
    solver = fast(problem, max_pivots=1)
    for _ in range(whole.pivots - 1):
        with pytest.raises(dtran.LimitError):
            solver.solve()
    assert solver.solve().counts == whole.counts
    assert whole.counts["coarse_pivots"] > 0


@every_cost
@pytest.mark.parametrize("as_list", [False, True], ids=["matrix", "list"])
def test_long_chains_of_changes(kind, as_list):
    rng = np.random.default_rng(0)
    problem = matrix_problem(kind, 2, (90, 80) if as_list else (50, 60))
    problem = thinned(problem, 0, kept=0.9) if as_list else problem
    solver = fast(problem, unbalanced=True)
    for step in range(20):
        change = {}
        if step % 7 == 6:
            change["supply"], change["demand"] = weights(rng, problem.shape)
        elif step % 3:
            side = ["supply", "demand"][step % 2]
            amounts = getattr(problem, side)
            change[side] = amounts + rng.integers(9) * (rng.random(amounts.size) < 0.05)
        else:
            is_changed = rng.random(problem.cost.size) < rng.choice([0.001, 0.1, 1])
            cost = np.where(is_changed, rng.permutation(problem.cost), problem.cost)
            change["cost"] = cost // 2 if as_list else cost.reshape(problem.shape) // 2
        new = changed(problem, **{name: data.ravel() for name, data in change.items()})
        if proved(new, partial(solver.resolve, **change)):
            problem = new


def test_a_small_change_takes_few_pivots():
    problem = matrix_problem("distances", 1, (150, 150))
    solver = fast(problem)
    cold = solver.solve()
    cost = problem.cost.copy()
    cost[cold.flow.argmax()] += 100
    for change in (
        {"cost": cost.reshape(150, 150)},
        {"supply": problem.supply[[1, 0, *range(2, 150)]]},
    ):
        result = solver.resolve(**change)
        assert result.warm_start and result.pivots < cold.pivots / 4
