"""More directions, straightening and engineering limits, checked on the output's geometry."""
import math
import shutil
import sys

import numpy as np
import pytest
from scipy import ndimage
from shapely.geometry import LineString, Point, box
from shapely.ops import unary_union

from costs import SITES, make_site
from routes import ends, legs_and_turns, patchy, pixels, refusal, route, routes, steepest
from stats_support import figures
from support import ROOT, at, centre, needs_data, read_layer, read_raster, run, write_raster

ENDS = ends((3, 4), (146, 95))


def clearance(found, cell):
    line = LineString(pixels(found))
    barred = np.isinf(read_raster("cost.tif"))
    shore = np.argwhere(barred & ~ndimage.binary_erosion(barred))
    return cell * line.distance(unary_union([box(x, y, x + 1, y + 1) for y, x in shore]))


def assert_within(found, limits, heights, cell):
    legs, turns = legs_and_turns(found["points"])
    assert turns.max(initial=0) <= limits.get("--max-turn", 180) + 1e-6
    assert legs.min() >= limits.get("--min-leg", 0) - 1e-6
    assert steepest(found, heights, cell) <= limits.get("--max-grade", np.inf) + 1e-6
    assert clearance(found, cell) >= limits.get("--row-width", 0) / 2 - 1e-6
    assert LineString(found["points"]).is_simple


def words(limits, dem):
    return [*sum(limits.items(), ()), *(["--dem", dem] if "--max-grade" in limits else [])]


@pytest.mark.parametrize("neighbours, worst", [(8, 0.083), (16, 0.028), (32, 0.014)])
def test_the_excess_over_the_straight_line(neighbours, worst):
    write_raster("cost.tif", np.ones((201, 201)))
    run("dijkstra", "cost.tif", "--from", at(100, 100), "--neighbours", neighbours,
        "--accumulated", "total.tif")
    straight = 10 * np.hypot(*(np.indices((201, 201)) - 100))
    excess = read_raster("total.tif")[straight > 0] / straight[straight > 0] - 1
    assert excess.min() > -1e-12 and 0.9 * worst < excess.max() <= worst
    found = route(*ends((3, 7), (190, 68)), "--neighbours", neighbours, "--straighten")
    assert found["points"] == [centre(3, 7), centre(190, 68)]


@pytest.mark.skipif(not shutil.which("grass"), reason="GRASS is not installed")
def test_sixteen_neighbours_equal_the_knights_move_of_grass():
    patchy(1, lakes=False)
    sys.path.append(str(ROOT / "tests" / "benchmarks"))
    from timing import grass_cost
    expected = float(grass_cost("cost.tif", *ENDS[1::2], "-k").output)
    assert route(*ENDS, "--neighbours", 16, "--corners", "none")["cost"] == pytest.approx(
        expected, rel=1e-9)


@pytest.mark.parametrize("shape", [["--neighbours", 16], ["--neighbours", 32], ["--straighten"]])
def test_a_long_move_never_jumps_a_wall(shape):
    for wall in (np.indices((20, 20))[1] == 10, np.eye(20, dtype=bool)):
        write_raster("cost.tif", np.where(wall, np.inf, 1))
        assert "barriers" in refusal("dijkstra", *ends((2, 15), (18, 3)), *shape, status=3)


@pytest.mark.parametrize("seed", range(3))
def test_straightening_is_never_costlier_and_a_costly_bend_is_rare(seed):
    patchy(seed)
    on_grid = route(*ENDS)
    found = route(*ENDS, "--straighten", "--bends", "bends.gpkg")
    legs, turns = legs_and_turns(found["points"])
    assert found["cost"] <= on_grid["cost"]
    assert len(turns) < len(legs_and_turns(on_grid["points"])[1])
    bends = read_layer("bends.gpkg", "bends")
    assert [bend["points"][0] for bend in bends] == found["points"][1:-1]
    assert [bend["chainage_m"] for bend in bends] == pytest.approx(np.cumsum(legs)[:-1])
    assert [bend["deflection_deg"] for bend in bends] == pytest.approx(turns)
    sparse = route(*ENDS, "--straighten", "--bend-cost", 200)
    assert len(sparse["points"]) < len(found["points"])
    assert sparse["objective"] == pytest.approx(sparse["cost"] + 200 * (len(sparse["points"]) - 2))
    assert figures("cost.tif", "routes.gpkg")["routes"][0]["cost"] == pytest.approx(sparse["cost"])


@pytest.mark.parametrize("seed", range(8))
def test_limits_hold_on_random_ground(seed):
    patchy(seed)
    random = np.random.default_rng(seed)
    heights = 60 * ndimage.gaussian_filter(random.normal(size=(100, 150)), 5, mode="wrap")
    write_raster("dem.tif", heights)
    limits = {"--max-turn": [45, 60, 90, 60][seed % 4], "--min-leg": [0, 25, 40][seed // 3],
              "--max-grade": 6, "--row-width": random.uniform(5, 30)}
    shape = ["--neighbours", [16, 32][seed % 2], *["--straighten"] * (seed % 4 // 2)]
    found = route(*ENDS, *words(limits, "dem.tif"), *shape)
    assert_within(found, limits, read_raster("dem.tif"), 10)
    assert figures("cost.tif", "routes.gpkg", *words(limits, "dem.tif"))["routes"][0]["feasible"]
    assert steepest(route(*ENDS), heights, 10) > 6


@needs_data
@pytest.mark.parametrize("shape", [[], ["--straighten"]])
def test_limits_hold_on_spearfish(shape):
    make_site("spearfish")
    limits = {"--max-turn": 60, "--min-leg": 90, "--max-grade": 25, "--row-width": 70}
    found = route("--from", SITES["spearfish"][1], "--to", SITES["spearfish"][2],
                  "--neighbours", 16, *words(limits, "sfdem.tif"), *shape)
    assert_within(found, limits, read_raster("sfdem.tif"), 30)


def test_a_route_zigzags_up_a_slope_or_follows_its_contour():
    write_raster("cost.tif", np.ones((60, 60)))
    write_raster("dem.tif", 2 * np.indices((60, 60))[0])  # 20% down the rows
    limit = ("--dem", "dem.tif", "--max-grade", 10)
    assert route(*ends((5, 30), (55, 30)), *limit)["cost"] == 500
    assert "--max-grade 10" in refusal("dijkstra", *ends((30, 10), (30, 50)), *limit, status=3)
    assert route(*ends((30, 10), (30, 50)), *limit, "--neighbours", 16)["cost"] == pytest.approx(
        400 * math.sqrt(5))
    found = route(*ends((30, 10), (30, 50)), "--dem", "dem.tif", "--grade-cost", 0.1)
    assert (found["cost"], found["objective"]) == (400, pytest.approx(400 * 1.4))


def test_steps_that_loop_to_ease_a_grade_draw_a_warning():
    write_raster("cost.tif", np.ones((2, 2)))
    write_raster("dem.tif", [[0, 2], [3, 1]])  # only the bow tie climbs a metre at a time
    words = "cost.tif", "--dem", "dem.tif", "--max-grade", 10.5, "--overwrite", "-o", "route.gpkg"
    assert "route 1 crosses itself" in run("dijkstra", *words, *ends((0, 0), (0, 1))).stderr
    assert not read_layer("route.gpkg")[0]["geometry"].IsSimple()
    assert "itself" not in run("dijkstra", *words, *ends((0, 0), (1, 0))).stderr
    assert "itself" not in run("dijkstra", *words, *ends((0, 0), (0, 1)), "--via", at(1, 1)).stderr


def test_a_gap_narrower_than_the_strip_is_closed():
    costs = np.ones((21, 21))
    costs[:, 10] = np.inf
    costs[9:12, 10] = 1
    write_raster("cost.tif", costs)
    assert route(*ends((2, 10), (18, 10)), "--row-width", 30)["cost"] == 160
    assert "--row-width 31" in refusal("dijkstra", *ends((2, 10), (18, 10)), "--row-width", 31,
                                       status=3)


def test_ground_is_priced_across_the_strip():
    costs = np.full((30, 200), 9.0)
    costs[5], costs[15:24] = 1, 2
    write_raster("cost.tif", costs)
    assert pixels(route(*ends((0, 5), (199, 5))))[100][1] == 5.5
    assert 17 < pixels(route(*ends((0, 5), (199, 5)), "--row-width", 50))[100][1] < 22
    write_raster("cost.tif", costs[:11])
    found = route(*ends((0, 5), (199, 5)), "--row-width", 50)
    chord = 2 * (0.5 * math.sqrt(6) + 6.25 * math.asin(0.2))  # a disc's area in its middle row
    assert found["cost"] == 1990
    assert found["objective"] / 1990 == pytest.approx(9 - 8 * chord / (6.25 * math.pi), rel=2e-3)


@pytest.mark.parametrize("limit", [["--max-turn", 44], ["--min-leg", 400]])
def test_a_limit_that_leaves_no_route_is_named(limit):
    costs = np.full((30, 30), np.inf)
    costs[0], costs[:, -1] = 1, 1
    write_raster("cost.tif", costs)
    for tool in ("dijkstra", "anneal"):
        assert "{} {}".format(*limit) in refusal(tool, *ends((0, 0), (29, 29)), *limit, status=3)


def test_a_via_point_keeps_the_turn_limit():
    write_raster("cost.tif", np.ones((60, 60)))
    for shape in ([], ["--straighten"]):
        found = route(*ends((5, 5), (15, 5)), "--via", at(10, 45), "--max-turn", 45, *shape)
        assert LineString(pixels(found)).distance(Point(10.5, 45.5)) < 1e-9
        assert legs_and_turns(found["points"])[1].max() <= 45 + 1e-6


def test_the_trade_off_between_three_valleys_and_a_bad_fourth():
    first, second = np.full((2, 7, 101), np.inf)
    first[:, [0, -1]] = second[:, [0, -1]] = 0
    for row, costs in zip((0, 2, 4, 6), ((1, 9), (3, 4), (8, 1), (6, 6))):
        first[row, 1:-1], second[row, 1:-1] = costs
    write_raster("cost.tif", first)
    write_raster("other.tif", second)
    found = routes("dijkstra", *ends((0, 3), (100, 3)), "--tradeoff", "other.tif")
    assert [(one["cost"] / 990, one["other_cost"] / 990) for one in found] == [
        (1, 9), (3, 4), (8, 1)]
