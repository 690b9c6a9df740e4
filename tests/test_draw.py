"""The drawing of a forest shows the plan, and keeps the paper's colours."""

import pytest
from support import METHODS, solved

import dtran

NAMES = {"source_names": ["$\\oops^$", "Graz"], "sink_names": ["Lyon", "Oslo", "x" * 99]}
PROBLEM = dtran.Problem([7, 9], [5, 6, 3], [[4, 6, 9], [5, 3, 7]], **NAMES)


def drawn(result):
    """The vertices, which stand on whole levels, and the flows between them."""
    texts = dtran.draw_forest(result).axes[0].texts
    vertices = [text for text in texts if text.get_position()[1] % 1 == 0]
    return vertices, [text.get_text() for text in texts if text not in vertices]


@pytest.mark.parametrize("options", METHODS.values(), ids=METHODS)
def test_every_vertex_and_shipment_is_shown(options):
    result = dtran.Solver(PROBLEM, unbalanced=True, **options).solve()
    vertices, flows = drawn(result)
    names = {"s", "$\\oops^$", "Graz", "Lyon", "Oslo", "x" * 17 + "…", "(dummy)"}
    assert {vertex.get_text() for vertex in vertices} == names
    assert sorted(filter(None, map(int, flows))) == sorted([*result.flow[result.flow > 0], 2])


def test_the_dummy_has_the_shape_of_its_side():
    for supply, shape in (3, "Round"), (1, "Square"):
        vertices, _ = drawn(dtran.solve([supply], [2], [[1]], unbalanced=True))
        (dummy,) = (vertex for vertex in vertices if vertex.get_text() == "(dummy)")
        assert type(dummy.get_bbox_patch().get_boxstyle()).__name__ == shape


def test_roots_are_white_colours_alternate_and_nothing_overlaps():
    problem = dtran.generate(sources=20, sinks=30, edges=150, supply=60, max_cost=9)
    (_, *vertices), _ = drawn(solved(problem))
    for vertex in vertices:
        x, depth = vertex.get_position()
        assert vertex.get_bbox_patch().get_facecolor()[:3] == (depth % 2,) * 3
        beside = [v.get_position() for v in vertices if v is not vertex]
        assert all(abs(x - other) >= 1 for other, level in beside if level == depth)
    assert len(vertices) == 50


@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"PNG"), ("a.SVG", b"<svg"), ("a.pdf", b"PDF")]
)
def test_formats(tmp_path, name, mark):
    dtran.draw_forest(dtran.Solver(PROBLEM, unbalanced=True).solve(), tmp_path / name)
    assert mark in (tmp_path / name).read_bytes()[:400]


def test_an_empty_problem_is_the_super_vertex_alone():
    vertices, flows = drawn(dtran.solve([], [], []))
    assert ([vertex.get_text() for vertex in vertices], flows) == (["s"], [])


def test_refusals(tmp_path):
    with pytest.raises(dtran.InputError, match="room for 120 sources and sinks, not 200"):
        dtran.draw_forest(solved(dtran.generate("A-1")))
    with pytest.raises(dtran.InputError, match=r"end it in \.png"):
        dtran.draw_forest(dtran.solve([1], [1], [[1]]), tmp_path / "a.doc")
    with pytest.raises(dtran.InputError, match="takes a Result"):
        dtran.draw_forest(PROBLEM)
    assert not list(tmp_path.iterdir())
