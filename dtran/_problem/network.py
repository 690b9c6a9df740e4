"""A minimum-cost flow network, as the caller states it."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from .._base.errors import InputError
from .amounts import Amounts, by_edge, by_node, check_limits_agree, limit_view
from .arrays import Array, costs, indices, view
from .labels import Names, Side, axis, check_same_order


class NetworkData(NamedTuple):
    """What a Network holds, for the layers above."""

    nodes: Side
    balance: Amounts
    tail: Array
    head: Array
    cost: Array
    capacity: Amounts | None = None
    minimum: Amounts | None = None
    one_minimum: Array | None = None  # if one was given for all, since it follows the open arcs

    def arc_name(self, what: str, arc: int) -> str:
        ends = (self.nodes.name(int(end[arc])) for end in (self.tail, self.head))
        return "the {} of arc {} (from {} to {})".format(what, arc, *ends)

    def changed(
        self, balance: Any = None, cost: Any = None, capacity: Any = None, minimum: Any = None
    ) -> "NetworkData":
        """With whatever is not None replaced."""
        new = self
        if balance is not None:
            new = new._replace(balance=by_node(balance, "balance", self.nodes, is_signed=True))
            now, before = new.balance.values.size, self.balance.values.size
            if now != before:
                raise InputError(f"the network has {before} nodes, but the change has {now}")
        if cost is not None:
            given = view(cost, "cost")
            if not given.shape == self.tail.shape == self.head.shape:
                raise InputError(
                    "tail, head and cost need one entry for each arc, but their shapes are "
                    f"{self.tail.shape}, {self.head.shape} and {given.shape}"
                )
            new = new._replace(cost=costs(given, lambda at: self.arc_name("cost", at[0])))
        if minimum is not None:
            given = limit_view(minimum, "minimum")
            new = new._replace(one_minimum=None if given.ndim else given)
        elif cost is not None:
            minimum = self.one_minimum
        for what, limit in ("capacity", capacity), ("minimum", minimum):
            if limit is not None:
                is_signed = what == "minimum"
                amounts = by_edge(limit_view(limit, what), what, new.cost, self.arc_name, is_signed)
                new = new._replace(**{what: amounts})  # type: ignore[arg-type]
        check_limits_agree(new.capacity, new.minimum, new.cost, self.arc_name)
        return new


class Network:
    """Nodes that supply, need or pass on goods, and the arcs between them. It never changes.

    `balance` has a number for each node: a supply if positive, a demand if negative. Arc k runs
    from node tail[k] to node head[k], counted from 0, at cost[k] a unit; `inf` closes it. It
    carries at least `minimum` and at most `capacity`, each one number or one for each arc.
    A capacity of `inf` is no limit, and a negative minimum lets goods go backwards. Loops,
    parallel arcs and negative costs are fine.
    """

    def __init__(
        self,
        balance: Any,
        tail: Any,
        head: Any,
        cost: Any,
        capacity: Any = None,
        minimum: Any = None,
        *,
        names: Iterable[Hashable] | None = None,
    ) -> None:
        check_same_order(tail=tail, head=head, cost=cost, capacity=capacity, minimum=minimum)
        nodes = Side.of("node", names, axis(balance, 0))
        amounts = by_node(balance, "balance", nodes, is_signed=True)
        count = amounts.values.size
        tails = indices(tail, "tail", lambda at: f"the tail of arc {at[0]}", count, "nodes")
        heads = indices(head, "head", lambda at: f"the head of arc {at[0]}", count, "nodes")
        given = view(cost, "cost")
        self._data = NetworkData(nodes, amounts, tails, heads, given).changed(
            None, given, capacity, minimum
        )

    @property
    def balance(self) -> Array:
        return self._data.balance.values

    @property
    def tail(self) -> Array:
        return self._data.tail

    @property
    def head(self) -> Array:
        return self._data.head

    @property
    def cost(self) -> Array:
        return self._data.cost

    @property
    def capacity(self) -> Array | None:
        """By arc, or None if none was given. Among integers, 2**63 - 1 is no limit."""
        return self._data.capacity.values if self._data.capacity else None

    @property
    def minimum(self) -> Array | None:
        return self._data.minimum.values if self._data.minimum else None

    @property
    def nodes(self) -> int:
        return self.balance.size

    @property
    def names(self) -> Names | None:
        return self._data.nodes.names

    def __repr__(self) -> str:
        return f"<Network: {self.nodes} nodes, {self.cost.size} arcs>"


def network_data(network: Network) -> NetworkData:
    return network._data


def network_of(data: NetworkData) -> Network:
    network = Network.__new__(Network)
    network._data = data
    return network
