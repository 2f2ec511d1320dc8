"""Searches with the facility pipeline."""
import csv
import json

import numpy as np
import pytest
from pipes import DRILLS, STATIONS, WATER, check_pressure, write_pipeline
from pytest import approx
from roads import ends, place, write_ground
from shapely.geometry import LineString
from support import DATA, ROOT, line_wkt, read_layer, run, write_layer

SITE = "cost.tif", "--dem=dem.tif", "--footprint=trench.tif"
ENDS = ends((210, 900), (5790, 900))


def write_site(heights=lambda x, y: 100, trench=lambda x, y: 100, **figures):
    for path, values in ("dem.tif", heights), ("cost.tif", lambda x, y: 400), ("trench.tif",
                                                                               trench):
        write_ground(path, values, 6000, 3600, 30)
    write_pipeline(**figures)


def search(*options, tool="dijkstra", out="line.gpkg", **more):
    result = run(tool, *SITE, "--straighten", "--facility=pipe.csv", "--bend-cost=1000", "-o", out,
                 "--overwrite", *options, **more)
    return result.stderr if result.returncode else read_layer(out, "routes")


def checked(*options, routes="line.gpkg"):
    result = run("stats", *SITE, routes, "--format=json", *options)
    for row in json.loads(result.stdout)["routes"]:
        assert row["feasible"] and "stated_objective" not in row, (row["reason"], result.stderr)


def hills(x, y):
    return 300 + 110 * np.sin(x / 610 + 1) * np.cos(y / 570)


@pytest.mark.parametrize("share, pumps", [(0.98, 1), (1.02, 0)])
def test_the_pass_wins_at_the_price_that_can_be_worked_out(share, pumps):
    # The ridge falls evenly to the south, and the inlet's 6 bar reach a level on its crest.
    pipe = {**WATER, "flow": 1e-4, "inlet_pressure": 6}
    level = (6 - 0.5) * 1e5 / 9806.65
    crossing = (120 - level) / 0.03
    detour = 2 * np.hypot(2790, crossing - 900) - 5580
    write_site(lambda x, y: 100 + np.maximum(120 - 0.03 * y - 0.2 * abs(x - 3000), 0), **pipe,
               station_cost=share * (500 * detour + 1000))
    (route,) = search(*ENDS)
    checked()
    assert route["pumps"] == pumps
    assert route["length_m"] == approx(5580 + (0 if pumps else detour), abs=0.01 * detour)


def test_a_gravity_main_goes_round_a_valley_that_is_too_deep():
    pipe = {**WATER, "flow": 0.02}
    write_site(lambda x, y: 500 - 0.005 * x - np.maximum(300 - np.hypot(x - 3000, y - 900) / 3, 0),
               **pipe)
    (route,) = search(*ENDS)
    check_pressure("line.gpkg", pipe)
    assert route["facility_cost"] == approx(100 * route["length_m"]) and route["length_m"] < 5750


def test_a_barred_river_is_drilled_where_it_is_narrow_enough():
    write_site(trench=lambda x, y: np.where(abs(x - 3000) < np.where(abs(y - 2100) < 200, 150, 400),
                                            -1, 100), **DRILLS)
    (route,) = search(*ENDS)
    checked()
    assert route["drills"] == 1 and route["drill_m"] < 330 and route["length_m"] < 6050
    write_pipeline()
    assert "Nothing is drilled without drill_cost" in search(*ENDS, status=3)
    assert "the start at" in search(*ends((3000, 500), (5790, 900)), status=3)


def test_a_line_crosses_a_motorway_by_one_drill_and_does_not_go_round():
    write_site(**DRILLS)
    write_layer("lines.gpkg", [(line_wkt([place(east, -50), place(east, 3000)]),
                                dict(rule="road", crossing_cost=3e6, min_angle=70.0))
                               for east in (2990, 3020)])
    (route,) = search(*ENDS, "--crossing-lines=lines.gpkg")
    checked("--crossing-lines=lines.gpkg")
    assert route["objective"] == approx(500 * 5580 + 40000 + 60 * (900 - 100))


def test_the_pass_is_found_among_roads_that_must_be_crossed_square():
    pipe = {**WATER, "flow": 1e-4, "inlet_pressure": 6}
    write_site(lambda x, y: 100 + np.maximum(120 - 0.03 * y - 0.2 * abs(x - 3000), 0), **pipe,
               station_cost=5e6)
    write_layer("lines.gpkg",
                [(line_wkt([place(east, -50), place(east + 90, 3700)]),
                  dict(rule="road", crossing_cost=100.0, min_angle=80.0, approach=60.0))
                 for east in range(600, 5500, 450)])
    options = *ENDS, "--crossing-lines=lines.gpkg", "--effort=0.2"
    (route,) = search(*options)
    checked("--crossing-lines=lines.gpkg")
    assert route["pumps"] == 0
    for seed in range(1, 9):
        (route,) = search(*options, "--routes=1", f"--seed={seed}", tool="anneal")
        assert route["pumps"] == 0, seed


def test_a_line_keeps_off_a_side_slope():
    write_site(lambda x, y: 100 + 0.3 * np.clip(y - 600, 0, 600) * np.clip(2 - abs(x - 3000) / 900,
                                                                           0, 1),
               side_slope_cost=30, max_side_slope=25)
    (route,) = search(*ENDS)
    checked()
    assert route["objective"] < 1.05 * 500 * 5580


def test_alternatives_keep_every_rule_and_are_the_same_on_any_threads():
    write_site(hills, lambda x, y: np.where(np.sin(x / 190) * np.sin(y / 280) < -0.7, -1, 100),
               **WATER, **STATIONS, **DRILLS, side_slope_cost=10)
    options = *ENDS, "--routes=3", "--separation=200", "--effort=0.3", "--min-radius=150"
    routes = search(*options, "--threads=1", tool="anneal")
    checked()
    check_pressure("line.gpkg", WATER)
    again = search(*options, "--threads=2", tool="anneal")
    assert len(routes) == 3 and [one["points"]
                                 for one in again] == [one["points"] for one in routes]


@pytest.mark.parametrize("raster, radius", [(None, 0), ("trench.tif", 60), ("cost.tif", 200)])
def test_a_revision_changes_little(raster, radius):
    write_site(hills, **WATER, **STATIONS, **DRILLS)
    (old,) = search(*ENDS)
    line = LineString(old["points"])
    east, north = np.subtract(line.interpolate(0.4, normalized=True).coords[0], place(0, 0))
    if raster:
        usual = 400 if raster == "cost.tif" else 100
        write_ground(raster,
                     lambda x, y: np.where(np.hypot(x - east, y + north) < radius, -1, usual), 6000,
                     3600, 30)
    run("dijkstra", *SITE, "--revise=line.gpkg", "-o", "revised.gpkg")
    (route,) = read_layer("revised.gpkg", "routes")
    checked(routes="revised.gpkg")
    check_pressure("revised.gpkg", WATER)
    assert route["previous_objective"] == approx(old["objective"])
    assert route["changed_m"] <= 10 * radius
    assert LineString(route["points"]).hausdorff_distance(line) <= 1.5 * radius + 1e-6


@pytest.mark.parametrize("liquid", ["crude", "water"])
def test_the_templates_serve_on_real_ground(liquid):
    mountains = DATA / "mountains"
    if not mountains.exists():
        pytest.skip("the public data is absent")
    template = ROOT / "scripts" / "templates" / f"pipeline-{liquid}.csv"
    rows = list(csv.reader(template.read_text().splitlines()))
    assert "illustration" in rows[0][0]
    pipe = {row[0]: float(row[1]) for row in rows[4:]}
    dem = mountains / "spearfish_dem.tif"
    line = mountains / "spearfish-line_trial.geojson"
    run("profile", line, "--dem", dem, "--facility", template, "-o", "line.gpkg")
    check_pressure("line.gpkg", pipe, dem)
