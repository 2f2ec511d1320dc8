"""--fallback, pinch points and refusals, against Shapely and SciPy."""
import re
from functools import reduce

import numpy as np
import pytest
from graphs import cost_distance, graph_of
from routes import ends, patchy, refusal, routes, without_geometry
from shapely.geometry import LineString, Point, box
from stats_support import figures, study, through, wandering
from support import at, centre, read_layer, read_raster, run, write_layer, write_raster

ENDS = ends((4, 50), (145, 50))
QUICK = "--routes", 3, "--separation", 30, "--effort", 0.3


def pinched(lines, radius, stops, exempt=3):
    """The centres of the discs that touch every line."""
    common = reduce(lambda a, b: a & b, (LineString(line).buffer(radius, 64) for line in lines))
    return reduce(lambda a, b: a - b, (Point(stop).buffer(exempt * radius, 64) for stop in stops),
                  common)


def pinched_in(found, radius, *vias):
    lines = [one["points"] for one in found]
    return pinched(lines, radius, [lines[0][0], lines[0][-1], *vias], 3.001)


def anneal(*options):
    done = run("anneal", "cost.tif", *ENDS, *QUICK, *options, "--overwrite", "-o", "routes.gpkg")
    return read_layer("routes.gpkg"), [line for line in done.stderr.splitlines() if "warn" in line]


@pytest.mark.parametrize("shape", [
    (), ("--neighbours", 16, "--row-width", 15), ("--max-turn", 45, "--min-leg", 30),
    ("--straighten", "--max-turn", 40), ("--straighten", "--min-radius", 40)])
def test_no_disc_touches_every_route(shape):
    write_raster("cost.tif", patchy(3, lakes=False))
    assert not pinched_in(anneal(*shape)[0], 60).is_empty
    found, warnings = anneal(*shape, "--fallback", 60)
    assert (len(found), warnings) == (3, []) and pinched_in(found, 60).is_empty
    assert {one["fallback"] for one in found} == {60}
    said = figures("cost.tif", "routes.gpkg")
    assert said["pinch_points"] == [] and all(one["feasible"] for one in said["routes"])
    assert max(one["overlap"] for one in said["overlaps"]) <= 0.5


@pytest.mark.parametrize("shape", [(), ("--straighten",)])
def test_a_via_place_is_exempt_in_both_tools(shape):
    write_raster("cost.tif", patchy(4, lakes=False))
    found, warnings = anneal(*shape, "--fallback", 40, "--via", at(70, 30))
    assert warnings == [] and pinched_in(found, 40, centre(70, 30)).is_empty
    assert not pinched_in(found, 40).is_empty
    first = LineString(found[0]["points"])
    assert first.interpolate(float(found[0]["via_m"])).distance(Point(centre(70, 30))) < 8
    assert figures("cost.tif", "routes.gpkg")["pinch_points"] == []


def test_a_drawn_route_named_first_changes_neither_the_via_places_nor_the_lead():
    wall(50, 20)
    found, _ = anneal("--fallback", 40, "--via", at(40, 30))
    write_layer("drawn.gpkg", [through((4, 50), (70, 95), (145, 50))])
    said = figures("cost.tif", "drawn.gpkg", "routes.gpkg", "--refusal", 100)
    assert not said["routes"][0]["feasible"] and said["pinch_points"] == []
    assert all(LineString(found[0]["points"]).distance(Point(row["x"], row["y"])) < 1e-6
               for row in said["refusals"])
    for words in ("drawn.gpkg", "--fallback", 40), ("routes.gpkg", "--fallback", "5km"):
        done = run("stats", "cost.tif", *words, "--table", "pinch_points")
        assert done.stdout.startswith("Nothing to test") and "warning" in done.stderr


def wall(*gaps):
    costs = np.ones((100, 150))
    costs[:, 74:77] = np.nan
    for row in gaps:
        costs[row - 1:row + 2, 74:77] = 1
    write_raster("cost.tif", costs)


@pytest.mark.parametrize("shape", [(), ("--straighten",)])
def test_a_single_pass_is_named_and_the_rule_kept_elsewhere(shape):
    wall(50)
    found, (warning,) = anneal(*shape, "--fallback", 50)
    place = Point(map(float, re.search(r"at ([\d.]+),([\d.]+)\. The ground leaves",
                                       warning).groups()))
    assert place.distance(Point(centre(75, 50))) < 50
    assert len(found) == 3 and pinched_in(found, 50).within(place.buffer(101))
    (point,) = figures("cost.tif", "routes.gpkg")["pinch_points"]
    assert point["from_m"] < 710 < point["to_m"] and point["radius_m"] == 50


def test_a_far_pass_is_taken_unless_the_corridor_or_the_cap_forbids_it():
    wall(50, 3)
    found, warnings = anneal("--fallback", 50)
    assert warnings == [] and pinched_in(found, 50).is_empty
    assert "beyond --max-stretch 1.15" in anneal("--fallback", 50, "--max-stretch", 1.15)[1][-1]
    write_layer("corridor.gpkg", [box(*centre(0, 90), *centre(149, 10)).wkt])
    assert "The corridor leaves" in anneal("--fallback", 50, "--corridor", "corridor.gpkg")[1][0]


def test_threads_and_shards_give_the_same_set():
    write_raster("cost.tif", patchy(5))
    whole = without_geometry(anneal("--fallback", 40, "--threads", 1)[0])
    assert without_geometry(anneal("--fallback", 40, "--threads", 2)[0]) == whole
    words = *ENDS, *QUICK, "--fallback", 40
    for number in (1, 2):
        routes("anneal", *words, "--shard", f"{number}/2", output=f"{number}.gpkg")
    assert without_geometry(anneal("--fallback", 40, "--merge", "1.gpkg", "2.gpkg")[0]) == whole
    assert "other options" in refusal("anneal", *ENDS, *QUICK, "--merge", "1.gpkg", "2.gpkg",
                                      status=1)


@pytest.mark.parametrize("options, words", [
    ((40, "--method", "paper"), "--method guided"), ((40, "--routes", 1), "--routes 2"),
    ((4,), "half a cell"), ((0,), "half a cell")])
def test_refused_by_name(options, words):
    wall(50)
    assert words in refusal("anneal", *ENDS, "--fallback", *options, status=2)


def test_a_radius_that_asks_for_nothing_draws_a_warning():
    wall(50)
    assert "asks for nothing" in anneal("--fallback", "1km")[1][0]


@pytest.mark.parametrize("seed", range(8))
def test_pinch_points_are_those_of_shapely(seed):
    random = np.random.default_rng(seed)
    write_raster("cost.tif", np.ones((100, 100)))
    cells = [wandering(random, (2, 3), (95, 90), 3, 100) for _ in range(3)]
    lines = [[centre(*cell) for cell in line] for line in cells]
    radius = random.uniform(20, 70)
    points = study([through(*line) for line in cells], "--fallback", radius)["pinch_points"]
    truth = pinched(lines, radius, [lines[0][0], lines[0][-1]])
    assert bool(points) == (truth.area > 0)
    for point in points:
        place = Point(point["x"], point["y"])
        assert truth.distance(place) < 0.1
        assert max(LineString(line).distance(place) for line in lines) \
            == pytest.approx(point["least_radius_m"])
    for part in getattr(truth, "geoms", [truth] if points else []):
        chainage = LineString(lines[0]).project(part.representative_point())
        assert any(point["from_m"] - 2 * radius < chainage < point["to_m"] + 2 * radius
                   for point in points)


def test_a_pinch_point_by_hand():
    write_raster("cost.tif", np.ones((60, 101)))
    waisted = [through((0, 30), (25, 30 + 25 * side), (50, 30 + 2 * side), (75, 30 + 25 * side),
                       (100, 30)) for side in (-1, 1)]
    assert study(waisted, "--separation", 19)["pinch_points"] == []
    (point,) = figures("cost.tif", "routes.gpkg", "--fallback", 30, "--no-overlap")["pinch_points"]
    assert (point["x"], point["y"]) == pytest.approx(centre(50, 30), abs=5)
    assert point["least_radius_m"] == pytest.approx(20, abs=0.7)


def test_refusals_are_those_of_scipy_and_shapely():
    write_raster("cost.tif", patchy(5))
    costs = read_raster("cost.tif")
    found = anneal()[0]
    rows = figures("cost.tif", "routes.gpkg", "--refusal", 65)["refusals"]
    lines = [LineString(one["points"]) for one in found]
    assert np.diff([row["chainage"] for row in rows]) == pytest.approx(65, rel=0.03)
    xs, ys = centre(*np.indices(costs.shape)[::-1])
    for row in rows:
        place = Point(row["x"], row["y"])
        assert lines[0].interpolate(row["chainage"]).distance(place) < 1e-6
        avoiding = [number for number, line in enumerate(lines, 1) if line.distance(place) > 65]
        assert (row["routes"] or "").split() == list(map(str, avoiding))
        assert row["cheapest"] == min(avoiding, default=None)
        barred = np.where(np.hypot(xs - place.x, ys - place.y) <= 65, np.inf, costs)
        optimum = cost_distance(graph_of(barred), costs.shape, (4, 50))[50, 145]
        assert (row["optimum"] or np.inf) == pytest.approx(optimum)
    assert rows[0]["optimum"] is None and any(row["cheapest"] for row in rows)


def test_a_steep_min_angle_elsewhere_does_not_hide_the_way_round():
    """Above 75 degrees the guide has a design of its own, and must still keep off the disc."""
    ground = np.ones((420, 200))
    ground[:, 50] = np.inf
    ground[18:23, 50] = ground[395:405, 50] = 1
    write_raster("cost.tif", ground)
    far_away = LineString([centre(1, 415), centre(3, 415)]).wkt
    write_layer("lines.gpkg", [(far_away, {"crossing_cost": 1.0, "min_angle": 76.0})])
    found = routes("anneal", *ends((10, 20), (90, 20)), "--straighten", "--routes", 2,
                   "--crossing-lines", "lines.gpkg", "--fallback", 60, "--effort", 0.2)
    far_gap = box(*centre(49, 405), *centre(51, 394))
    assert [LineString(one["points"]).intersects(far_gap) for one in found] == [False, True]
