"""Problems whose optima and pivots were found by other programs."""

import csv

import pytest
from support import reference_figures, solved

import dtran


@pytest.mark.parametrize("engine", ["c", "legacy"])
@pytest.mark.parametrize("rule", ["scaled", "unscaled"])
@pytest.mark.parametrize("name", ["A-1", "D-1", "S-1"])
def test_pivots_of_the_reference(shared, name, rule, engine):
    with (shared / "instances" / "reference.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["type"] == name)
    problem = dtran.read(shared / "instances" / f"{name}.min")
    result = solved(problem, scaling=rule == "scaled", engine=engine)
    expected = reference_figures(row, rule)
    assert [result.objective, result.pivots, result.degenerate_pivots] == expected
    assert result.counts["guarded_pivots"] == 0


@pytest.mark.parametrize("engine", ["c", "legacy"])
@pytest.mark.parametrize(("name", "optimum"), [("mnist_0", 30579383), ("mnist_2", 28361475)])
def test_image_problems(shared, name, optimum, engine):
    problem = dtran.read(shared / "instances" / f"{name}.min")
    assert solved(problem, engine=engine).objective == optimum
