"""Classes of bends, and arcs."""
import json
import math
from pathlib import Path

import numpy as np
import pytest
from geometry import arc, check_crossings, smallest_radius, turns_of
from routes import checked, ends, overlap, patchy, refusal, route, routes, steepest
from scipy import ndimage
from shapely.geometry import LineString, Point, box
from shapely.ops import unary_union
from support import (CELL, NORTH, WEST, at, centre, line_wkt, read_layer, run, write_layer,
                     write_raster)


def figures(path, *options):
    return json.loads(run("stats", "cost.tif", path, *options, "--format", "json").stdout)["routes"]


def drawn(points, *options):
    Path("drawn.gpkg").unlink(missing_ok=True)
    write_layer("drawn.gpkg", [line_wkt((WEST + x, NORTH - 1000 + y) for x, y in points)])
    return figures("drawn.gpkg", *options)[0]


def write_elbow():
    """A strip of three cells that runs east and then south."""
    costs = np.full((60, 60), np.inf)
    costs[4:7, :57] = costs[4:, 54:57] = costs[4:14, 46:57] = 1
    write_raster("cost.tif", costs)
    return ends((2, 5), (55, 58))


def test_a_bend_costs_what_its_class_does():
    costs = np.full((30, 30), np.inf)
    costs[5, :21] = costs[5:, 20] = 1
    write_raster("cost.tif", costs)
    places = *ends((0, 5), (20, 25)), "--bends", "bends.gpkg"
    # One right angle, or two halves of one with a diagonal step between them.
    for classes, objective, bends in [("45:10,90:100", 380 + 200 ** 0.5 + 20, [(1, 10)] * 2),
                                      ("45:60,90:100", 400 + 100, [(2, 100)]),
                                      ("44:1,89:500", 380 + 200 ** 0.5 + 1000, [(2, 500)] * 2)]:
        assert route(*places, "--bend-cost", classes)["objective"] == pytest.approx(objective)
        assert [(bend["class"], bend["cost"]) for bend in read_layer("bends.gpkg")] == bends
        [stated] = figures("routes.gpkg")
        assert stated["bends_cost"] == sum(cost for _, cost in bends)
    assert "--bend-cost up to 40" in figures("routes.gpkg", "--bend-cost", "40:1")[0]["reason"]
    message = refusal("dijkstra", *ends((0, 5), (20, 25)), "--bend-cost", "5:1,40:2", status=3)
    assert "--bend-cost up to 40" in message and "--bend-cost up to 45 degrees." in message


def test_alignments_take_many_gentle_bends_where_sharp_ones_are_dear():
    patchy(3)
    places = *ends((3, 3), (146, 96)), "--straighten", "--effort", 0.3
    found = route(*places, "--bend-cost", "5:3,15:7,40:60")
    turns = np.abs(turns_of(found["points"]))
    assert turns.max() <= 40
    assert found["objective"] == pytest.approx(
        found["cost"] + np.select([turns <= 5, turns <= 15], [3, 7], 60).sum())
    route(*places, "--bend-cost", 7, "--max-turn", 40)
    [blind] = figures("routes.gpkg", "--bend-cost", "5:3,15:7,40:60")
    assert found["objective"] < blind["objective"]


@pytest.mark.parametrize("options, cause", [
    (("--bend-cost", "15:7,5:3"), "--bend-cost: the class '5:3' is out of order"),
    (("--bend-cost", "5:3,5:7"), "out of order"), (("--bend-cost", "5:3,"), "DEGREES:COST"),
    (("--bend-cost", "200:3"), "at most 180"), (("--bend-cost", "5:-3"), "zero or more"),
    (("--min-radius", 100), "--min-radius applies only with --straighten")])
def test_bad_values_are_refused_with_their_option(options, cause):
    assert cause in refusal("dijkstra", *write_elbow(), *options, status=2)


def test_an_arc_is_tangent_to_its_legs_and_is_one_bend():
    found = route(*write_elbow(), "--straighten", "--min-radius", 100, "--bend-cost", 500,
                  "--bends", "bends.gpkg")
    [bend] = read_layer("bends.gpkg")
    start, apex, end = np.array([found["points"][0], bend["points"][0], found["points"][-1]])
    half = math.radians(abs(turns_of([start, apex, end])[0])) / 2
    first = math.dist(start, apex) - 100 * math.tan(half)
    assert (bend["radius_m"], bend["deflection_deg"], bend["turn"], bend["start_chainage_m"]) \
        == (pytest.approx(100), pytest.approx(math.degrees(2 * half)), "right",
            pytest.approx(first))
    assert bend["end_chainage_m"] == pytest.approx(first + 200 * half, abs=0.1)
    inward = sum((point - apex) / math.dist(point, apex) for point in (start, end))
    middle = apex + inward / np.hypot(*inward) * 100 / math.cos(half)
    assert [math.dist(middle, point) for point in found["points"][1:-1]] \
        == pytest.approx([100] * (len(found["points"]) - 2))
    assert np.abs(turns_of(found["points"])).max() <= 5
    assert found["cost"] == pytest.approx(LineString(found["points"]).length)
    assert found["objective"] == pytest.approx(found["cost"] + 500)
    [stated] = figures("routes.gpkg", "--min-leg", 400)
    assert (stated["bends"], stated["bends_cost"], stated["feasible"]) == (1, 500, True)
    assert stated["smallest_radius_m"] == pytest.approx(100)
    assert "--max-turn 45" in figures("routes.gpkg", "--max-turn", 45)[0]["reason"]


def test_a_radius_that_does_not_fit_is_named():
    message = refusal("dijkstra", *write_elbow(), "--straighten", "--min-radius", 500, "--effort",
                      0.1, status=3)
    assert "no route was found that keeps to --min-radius 500" in message


def test_stats_reads_arcs_that_other_programs_drew():
    write_raster("cost.tif", np.ones((100, 100)))
    reverse = [(3, 100), *arc((200, 180), 80, -90, -30, 15)[:-1],
               *arc((200 + 200 * 0.75 ** 0.5, 80), 120, 150, 90, 6), (900, 200)]
    found = drawn(reverse, "--bend-cost", "45:1,90:10")
    assert (found["bends"], found["bends_cost"]) == (2, 20)
    assert (found["sharpest_turn_deg"], found["smallest_radius_m"], found["shortest_leg_m"]) \
        == pytest.approx((60, 80, 200 / 3 ** 0.5))
    assert drawn(reverse, "--min-radius", 80)["feasible"]
    assert "a radius of 80 m" in drawn(reverse, "--min-radius", 81)["reason"]
    assert "has a corner" in drawn([(3, 3), (500, 3), (900, 100)], "--min-radius", 1)["reason"]
    # Even legs between cell centres are an alignment of corners.
    assert drawn([(5, 5), (205, 5), (405, 15), (605, 45), (805, 85)])["bends"] == 3


def test_stats_reads_like_arcs_that_reverse_and_rounded_coordinates():
    write_raster("cost.tif", np.ones((100, 100)))
    shift = 400 * 0.5 ** 0.5
    line = [(3, 100), *arc((200.123, 300), 200, -90, -45, 9)[:-1],
            *arc((200.123 + shift, 300 - shift), 200, 135, 90, 9), (900, 500 - shift)]
    for decimals in (12, 3, 2):
        found = drawn(np.round(line, decimals), "--min-radius", 200, "--max-turn", 45)
        assert (found["bends"], found["feasible"]) == (2, True)
        assert (found["sharpest_turn_deg"], found["smallest_radius_m"]) \
            == pytest.approx((45, 200), rel=2e-3)
        assert not drawn(np.round(line, decimals), "--min-radius", 203)["feasible"]


def test_arcs_are_found_round_a_narrow_ring():
    y, x = np.indices((50, 100))
    write_raster("cost.tif", np.where(abs(np.hypot(x - 50, y - 45) - 40) <= 2.5, 1, np.inf))
    found = route(*ends((10, 45), (90, 45)), "--straighten", "--min-radius", 350)
    assert smallest_radius(found["points"]) >= 350 - 1e-5


def test_stats_gives_the_length_along_the_ground_and_the_cost_of_grade():
    write_raster("cost.tif", np.ones((100, 100)))
    write_raster("dem.tif", np.tile(np.arange(100) * 7.5, (100, 1)))
    found = drawn([(105, 505), (505, 505), (505, 805)], "--dem", "dem.tif", "--grade-cost", 2)
    assert found["ground_length_m"] == pytest.approx(500 + 300)
    assert (found["ground_cost"], found["grade_cost"], found["objective"]) \
        == pytest.approx((700, 2 * 400 * 7.5 ** 2, 700 + 45000))


def test_everything_holds_on_the_written_lines_of_a_set():
    costs = patchy(5)
    random = np.random.default_rng(5)
    heights = ndimage.gaussian_filter(random.normal(size=costs.shape), 12)
    heights *= 4 / heights.std()
    write_raster("dem.tif", heights, dtype=np.float64)
    write_layer("lines.gpkg", [(line_wkt([centre(x, -5), centre(x + 21.3, 105)]),
                                {"crossing_cost": 90.0, "min_angle": 55.0, "approach": 25.0})
                               for x in (20.2, 100.4)])
    options = ("--straighten", "--min-radius", 60, "--bend-cost", "20:10,70:40", "--row-width", 12,
               "--dem", "dem.tif", "--max-grade", 7, "--crossing-lines", "lines.gpkg", "--routes",
               3, "--separation", 50, "--effort", 0.1, "--via", at(75, 5))
    found = routes("anneal", *ends((3, 3), (146, 96)), *options)
    assert len(found) == 3
    lakes = unary_union([box(WEST + x * CELL, NORTH - (y + 1) * CELL, WEST + (x + 1) * CELL,
                             NORTH - y * CELL) for y, x in np.argwhere(np.isinf(costs))])
    for number, one in enumerate(found):
        line = LineString(one["points"])
        assert smallest_radius(one["points"]) >= 60 - 1e-5
        assert len(check_crossings(one, "lines.gpkg")) == 2
        assert line.distance(lakes) >= 6 and line.distance(Point(centre(75, 5))) < 1e-6
        assert all(overlap(one, other, 50) <= 0.501 for other in found[:number])
        assert steepest(one, heights, CELL) <= 7 + 1e-6
    checked("cost.tif", "routes.gpkg")
    stated = figures("routes.gpkg", "--dem", "dem.tif", "--crossing-lines", "lines.gpkg")
    assert [(one["feasible"], one["objective"]) for one in stated] \
        == [(True, pytest.approx(one["objective"])) for one in found]
    again = routes("anneal", "--initial", "routes.gpkg", *options, "--seed", 2, output="again.gpkg")
    assert sum(one["objective"] for one in again) <= sum(one["objective"] for one in found) + 1e-6
