"""NETGEN's fourteen inputs, and the call of the generator in csrc/netgen/."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._base.native import ffi, lib, pointer, with_block
from .._problem.arrays import Array

LARGEST_SEED = 2**31 - 2
_LARGEST_WORD = 2**31 - 1
_BATCH = 1 << 18  # arcs made between two chances to interrupt


class Inputs(NamedTuple):
    seed: int
    nodes: int
    sources: int
    sinks: int
    arcs: int
    min_cost: int
    max_cost: int
    supply: int
    transshipment_sources: int = 0
    transshipment_sinks: int = 0
    percent_max_cost: int = 0
    percent_capacitated: int = 0
    min_capacity: int = 0
    max_capacity: int = 0


class Output(NamedTuple):
    """Nodes count from 0."""

    balance: Array
    tail: Array
    head: Array
    cost: Array
    capacity: Array


def whole(name: str, value: Any, least: int = 1, most: int = _LARGEST_WORD) -> int:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def listed(numbers: str | Iterable[int]) -> Inputs:
    """The inputs in a list, or in a line of text. They are not yet checked."""
    values: list[Any] = [numbers]
    if isinstance(numbers, str):
        words = numbers.replace(",", " ").split()
        values = [int(word) if re.fullmatch(r"[+-]?[0-9]{1,20}", word) else word for word in words]
    elif isinstance(numbers, Iterable):
        values = list(numbers)
    if len(values) != len(Inputs._fields):
        raise InputError(f"NETGEN takes 14 numbers, not {len(values)}: {' '.join(Inputs._fields)}")
    return Inputs(*values)


def checked(given: Inputs) -> Inputs:
    """Inputs that NETGEN can work from, as Python's integers."""

    def within(name: str, least: int, most: int = _LARGEST_WORD) -> int:
        return whole(name, getattr(given, name), least, most)

    within("seed", 1, LARGEST_SEED)
    sources, sinks = within("sources", 1), within("sinks", 1)
    nodes = within("nodes", sources + sinks)
    check_size(nodes, within("arcs", 0), "nodes")
    within("max_cost", within("min_cost", -_LARGEST_WORD))
    passing = within("transshipment_sources", 0, sources) + within("transshipment_sinks", 0, sinks)
    within("percent_max_cost", 0, 100)
    least_capacity = within("min_capacity", 0)
    within("max_capacity", least_capacity if within("percent_capacitated", 0, 100) else 0)
    supply = within("supply", 1)
    is_assignment = supply == sources == sinks == nodes - sources and not passing
    if supply <= sources and not is_assignment:
        raise InputError(
            f"NETGEN needs a supply above the number of sources, {sources}, not {supply} "
            "(or, for an assignment problem, sources, sinks and supply all equal)"
        )
    return Inputs(*map(int, given))


def run(inputs: Inputs) -> Output:
    """What NETGEN makes of checked inputs."""
    batch = np.zeros((4, inputs.nodes + _BATCH), np.int32)
    arrays = dict(zip(Output._fields[1:], map(pointer, batch), strict=True))
    netgen = ffi.new("netgen *", inputs._asdict() | arrays | {"room": batch.shape[1]})
    block = with_block(lib.netgen_place, netgen)
    lib.netgen_start(netgen)
    made = []
    while netgen.tails_left:
        if not lib.netgen_run(netgen):
            raise InputError(
                f"NETGEN would loop for ever: {inputs.arcs} arcs are too near the most that "
                "these nodes can have; ask for fewer, or try another seed"
            )
        made.append(batch[:, : netgen.filled].copy())
    balance = np.frombuffer(ffi.buffer(netgen.balance + 1, 4 * inputs.nodes), np.int32)
    balance = balance.astype(np.int64)
    del block
    tail, head, cost, capacity = np.concatenate(made, axis=1)
    return Output(balance, tail - 1, head - 1, cost, capacity)
