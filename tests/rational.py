"""A referee in exact fractions: the flow problem as a linear program, by cancelling cycles."""

import math
from fractions import Fraction

import numpy as np

import dtran


def arcs_of(problem):
    """The balances, and each open arc as (tail, head, cost, minimum, capacity or None)."""
    if isinstance(problem, dtran.Network):
        balance, tail, head = problem.balance.tolist(), problem.tail, problem.head
    else:
        balance = problem.supply.tolist() + (-problem.demand).tolist()
        tail, head = problem.source, problem.sink + problem.shape[0]
    minimum = np.zeros(tail.size, int) if problem.minimum is None else problem.minimum
    capacity = np.full(tail.size, np.inf) if problem.capacity is None else problem.capacity
    columns = (column.tolist() for column in (tail, head, problem.cost, minimum, capacity))
    return [Fraction(b) for b in balance], [
        (t, h, Fraction(c), Fraction(low), None if top in (math.inf, 2**63 - 1) else Fraction(top))
        for t, h, c, low, top in zip(*columns, strict=True)
        if c != math.inf
    ]


def optimum(problem, maximize=False):
    """The best cost of shipping as much as can be, its sum of |cost| x flow, and the shortfall.

    The cost is -inf or inf if it has no bound. The shortfall is inf if minimums cannot be met.
    """
    balance, real = arcs_of(problem)
    sign, nodes = -1 if maximize else 1, len(balance)
    source, sink, spare = nodes, nodes + 1, nodes + 2
    # Costs are compared in turn: what the minimums lack, what is not shipped, and the true cost.
    arcs = [[t, h, (0, 0, sign * c), low, top, low] for t, h, c, low, top in real]
    for v, b in enumerate(balance):
        arcs.append([source, v, (0, 0, 0), 0, b, 0] if b > 0 else [v, sink, (0, 0, 0), 0, -b, 0])
    arcs.append(shipped := [sink, source, (0, -1, 0), 0, None, 0])
    lacking = [
        arc
        for t, h, _, low, _ in real
        if low
        for arc in (
            ([spare, t, (1, 0, 0), 0, low, low], [h, spare, (1, 0, 0), 0, low, low])
            if low > 0
            else ([t, spare, (1, 0, 0), 0, -low, -low], [spare, h, (1, 0, 0), 0, -low, -low])
        )
    ]
    arcs += lacking
    is_bounded = _cancel_cycles(arcs, nodes + 3)
    if not is_bounded:
        for arc in arcs:
            arc[2] = (*arc[2][:2], 0)
        _cancel_cycles(arcs, nodes + 3)
    total = min(sum(b for b in balance if b > 0), -sum(b for b in balance if b < 0))
    shortfall = math.inf if any(arc[5] for arc in lacking) else total - shipped[5]
    parts = [c * arc[5] for (_, _, c, _, _), arc in zip(real, arcs, strict=False)]
    return sum(parts) if is_bounded else -sign * math.inf, sum(map(abs, parts)), shortfall


def _cancel_cycles(arcs, nodes):
    while cycle := _negative_cycle(arcs, nodes):
        rooms = [
            arc[5] - arc[3] if way < 0 else arc[4] - arc[5]
            for arc, way in cycle
            if way < 0 or arc[4] is not None
        ]
        if not rooms:
            return False
        for arc, way in cycle:
            arc[5] += way * min(rooms)
    return True


def _negative_cycle(arcs, nodes):
    moves = [(a[0], a[1], a[2], a, 1) for a in arcs if a[4] is None or a[5] < a[4]]
    moves += [(a[1], a[0], tuple(-c for c in a[2]), a, -1) for a in arcs if a[5] > a[3]]
    distance, last = [(0, 0, 0)] * nodes, [None] * nodes
    for _ in range(nodes):
        node = None
        for move in moves:
            start, end, cost, *_ = move
            through = tuple(d + c for d, c in zip(distance[start], cost, strict=True))
            if through < distance[end]:
                distance[end], last[end], node = through, move, end
        if node is None:
            return None
    for _ in range(nodes):
        node = last[node][0]
    cycle = [last[node]]
    while cycle[-1][0] != node:
        cycle.append(last[cycle[-1][0]])
    return [move[3:] for move in cycle]
