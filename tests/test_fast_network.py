"""Method fast on general networks, in its own terms."""

from collections import Counter
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from integer_networks import (
    enlarged,
    highs,
    net_outflow,
    network_of,
    proved,
    random_network,
    with_amounts,
)

from dtran._base.limits import MAX_TOTAL, UNLIMITED
from dtran._methods.fast_network import FastNetwork
from dtran._methods.instances import NetworkBasis
from dtran._problem.options import Options
from dtran.legacy.status import INFEASIBLE, OPTIMAL, PAUSED, UNBOUNDED


def fast(network, start=None):
    return FastNetwork(network, Options(method="fast"), start)


def lattice(seed):
    """Long and thin, or square, with goods at a few nodes: deep trees, and sides that grow."""
    rng = np.random.default_rng(seed)
    node = np.arange(576).reshape([1, 2, 4, 24][seed % 4], -1)
    one, other = np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:])
    tail, head = np.append(one, other), np.append(other, one)
    cost = rng.integers(rng.choice([-2, 0, 1]), rng.choice([3, 100]), tail.size)
    capacity = rng.integers(rng.choice([0, 8, 20]), 40, tail.size)
    capacity[rng.random(tail.size) < rng.choice([0, 0.3])] = UNLIMITED
    balance = np.zeros(node.size, np.int64)
    for sign in 1, -1:
        ends = rng.integers(node.size, size=rng.choice([1, 3, 30]))
        np.add.at(balance, rng.choice(ends, 20), sign)
    return network_of(balance, tail, head, cost, capacity)


@pytest.mark.parametrize("stalls", [0, 1, 100])
def test_against_highs(stalls, monkeypatch):
    monkeypatch.setattr(FastNetwork, "stalls_per_node", stalls)
    statuses = Counter()
    for seed in range(stalls, stalls + 300):
        network = random_network(seed, largest=60 if seed % 7 == 0 else 9)
        method = fast(network)
        answer = proved(network, method)
        assert answer == highs(network)
        assert stalls or method.work().counts["guarded_pivots"] == method.pivots
        statuses[answer[0]] += 1
    assert min(statuses[status] for status in (OPTIMAL, INFEASIBLE, UNBOUNDED)) > 15


def test_deep_networks():
    statuses = Counter(proved(network := lattice(s), fast(network))[0] for s in range(400))
    assert min(statuses[status] for status in (OPTIMAL, INFEASIBLE, UNBOUNDED)) > 15


def test_ties_end_a_long_scan_early():
    rng = np.random.default_rng(0)
    network = network_of(np.zeros(6000), *rng.integers(6000, size=(2, 120_000)), 1, 2)
    flow = rng.integers(0, 3, network.arcs)
    network = replace(network, balance=net_outflow(network, flow).astype(np.int64))
    method = fast(network)
    assert proved(network, method)[0] == OPTIMAL
    counts = method.work().counts
    assert counts["edges_scanned"] < 16 * counts["branch_vertices"]  # a node has 20 to scan


def test_a_path_is_solved_by_the_start_and_mended_without_scanning_it_again_and_again():
    nodes = np.arange(5000)
    network = network_of((nodes == 0) * 7 - (nodes == 4999) * 7, nodes[:-1], nodes[1:], 2)
    cold = fast(network)
    assert (proved(network, cold), cold.pivots) == ((OPTIMAL, 14 * 4999), 0)
    useless = fast(network, NetworkBasis(network.minimum, 0 * nodes, nodes[:0]))
    assert proved(network, useless) == (OPTIMAL, 14 * 4999)
    assert useless.work().counts["branch_vertices"] < 3 * 5000


def test_one_long_step_fills_many_arcs():
    network = network_of([100, -100], [0] * 200, [1] * 200, np.arange(200), 1)
    method = fast(network)
    assert proved(network, method) == (OPTIMAL, sum(range(100)))
    assert (method.pivots, method.work().counts["bound_flips"]) == (1, 99)


@pytest.mark.parametrize("make", [random_network, lattice])
def test_chains_of_changes(make):
    for seed in range(100):
        rng, network = np.random.default_rng(seed), make(seed)
        method = fast(network)
        for step in range(8):
            status, _ = proved(network, method)
            if step % 3 == 1 and status == OPTIMAL:
                network = replace(network, cost=network.cost + rng.integers(-1, 3, network.arcs))
                method = fast(network, method.basis())
            else:
                old, network = network, deepcopy(with_amounts(network, rng))
                old.tail[:] = old.cost[:] = 0  # as if freed
                method.reweigh(network)


def test_an_optimum_needs_no_pivot_and_a_small_change_few():
    rng = np.random.default_rng(0)
    network = network_of(np.zeros(500), *rng.integers(500, size=(3, 4000)), 9)
    network = replace(network, balance=net_outflow(network, network.cost % 7).astype(np.int64))
    cold = fast(network)
    answer, pivots = proved(network, cold), cold.pivots
    warm = fast(network, cold.basis())
    assert (proved(network, warm), warm.pivots) == (answer, 0)
    network = replace(network, capacity=network.capacity + (np.arange(4000) < 20))
    cold.reweigh(network)
    assert proved(network, cold)[0] == OPTIMAL
    assert cold.work().warm_start and cold.pivots < pivots / 20


def test_any_hint_will_do():
    for seed in range(200):
        rng, network = np.random.default_rng(seed), random_network(seed)
        potential = rng.integers(-2, 3, network.nodes) * rng.choice([0, 1, 2**61])
        start = NetworkBasis(network.cost % 3, potential, np.flatnonzero(network.cost % 2 == 0))
        assert proved(network, fast(network, start)) == proved(network, fast(network))


@pytest.mark.parametrize("make", [random_network, lattice])
def test_numbers_at_the_limits(make):
    for seed in range(150):
        small = make(seed)
        large, factor = enlarged(small, MAX_TOTAL)
        status, optimum = proved(small, fast(small))
        assert proved(large, fast(large)) == (status, optimum and optimum * factor)


def test_instalments_make_the_same_pivots():
    for seed in range(30):
        network = lattice(seed)
        whole, parts = fast(network), fast(network)
        status, _ = proved(network, whole)
        limit = 0
        while (last := parts.advance(limit)) == PAUSED:
            assert parts.pivots == limit
            limit += 1
        assert (last, parts.work()) == (status, whole.work())
