"""The problems that have a name or a number."""

from typing import NamedTuple

from .netgen import Inputs

DEFAULT_SEED = 13502460  # NETGEN's own


class Sizes(NamedTuple):
    """A transportation problem without capacities, whose costs start at 1."""

    sources: int
    sinks: int
    edges: int
    supply: int
    max_cost: int

    def inputs(self) -> Inputs:
        sources, sinks, edges, supply, max_cost = self
        return Inputs(DEFAULT_SEED, sources + sinks, sources, sinks, edges, 1, max_cost, supply)


# The paper's tables 5.1, 6.1 and 6.3.
TYPES = {
    "A-1": Sizes(100, 100, 2_000, 5_000, 100),
    "A-2": Sizes(200, 200, 4_000, 10_000, 100),
    "A-3": Sizes(400, 400, 6_000, 10_000, 100),
    "D-1": Sizes(50, 200, 8_000, 5_000, 1000),
    "D-2": Sizes(100, 200, 16_000, 10_000, 1000),
    "D-3": Sizes(150, 200, 24_000, 20_000, 1000),
    "S-1": Sizes(500, 1000, 5_000, 10_000, 1000),
    "S-2": Sizes(1000, 1000, 10_000, 20_000, 1000),
    "S-3": Sizes(1500, 1000, 15_000, 30_000, 1000),
}


def _bipartite(seed: int, **changes: int) -> Inputs:
    usual = Inputs(seed, 5000, 2500, 2500, 25_000, 1, 100, 250_000, 0, 0, 0, 100, 1, 1000)
    return usual._replace(**changes)


def _general(seed: int, ends: int = 500, **changes: int) -> Inputs:
    """With `ends` sources and as many sinks, all of which goods may pass through."""
    sides = "sources", "sinks", "transshipment_sources", "transshipment_sinks"
    return _bipartite(seed, **dict.fromkeys(sides, ends), **changes)


# Klingman and Mote's problems, whose inputs are published with GLPK.
NUMBERED = {
    101: _bipartite(13502460),
    102: _bipartite(4281922, supply=2_500_000),
    103: _bipartite(44820113, supply=6_250_000),
    104: _bipartite(13450451, min_cost=-100, max_cost=-1),
    105: _bipartite(14719436, min_cost=101, max_cost=200),
    106: _bipartite(17365786, arcs=12_500, supply=125_000),
    107: _bipartite(19540113, arcs=37_500, supply=375_000),
    108: _bipartite(19560313, arcs=50_000, supply=500_000),
    109: _bipartite(2403509, arcs=75_000, supply=750_000),
    110: _bipartite(92480414, arcs=12_500),
    111: _bipartite(4230140, arcs=37_500),
    112: _bipartite(10032490, arcs=50_000),
    113: _bipartite(17307474, arcs=75_000),
    114: _bipartite(4925114, sources=500, sinks=4500),
    115: _bipartite(19842704, sources=1500, sinks=3500),
    116: _bipartite(88392060, percent_capacitated=0),
    117: _bipartite(12904407, arcs=12_500, supply=125_000, percent_capacitated=0),
    118: _bipartite(11811811, arcs=37_500, supply=375_000, percent_capacitated=0),
    119: _bipartite(90023593, arcs=50_000, supply=500_000, percent_capacitated=0),
    120: _bipartite(93028922, arcs=75_000, supply=750_000, percent_capacitated=0),
    121: _general(72707401, ends=50),
    122: _general(93040771, ends=250),
    123: _general(70220611),
    124: _general(52774811, ends=1000),
    125: _general(22492311, ends=1500),
    126: _general(35269337, arcs=12_500, supply=125_000),
    127: _general(30140502, arcs=37_500, supply=375_000),
    128: _general(49205455, arcs=50_000, supply=500_000),
    129: _general(42958341, arcs=75_000, supply=750_000),
    130: _general(25440925, arcs=12_500),
    131: _general(75294924, arcs=37_500),
    132: _general(4463965, arcs=50_000),
    133: _general(13390427, arcs=75_000),
    134: _general(95250971, nodes=1000),
    135: _general(54830522, nodes=2500),
    136: _general(520593, nodes=7500),
    137: _general(52900925, nodes=10_000),
    138: _general(22603395, max_capacity=50),
    139: _general(55253099, max_capacity=250),
    140: _general(75357001, max_capacity=500),
    141: _general(10072459, max_capacity=2500),
    142: _general(55728492, max_capacity=5000),
    143: _general(593043, percent_capacitated=0),
    144: _general(94236572, max_cost=10),
    145: _general(94882955, max_cost=1000),
    146: _general(48489922, max_cost=10_000),
    147: _general(75578374, min_cost=-100, max_cost=-1),
    148: _general(44821152, min_cost=-50, max_cost=49),
    149: _general(45224103, min_cost=101, max_cost=200),
    150: _general(63491741, min_cost=1001, max_cost=1100),
}
