"""General networks through the reduction to a transportation problem."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from integer_networks import enlarged, highs, network_of, proved, random_network, with_amounts

import dtran
from dtran._base.limits import UNLIMITED
from dtran._exact.reduction import Reduced, safe_total
from dtran._problem.options import Options
from dtran.legacy.status import INFEASIBLE, OPTIMAL, UNBOUNDED

WAYS = [Options(), Options(method="fast"), Options(pricing="most-negative", scaling=False)]


def reduced(network):
    return Reduced(network, Options(), None)


def test_against_highs():
    statuses = Counter()
    for seed in range(600):
        network = random_network(seed, largest=40 if seed % 7 == 0 else 9)
        expected = highs(network)
        statuses[expected[0]] += 1
        for options in WAYS:
            assert proved(network, Reduced(network, options, None)) == expected
    assert min(statuses[status] for status in (OPTIMAL, INFEASIBLE, UNBOUNDED)) > 30


@pytest.mark.parametrize("engine", ["legacy", "s370"])
def test_the_engines_agree(engine):
    for seed in range(20):
        network = random_network(seed)
        ours, theirs = reduced(network), Reduced(network, Options(engine=engine), None)
        assert (proved(network, ours), ours.pivots) == (proved(network, theirs), theirs.pivots)


@pytest.mark.parametrize("options", WAYS[:2])
def test_chains_of_changes(options):
    for seed in range(80):
        rng, network = np.random.default_rng(seed), random_network(seed, largest=15)
        method = Reduced(network, options, None)
        for step in range(6):
            status, optimum = proved(network, method)
            assert (status, optimum) == proved(network, reduced(network))
            if step % 2 and status == OPTIMAL:
                network = replace(network, cost=network.cost + rng.integers(-1, 3, network.arcs))
                method = Reduced(network, options, method.basis())
            else:
                network = with_amounts(network, rng)
                method.reweigh(network)


@pytest.mark.parametrize("options", WAYS[:2])
def test_a_start_from_the_optimum_saves_most_pivots(options):
    cold = warm = 0
    for seed in range(40):
        network = random_network(seed, largest=60)
        first = Reduced(network, options, None)
        if (answer := proved(network, first))[0] == OPTIMAL:
            second = Reduced(network, options, first.basis())
            assert proved(network, second) == answer
            cold, warm = cold + first.pivots, warm + second.pivots
    assert warm < cold / 4


def test_new_amounts_keep_the_kernel():
    network = network_of([5, 0, -5], [0, 1, 0], [1, 2, 2], [1, 1, 5], [3, 4, UNLIMITED])
    method = reduced(network)
    assert proved(network, method) == (OPTIMAL, 16)
    kernel = method.method
    network = replace(network, capacity=np.array([2, 4, UNLIMITED]))
    method.reweigh(network)
    assert proved(network, method) == (OPTIMAL, 19)
    assert method.method is kernel and method.is_reduced


@pytest.mark.parametrize("capacity", [UNLIMITED, [1, 3, 2, 1]])
def test_a_transportation_problem_reduces_to_itself(capacity):
    supply, demand, source, sink = [3, 0, 2], [1, 0, 4], [0, 0, 2, 2], [0, 2, 2, 0]
    network = network_of([3, 0, 2, -1, 0, -4], source, np.add(sink, 3), [4, -1, 6, 2], capacity)
    method = reduced(network)
    routes = method.transport.routes
    assert not method.is_reduced
    assert method.transport.weight.tolist() == supply + demand
    assert (routes.source.tolist(), routes.sink.tolist()) == (source, sink)
    assert proved(network, method) == (OPTIMAL, 5)


def test_only_a_capacity_that_may_bind_gets_a_sink():
    network = network_of([5, 0, 0, -5], [0, 1, 1, 2], [1, 2, 2, 3], 1, [5, 5, 4, 9])
    assert reduced(network).layout.limited.tolist() == [2]


@pytest.mark.parametrize("options", WAYS)
def test_flow_round_cycles_of_cost_0_is_taken_out(options):
    for seed in range(40):
        network = random_network(seed, largest=30)
        network = replace(network, cost=0 * network.cost, capacity=network.capacity | UNLIMITED)
        assert proved(network, Reduced(network, options, None))[0] != UNBOUNDED


@pytest.mark.parametrize("options", WAYS[:2])
def test_numbers_at_the_limits(options):
    for seed in range(150):
        small = random_network(seed)
        large, factor = enlarged(small, safe_total(small.nodes))
        status, optimum = proved(small, reduced(small))
        expected = status, optimum and optimum * factor
        assert proved(large, Reduced(large, options, None)) == expected


def test_buffers_that_would_overflow_are_refused():
    network = network_of([2**60, 0, 0, -(2**60)], [0, 1, 2], [1, 2, 3], 1)
    with pytest.raises(dtran.InputError, match=r"would overflow.*each of 2 nodes"):
        reduced(network)
