"""Seeded networks in a method's own terms, and a referee for whatever a method says of them."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from dtran._base.limits import UNLIMITED, max_cost
from dtran._methods.instances import IntegerNetwork
from dtran.legacy.status import INFEASIBLE, OPTIMAL, PAUSED, UNBOUNDED


def network_of(balance, tail, head, cost, capacity=UNLIMITED, minimum=0):
    by_arc = (np.broadcast_to(np.int64(a), len(tail)).copy() for a in (cost, capacity, minimum))
    return IntegerNetwork(np.array(balance, np.int64), np.int32(tail), np.int32(head), *by_arc)


def with_amounts(network, rng):
    """New balances and bounds. Most admit a flow, and some miss by a little."""
    top = rng.choice([2, 5, 100])
    flow = rng.integers(0, top, network.arcs) * (rng.random(network.arcs) < rng.choice([0.3, 1]))
    minimum = rng.integers(0, flow + 1) * (rng.random(network.arcs) < rng.choice([0, 0.3]))
    capacity = flow + rng.integers(0, rng.choice([1, top, 20 * top]), network.arcs)
    capacity[rng.random(network.arcs) < rng.choice([0, 0.1, 0.5, 1])] = UNLIMITED
    balance = net_outflow(network, flow).astype(np.int64)
    if rng.random() < 0.3:
        np.add.at(balance, rng.integers(network.nodes, size=2), [top, -top])
    return replace(network, balance=balance, capacity=capacity, minimum=minimum)


def random_network(seed, largest=9):
    """With loops and parallel arcs. By turns general, bipartite and without a cycle."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(1, largest + 1))
    tail, head = rng.integers(nodes, size=(2, rng.integers(rng.choice([2, 6]) * nodes)))
    if seed % 5 == 0 and nodes > 1:
        tail, head = tail // 2 * 2 % (nodes - 1), head | 1
        head = np.minimum(head, nodes - 1 - nodes % 2)
    elif seed % 5 == 1:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)
    low, high = [(0, 1), (0, 3), (1, 100), (-1, 4), (-50, 50)][rng.integers(5)]
    cost = rng.integers(low, high, tail.size)
    if seed % 4 == 0:  # the same cycles, of cost 0 among them, behind costs of either sign
        height = rng.integers(0, 9, nodes)
        cost += height[tail] - height[head]
    return with_amounts(network_of(np.zeros(nodes), tail, head, cost), rng)


def enlarged(network, total):
    """With amounts that add up to nearly `total` and the largest costs; and the cost's factor."""
    is_limited = network.capacity < UNLIMITED
    amounts = network.balance.clip(0), network.minimum, network.capacity[is_limited]
    unit = total // max(sum(int(a.sum()) for a in amounts), 1)
    limit = max_cost(2 * network.nodes + int(is_limited.sum()))
    price = limit // int(abs(network.cost).max(initial=1))
    large = replace(
        network,
        balance=network.balance * unit,
        minimum=network.minimum * unit,
        capacity=np.where(is_limited, network.capacity * is_limited * unit, UNLIMITED),
        cost=network.cost * price,
    )
    return large, unit * price


def net_outflow(network, flow):
    net = np.zeros(network.nodes, object)
    np.add.at(net, network.tail, flow.astype(object))
    np.subtract.at(net, network.head, flow.astype(object))
    return net


def highs(network):
    """The status by HiGHS, and the optimum if there is one."""
    arcs = np.arange(network.arcs)
    ends = np.append(network.tail, network.head), np.tile(arcs, 2)
    matrix = coo_array((np.repeat([1, -1], arcs.size), ends), (network.nodes, arcs.size + 1))
    upper = np.where(network.capacity == UNLIMITED, np.inf, network.capacity)
    bounds = [*zip(network.minimum, upper, strict=True), (0, 0)]
    rows = {"A_eq": matrix, "b_eq": network.balance, "bounds": bounds}
    answer = linprog(np.append(network.cost, 0), **rows)
    if answer.status == 0:
        return OPTIMAL, round(answer.fun)
    return UNBOUNDED if linprog(np.zeros(arcs.size + 1), **rows).status == 0 else INFEASIBLE, None


def proved(network, method):
    """Run the method to its end and check its proof exactly. Returns what `highs` does."""
    while (status := method.advance(UNLIMITED)) == PAUSED:
        pass
    if status == OPTIMAL:
        return status, assert_optimum(network, method.basis())
    if status == INFEASIBLE:
        assert_cut(network, method.shortage())
    else:
        assert status == UNBOUNDED
        assert_cycle(network, method.cycle())
    return status, None


def assert_optimum(network, basis):
    flow, potential, basic = basis.flow, basis.potential.astype(object), basis.basic
    assert (network.minimum <= flow).all() and (flow <= network.capacity).all()
    assert (net_outflow(network, flow) == network.balance).all()
    reduced = network.cost - potential[network.tail] + potential[network.head]
    assert (reduced[flow < network.capacity] >= 0).all()
    assert (reduced[flow > network.minimum] <= 0).all()
    assert not reduced[basic].any()
    assert np.delete((flow == network.minimum) | (flow == network.capacity), basic).all()
    ends = network.tail[basic], network.head[basic]
    forest = coo_array((np.ones(basic.size), ends), (network.nodes, network.nodes))
    assert connected_components(forest, directed=False)[0] == network.nodes - basic.size
    return int(network.cost.astype(object) @ flow.astype(object))


def assert_cut(network, nodes):
    has_tail, has_head = np.isin(network.tail, nodes), np.isin(network.head, nodes)
    assert len(set(nodes)) == len(nodes)
    need = -network.balance[nodes].sum() + network.minimum[has_tail & ~has_head].sum()
    assert int(need) > sum(network.capacity[has_head & ~has_tail].tolist())


def assert_cycle(network, arcs):
    assert (network.head[arcs] == np.roll(network.tail[arcs], -1)).all()
    assert len(set(network.tail[arcs])) == len(arcs)
    assert (network.capacity[arcs] == UNLIMITED).all() and network.cost[arcs].sum() < 0
