"""The study, run once through the command, and its arithmetic against NumPy and SciPy."""

import csv
import json
import re
import runpy
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import optimize, stats

import dtran
from dtran._cli import main
from dtran._study import words
from dtran._study.agreement import compare_pivots, compare_seconds
from dtran._study.claims import verdict
from dtran._study.emulated import emulate_all
from dtran._study.means import Mean, pooled, ratio
from dtran._study.models import compare_models, fit
from dtran._study.published import COLUMNS, PUBLISHED, TABLE_OF
from dtran._study.runs import LAST_SAMPLE, run_all, seeds_of, unwatched
from dtran._study.study import reproduce
from dtran.emulate.estimates import CALIBRATION

derived = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "study.py"))
STALE = "run python -m benchmarks.study"

KEYS = ["seed", "netgen_seeds", "engine", "claims", "pivots", "timing", "rows", "race"]


@pytest.fixture(scope="module")
def study():
    return reproduce()


@pytest.fixture(scope="module")
def cached(study):
    """With the emulator's counts as they were kept. One test sees that they are still true."""
    return derived["recorded"](study)


@pytest.fixture
def command(study, cached, monkeypatch):
    """Runs `dtran reproduce` on the study that is at hand, and notes what it asked for."""

    def run(*arguments):
        return CliRunner().invoke(main, ["reproduce", *map(str, arguments)])

    def at_hand(seed, engine, cache, _watch):
        run.asked.append((seed, engine))
        return cached if cache else study

    run.asked = []
    monkeypatch.setattr("dtran._cli.reproduce.reproduce", at_hand)
    return run


def runs_of_type(type, sample=0, engine="c", problems=10):
    def only(listed, _description):
        return [problem for problem in listed if problem[0] == type]

    runs = run_all(seeds_of(sample)[:problems], engine, only).runs
    return [replace(run, measured_seconds=0) for run in runs]


def read_csv(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_our_copy_of_the_published_figures(shared):
    theirs = read_csv(shared / "published.csv")
    assert len(theirs) == len(PUBLISHED) == 21
    for record in theirs:
        table, method, type, *figures = record.values()
        key = method.replace("_", "-"), type
        assert TABLE_OF[key] == table
        assert PUBLISHED[key] == {c: float(f) for c, f in zip(COLUMNS, figures, strict=True) if f}


def test_mean_pivots_are_near_the_papers(study):
    errors = [abs(row.cells["pivots"].ratio - 1) for row in study.rows if row.table]
    assert len(errors) == 21
    assert max(errors) <= 0.12 and np.mean(errors) <= 0.06
    assert study.pivots.all.mean == pytest.approx(np.mean(errors))
    assert study.pivots.misses == []


def test_a_row_that_misses_is_named(study, monkeypatch):
    monkeypatch.setitem(PUBLISHED["netflo", "S-2"], "pivots", 1000)
    pivots = compare_pivots(study.sample)
    assert pivots.misses == ["netflo S-2"]
    assert "netflo S-2" in words.details(replace(study, pivots=pivots))["Pivots"]


def test_every_method_reaches_the_same_optimum(study):
    assert len(study.sample.runs) == 240
    assert len({(run.type, run.seed, run.objective) for run in study.sample.runs}) == 90


def test_a_seed_gives_the_same_runs_and_another_gives_others(study):
    before = [replace(r, measured_seconds=0) for r in study.sample.runs if r.type == "D-1"]
    assert runs_of_type("D-1") == before
    assert not {r.objective for r in runs_of_type("D-1", 1)} & {r.objective for r in before}
    assert dtran.generate("A-1", seed=seeds_of(LAST_SAMPLE)[-1]).shape == (100, 100)


def test_the_other_engines_give_the_same_study():
    c, legacy, s370 = (runs_of_type("A-1", 0, e, problems=1) for e in ("c", "legacy", "s370"))
    assert legacy == c
    for modelled, executed in zip(c, s370, strict=True):
        assert (executed.pivots, executed.objective) == (modelled.pivots, modelled.objective)
        assert 0 < abs(executed.seconds / modelled.seconds - 1) < 0.05
        assert executed.opt_0_seconds > 1.3 * executed.seconds


def test_a_row_of_the_tables(study):
    results = [dtran.Solver(dtran.generate("D-1", seed=s)).solve() for s in seeds_of(0)]
    seconds, pivots = np.array([(r.estimate().seconds, r.pivots) for r in results]).T
    [cells] = [row.cells for row in study.rows if (row.method, row.type) == ("scaled", "D-1")]
    expected = {
        "price_seconds": np.mean([r.estimate().price_seconds for r in results]),
        "ratio_seconds": np.mean([r.estimate().ratio_seconds for r in results]),
        "min_seconds": seconds.min(),
        "max_seconds": seconds.max(),
        "seconds": seconds.mean(),
        "sd_seconds": seconds.std(ddof=1),
        "pivots": pivots.mean(),
        "degenerate_pivots": np.mean([r.degenerate_pivots for r in results]),
        "seconds_per_pivot": seconds.sum() / pivots.sum(),
    }
    assert {column: cell.ours for column, cell in cells.items()} == pytest.approx(expected)
    assert cells["seconds"].standard_error == pytest.approx(stats.sem(seconds))
    assert cells["seconds"].ratio == pytest.approx(seconds.mean() / 0.61)
    assert cells["price_seconds"].published is cells["price_seconds"].ratio is None


def test_the_error_of_a_pooled_ratio_is_its_spread_over_many_samples():
    rng = np.random.default_rng(0)
    below = rng.lognormal(0, 0.2, (500, 3, 10))
    above = 1.5 * below * rng.lognormal(0, 0.2, below.shape)
    samples = zip(above.tolist(), below.tolist(), strict=True)
    values, errors = np.array([pooled(list(map(ratio, *sample))) for sample in samples]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


@pytest.mark.parametrize(
    ("ours", "published", "is_more", "expected"),
    [
        (1.52, 1.5, None, "same size"),
        (1.54, 1.5, None, "same direction"),
        (0.90, 1.5, None, "contradicted"),
        (0.90, 0.5, None, "same direction"),
        (1.10, 0.5, None, "contradicted"),
        (1.10, None, True, "same direction"),
        (1.10, None, False, "contradicted"),
    ],
)
def test_the_rule_for_claims(ours, published, is_more, expected):
    assert verdict(Mean(ours, 0.01), published, is_more) == expected


def test_a_weak_verdict_is_named_as_such(study):
    def said(published, ours, error):
        judged = verdict(Mean(ours, error), published)
        figures = {"published": published, "ours": ours, "standard_error": error}
        claim = replace(study.claims[0], verdict=judged, **figures)
        text = words.weak_verdicts(replace(study, claims=[claim]))
        return [label for label in ("Within chance", "too noisy") if label in text]

    assert said(1.5, 1.5, 0.1) == said(1.1, 2.0, 0.1) == []
    assert said(1.1, 1.4, 0.15) == ["too noisy"]
    assert said(1.5, 1.01, 0.1) == ["Within chance"]


def test_the_papers_ratios_are_those_of_its_text(study):
    scaling, _, pivots, trees, _, _, heuristic, dense, sparse, _ = study.claims
    assert 0.5 <= scaling.published <= 0.7 and 1 < pivots.published < 1.1
    assert (trees.published, heuristic.published) == (None, 1.1)
    assert dense.published == pytest.approx(0.61 / 0.83) and 1.4 <= sparse.published <= 1.6
    assert scaling.ours < 0.8 and trees.ours > 1 and scaling.measured > 0


def test_the_calibrated_estimate_is_reported_as_it_falls(study):
    rows = [row for row in study.rows if row.table]
    is_a = np.array([row.type.startswith("A") for row in rows])
    published = np.array([row.cells["seconds"].published for row in rows])
    assert (is_a.sum(), (~is_a).sum()) == (9, 12)
    found = study.timing.all
    for column, errors in ("seconds", found.calibrated), ("pivots", found.naive):
        ratios = np.array([row.cells[column].ours for row in rows]) / published
        misses = abs(ratios[~is_a] / stats.gmean(ratios[is_a]) - 1)
        assert (errors.mean, abs(errors.worst)) == pytest.approx((misses.mean(), misses.max()))
    assert found.opt_2 == pytest.approx(stats.gmean([row.cells["seconds"].ratio for row in rows]))
    assert found.opt_2 < found.opt_0 and found.calibrated.mean < found.naive.mean
    assert found.calibrated.worst_row in words.details(study)["Seconds, one factor"]

    today = np.array([row.measured for row in study.timing.rows]) / published
    assert found.from_today.mean == pytest.approx(
        abs(today[~is_a] / stats.gmean(today[is_a]) - 1).mean()
    )


def test_how_near_the_published_seconds_we_come(cached):
    assert cached.timing.all.calibrated.mean < 0.12
    assert abs(cached.timing.netflo.calibrated.worst) < 0.10
    assert cached.timing.netflo_alone.mean < 0.06
    assert cached.cache.error < 0.09 and cached.cache.count_model_error < 0.03
    assert "contradicted" not in [claim.verdict for claim in cached.claims if claim.by_model]


def test_the_emulator_still_gives_the_counts_that_were_kept(cached):
    first = [r for r in cached.sample.runs if r.seed == seeds_of(0)[0] and r.type.endswith("1")]
    emulated = emulate_all(first, unwatched)
    assert len(emulated) == 14 and set(emulated) <= set(cached.emulated), STALE
    by_sources, by_sinks, _ = (run for run in emulated if run.type == "D-1")
    assert by_sinks.ratio_misses > 2 * by_sources.ratio_misses > 0
    with pytest.raises(AssertionError, match="does not repeat"):
        emulate_all([replace(first[0], pivots=1)], unwatched)


def test_the_calibration_is_not_stale(study):
    assert json.loads(CALIBRATION.read_bytes()) == derived["calibration"](study), STALE


@pytest.mark.parametrize("page", derived["PAGES"], ids=lambda page: page.name)
def test_the_manuals_figures_are_not_stale(cached, page):
    found = {m[2]: m[3] for m in derived["BLOCK"].finditer(page.read_text(encoding="utf-8"))}
    assert "finding" in found
    if "spread" in found:
        # Its first column is this sample's. One command writes them all.
        first = derived["spread"]([cached]).split("\n\n")[0].splitlines()
        assert all(map(str.startswith, found.pop("spread").splitlines(), first)), STALE
    expected = derived["blocks"](cached)
    assert found == {name: expected[name] for name in found}, STALE


def test_the_fit_finds_known_constants_and_agrees_with_scipy(cached):
    rows = [(n, misses, 80e-9 * n + 400e-9 * misses) for n, misses in [(1e6, 0), (2e6, 1e5)]]
    assert fit(rows, has_cache=True) == pytest.approx((80e-9, 400e-9))
    for model in cached.cache.models:
        counts = np.array([(row.instructions, row.misses * model.has_cache) for row in model.rows])
        published = np.array([row.published for row in model.rows])

        def misfit(nanoseconds, counts=counts, published=published):
            return np.log(counts[:9] @ nanoseconds / 1e9 / published[:9])

        best = optimize.least_squares(misfit, [100, 500], bounds=(0, np.inf), gtol=None).x
        errors = counts @ best / 1e9 / published - 1
        assert [row.error for row in model.rows] == pytest.approx(errors, abs=0.002)
        assert model.tested.mean == pytest.approx(abs(errors[9:]).mean(), abs=0.002)


def test_claims_about_time_are_judged_by_the_cache_model(study, cached):
    names = [model.name for model in cached.cache.models]
    assert names[0] == "cache, sources linked" and len(set(names)) == 4
    for plain, claim in zip(study.claims, cached.claims, strict=True):
        assert list(claim.by_model) == (names if "seconds" in claim.measure else [])
        assert claim.ours == (claim.by_model[names[0]] if claim.by_model else plain).ours
    for k, model in enumerate(cached.cache.models):
        seconds = {(row.method, row.type): row.seconds for row in model.rows}
        expected = [seconds["scaled", h.type] / seconds["netflo", h.type] for h in cached.race]
        assert [heat.by_model[names[k]] for heat in cached.race] == pytest.approx(expected)
    assert [round(h.published, 2) for h in cached.race] == [0.73, 1.0, 1.4, 1.08, 1.42, 1.6]


def test_no_published_d_or_s_time_reaches_any_estimate(study, cached, monkeypatch):
    for (_, type), figures in PUBLISHED.items():
        monkeypatch.setitem(figures, "seconds", figures["seconds"] * (1 if "A" in type else 7))
    for old, new in zip(study.timing.rows, compare_seconds(study.sample).rows, strict=True):
        assert replace(new, published=old.published) == old
    again = compare_models(cached.sample.runs, cached.emulated)
    for old, new in zip(cached.cache.models, again.models, strict=True):
        assert [row.seconds for row in old.rows] == [row.seconds for row in new.rows]


@pytest.mark.parametrize("flags", [[], ["--cache"]])
def test_the_terminal_has_the_tables_and_ends_with_the_finding(command, study, cached, flags):
    result = command(*flags)
    assert (result.exit_code, result.stderr, command.asked) == (0, "", [(0, "c")])
    assert all(f"Table {number}" in result.stdout for number in ("5.2", "5.4", "6.2", "6.4"))
    assert " ".join(result.stdout.split()).endswith(words.finding(cached if flags else study))
    assert ("under each model" in result.stdout) == bool(flags)


def test_the_brief_output_is_one_screen(command, cached, tmp_path):
    result = command("--cache", "--brief", "--out", tmp_path)
    lines = result.output.splitlines()
    assert len(lines) < 24 and max(map(len, lines[:-1])) <= 80  # with room for the prompt
    assert all(claim.claim in result.output for claim in cached.claims)
    assert "about 10% slower (noisy)" in result.output
    assert lines[-1] == f"The report is {tmp_path / 'report.html'}"
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(model.name in page for model in cached.cache.models)
    assert [len(read_csv(tmp_path / f"{name}.csv")) for name in ("models", "emulated")] == [84, 420]


def test_json_with_the_cache(command):
    found = json.loads(command("--cache", "--json").stdout)
    assert list(found) == [*KEYS, "cache"]
    tested = [row for row in found["cache"]["rows"] if not row["fitted"]]
    errors = [abs(row["seconds"] / row["published"] - 1) for row in tested]
    assert len(errors) == 12 and found["cache"]["error"] == pytest.approx(np.mean(errors))


def test_json_and_the_report(command, study, tmp_path):
    folder = tmp_path / "new" / "report"
    result = command("--json", "--seed", 3, "--engine", "s370", "--out", folder)
    assert (result.exit_code, command.asked) == (0, [(3, "s370")])
    found = json.loads(result.stdout)
    assert list(found) == KEYS
    assert found["rows"][0]["cells"]["pivots"]["published"] == 334

    page = unescape((folder / "report.html").read_text(encoding="utf-8"))
    assert re.findall(r'(?:src|href)="([^,"]*)', page) == ["data:image/png;base64"] * 5
    assert page.index(words.finding(study)) < page.index("<img") < page.index("<h2>")
    assert all(why in page for *_, why in words.EVIDENCE)
    assert [path.read_bytes()[1:4] for path in folder.glob("*.png")] == [b"PNG"] * 5

    cells = [cell for path in folder.glob("table-?.?.csv") for cell in read_csv(path)]
    written = {(c["method"], c["type"], c["column"]): c["published"] for c in cells}
    assert len(written) == 21 * 9
    assert float(written["netflo", "S-3", "degenerate_pivots"]) == 8866
    lengths = [len(read_csv(folder / f"{name}.csv")) for name in ("claims", "timing", "runs")]
    assert lengths == [10, 21, 240]


def test_bad_options_are_refused_before_the_run(command, tmp_path):
    (tmp_path / "file").write_text("mine")
    for arguments in ("--out", tmp_path / "file"), ("--out", ""), ("--seed", -1), ("--engine", "x"):
        assert command(*arguments).exit_code == 2
    assert command("--brief", "--json").exit_code == 2
    assert (command.asked, (tmp_path / "file").read_text()) == ([], "mine")
