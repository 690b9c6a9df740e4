"""The theorems of docs/bound.md, asserted after every pivot.

The sets P and Q, the links and the heads are found here from their definitions, by a search. The
programs use marks instead.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest
from support import highs, random_problem

import dtran
from dtran._methods.dtran import Dtran
from dtran._methods.instances import Transport
from dtran._problem.options import PRICING_RULES, Options
from dtran._problem.routes import Routes
from dtran._solving.trace import depths
from dtran.legacy.status import OPTIMAL, PAUSED

HEURISTICS = PRICING_RULES[1:]


class Cover(NamedTuple):
    """The greedy cover of a forest. `side` is 1 on P, -1 on Q, and 0 elsewhere."""

    parent: list
    deficiency: int
    side: list
    links: int
    infeasible_heads: set

    def below(self, top, vertices):
        def is_below(v):
            return v < len(self.parent) and (self.parent[v] == top or is_below(self.parent[v]))

        return set(filter(is_below, vertices))


def cover_of(method):
    record, n, sources = method.record, method.network.vertices, method.network.sources
    parent, y = (record.read("pred") - 1).tolist(), record.read("y").tolist()
    t = (method.network.weight // record.get("scale")).tolist()
    depth = depths(np.array(parent))

    excess, moves = [0] * n, []
    for v in sorted(range(n), key=depth.__getitem__, reverse=True):
        is_root = parent[v] == n
        flow = max(-t[v] if is_root else t[v], 0)
        gap = max(t[v], 0) if is_root else min(t[v], 0)
        excess[v] = gap if v < sources else -gap
        if not is_root:
            t[parent[v]] -= flow
        arc = (v, parent[v]) if (v < sources) != is_root else (parent[v], v)
        moves += [arc, arc[::-1]] if flow else [arc]

    side = [0] * (n + 1)
    for sign, steps in (1, moves), (-1, [move[::-1] for move in moves]):
        reached, new = set(), {v for v in range(n) if sign * excess[v] > 0}
        while new:
            reached |= new
            new = {end for start, end in steps if start in new} - reached
        assert n not in reached and not any(side[v] for v in reached)
        side = [sign if v in reached else was for v, was in enumerate(side)]

    linked = {v for v in range(n) if side[v] and side[v] == side[parent[v]]}
    infeasible = {v for v in range(n) if (y[v] > 0 if parent[v] == n else y[v] < 0)}
    heads = {v for v in infeasible - linked if side[v]}
    return Cover(parent, sum(map(abs, excess)), side, len(linked), heads)


def pivot_once(method):
    status = method.advance(method.pivots + 1)
    assert status != PAUSED or method.record.get("chosen")
    return status


def assert_theorem(method, pricing="polynomial"):
    """Runs the method to its end. Returns its status, and how often each case came up."""
    record, n, seen = method.record, method.network.vertices, Counter()
    while method._floating:
        method.advance(method.pivots + 1)
        seen["anchors"] += 1
    assert seen["anchors"] == method.pivots <= n
    assert not record.read("x")[record.read("up_edge") == 0].any()

    status, phase, before, stay = method.advance(method.pivots), None, None, None
    while status == PAUSED:
        # A re-solve that takes up scaling prices afresh.
        if (status := method.advance(method.pivots)) != PAUSED:
            break
        now, chosen = cover_of(method), record.get("chosen") - 1
        assert now.deficiency == record.call("deficiency") > 0
        if phase != record.counts()["phases"]:
            phase, before, stay = record.counts()["phases"], None, None
            assert now.deficiency <= (n if record.get("scaling") else method.network.weight.sum())

        if pricing == "polynomial" or record.get("stall") >= record.get("stall_limit"):
            assert chosen in now.infeasible_heads
            if stay is not None and (heads := now.below(stay, now.infeasible_heads)):
                assert chosen in heads
                seen["stays"] += 1
            if before is None or now.deficiency < before.deficiency:
                level = with_these_links = 0
            else:
                assert now.deficiency == before.deficiency and now.links >= before.links
                with_these_links *= now.links == before.links
                seen["no new link"] += now.links == before.links
            level, with_these_links, before = level + 1, with_these_links + 1, now
            assert with_these_links <= n - now.links and level <= n * (n + 1) // 2
            status = pivot_once(method)
            inner = record.get("inner") - 1
            stay = inner if now.side[inner] != now.side[chosen] else None
            seen["by the head rule"] += 1
        else:
            status = pivot_once(method)
    assert status != OPTIMAL or cover_of(method).deficiency == 0
    return status, seen


def network_of(seed, largest=12):
    problem = random_problem(seed, largest)
    routes = Routes(problem.shape, problem.cost, (problem.source, problem.sink))
    return Transport(routes, np.append(problem.supply, problem.demand))


def changed(network, seed, what):
    """Other weights of the same totals, or other costs."""
    rng, routes = np.random.default_rng(seed), network.routes
    if what == "weights":
        sides = np.split(network.weight, [network.sources])
        return Transport(routes, np.concatenate([rng.permutation(side) for side in sides]))
    cost = routes.cost + rng.integers(-3, 4, network.edges) * (rng.random(network.edges) < 0.5)
    return Transport(Routes(routes.shape, cost, routes.ends), network.weight)


def assert_optimum(method, status):
    network, routes = method.network, method.network.routes
    weights = np.split(network.weight, [network.sources])
    expected = highs(dtran.Problem.from_edges(*weights, routes.source, routes.sink, routes.cost))
    edges, flows = method.basis().shipments
    assert expected == (pytest.approx(routes.cost[edges] @ flows) if status == OPTIMAL else None)


@pytest.mark.parametrize("scaling", [True, False])
@pytest.mark.parametrize(("engine", "problems"), [("c", 100), ("legacy", 40)])
def test_the_head_rule(scaling, engine, problems):
    seen = Counter()
    for seed in range(problems):
        options = Options(scaling=scaling, engine=engine)
        status, cases = assert_theorem(Dtran(network_of(seed, 45), options, None))
        seen += cases + Counter(infeasible=status != OPTIMAL)
    assert seen["infeasible"]
    assert (seen["stays"] and seen["no new link"]) or not scaling


@pytest.mark.parametrize("cost", [np.zeros((12, 12), int), np.outer(range(12), range(12))])
def test_the_head_rule_on_the_weak_spots(cost):
    network = Transport(Routes((12, 12), cost.ravel(), None), np.ones(24, np.int64))
    status, seen = assert_theorem(Dtran(network, Options(), None))
    assert status == OPTIMAL and seen["by the head rule"] > 60


@pytest.mark.parametrize("pricing", HEURISTICS)
@pytest.mark.parametrize("stall_limit", [1, 3])
def test_the_guard_forced_on_early(pricing, stall_limit):
    guarded = 0
    for seed in range(40):
        method = Dtran(network_of(seed), Options(pricing=pricing, scaling=seed % 2 == 0), None)
        method.record.set(stall_limit=stall_limit)
        status, seen = assert_theorem(method, pricing)
        assert_optimum(method, status)
        assert (
            status != OPTIMAL or method.work().counts["guarded_pivots"] == seen["by the head rule"]
        )
        guarded += seen["by the head rule"]
    assert guarded > 100


@pytest.mark.parametrize("what", ["weights", "costs"])
@pytest.mark.parametrize("stall_limit", [2, 10**6])
@pytest.mark.parametrize("pricing", PRICING_RULES)
def test_re_solving(what, stall_limit, pricing):
    """With a low limit, every engine also takes up scaling in the middle of a re-solve."""
    seen = Counter()
    for seed in range(30):
        network, works = network_of(seed), []
        for engine in ("c", "legacy", "s370")[: 3 if seed < 12 else 1]:
            options = Options(pricing=pricing, engine=engine)
            method = Dtran(network, options, None)
            while (status := method.advance(10**6)) == PAUSED:
                pass
            if status != OPTIMAL:
                break
            if what == "weights":
                method.reweigh(changed(network, seed, what))
            else:
                method = Dtran(changed(network, seed, what), options, method.basis())
            method.record.set(stall_limit=stall_limit)
            began_unscaled = not method.record.get("scaling")
            status, cases = assert_theorem(method, pricing)
            seen += cases + Counter(rescaled=began_unscaled and method.record.get("scaling"))
            works.append((status, method.pivots, method.work().counts))
        if works:
            assert all(work == works[0] for work in works)
            assert_optimum(method, status)
    assert bool(seen["anchors"]) == (what == "costs")
    assert bool(seen["rescaled"]) == (stall_limit == 2)


def test_only_most_negative_can_raise_the_deficiency():
    def rises(pricing, seed):
        method = Dtran(network_of(seed, 20), Options(pricing=pricing, scaling=False), None)
        deficiencies = [method.record.call("deficiency")]
        while pivot_once(method) == PAUSED:
            deficiencies.append(method.record.call("deficiency"))
        return (np.diff(deficiencies) > 0).any()

    found = [any(rises(pricing, seed) for seed in range(250)) for pricing in PRICING_RULES]
    assert found == [False, True, False]
