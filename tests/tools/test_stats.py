"""The figures of corridor-stats, against sums done by hand, SciPy, Shapely and PROJ."""
import csv
import io
import math
import statistics
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely.ops
from osgeo import gdal
from pytest import approx
from shapely.geometry import LineString, Point
from stats_support import figures, read_csv, study, through, wandering
from support import UTM, centre, line_wkt, run, write_layer, write_raster

STRAIGHT = through((0, 2), (8, 2))
DETOUR = through((0, 2), (2, 0), (6, 0), (8, 2))
DETOUR_LENGTH = 40 + 40 * math.sqrt(2)


@pytest.fixture
def ridge():
    """Cells cost 1, but for one of 11 in the middle of the straight route."""
    costs = np.ones((5, 9))
    costs[2, 4] = 11
    write_raster("cost.tif", costs)


def test_prices_and_compares_routes(ridge):
    write_layer("baseline.gpkg", [STRAIGHT])
    result = study([STRAIGHT, DETOUR], "--baseline", "baseline.gpkg", "--separation", 10)
    straight, detour = result["routes"]
    optimum = 60 + 20 * math.sqrt(2)
    assert [straight[key] for key in ("route_id", "cost", "length_m", "cells", "bends", "gain")] \
        == approx([1, 180, 80, 9, 0, 0])
    assert straight["feasible"] is True and straight["reason"] is None
    assert [detour[key] for key in ("cost", "optimum", "stretch", "gain", "bends")] \
        == approx([DETOUR_LENGTH, optimum, DETOUR_LENGTH / optimum, 1 - DETOUR_LENGTH / 180, 2])
    assert result["baseline"][0]["cost"] == approx(180)
    assert result["overlaps"] == [approx(
        {"route_id": 1, "other_route_id": 2, "overlap": 20 * math.sqrt(2) / 80, "separation_m": 10,
         "area_between_m2": 1200, "greatest_distance_m": 20}, rel=1e-5)]


def test_summary_is_of_the_feasible_routes(ridge):
    lines = [STRAIGHT, DETOUR, DETOUR, through((0, 2), (4, -3), (8, 2))]
    summary = {row["figure"]: row for row in study(lines)["summary"]}
    costs = [180, DETOUR_LENGTH, DETOUR_LENGTH]
    assert summary["cost"] == approx(
        {"figure": "cost", "routes": 3, "best": DETOUR_LENGTH, "mean": statistics.mean(costs),
         "worst": 180, "deviation": statistics.stdev(costs)})
    assert summary["length_m"]["best"] == approx(80)


@pytest.mark.parametrize("width,height", [(10, 10), (10, 30)])
def test_pairs_of_tangled_routes_agree_with_shapely(width, height):
    write_raster("cost.tif", np.ones((60, 60)), transform=(500000, width, 0, 0, 0, -height))
    random = np.random.default_rng(height)
    lines = [LineString([(500000 + (x + 0.5) * width, -(y + 0.5) * height)
                         for x, y in wandering(random, (0, 0), (59, 59), vertices, 60)])
             for vertices in (0, 1, 3, 6, 12)]
    pairs = study([line.wkt for line in lines], "--separation", 40)["overlaps"]
    assert len(pairs) == 10
    for pair in pairs:
        a, b = lines[pair["route_id"] - 1], lines[pair["other_route_id"] - 1]
        both_ways = ((a, b), (b, a))
        faces = shapely.ops.polygonize(shapely.ops.unary_union([a, b]))
        assert pair["area_between_m2"] == approx(sum(face.area for face in faces))
        sampled = max(other.distance(line.interpolate(at)) for line, other in both_ways
                      for at in np.arange(0, line.length, 3))
        assert sampled - 1e-3 <= pair["greatest_distance_m"] <= sampled + 1.5
        assert pair["overlap"] == approx(max(
            line.intersection(other.buffer(40, 128)).length / line.length
            for line, other in both_ways), abs=1e-3)


def test_figures_in_degrees_are_true_to_the_ground():
    write_raster("cost.tif", np.ones((200, 200)), crs="EPSG:4326",
                 transform=(10, 0.001, 0, 60.2, 0, -0.001))
    start, corner, end = (10.0105, 60.0105), (10.1905, 60.0105), (10.1905, 60.1905)
    write_layer("routes.gpkg", [line_wkt([start, corner, end]),
                                line_wkt([start, (start[0], end[1]), end])], crs="EPSG:4326")
    result = figures("cost.tif", "routes.gpkg")
    earth = pyproj.Geod(ellps="WGS84")
    assert result["routes"][0]["length_m"] == approx(
        earth.line_length(*zip(start, corner, end)), rel=1e-4)
    area, _ = earth.polygon_area_perimeter(*zip(start, corner, end, (start[0], end[1])))
    assert result["overlaps"][0]["area_between_m2"] == approx(area, rel=1e-3)
    assert result["overlaps"][0]["greatest_distance_m"] == approx(
        earth.line_length(*zip(start, corner)), rel=1e-3)


def test_only_routes_of_one_pair_are_compared(ridge):
    short = through((0, 4), (3, 4))
    write_layer("baseline.gpkg", [(STRAIGHT, {"pair_id": "a"}),
                                  (through((0, 4), (0, 3), (3, 3), (3, 4)), {"pair_id": "b"})])
    result = study([(DETOUR, {"pair_id": "a"}), (short, {"pair_id": "b"}),
                    (STRAIGHT, {"pair_id": "a"})], "--baseline", "baseline.gpkg")
    assert [(row["route_id"], row["other_route_id"]) for row in result["overlaps"]] == [(1, 3)]
    alone = result["routes"][1]
    assert (alone["stretch"], alone["gain"], alone["largest_overlap"]) == approx((1, 0.4, None))


def test_heights(ridge):
    write_raster("dem.tif", np.tile([100, 102, 107, 106, 106, 99, 100, 100, 101], (5, 1)))
    route = study([STRAIGHT], "--dem", "dem.tif", "--profile", "profile.csv")["routes"][0]
    assert [route[key] for key in ("lowest_m", "highest_m", "climb_m", "descent_m",
                                   "steepest_grade_pct")] == approx([99, 107, 9, 8, 70])
    profile = read_csv("profile.csv")
    assert [float(row["chainage_m"]) for row in profile] == approx(range(0, 90, 10))
    assert [float(row["cost"]) for row in profile] \
        == approx([0, 10, 20, 30, 90, 150, 160, 170, 180])
    assert [float(row["grade_pct"]) for row in profile[1:]] \
        == approx([20, 50, -10, 0, -70, 10, 0, 10])
    assert (float(profile[2]["elevation_m"]), float(profile[2]["x"])) == (107, centre(2, 2)[0])


def test_an_infeasible_route_has_a_reason_and_a_place():
    costs = np.ones((5, 9))
    costs[2, 4] = costs[4, 0] = costs[3, 1] = np.nan
    write_raster("cost.tif", costs)
    write_layer("corridor.gpkg", [LineString([centre(0, 3), centre(8, 3)]).buffer(24).wkt])
    lines = [STRAIGHT, DETOUR, through((5, 2), (12, 2)), through((0, 3), (1, 4))]
    routes = study(lines, "--corridor", "corridor.gpkg", "--profile", "profile.csv")["routes"]
    expected = [("impassable", (4, 2)), ("leaves the corridor", (2, 0)),
                ("leaves the raster", (9, 2)), ("corner", (1, 4))]
    for route, (reason, cell) in zip(routes, expected, strict=True):
        assert (route["feasible"], route["cost"], route["stretch"]) == (False, None, None)
        assert reason in route["reason"]
        assert (route["fault_x"], route["fault_y"]) == centre(*cell)
    assert routes[2]["length_m"] == approx(70)
    assert [row["cost"] for row in read_csv("profile.csv")[3:6]] == ["30", "", ""]
    assert "Route 1 crosses impassable ground at 500045,2199975" \
        in run("stats", "cost.tif", "routes.gpkg").stdout


def test_drawn_routes_cost_the_same_in_any_form(ridge):
    points = [centre(*cell) for cell in [(0.3, 2.2), (4.1, 2.2), (4.1, 0.4), (7.8, 0.4)]]
    cost = 38 + 18 + 37 + 10 * (6 + 7)
    a, b, c, d = (f"{x} {y}" for x, y in points)
    write_layer("plain.gpkg", [line_wkt(points), line_wkt(points[::-1]),
                               f"MULTILINESTRING (({b}, {c}), ({d}, {c}), ({a}, {b}))",
                               f"LINESTRING Z ({a} 5, {a} 6, {b} 7, {c} 8, {d} 9)", f"POINT ({a})"])
    to_degrees = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True)
    write_layer("degrees.gpkg", [line_wkt(to_degrees.itransform(points))], crs="EPSG:4326")
    result = figures("cost.tif", "plain.gpkg", "degrees.gpkg")
    assert [(route["route_id"], route["cost"], route["bends"]) for route in result["routes"]] \
        == [(number, approx(cost), 2) for number in range(1, 6)]
    assert result["routes"][4]["file"] == "degrees.gpkg"
    assert max(pair["area_between_m2"] for pair in result["overlaps"]) < 1e-3


def test_a_route_rounded_in_degrees_still_passes_a_corner():
    costs = np.ones((9, 9))
    costs[np.arange(8), np.arange(1, 9)] = np.nan
    write_raster("cost.tif", costs)
    write_layer("exact.gpkg", [through(*[(step, step) for step in range(9)])])
    gdal.VectorTranslate("rounded.geojson", "exact.gpkg", layerCreationOptions=["RFC7946=YES"])
    route = figures("cost.tif", "rounded.geojson")["routes"][0]
    assert (route["cost"], route["bends"]) == (approx(80 * math.sqrt(2)), 0)


@pytest.mark.parametrize("points,hint", [([centre(0, 0)[::-1], centre(3, 3)[::-1]], "swapped"),
                                         ([(-99.1, 19.9), (-99.2, 19.8)], "degrees")])
def test_a_route_far_off_the_raster_gets_the_likely_cause(ridge, points, hint):
    write_layer("routes.gpkg", [line_wkt(points)])
    assert hint in run("stats", "cost.tif", "routes.gpkg").stderr


@pytest.mark.parametrize("geometry,message", [
    (Point(centre(1, 1)).wkt, "has no routes"),
    ("MULTILINESTRING ((500005 2199995, 500015 2199995), (500065 2199995, 500085 2199995))",
     "gap of about 50 m"),
    ("LINESTRING (500005 2199995, 1e9 0)", "stray vertex"),
    ("LINESTRING (500005 2199995, 1e300 0)", "no place")])
def test_what_is_no_route_is_refused(ridge, geometry, message):
    write_layer("routes.gpkg", [geometry])
    assert message in run("stats", "cost.tif", "routes.gpkg", "-o", "out.csv", status=1).stderr
    assert not Path("out.csv").exists()


def test_a_route_of_one_point(ridge):
    write_raster("dem.tif", np.ones((5, 9)))
    route = study([through((1, 1), (1, 1))] * 2, "--dem", "dem.tif", "--min-leg", 5, "--html",
                  "page.html", "--map", "map.png", "--profile", "profile.gpkg")["routes"][0]
    assert (route["cost"], route["stretch"], route["cells"], route["feasible"]) == (0, 1, 1, True)


def test_labels_stay_text(ridge):
    label = '=HYPERLINK("x"), <b>Łódź</b>\x1b[2J'
    assert study([(STRAIGHT, {"name": label})])["routes"][0]["name"] == label
    table = run("stats", "cost.tif", "routes.gpkg", "--format", "csv").stdout
    assert next(csv.DictReader(io.StringIO(table)))["name"] == "'" + label
    assert label.replace("\x1b", " ") in run("stats", "cost.tif", "routes.gpkg").stdout


def test_the_extension_picks_the_format(ridge):
    write_layer("routes.gpkg", [STRAIGHT, DETOUR])
    assert run("stats", "cost.tif", "routes.gpkg", "-o", "routes.csv").stdout == ""
    assert [(row["cost"], row["feasible"]) for row in read_csv("routes.csv")][0] == ("180", "true")
    run("stats", "cost.tif", "routes.gpkg", "--table", "overlaps", "-o", "overlaps.csv")
    assert float(read_csv("overlaps.csv")[0]["area_between_m2"]) == approx(1200)
    assert ".csv" in run("stats", "cost.tif", "routes.gpkg", "-o", "out.xlsx", status=2).stderr


def test_work_can_be_skipped(ridge):
    result = study([STRAIGHT, DETOUR], "--no-stretch", "--no-overlap")
    assert (result["routes"][0]["stretch"], result["overlaps"]) == (None, [])
    write_layer("many.gpkg", [STRAIGHT] * 201)
    assert "more than 200" in run("stats", "cost.tif", "many.gpkg").stderr


def test_heeds_how_the_routes_were_made(ridge):
    write_layer("routes.gpkg", [STRAIGHT, DETOUR], name="routes")
    source = gdal.OpenEx("routes.gpkg", gdal.OF_UPDATE)
    source.GetLayer(0).SetMetadata({"CORRIDOR_STEP_COST": "cell", "CORRIDOR_SEPARATION": "7"})
    del source
    assert figures("cost.tif", "routes.gpkg")["overlaps"][0]["separation_m"] == 7
    assert "Give --step-cost cell" in run("stats", "cost.tif", "routes.gpkg").stderr
    result = run("stats", "cost.tif", "routes.gpkg", "--step-cost", "cell", "--format", "csv")
    assert (result.stderr, next(csv.DictReader(io.StringIO(result.stdout)))["cost"]) == ("", "18")
