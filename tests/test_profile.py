"""`dtran profile`, and users' own routines."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import dtran
from dtran._cli import main
from dtran.emulate import InstructionLimit, ProgramCheck, SubsetError, run

ROOT = Path(__file__).parents[1]
QUARRIES = str(ROOT / "examples" / "quarries.min")
MODULUS = 1000


def command(*arguments):
    return CliRunner().invoke(main, ["profile", *map(str, arguments)])


@pytest.mark.parametrize("method", ["dtran", "netflo"])
def test_the_parts_add_up_to_what_the_engine_executes(method):
    result = dtran.Solver(dtran.read(QUARRIES), method=method, engine="s370").solve()
    found = json.loads(command(QUARRIES, "--json", "--method", method, "--machine", 2).stdout)
    assert (found["objective"], found["pivots"]) == (result.objective, result.pivots)
    assert found["instructions"] == result.estimate().instructions
    assert found["milliseconds"] == pytest.approx(1000 * result.estimate(2).seconds)
    for rows in (found[key] for key in ("steps", "routines", "lines", "opcodes")):
        assert sum(row["instructions"] for row in rows) == found["instructions"]
        assert sum(row["share"] for row in rows) == pytest.approx(1)
    for line in found["lines"]:
        assert (ROOT / line["file"]).read_text().split("\n")[line["line"] - 1].strip() == line[
            "text"
        ]


@pytest.mark.parametrize("method", ["dtran", "netflo"])
def test_a_network_and_a_maximum(method, tmp_path):
    path = tmp_path / "network.min"
    path.write_text("p min 3 3\nn 1 4\nn 3 -4\na 1 2 1 3 2\na 2 3 0 9 1\na 1 3 0 2 5\n")
    for flags, objective in ([], 14), (["--maximize"], 16):
        found = json.loads(command(path, "--json", "--method", method, *flags).stdout)
        solver = dtran.Solver(dtran.read(path), method=method, engine="s370", maximize=bool(flags))
        assert (found["objective"], found["reduced"]) == (objective, method == "dtran")
        assert found["instructions"] == solver.solve().estimate().instructions


def test_text_and_plot(tmp_path):
    text = command(QUARRIES, "--opt", 0, "--lines", 3, "--plot", tmp_path / "p.SVG").stdout
    assert "instructions at OPT=0" in text
    assert "KB of storage" in text
    assert text.count(".py:") == 3
    assert "ratio_test" in (tmp_path / "p.SVG").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "fast"], "'fast' is not one of"),
        (["--method", "netflo", "--no-scaling"], "scaling belongs to method dtran"),
        (["--json", "--lines", 3], "--lines means nothing"),
        (["--plot", "profile.txt"], "end it in .png"),
        (["--plot", "no/such/folder.png"], "cannot write"),
    ],
)
def test_bad_options(arguments, message):
    outcome = command(QUARRIES, *arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr


def test_the_example(capsys):
    runpy.run_path(str(ROOT / "examples" / "heapsort.py"), run_name="__main__")
    assert "sift_down" in capsys.readouterr().out


def accumulate(to, values, n):
    for k in range(n):
        to[k] = values[k]
        if k > 0:
            to[k] += to[k - 1] + values[k - 1] % MODULUS
    return to[n - 1]


@pytest.mark.parametrize("opt", [2, 0])
def test_a_run_does_what_a_call_does(opt):
    values, expected = [5, 2007, 3, 9], [0] * 4
    to = np.zeros(8, np.int64)[::2]
    outcome = run(accumulate, to, tuple(values), np.int16(4), opt=opt)
    assert outcome.value == accumulate(expected, values, 4)
    assert to.tolist() == expected
    assert outcome.profile.seconds(1) == outcome.profile.instructions / 1e6

    twice = list(values)
    assert run(accumulate, twice, twice, 4, opt=opt).value == accumulate(values, values, 4)
    assert twice == values


def test_a_nested_routine_sees_constants_and_routines_around_it():
    factor = 3

    def scaled(n):
        return factor * n

    def total(a):
        a[0] = scaled(a[1])

    a = [0, 7]
    assert run(total, a).value is None
    assert a == [21, 7]


def arithmetic(a, x, y, case):
    a[0] = 1
    if case == 0:
        return x + y
    if case == 1:
        return x * y
    if case == 2:
        return x // y
    if case == 3:
        return abs(x)
    return a[x]


@pytest.mark.parametrize("opt", [2, 0])
@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ((2**31 - 1, 1, 0), r"`return x \+ y`: fixed-point overflow"),
        ((2**16, 2**15, 1), r"`return x \* y`: fixed-point overflow"),
        ((1, 0, 2), "division by zero"),
        ((-7, 2, 2), "negative number"),
        ((-(2**31), 0, 3), "overflow"),
        ((2, 0, 4), r"test_profile.py, line \d+: `return a\[x\]`: a subscript is outside"),
        ((-1, 0, 4), "a subscript is outside"),
        ((2**22, 0, 4), "a subscript is outside"),
        ((2**30, 0, 4), "overflow"),
    ],
)
def test_a_fault_names_its_line_and_changes_nothing(numbers, message, opt):
    a = [0, 0]
    with pytest.raises(ProgramCheck, match=message):
        run(arithmetic, a, *numbers, opt=opt)
    assert a == [0, 0]


def spin(n):
    while n != 0:
        n = -n


def test_a_limit_on_instructions_is_exact():
    needed = run(accumulate, [0] * 50, [1] * 50, 50).profile.instructions
    to = [0] * 50
    for limit in (0, needed // 2, needed - 1):
        with pytest.raises(InstructionLimit, match=f"more than {limit:,} instructions"):
            run(accumulate, to, [1] * 50, 50, max_instructions=limit)
    assert to == [0] * 50
    assert run(accumulate, to, [1] * 50, 50, max_instructions=needed).value == 99


def test_a_limit_stops_an_endless_routine_and_names_its_line():
    with pytest.raises(InstructionLimit, match=r"test_profile.py, line \d+: `while n != 0:`"):
        run(spin, 1, max_instructions=10**7)


@pytest.mark.parametrize("limit", [-1, 1e6, True, "9"])
def test_what_is_no_limit(limit):
    with pytest.raises(ValueError, match="max_instructions must be a whole number"):
        run(spin, 0, max_instructions=limit)


WHOLE = np.arange(4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0], [1]), r"accumulate\(to, values, n\) was given 2"),
        (([0], [1], 1.0), "`n` must be an integer"),
        (([0], [1], 2**31), "does not fit"),
        (([0], [1, 2**31], 1), r"`values\[1\]` is 2147483648"),
        (([0], np.ones(1), 1), r"`values\[0\]` must be an integer"),
        (([0], np.ones((1, 1), int), 1), "one-dimensional"),
        (([0], np.ma.array([1], mask=True), 1), r"`values\[0\]` must be an integer"),
        ((0, [1], 1), "`to` must be a list"),
        (((0,), [1], 1), "`to` cannot take"),
        ((np.zeros(1, np.int8), [300], 1), "`to` cannot take"),
        ((WHOLE[1:], WHOLE[:3], 1), "overlap"),
        (([0], np.zeros(2**22, np.int8), 1), "16 MiB"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        run(accumulate, *arguments)


@pytest.mark.parametrize("routine", [sorted, lambda n: n, eval("lambda n: n"), None])
def test_what_is_no_routine(routine):
    with pytest.raises(SubsetError):
        run(routine, 1)
