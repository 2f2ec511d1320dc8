"""Searches with the facility overhead."""
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from roads import ends, place, write_ground
from shapely.geometry import LineString, Point
from support import DATA, ROOT, line_wkt, read_layer, run, write_layer
from towers import LINE, check_towers, spotted, write_overhead

SITE = "cost.tif", "--dem=dem.tif", "--footprint=sites.tif"
ENDS = ends((200, 1500), (5800, 1500))


def write_site(heights=lambda x, y: 300 + 25 * np.sin(x / 310 + 1) * np.cos(y / 270),
               sites=lambda x, y: 5000, **figures):
    for path, values in ("dem.tif", heights), ("cost.tif", lambda x, y: 150), ("sites.tif", sites):
        write_ground(path, values, 6000, 3000, 30)
    write_overhead(**figures)


def search(*options, tool="dijkstra", out="line.gpkg", **more):
    result = run(tool, *SITE, "--straighten", "--facility=overhead.csv", "--effort=0.2", "-o", out,
                 "--overwrite", *options, **more)
    return result.stderr if result.returncode else read_layer(out, "routes")


def checked(*options, routes="line.gpkg", figures=LINE):
    assert check_towers(routes, footprint="sites.tif", figures=figures) > 7 - 0.005
    result = run("stats", *SITE, routes, "--format=json", *options)
    tables = json.loads(result.stdout)
    for row in tables["routes"]:
        assert row["feasible"] and "stated_objective" not in row, (row["reason"], result.stderr)
    return tables


def towers_of(path):
    return {(tower["name"], *np.round(tower["points"][0], 2))
            for tower in read_layer(path, "towers")}


def test_even_ground_takes_a_straight_line():
    write_site(lambda x, y: 100)
    (route,) = search(*ENDS)
    assert len(route["points"]) == 2
    assert route["objective"] == approx(150 * 5600 + route["facility_cost"])
    towers = spotted("--footprint=sites.tif")
    assert sum(tower["cost"] for tower in towers) == route["facility_cost"]


def test_a_line_spans_a_barred_gorge_that_one_without_towers_goes_round():
    def is_gorge(x, y):
        return (abs(x - 3000) < np.where(abs(y - 1900) < 100, 220, 400)) & (y > 200)

    write_site(lambda x, y: np.where(is_gorge(x, y), 200, 300),
               lambda x, y: np.where(is_gorge(x, y), -1, 5000))
    (route,) = search(*ENDS)
    checked()
    assert route["length_m"] < 5700 and route["max_span_m"] > 440
    write_ground("barred.tif", lambda x, y: np.where(is_gorge(x, y), -1, 150), 6000, 3000, 30)
    run("dijkstra", "barred.tif", "--straighten", *ENDS, "-o", "round.gpkg")
    assert read_layer("round.gpkg", "routes")[0]["length_m"] > 6200


def test_a_line_finds_the_only_stepping_stones():
    stones = [(210, 1500), (600, 1500), (990, 1620), (1350, 1830), (1740, 1830), (2100, 1650)]
    write_site(lambda x, y: 100, lambda x, y: np.where(
        np.min([np.maximum(abs(x - east), abs(y - south)) for east, south in stones], axis=0) <= 30,
        0, -1))
    (route,) = search(*ends(stones[0], stones[-1]))
    checked()
    for stone in stones:
        assert min(Point(tower["points"][0][:2]).distance(Point(place(*stone)))
                   for tower in read_layer("line.gpkg", "towers")) < 65
    write_layer("drawn.gpkg", [line_wkt([place(*stone) for stone in stones])])
    run("profile", "drawn.gpkg", "--cost", *SITE, "--facility=overhead.csv", "-o", "priced.gpkg")
    assert route["objective"] <= read_layer("priced.gpkg", "routes")[0]["objective"]


def test_where_nothing_can_be_spanned_or_an_end_is_barred_it_says_so():
    write_site(sites=lambda x, y: np.where(abs(x - 3000) < 400, -1, 0))
    assert "no span may be over 600 m" in search(*ENDS, status=3)
    assert "the start at" in search(*ends((3000, 500), (5800, 1500)), status=3)
    assert "--min-radius has no meaning" in search(*ENDS, "--min-radius=100", status=2)


def test_alternatives_keep_every_rule_and_are_the_same_on_any_threads():
    figures = {**LINE, "max_section": 1500}
    write_site(sites=lambda x, y: np.where(np.sin(x / 90) * np.sin(y / 110) < -0.8, -1, 5000),
               **figures)
    write_layer("lines.gpkg", [(line_wkt([place(2500, -20), place(3100, 3020)]), dict(
        rule="road", crossing_cost=9000.0, min_angle=60.0, approach=40.0, clearance=14.0))])
    options = *ends((210, 1500), (5790, 1530)), "--crossing-lines=lines.gpkg", "--row-width=30"
    routes = search(*options, "--routes=3", "--separation=200", "--threads=1", tool="anneal")
    tables = checked("--crossing-lines=lines.gpkg", "--html=report.html", figures=figures)
    assert len(routes) == 3 and routes[-1]["extra"] < 0.2
    assert len(tables["towers"]) == sum(route["towers"] for route in routes)
    assert Path("report.html").read_text().count("<div data-section=") == 3
    again = search(*options, "--routes=3", "--separation=200", "--threads=2", tool="anneal")
    assert [route["points"] for route in again] == [route["points"] for route in routes]


def test_a_pin_has_a_tower_and_the_bearings_hold():
    write_site()
    write_layer("pin.gpkg", ["POINT ({} {})".format(*place(3003, 1704))])
    (route,) = search(*ENDS, "--pin=pin.gpkg", "--from-bearing=60", "--to-bearing=90",
                      "--via={},{}".format(*place(4500, 1200)))
    checked()
    assert min(Point(tower["points"][0][:2]).distance(Point(place(3003, 1704)))
               for tower in read_layer("line.gpkg", "towers")) < 1e-3
    east, north = np.subtract(route["points"][1], route["points"][0])
    assert np.degrees(np.arctan2(east, north)) == approx(60, abs=0.01)


@pytest.mark.parametrize("raster, radius, spans", [
    (None, 0, 0), ("sites.tif", 40, 1), ("sites.tif", 400, 2), ("cost.tif", 150, 2)])
def test_a_revision_keeps_the_towers_that_it_can(raster, radius, spans):
    write_site()
    (old,) = search(*ENDS)
    towers = read_layer("line.gpkg", "towers")
    middle = np.subtract(towers[len(towers) // 2]["points"][0][:2], place(0, 0))
    if raster:
        usual = 150 if raster == "cost.tif" else 5000
        write_ground(raster, lambda x, y: np.where(np.hypot(x - middle[0], y + middle[1]) < radius,
                                                   -1, usual), 6000, 3000, 30)
    run("dijkstra", *SITE, "--revise=line.gpkg", "-o", "revised.gpkg")
    (route,) = read_layer("revised.gpkg", "routes")
    checked(routes="revised.gpkg")
    moved = towers_of("line.gpkg") - towers_of("revised.gpkg")
    assert route["towers_moved"] == len(moved) and bool(moved) == bool(raster)
    for _, east, north, _ in moved:
        assert np.hypot(*(np.subtract((east, north), place(0, 0)) - middle)) < radius + 600 * spans
    assert route["previous_objective"] == approx(old["objective"])
    assert (route["changed_m"] == 0) == (radius < 100)
    apart = LineString(route["points"]).hausdorff_distance(LineString(old["points"]))
    assert apart < 2 * radius + 1


@pytest.mark.parametrize("voltage", [132, 400])
def test_the_templates_serve_on_real_ground(voltage):
    mountains = DATA / "mountains"
    if not mountains.exists():
        pytest.skip("the public data is absent")
    said = run("profile", mountains / "tujunga-line_trial.geojson", "--dem",
               mountains / "tujunga_dem.tif", "--facility",
               ROOT / "scripts" / "templates" / f"overhead-{voltage}kv.csv", "-o", "line.gpkg")
    assert "warning" not in said.stderr
    assert 40 < read_layer("line.gpkg", "routes")[0]["towers"] < 110
