"""Random problems from NETGEN, the generator that the paper used."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ._base.errors import InputError
from ._base.limits import check_size
from ._base.native import ffi, lib, pointer, with_block
from ._problem.transportation import Problem

DEFAULT_SEED = 13502460  # NETGEN's own
LARGEST_SEED = 2**31 - 2
_LARGEST_WORD = 2**31 - 1
_BATCH = 1 << 18  # edges made between two chances to interrupt


class Recipe(NamedTuple):
    sources: int
    sinks: int
    edges: int
    supply: int
    max_cost: int


# Tables 5.1, 6.1 and 6.3.
TYPES = {
    "A-1": Recipe(100, 100, 2_000, 5_000, 100),
    "A-2": Recipe(200, 200, 4_000, 10_000, 100),
    "A-3": Recipe(400, 400, 6_000, 10_000, 100),
    "D-1": Recipe(50, 200, 8_000, 5_000, 1000),
    "D-2": Recipe(100, 200, 16_000, 10_000, 1000),
    "D-3": Recipe(150, 200, 24_000, 20_000, 1000),
    "S-1": Recipe(500, 1000, 5_000, 10_000, 1000),
    "S-2": Recipe(1000, 1000, 10_000, 20_000, 1000),
    "S-3": Recipe(1500, 1000, 15_000, 30_000, 1000),
}


def generate(
    type: str | None = None,
    *,
    seed: int = DEFAULT_SEED,
    sources: int | None = None,
    sinks: int | None = None,
    edges: int | None = None,
    supply: int | None = None,
    max_cost: int | None = None,
) -> Problem:
    """The problem that NETGEN makes from this seed, edge for edge. It is always feasible.

    Give one of the paper's types, "A-1" to "S-3", or all five sizes. `supply` is the total, and
    costs run from 1 to `max_cost`. If sources, sinks and supply are equal, it is an assignment
    problem. NETGEN only comes near the number of edges that is asked of it.

    >>> generate("A-2", seed=13502460)
    <Problem: 200 sources, 200 sinks, 4025 edges>
    """
    recipe = recipe_of(
        type, sources=sources, sinks=sinks, edges=edges, supply=supply, max_cost=max_cost
    )
    seed = _whole("seed", seed, LARGEST_SEED)
    batch = np.zeros((3, recipe.sinks + _BATCH), np.int32)
    arrays = dict(zip(("source", "sink", "cost"), map(pointer, batch), strict=True))
    settings = {"state": seed, "room": batch.shape[1], **arrays}
    netgen = ffi.new("netgen *", recipe._asdict() | settings)
    block = with_block(lib.netgen_place, netgen)
    made = []
    while netgen.sources_done < recipe.sources:
        if not lib.netgen_run(netgen):
            raise InputError(
                f"NETGEN would loop for ever at source {netgen.sources_done + 1}: {recipe.edges} "
                f"edges are too near the {recipe.sources * recipe.sinks} that are possible; "
                "ask for fewer, or try another seed"
            )
        made.append(batch[:, : netgen.filled].copy())
    weights = _copy(netgen.supplies, recipe.sources), _copy(netgen.demands, recipe.sinks)
    del block
    source, sink, cost = np.concatenate(made, axis=1)
    return Problem.from_edges(*weights, source - 1, sink - 1, cost)


def recipe_of(type: str | None, **sizes: int | None) -> Recipe:
    given = [name for name, value in sizes.items() if value is not None]
    if type is not None:
        if not isinstance(type, str) or type.upper() not in TYPES:
            raise InputError(f"unknown problem type {type!r}: use {', '.join(TYPES)}")
        if given:
            raise InputError(f"type {type} fixes {given[0]}: give a type or the sizes, not both")
        return TYPES[type.upper()]
    if missing := [name for name in Recipe._fields if name not in given]:
        raise InputError(f"give a type, A-1 to S-3, or every size; missing: {', '.join(missing)}")
    recipe = Recipe(**{name: _whole(name, size, _LARGEST_WORD) for name, size in sizes.items()})
    sources, sinks, edges, supply, _ = recipe
    check_size(sources + sinks, edges)
    if edges > sources * sinks:
        raise InputError(
            f"{sources} sources and {sinks} sinks allow {sources * sinks} edges, not {edges}"
        )
    if supply <= sources and not supply == sources == sinks:
        raise InputError(
            f"NETGEN needs a supply above the number of sources, {sources}, not {supply} "
            "(or, for an assignment problem, sources, sinks and supply all equal)"
        )
    return recipe


def _whole(name: str, value: Any, largest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= largest:
        raise InputError(f"{name} must be a whole number from 1 to {largest}, not {value!r}")
    return int(value)


def _copy(array: Any, length: int) -> Any:
    return np.frombuffer(ffi.buffer(array + 1, 4 * length), np.int32).astype(np.int64)
