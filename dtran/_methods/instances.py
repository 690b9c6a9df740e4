"""What a method is given and what it hands back. All of it is in integers, and never changes."""

from dataclasses import dataclass

import numpy as np

from .._problem.arrays import Array
from .._problem.routes import Routes


@dataclass(eq=False)
class Transport:
    """A problem within the kernels' limits, and balanced unless it is a cover.

    Vertices count from 0, with the sinks after the sources. In `routes` each side counts from 0.
    """

    routes: Routes
    weight: Array
    is_cover: bool = False

    @property
    def sources(self) -> int:
        return self.routes.shape[0]

    @property
    def vertices(self) -> int:
        return len(self.weight)

    @property
    def edges(self) -> int:
        return len(self.routes.cost)

    @property
    def fits_32_bits(self) -> bool:
        """Whether the period programs can solve it in the words of a System/370."""
        least, most = self.routes.cost_range
        spread: int = max(most, 0) - min(least, 0)
        return (2 * self.vertices + 2) * spread < 2**30 - 1 and int(self.weight.sum()) < 2**31


@dataclass(eq=False)
class Basis:
    """A forest, by vertex: the edge to its predecessor (-1 at a root), and that edge's flow.

    The duals are feasible, and tight on those edges. They may still hold K.
    """

    edge: Array
    flow: Array
    dual: Array

    @property
    def shipments(self) -> tuple[Array, Array]:
        """The edges that carry something, and their flows."""
        used = ((self.edge >= 0) & (self.flow > 0)).nonzero()
        return self.edge[used], self.flow[used]

    def parents(self, network: Transport) -> Array:
        """Each vertex's predecessor. The super vertex is `network.vertices`."""
        parent = np.full(network.vertices, network.vertices)
        children = np.flatnonzero(self.edge >= 0)
        source, sink = network.routes.ends_of(self.edge[children])
        parent[children] = source + sink + network.sources - children
        return parent


@dataclass(frozen=True, eq=False)
class IntegerNetwork:
    """A general network whose balances add up to 0. It may have loops and parallel arcs.

    Nodes count from 0, in int32; all else is int64, and 0 <= minimum <= capacity. No |cost| is
    above `max_cost(nodes + limited arcs + nodes)`, where a limited arc has a capacity. Supplies,
    minimums and capacities add up to at most MAX_TOTAL.
    """

    balance: Array
    tail: Array
    head: Array
    cost: Array
    capacity: Array
    minimum: Array

    @property
    def nodes(self) -> int:
        return len(self.balance)

    @property
    def arcs(self) -> int:
        return len(self.cost)


@dataclass(frozen=True, eq=False)
class NetworkBasis:
    """An optimum of a network. `basic` lists the arcs of a forest; all others are at a bound.

    An arc's reduced cost is cost - potential[tail] + potential[head]. It is 0 on the forest, not
    negative below capacity, and not positive above the minimum. Potentials may still hold K.
    """

    flow: Array
    potential: Array
    basic: Array
