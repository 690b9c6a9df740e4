"""A program written against release 0.1.0 (commit 6751349), and files that it stored.

It uses public names alone, and passes on that commit. Add to the interface, but change nothing
here. Counts and estimates may get truer, so only their names and types are fixed. Every plan that
is compared is the only optimal one.
"""

import copy
import gzip
import io
import json
import math
import pickle
import subprocess
from importlib.metadata import entry_points
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.sparse import csr_array

import dtran
from dtran import emulate

SUPPLY, DEMAND, COST = [3, 2], [1, 4], [[4, 1], [2, 6]]
PLAN = [[0, 3], [1, 1]]

TABLE = "Mill,Köln,Graz,Supply\nNorth,4,1.5,3\nSouth,2,6,2\nDemand,1,4,\n"
SURPLUS = TABLE.replace("6,2", "6,9")
NO_PLAN = TABLE.replace("2,6", "2,")
MIN = (
    "p min 4 4\nn 1 3\nn 2 2\nn 3 -1\nn 4 -4\na 1 3 0 5 4\na 1 4 0 5 1\na 2 3 0 5 2\na 2 4 0 5 6\n"
)
EUROPEAN = TABLE.replace(",", ";").replace("1.5", "1,500").encode("cp1252")
READING = "--decimal", ",", "--encoding", "cp1252"

COUNTS = {
    "dtran": """roots_sought trees_priced vertices_priced negative_flows vertices_adjusted
        branch_vertices rising_vertices edges_scanned slacks_computed rising_sinks
        sink_edges_scanned sink_slacks_computed operation_1 operation_2 path_vertices stem_vertices
        edges_linked vertices_threaded phases vertices_weighed guarded_pivots""",
    "netflo": """groups_priced arcs_priced gains_bettered cycle_arcs flows_changed bound_switches
        thread_steps branch_vertices stem_vertices arcs_stored sort_steps vertices_hung arcs_tried
        guarded_pivots""",
    "fast": """coarse_pivots rounds edges_priced edges_listed branch_vertices edges_scanned
        full_ratio_tests path_vertices guarded_pivots""",
}
ESTIMATE = {"machine": str, "mips": float, "instructions": int, "fits": bool} | dict.fromkeys(
    ("seconds", "price_seconds", "ratio_seconds", "update_seconds", "other_seconds"), float
)
MACHINES = """nas-9050 ibm-3081 ibm-3081d ibm-3081k nas-9040 nas-9060 ibm-3033u ibm-370/168-3
    ibm-4341-2 ibm-370/158-3"""
OPTIONS = [
    {"method": "dtran", "pricing": "polynomial", "scaling": True, "engine": "c"},
    {"pricing": "most-negative", "engine": "legacy", "form": "standard"},
    {"pricing": "small-branch", "scaling": False, "engine": "s370"},
    {"method": "netflo", "unbalanced": True},
    {"method": "fast", "max_pivots": 99, "time_limit": 99.5},
]


def assert_shape(value, shape, path="the object"):
    """A shape is a type, a list of one shape, a dict of shapes, or keys in a string.

    Further keys are no break.
    """
    if isinstance(shape, str):
        shape = dict.fromkeys(shape.split(), object)
    if isinstance(shape, dict):
        for key, inner in shape.items():
            assert key in value, f"{path} has no {key}"
            assert_shape(value[key], inner, key)
    elif isinstance(shape, list):
        assert isinstance(value, list) and value, path
        for item in value:
            assert_shape(item, shape[0], path)
    else:
        assert isinstance(value, shape), path


def attributes(thing, names):
    return [getattr(thing, name) for name in names.split()]


def lists(thing, names):
    return [array.tolist() for array in attributes(thing, names)]


def run(*arguments, code=0, input=None):
    (script,) = entry_points(group="console_scripts", name="dtran")
    outcome = CliRunner().invoke(script.load(), [*map(str, arguments)], input)
    assert outcome.exit_code == code, outcome.output
    return outcome.stdout


def as_json(*arguments, **keywords):
    return json.loads(run(*arguments, "--json", **keywords))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_public_names():
    names = """Certificate CheckError Error Estimate InfeasibleError InputError LimitError Margin
        Problem Result Sensitivity Solver UnbalancedError check draw_forest generate read solve
        write"""
    emulated = "MACHINES Estimate Profile ProgramCheck Run SubsetError run"
    for module, released in (dtran, names), (emulate, emulated):
        assert set(released.split()) <= set(module.__all__)
        assert all(attributes(module, released))
    assert emulate.Estimate is dtran.Estimate
    assert dtran.__version__ in run("--version")


def test_a_problem():
    names = {"source_names": ["a", "b"], "sink_names": ["x", "y"]}
    edges = {"source": [0, 0, 1, 1], "sink": [0, 1, 0, 1], "cost": [4, 1, 2, 6]}
    for problem in (
        dtran.Problem(SUPPLY, DEMAND, COST, **names),
        dtran.Problem(supply=SUPPLY, demand=DEMAND, cost=COST, **names),
        dtran.Problem.from_edges(SUPPLY, DEMAND, *edges.values(), **names),
        dtran.Problem.from_edges(supply=SUPPLY, demand=DEMAND, **edges, **names),
    ):
        assert lists(problem, "supply demand source sink cost") == [SUPPLY, DEMAND, *edges.values()]
        assert attributes(problem, "shape source_names sink_names") == [
            (2, 2),
            ("a", "b"),
            ("x", "y"),
        ]
    assert dtran.Problem(SUPPLY, DEMAND, COST).source_names is None


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_a_result(options):
    result = dtran.solve(supply=SUPPLY, demand=DEMAND, cost=COST, **options)
    method, engine = options.get("method", "dtran"), options.get("engine", "c")
    assert isinstance(result, dtran.Result) and isinstance(result.problem, dtran.Problem)
    assert attributes(result, "objective method engine warm_start") == [11, method, engine, False]
    assert lists(result, "plan flow unshipped unmet") == [PLAN, [0, 3, 1, 1], [0, 0], [0, 0]]
    assert (result.u[:, None] + result.v).tolist() == [[-3, 1], [2, 6]]
    assert {type(n) for n in attributes(result, "objective pivots degenerate_pivots")} == {int}
    assert_shape(result.counts, dict.fromkeys(COUNTS[method].split(), int))
    assert pickle.loads(pickle.dumps(result)).plan.tolist() == PLAN


def test_other_kinds_of_data():
    assert dtran.solve(SUPPLY, DEMAND, csr_array(COST)).plan.toarray().tolist() == PLAN
    assert dtran.solve(SUPPLY, DEMAND, [[math.inf, 0.1], [0.2, 0.6]]).objective == 1.1
    assert dtran.solve(SUPPLY, DEMAND, np.ma.masked_equal(COST, 2)).objective == 18
    table = pd.DataFrame(COST, ["a", "b"], ["x", "y"])
    result = dtran.solve(pd.Series({"b": 2, "a": 3}), pd.Series({"x": 1, "y": 4}), table)
    assert (result.plan.loc["a", "y"], result.u["b"] + result.v["x"]) == (3, 2)
    assert dtran.solve([3, 9], DEMAND, COST, unbalanced=True).unshipped.tolist() == [0, 7]
    assert dtran.solve(SUPPLY, [1, 9], COST, unbalanced=True).unmet.tolist() == [0, 5]
    assert dtran.solve(SUPPLY, DEMAND, COST, form="cover").objective == 8


def test_a_solver():
    problem = dtran.generate("A-1")
    solver = dtran.Solver(problem=problem, max_pivots=1, time_limit=None)
    with pytest.raises(dtran.LimitError) as limit:
        solver.solve()
    assert limit.value.pivots == 1
    assert attributes(solver, "max_pivots time_limit problem") == [1, None, problem]
    solver.max_pivots, solver.time_limit = None, 99
    dtran.check(problem, solver.solve(progress=int))

    solver = dtran.Solver(dtran.Problem(SUPPLY, DEMAND, COST))
    solver.solve()
    twin = copy.copy(solver)
    result = solver.resolve(supply=[4, 2], demand=[2, 4], progress=int)
    assert (result.objective, result.warm_start, solver.problem.supply[0]) == (8, True, 4)
    assert solver.resolve(cost=[[4, 2], [2, 6]]).objective == 12
    assert twin.resolve(cost=[4, 1, 2, 7]).objective == 12


def test_sensitivity():
    sensitivity = dtran.solve(SUPPLY, DEMAND, COST).sensitivity()
    assert isinstance(sensitivity, dtran.Sensitivity) and sensitivity.degenerate is False
    assert sensitivity.u[1] + sensitivity.v[1] == 6
    assert lists(sensitivity, "reduced_cost cost_lower cost_upper") == [
        [7, 0, 0, 0],
        [-3, -math.inf, -math.inf, -1],
        [math.inf, 8, 9, math.inf],
    ]
    margin = sensitivity.more_goods(source=0, sink=0)
    assert margin == dtran.Margin(price=-3, more=1, less=1) == (-3, 1, 1)


def test_an_estimate():
    result = dtran.solve(SUPPLY, DEMAND, COST)
    estimate = result.estimate()
    assert isinstance(estimate, dtran.Estimate)
    assert_shape(vars(estimate), ESTIMATE)
    assert attributes(estimate, "machine mips fits") == ["nas-9050", 9, True]
    assert estimate.seconds == pytest.approx(estimate.instructions / 9e6)
    assert result.estimate(machine=2.5, opt=0).instructions > estimate.instructions
    for name in MACHINES.split():
        machine = emulate.MACHINES[name]
        assert result.estimate(name).mips == machine.mips
        assert machine.name == name and machine.source
    fields = {name: getattr(estimate, name) for name in ESTIMATE}
    assert dtran.Estimate(**fields).seconds == estimate.seconds


def test_a_check():
    problem = dtran.Problem(SUPPLY, DEMAND, COST)
    answer = SimpleNamespace(flow=[0, 3, 1, 1], u=[1, 6], v=[-4, 0], objective=11)
    certificate = dtran.check(problem=problem, result=answer, form="standard", unbalanced=False)
    assert certificate == dtran.Certificate(primal=11, dual=11) == (11, 11)
    answer.flow, answer.objective = [1, 2, 0, 2], 18
    with pytest.raises(dtran.CheckError):
        dtran.check(problem, answer)


def test_errors():
    for error in attributes(dtran, "CheckError InfeasibleError InputError LimitError"):
        assert issubclass(error, dtran.Error)
    assert issubclass(dtran.UnbalancedError, dtran.InputError)
    assert issubclass(dtran.InputError, ValueError)
    with pytest.raises(dtran.UnbalancedError):
        dtran.solve([3, 9], DEMAND, COST)
    with pytest.raises(dtran.InputError):
        dtran.solve(SUPPLY, DEMAND, COST, method="fast", pricing="polynomial")
    with pytest.raises(dtran.InfeasibleError) as caught:
        dtran.solve(SUPPLY, DEMAND, [[4, 1], [2, math.inf]])
    proofs = [["sinks", (0,), (1,), 3, 4], ["sources", (1,), (0,), 2, 1]]
    for error in (
        caught.value,
        pickle.loads(pickle.dumps(caught.value)),
        dtran.InfeasibleError("no plan", *proofs[1]),
    ):
        assert attributes(error, "side sources sinks supply demand") in proofs
    assert dtran.LimitError("stopped", pivots=4).pivots == 4


def test_a_generated_problem_and_a_drawing():
    problem = dtran.generate(type="A-2", seed=13502460)
    assert (problem.shape, problem.cost.size) == ((200, 200), 4025)
    sizes = {"sources": 4, "sinks": 5, "edges": 14, "supply": 30, "max_cost": 9}
    result = dtran.Solver(dtran.generate(**sizes, seed=7)).solve()
    assert result.objective == 112
    assert dtran.draw_forest(result=result, path="forest.svg").axes
    assert "<svg" in Path("forest.svg").read_text()

    flags = [word for name, n in sizes.items() for word in ("--" + name.replace("_", "-"), n)]
    run("generate", *flags, "--seed", 7, "--output", "made.min")
    assert as_json("solve", "made.min")["objective"] == 112
    run("generate", "A-2", "-o", "made.min")
    assert run("generate", "A-2") == Path("made.min").read_text()
    assert dtran.read("made.min").cost.tolist() == problem.cost.tolist()


def quotient(a, k):
    a[0] = a[0] // k
    return a[0]


def test_a_routine_of_the_users():
    numbers = [17]
    value, profile = outcome = emulate.run(quotient, numbers, 5, opt=0)
    assert isinstance(outcome, emulate.Run) and isinstance(profile, emulate.Profile)
    assert (value, numbers, profile.opt) == (3, [3], 0)
    assert attributes(outcome, "value profile") == [value, profile]
    assert profile.routines == {"quotient": profile.instructions} and profile.storage > 0
    assert sum(profile.opcodes.values()) == profile.instructions
    file, number, routine, text, count = line = profile.lines[0]
    assert attributes(line, "file number routine text instructions") == [*line]
    assert (file, routine) == (__file__, "quotient") and number and count
    assert profile.seconds(machine=1) == pytest.approx(9 * profile.seconds())
    assert text in profile.report(machine="ibm-3033u", lines=1)

    assert issubclass(emulate.ProgramCheck, ValueError)
    assert issubclass(emulate.SubsetError, ValueError)
    with pytest.raises(emulate.ProgramCheck):
        emulate.run(quotient, numbers, 0)
    with pytest.raises(emulate.SubsetError):
        emulate.run(attributes, 1, 2)


NUMBERED = (1, 2), (3, 4)
STORED = {
    "min": (MIN.encode(), NUMBERED, 11),
    "min, gzipped": (gzip.compress(MIN.encode()), NUMBERED, 11),
    "min, with capacities that cannot bind": (
        MIN.replace("3 0 5", "3 0 1").replace("4 0 5", "4 0 -1").replace("min 4", "min 9").encode(),
        NUMBERED,
        11,
    ),
    "asn": (b"p asn 4 3\nn 1\nn 2\na 1 3 5\na 1 4 2\na 2 4 1\n", NUMBERED, 6),
    "matrix text": (b"# a title\n2 2\n3 2\n1 4\ninf 1\n2 6\n", ((1, 2), (1, 2)), 11),
    **{
        kind: (content, (("North", "South"), ("Köln", "Graz")), 12.5)
        for kind, content in {
            "table": TABLE.encode(),
            "table, as Unicode text": TABLE.replace(",", "\t").encode("utf-16"),
            "table, European": TABLE.replace(",", ";").replace("1.5", "1,5 €").encode("utf-8-sig"),
            "table, turned": "Costs in May\n\n,Demand,North,South\nSupply,,3,2\n"
            "Köln,1,x,2\nGraz,4,1.5,6\n".encode(),
        }.items()
    },
}


@pytest.mark.parametrize(("content", "names", "objective"), STORED.values(), ids=STORED)
def test_a_stored_problem(content, names, objective):
    Path("stored").write_bytes(content)
    for source in "stored", Path("stored"), io.BytesIO(content):
        problem = dtran.read(path=source)
        assert type(problem) is dtran.Problem
        assert (problem.source_names, problem.sink_names) == names
        assert dtran.Solver(problem).solve().objective == objective


def test_capacities_that_cannot_bind_do_not_limit_a_re_solve():
    solver = dtran.Solver(dtran.read(io.StringIO(MIN)))
    assert solver.resolve(supply=[30, 20], demand=[10, 40]).objective == 110


CSV = (
    "\ufeffsource,sink,amount,unit_cost,cost\n"
    "North,Graz,3,1.5,4.5\nSouth,Köln,1,2,2\nSouth,Graz,1,6,6\n"
)
SAVED = {
    "plan.csv": CSV,
    "plan.tsv": CSV.replace(",", "\t"),
    "plan.sol": "s 12.5\nf 1 3 0\nf 1 4 3\nf 2 3 1\nf 2 4 1\n",
}
SUMMARY = {
    **{"status": str, "objective": float, "method": str, "engine": str, "pivots": int},
    **{"degenerate_pivots": int, "counts": COUNTS["dtran"], "unshipped": list, "unmet": list},
    "plan": ["source sink amount unit_cost cost"],
}


def test_what_is_saved_keeps_its_form():
    problem = dtran.read(io.BytesIO(EUROPEAN), encoding="cp1252", decimal=",")
    result = dtran.Solver(problem).solve()
    for name, text in SAVED.items():
        dtran.write(path=name + ".gz", what=result)
        run("solve", "-", "--output", name, input=TABLE)
        assert Path(name).read_bytes() == text.encode()
        assert gzip.decompress(Path(name + ".gz").read_bytes()) == text.encode()
    assert run("solve", "-", "-o", "-", input=TABLE) == CSV[1:]
    dtran.write("plan.json", result)
    assert_shape(json.loads(Path("plan.json").read_bytes()), SUMMARY)
    dtran.write("problem.min", dtran.Problem(SUPPLY, DEMAND, COST))
    assert Path("problem.min").read_text() == MIN


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_flags_of_solve(options):
    switches = {"scaling": ("--no-scaling", "--scaling"), "unbalanced": (None, "--unbalanced")}
    flags = [
        switches[name][value] if name in switches else f"--{name.replace('_', '-')}={value}"
        for name, value in options.items()
    ]
    printed = as_json("solve", "-", *flags, *READING, input=EUROPEAN)
    assert (printed["status"], printed["objective"]) == ("optimal", 12.5)
    assert ("estimate" in printed) == (options.get("method") != "fast")
    assert "12.5" in run("solve", "-", *flags, input=TABLE)


def test_the_json_of_solve():
    flags = "--unbalanced", "--sensitivity", "--trace", "--machine", "ibm-3033u", "--draw", "f.svg"
    printed = as_json("solve", "-", *flags, input=SURPLUS)
    sensitivity = {
        "degenerate": bool,
        "sources": ["source shadow_price"],
        "sinks": ["sink shadow_price"],
        "routes": ["source sink amount unit_cost reduced_cost cost_lower cost_upper"],
        "more_goods": ["source sink price more less"],
    }
    trace = ["pivot scale deficiency branch cut_from y size operation step new_root hung_from"]
    assert_shape(printed, SUMMARY | {"estimate": ESTIMATE, "sensitivity": sensitivity})
    assert_shape(printed["trace"], trace)
    assert printed["unshipped"] == [{"source": "South", "amount": 7}] and Path("f.svg").exists()
    printed = as_json("solve", "-", "--unbalanced", input=TABLE.replace("1,4,", "1,9,"))
    assert printed["unmet"] == [{"sink": "Graz", "amount": 5}]
    assert as_json("solve", "-", "--form", "cover", input=MIN)["objective"] == 8


def test_exit_codes():
    failure = {"objective": type(None), "method": str, "engine": str, "message": str}
    printed = as_json("solve", "-", input=NO_PLAN, code=1)
    assert_shape(printed, failure | {"proof": "side sources sinks supply demand"})
    assert printed["status"] == "infeasible"
    printed = as_json("solve", "-", "--max-pivots", 0, input=TABLE, code=3)
    assert_shape(printed, failure)
    assert (printed["status"], printed["pivots"]) == ("limit", 0)
    for arguments in ["-"], ["lost.min"], ["-", "--no-such-flag"]:
        assert run("solve", *arguments, "--json", input=SURPLUS, code=2) == ""
    assert "solve" in run("-h") and "--json" in run("solve", "--help")


def test_the_exit_code_of_an_interrupt(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(dtran.Solver, "solve", interrupted)
    run("solve", "-", input=TABLE, code=130)


def test_profile():
    flags = "--opt 0 --method dtran --pricing most-negative --no-scaling --unbalanced --machine 2"
    printed = as_json("profile", "-", *flags.split(), *READING, input=EUROPEAN)
    figures = "instructions share milliseconds"
    assert_shape(printed, "pivots machine instructions milliseconds storage_kb")
    assert_shape(
        printed, {f"{key}s": [f"{key} {figures}"] for key in ("step", "routine", "opcode")}
    )
    assert_shape(printed["lines"], [f"file line routine text {figures}"])
    assert [printed[key] for key in ("method", "objective", "opt", "mips")] == ["dtran", 12.5, 0, 2]
    run("profile", "-", "--form", "cover", "--scaling", "--lines", 2, "--plot", "p.svg", input=MIN)
    assert Path("p.svg").exists()
    assert as_json("profile", "-", "--method", "netflo", input=MIN)["objective"] == 11


CARDS = """\
        2        2        4        1        1        1
        1        3
        2        2
        1        1
        2        4
        1        1       40
        1        2       15
        2        1       20
        2        2       60
"""


def test_listings():
    flags = "--pricing", "most-negative", "--no-scaling", "--unbalanced"
    assert run("listing", "--cards", "-", *flags, *READING, input=EUROPEAN) == CARDS
    run("listing", "--cards", "-", "--scaling", "--output", "cards", input=MIN)
    assert Path("cards").exists()
    assert " BALR " in run("listing", "--assembly", "--method", "netflo", "--opt", 0)


@pytest.mark.external
@pytest.mark.parametrize("method", ["dtran", "netflo"])
def test_stored_cards(method, tool):
    run("listing", "--fortran", "--method", method, "--vertices", 9, "--edges", 9, "-o", "deck.f")
    subprocess.run([tool("gfortran"), "deck.f", "-o", "deck"], check=True)
    cards = CARDS if method == "dtran" else CARDS[:36] + CARDS[54:]  # without the rules
    done = subprocess.run(["./deck"], input=cards, capture_output=True, text=True, check=True)
    assert ["OPTIMUM", "125"] in [line.split() for line in done.stdout.splitlines()]


@pytest.mark.external
def test_reproduce():
    printed = as_json("reproduce", "--seed", 1, "--engine", "c", "--out", "report")
    errors = "mean worst worst_row"
    models = {"opt_2": float, "opt_0": float, "calibrated": errors, "naive": errors}
    claim = "claim measure method against types published ours standard_error measured verdict"
    timing = {
        **{"factor": float, "naive_seconds_per_pivot": float},
        **dict.fromkeys(("all", "dtran", "netflo"), models),
        "rows": ["method type fitted published opt_2 opt_0 calibrated naive measured"],
    }
    assert_shape(printed, {"seed": int, "netgen_seeds": [int], "engine": str, "claims": [claim]})
    assert_shape(printed["pivots"], {"all": errors, "independent": errors, "misses": list})
    assert_shape(printed, {"timing": timing, "rows": ["table method type cells"]})
    cells = """price_seconds ratio_seconds min_seconds max_seconds seconds sd_seconds pivots
        degenerate_pivots seconds_per_pivot"""
    shape = dict.fromkeys(cells.split(), "published ours standard_error ratio")
    assert_shape(printed["rows"][0]["cells"], shape)

    tables = "table-5.2 table-5.4 table-6.2 table-6.4 table-small-branch claims timing runs"
    for suffix, names in ("csv", tables), ("png", "agreement trees deficiency forest"):
        assert {path.stem for path in Path("report").glob(f"*.{suffix}")} >= set(names.split())
    assert Path("report/report.html").exists()
