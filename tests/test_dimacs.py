"""DIMACS files with limits and transshipment, read and written."""

import math
import re
import sys

import numpy as np
import pandas as pd
import pytest
from test_reading import ASN, EXAMPLES, MIN, SAVED, read

import dtran

NONE = sys.maxsize
# Parallel arcs, a loop, a negative cost, a capacity of 0, a lower bound, and an idle node.
NETWORK = (
    "p min 5 6\nn 1 4\nn 5 -4\n"
    "a 1 2 0 3 1\na 1 2 1 -1 5\na 2 2 0 2 -3\na 2 5 0 9 2\na 1 5 0 0 0\na 5 4 0 -1 7\n"
)


def fields(problem):
    ends = "balance tail head names"
    if isinstance(problem, dtran.Problem):
        ends = "supply demand source sink source_names sink_names"
    found = {name: getattr(problem, name) for name in f"{ends} cost capacity minimum".split()}
    return {name: None if v is None else np.asarray(v).tolist() for name, v in found.items()}


def written(problem, path):
    dtran.write(path / "problem.min", problem)
    return (path / "problem.min").read_text()


def test_a_network():
    assert fields(read(NETWORK)) == {
        "names": [1, 2, 3, 4, 5],
        "balance": [4, 0, 0, 0, -4],
        "tail": [0, 0, 1, 1, 0, 4],
        "head": [1, 1, 1, 4, 4, 3],
        "minimum": [0, 1, 0, 0, 0, 0],
        "capacity": [3, NONE, 2, 9, 0, NONE],
        "cost": [1, 5, -3, 2, 0, 7],
    }


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_however_a_network_was_saved(save):
    assert fields(read(save(NETWORK))) == fields(read(NETWORK))


@pytest.mark.parametrize(
    ("old", "new", "capacity", "minimum"),
    [
        ("2 4 0 7", "2 4 0 2", None, None),
        ("2 4 0 7", "2 4 0 inf", None, None),
        ("2 4 0 7", "2 4 0 1", [7, 7, 1], None),
        ("2 4 0 7", "2 4 0 0", [7, 7, 0], None),
        ("2 4 0 7", "2 4 1 -1", [7, 7, NONE], [0, 0, 1]),
        ("7 6\na 2 4 0 7", "-1 6\na 2 4 0.5 1.5", [7, math.inf, 1.5], [0, 0, 0.5]),
    ],
)
def test_a_problem_keeps_its_limits_if_any_can_bind(old, new, capacity, minimum):
    limits = {"capacity": capacity, "minimum": minimum}
    assert fields(read(MIN.replace(old, new))) == fields(read(MIN)) | limits


@pytest.mark.parametrize("arc", ["2 1", "4 3", "3 2", "2 2", "4 4"])
def test_a_node_that_sends_and_receives_makes_a_network(arc):
    network = read(MIN.replace("a 2 3", f"a {arc}"))
    assert (network.names, network.balance.tolist()) == ((1, 2, 3, 4), [4, 3, -5, -2])
    assert f"{network.tail[1] + 1} {network.head[1] + 1}" == arc


def test_a_negative_lower_bound_makes_a_network(tmp_path):
    for limits, minimum, capacity in ("-2 7", -2, 7), ("-2 -3", -2, NONE), ("-1.5 -3", -1.5, NONE):
        text = MIN.partition("\n")[2].replace("2 4 0 7", f"2 4 {limits}")
        network = read(text)
        assert (network.nodes, network.minimum[2], network.capacity[2]) == (4, minimum, capacity)
        assert written(network, tmp_path) == text


def test_nodes_counted_from_0(tmp_path):
    text = "p min 3 2\nn 0 4\nn 2 -4\na 0 1 0 9 1\na 1 2 0 9 1\n"
    assert (read(text).names, read(text).tail.tolist()) == ((0, 1, 2), [0, 1])
    assert written(read(text), tmp_path) == text
    for balance in [4, 0, -4], pd.Series([4, 0, -4]):
        network = dtran.Network(balance, [0, 1], [1, 2], [1, 1])
        assert read(written(network, tmp_path)).names == (1, 2, 3)


def test_a_header_alone_makes_no_great_network():
    assert read(NETWORK.replace("min 5", "min 20000000")).names == (1, 2, 4, 5)


@pytest.mark.parametrize(
    ("clean", "old", "new", "message"),
    [
        (NETWORK, "0 9 2", "10 9 2", "line 7: the lower bound is 10, which is above the capacity"),
        (NETWORK, "0 9 2", "-5 -1 2", "line 7: the capacity is -1, which is negative"),
        (NETWORK, "0 9 2", "inf inf 2", "line 7: the lower bound is inf, not a finite number"),
        (NETWORK, "0 9 2", "1 9 inf", "line 7: the lower bound is 1, but the cost inf closes"),
        (NETWORK, "0 9 2", "0 nan 2", "line 7: the capacity is 'nan', not a number"),
        (NETWORK, "a 2 5", "a 2 6", "line 7: the head is 6, out of range: the nodes are 1 to 5"),
        (NETWORK, "a 2 5", "a 0 5", "line 7: the tail is 0, out of range: the nodes are 1 to 5"),
        (ASN, "a 1 2", "a 4 2", "line 4: the tail is 4, but an arc must leave a node with an n"),
        (ASN, "a 1 2", "a 1 3", "line 4: the head is 3, but an arc must leave a node with an n"),
    ],
)
def test_a_fault_is_named_with_its_line(clean, old, new, message):
    with pytest.raises(dtran.InputError, match=re.escape(message)):
        read(clean.replace(old, new))


def test_a_file_comes_back_letter_for_letter(tmp_path):
    example = re.sub(r"(?m)^c.*\n", "", (EXAMPLES / "bakeries.min").read_text())
    for text in NETWORK, example, MIN.partition("\n")[2].replace("2 4 0 7", "2 4 0.5 1.5"):
        assert written(read(text), tmp_path) == text


@pytest.mark.parametrize("seed", range(24))
def test_limits_come_back_to_the_last_digit(seed, tmp_path):
    rng = np.random.default_rng(seed)
    unit, none = (1 / 3, math.inf) if seed % 2 else (2**54 + 1, NONE)
    minimum, room, cost = rng.integers([[0], [0], [-5]], 5, (3, 30)) * unit
    capacity = np.where(rng.random(30) < 0.3, none, minimum + room)
    limits = [{"capacity": capacity}, {"minimum": minimum}]
    limits = [*limits, limits[0] | limits[1]][seed % 3]
    amounts, names = rng.integers(1, 9, 6) * unit, (rng.permutation(6) + 1).tolist()
    ends = rng.integers(0, 3, (2, 30))
    sides = {"source_names": sorted(names[:3]), "sink_names": sorted(names[3:])}
    for problem in (
        dtran.Problem.from_edges(amounts[:3], amounts[3:], *ends, cost, **limits, **sides),
        dtran.Network(amounts - amounts[0], *ends, cost, **limits, names=range(1, 7)),
    ):
        assert fields(read(written(problem, tmp_path))) == fields(problem)


@pytest.mark.parametrize("name", ["problem.csv", "problem.tsv.gz", "problem.json", "problem.xlsx"])
def test_no_other_format_takes_a_network_or_limits(name, tmp_path):
    for problem in read(NETWORK), dtran.Problem([1], [1], [[1]], capacity=1):
        with pytest.raises(dtran.InputError, match="written as DIMACS"):
            dtran.write(tmp_path / name, problem)
    assert not list(tmp_path.iterdir())
