"""Costs that depend on direction, against SciPy's directed search."""
from pathlib import Path

import numpy as np
import pytest
from graphs import cost_distance, graph_of
from routes import ends, patchy, refusal, route, routes
from stats_support import figures, through
from support import NORTH, ROOT, WEST, at, read_raster, run, write_layer, write_raster

TEMPLATES = ROOT / "scripts" / "templates"
A, B = (4, 50), (145, 40)
TABLE = "--dem", "dem.tif", "--grade-table", "grades.csv"
ROWS, COLUMNS = np.indices((100, 150))
HEIGHTS = (30 * np.sin(ROWS / 11) * np.cos(COLUMNS / 13) - COLUMNS * 0.7).astype(np.float32)


def walking(ground, run, rise):
    """GRASS r.walk, as its manual gives it."""
    return ground + 0.72 * run + rise * np.select([rise >= 0, rise / run < -0.2125], [6, -1.9998],
                                                  1.9998)


def by_our_table(ground, run, rise):
    grade = 100 * rise / run
    price = np.where(grade < 5, ground * np.interp(grade, [-25, 5], [0.4, 1]),
                     ground * np.interp(grade, [5, 20], [1.5, 3]) + run * (grade - 5) / 5)
    return np.where((grade >= -25) & (grade <= 20), price, np.inf)


@pytest.fixture
def graph():
    write_raster("cost.tif", patchy(3, lakes=False))
    write_raster("dem.tif", HEIGHTS)
    Path("grades.csv").write_text("grade,factor,add\n-25,0.4,0\n5,1,0\n5,1.5,0\n20,3,3\n")
    return graph_of(read_raster("cost.tif"), by_our_table, HEIGHTS)


def test_the_r_walk_table_on_oblong_cells():
    transform = WEST, 10, 0, NORTH, 0, -4
    write_raster("cost.tif", patchy(2), transform=transform)
    write_raster("dem.tif", HEIGHTS, transform=transform)
    run("dijkstra", "cost.tif", "--from", f"{WEST + 45},{NORTH - 202}", "--dem", "dem.tif",
        "--grade-table", TEMPLATES / "grades-r-walk.csv", "--accumulated", "total.tif")
    expected = cost_distance(graph_of(read_raster("cost.tif"), walking, HEIGHTS, (10, 4)),
                             HEIGHTS.shape, A)
    found = read_raster("total.tif")
    assert np.where(np.isfinite(found), found, np.inf) == pytest.approx(expected, rel=1e-9)


def test_the_tobler_table_follows_its_formula():
    grades, factors = np.loadtxt(TEMPLATES / "grades-tobler.csv", delimiter=",", skiprows=1,
                                 usecols=(0, 1)).T
    between = np.linspace(-50, 50, 999)
    kilometres_an_hour = 6 * np.exp(-3.5 * abs(between / 100 + 0.05))
    assert np.interp(between, grades, factors) == pytest.approx(3.6 / kilometres_an_hour, rel=0.002)


def test_both_directions_equal_a_directed_search(graph):
    there, back = (route(*ends(*pair), *TABLE)["objective"] for pair in ((A, B), (B, A)))
    assert there == pytest.approx(cost_distance(graph, HEIGHTS.shape, A)[B[::-1]], rel=1e-9)
    assert back == pytest.approx(cost_distance(graph, HEIGHTS.shape, B)[A[::-1]], rel=1e-9)
    assert back > 1.1 * there


def test_a_cost_corridor_keeps_the_direction(graph):
    through_cell = cost_distance(graph, HEIGHTS.shape, A) + cost_distance(graph.T, HEIGHTS.shape, B)
    run("buffer", "--cost", "cost.tif", *ends(A, B), *TABLE, "--corners", "none", "--within-cost",
        150, "-o", "near.tif")
    assert np.array_equal(read_raster("near.tif") == 1, through_cell <= through_cell.min() + 150)


@pytest.mark.parametrize("tool, options", [
    ("dijkstra", ("--neighbours", 32, "--row-width", 25)),
    ("dijkstra", ("--straighten", "--min-radius", 30, "--effort", 0.2)),
    ("dijkstra", ("--max-turn", 45, "--alternatives", 2, "--method", "gateway")),
    ("anneal", ("--routes", 3, "--effort", 0.2)),
    ("anneal", ("--routes", 3, "--effort", 0.1, "--straighten"))])
@pytest.mark.usefixtures("graph")
def test_stats_gives_the_objective_of_every_search(tool, options):
    found = routes(tool, *ends(A, B), *TABLE, *options)
    said = figures("cost.tif", "routes.gpkg", *TABLE)["routes"]
    assert all(one["feasible"] for one in said)
    assert [one["ground_cost"] + one["grade_cost"] + one["bends_cost"] for one in said] \
        == pytest.approx([one["objective"] for one in found], rel=1e-7)


@pytest.mark.usefixtures("graph")
def test_a_drawn_route_is_turned_to_the_way_of_travel_and_a_found_one_is_not():
    there = route(*ends(A, B), *TABLE)
    back = route(*ends(B, A), *TABLE, output="back.gpkg")
    write_layer("drawn.gpkg", [through(*np.round(
        (np.array(there["points"][::-1]) - (WEST + 5, NORTH - 5)) / (10, -10)))])
    said = figures("cost.tif", "drawn.gpkg", "routes.gpkg", "back.gpkg", *TABLE)["routes"]
    assert [one["objective"] for one in said] \
        == pytest.approx([there["objective"], there["objective"], back["objective"]])


def test_a_gravity_line_never_climbs():
    write_raster("cost.tif", np.ones((20, 40)))
    write_raster("dem.tif", -(np.indices((20, 40))[1] // 5))
    gravity = "--dem", "dem.tif", "--grade-table", TEMPLATES / "grades-gravity.csv"
    assert route(*ends((1, 3), (38, 17)), *gravity, "--straighten")["cost"] \
        == pytest.approx(10 * np.hypot(37, 14))
    assert "--grade-table, whose grades run from -1000% to 0%" \
        in refusal("dijkstra", "--from", at(38, 17), "--to", at(1, 3), *gravity, status=3)
    write_layer("up.gpkg", [through((38, 17), (1, 17))])
    assert "+10% at" in figures("cost.tif", "up.gpkg", *gravity)["routes"][0]["reason"]


@pytest.mark.parametrize("rows, words", [
    ("5,1,0\n-5,1,0", "row 3: the grade -5 comes after 5"), ("5,1,0", "two rows"),
    ("5,1,0\n5,2,0\n5,3,0", "row 4"), ("-5,-1,0\n5,1,0", "row 2"),
    ("-5,,0\n5,1,0", "column factor")])
@pytest.mark.usefixtures("graph")
def test_a_bad_table_is_refused_with_its_row(rows, words):
    Path("grades.csv").write_text(f"grade,factor,add\n{rows}\n")
    assert words in refusal("dijkstra", *ends(A, B), *TABLE, status=1)
