"""Searches with --facility, which find the plan and the profile together."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
from roads import (BRIDGE, HAUL, ROAD, TUNNEL, column, ends, place, profile, write_facility,
                   write_ground)
from shapely.geometry import LineString, Point
from support import gdal, line_wkt, read_layer, run, write_layer

SITE = "cost.tif", "--dem=dem.tif"
QUICK = "--effort=0.15"


def write_site(heights, east, south, cell=20, cost=lambda x, y: 100, **figures):
    write_ground("dem.tif", heights, east, south, cell)
    write_ground("cost.tif", cost, east, south, cell)
    write_facility(**{**ROAD, **figures})


def write_hills(**figures):
    write_site(lambda x, y: 300 + 22 * np.sin(x / 210 + 1) * np.cos(y / 170) + x / 100, 2400, 1600,
               **figures)


def search(*options, tool="dijkstra", out="road.gpkg", **more):
    run(tool, *SITE, "--straighten", "--facility=road.csv", "-o", out, "--overwrite", *options,
        **more)
    return read_layer(out, "routes")


def checked(*options, routes="road.gpkg"):
    """By corridor-stats, which must find each route feasible at its stated price."""
    result = run("stats", *SITE, routes, "--format=json", *options)
    figures = json.loads(result.stdout)
    for row in figures["routes"]:
        assert row["feasible"], row["reason"]
        assert "stated_objective" not in row, result.stderr
    return figures


def plan_of(route):
    return LineString([point[:2] for point in route["points"]])


def test_a_level_plain_with_a_ditch_takes_a_straight_railway():
    write_site(lambda x, y: np.where(x == 1000, 99, 100), 2000, 600, 10, max_grade=1, k_crest=50,
               k_sag=50)
    (route,) = search(*ends((103, 251), (1907, 333)), "--min-radius=800", QUICK)
    assert route["length_m"] == pytest.approx(np.hypot(1804, 82))
    assert route["points"][0] == pytest.approx((*place(103, 251), 100))
    assert route["points"][-1] == pytest.approx((*place(1907, 333), 100))
    assert route["facility_cost"] == pytest.approx(8 * (8 * 10 + 1.5 * 20 / 3), rel=0.15)
    assert checked()["routes"][0]["bends"] == 0


def test_hairpins_climb_a_hillside_that_is_steeper_than_the_road():
    write_site(lambda x, y: 100 + 0.12 * x, 1200, 300, 10, max_grade=8, k_crest=4, k_sag=9,
               max_cut=6, max_fill=6)
    (route,) = search(*ends((100, 150), (1100, 150)), "--min-radius=20", "--min-tangent=10",
                      "--effort=0.4")
    assert 1500 <= route["length_m"] < 1650
    figures = checked()["routes"][0]
    assert figures["bends"] >= 3 and figures["smallest_radius_m"] >= 19.99
    assert abs(np.diff(column("road.gpkg", "level_m"))).max() <= 0.8 + 1e-6


def test_a_road_bridges_a_gorge_that_its_footprint_bars():
    def half_width(y):
        return 30 + abs(y - 200) / 4

    write_site(lambda x, y: np.where(abs(x - 700) < half_width(y), 60, 100), 1400, 800, 10,
               **BRIDGE)
    write_ground("foot.tif", lambda x, y: np.where(abs(x - 700) < half_width(y), -1, 5), 1400, 800)
    options = *ends((100, 500), (1300, 500)), "--footprint=foot.tif", "--min-radius=50", QUICK
    (route,) = search(*options)
    (bridge,) = read_layer("road.gpkg", "structures")
    assert bridge["kind"] == "bridge" and bridge["length_m"] == route["bridge_m"] <= 90
    assert plan_of(bridge).distance(Point(place(700, 200))) < 45
    checked("--footprint=foot.tif")
    write_facility(**ROAD)
    assert "footprint is impassable" in run("dijkstra", *SITE, "--straighten", "-o", "none.gpkg",
                                            "--facility=road.csv", *options, status=3).stderr


def test_the_search_beats_a_line_on_the_map_and_has_one_price():
    write_hills(**HAUL, **BRIDGE, **TUNNEL)
    design = *ends((100, 300), (2300, 1300)), "--min-radius=60", "--bend-cost=2000"
    (route,) = search(*design, QUICK, "--threads=2")
    run("dijkstra", *SITE, "--straighten", "--exact-ends", "--grade-cost=300", *design,
        "-o", "flat.gpkg")
    assert route["objective"] < 0.97 * profile("--cost=cost.tif", line="flat.gpkg")["objective"]
    assert profile("--cost=cost.tif", line="road.gpkg")["objective"] == pytest.approx(
        route["objective"])
    (figures,) = checked("--html=page.html", "--baseline=flat.gpkg")["routes"]
    assert route["objective"] == pytest.approx(
        route["cost"] + 2000 * figures["bends"] + route["facility_cost"])
    assert figures["gain"] > 0.03 and figures["cut_m3"] == pytest.approx(route["cut_m3"])
    assert all(chart in Path("page.html").read_text()
               for chart in ('<div data-section="0"', 'id="mass-chart"'))
    assert len({round(float(curve.split(":")[1])) for curve in route["curves"].split()[:-1]}) > 1
    (again,) = search(*design, QUICK, "--threads=1",
                      env={**os.environ, "CORRIDOR_SIMD": "portable"})
    assert again["points"] == route["points"]


def test_every_limit_holds_together():
    write_hills(cost=lambda x, y: np.where(np.hypot(x - 700, y - 500) < 200, -1, 100), **BRIDGE)
    write_layer("lines.gpkg", [(line_wkt([place(1500, -20), place(1700, 1620)]),
                                dict(crossing_cost=500.0, min_angle=70.0, approach=40.0,
                                     clearance=5.0))])
    (route,) = search(*ends((100, 300), (2300, 1300)), "--min-radius=50", "--min-tangent=30",
                      "--max-turn=60", "--min-leg=120", "--row-width=40", "--from-bearing=120",
                      "--to-bearing=90", "--via={},{}".format(*place(1100, 1000)),
                      "--pin={},{}".format(*place(1950, 1005)), "--crossing-lines=lines.gpkg",
                      "--from-level=299", "--step=15", "--effort=0.4")
    assert route["points"][0][2] == 299 and route["crossings"] == 1
    assert column("road.gpkg", "chainage_m")[1] == 15
    checked("--crossing-lines=lines.gpkg")
    assert "--min-tangent 900" in run("stats", *SITE, "road.gpkg", "--min-tangent=900").stdout


def test_alternatives_differ_and_keep_a_fallback():
    write_hills()
    routes = search(*ends((100, 300), (2300, 1300)), "--min-radius=60", "--routes=3", QUICK,
                    "--separation=60", "--fallback=80", "--trace=trace.csv", tool="anneal")
    assert len(routes) == 3 and routes[0]["extra"] == 0
    figures = checked()
    assert max(row["largest_overlap"] for row in figures["routes"]) <= 0.5
    assert not figures["pinch_points"]
    assert {row["route_id"] for row in read_layer("road.gpkg", "earthworks")} == {1, 2, 3}
    run("anneal", *SITE, "--facility=road.csv", "--min-radius=60", "--initial=road.gpkg",
        "--routes=1", "--effort=0.02", "-o", "again.gpkg")
    assert read_layer("again.gpkg")[0]["objective"] <= routes[0]["objective"] * (1 + 1e-4)


def test_a_revision_changes_little():
    write_hills()
    (old,) = search(*ends((100, 300), (2300, 1300)), "--min-radius=60", "--effort=0.5")
    run("dijkstra", *SITE, "--revise=road.gpkg", QUICK, "-o", "same.gpkg")
    (same,) = read_layer("same.gpkg", "routes")
    assert same["changed_m"] == 0 and same["objective"] == pytest.approx(old["objective"], 1e-4)
    rows = json.loads(run("stats", *SITE, "road.gpkg", "--refusal=350", "--table=refusals",
                          "--format=json").stdout)["refusals"]
    assert rows[0]["reroute"] is None and rows[3]["reroute"] > old["objective"]
    refused = plan_of(old).interpolate(0.3, normalized=True)
    west, north = place(0, 0)
    write_ground("cost.tif", lambda x, y: np.where(
        np.hypot(west + x - refused.x, north - y - refused.y) < 60, -1, 100), 2400, 1600, 20)
    run("dijkstra", *SITE, "--revise=road.gpkg", "-o", "new.gpkg")
    (new,) = read_layer("new.gpkg", "routes")
    assert 0 < new["changed_m"] < old["length_m"] / 2
    assert new["previous_objective"] == pytest.approx(old["objective"])
    checked(routes="new.gpkg")


def test_a_road_survives_being_rounded_reversed_and_reprojected():
    write_hills()
    (road,) = search(*ends((100, 300), (2300, 1300)), "--min-radius=60", "--from-level=296",
                     "--to-level=1080ft", "--effort=0.05")
    figures = checked()["routes"][0]
    assert figures["steepest_grade_pct"] <= 6 + 1e-6
    gdal.VectorTranslate("rounded.geojson", "road.gpkg", layers=["routes"],
                         layerCreationOptions=["COORDINATE_PRECISION=2"])
    fields = {name: road[name] for name in road if name not in ("geometry", "points")}
    write_layer("reversed.gpkg", [("LINESTRING Z (" + ", ".join(
        "{} {} {}".format(*point) for point in road["points"][::-1]) + ")", fields)])
    for copy in "rounded.geojson", "reversed.gpkg":
        assert checked(routes=copy)["routes"][0]["bends"] == figures["bends"]
        assert profile("--cost=cost.tif", line=copy)["objective"] == pytest.approx(
            road["objective"], rel=1e-3)
    run("dijkstra", *SITE, "--revise=reversed.gpkg", "--change-cost=1e5", QUICK, "-o", "same.gpkg")
    (same,) = read_layer("same.gpkg", "routes")
    assert (same["changed_m"], same["bends_moved"], same["points"][0][2]) == (0, 0, 296)
    gdal.Warp("degrees.tif", "cost.tif", dstSRS="EPSG:4326")
    (other,) = json.loads(run("stats", "degrees.tif", "road.gpkg", "--dem=dem.tif",
                              "--format=json").stdout)["routes"]
    assert other["bends"] == figures["bends"]


def test_each_pair_gets_its_road():
    write_hills()
    Path("pairs.csv").write_text("id,from_x,from_y,to_x,to_y\n" + "".join(
        "{},{},{},{},{}\n".format(name, *place(101, 302), *place(*end))
        for name, end in (("a", (903, 404)), ("b", (505, 906)))))
    routes = search("--pairs=pairs.csv", QUICK)
    assert {route["points"][-1][:2] for route in routes} == {place(903, 404), place(505, 906)}
    checked()


@pytest.mark.parametrize("tool, option", [
    ("dijkstra", "--max-grade=5"), ("dijkstra", "--grade-cost=5"), ("anneal", "--max-grade=5"),
    ("dijkstra", "--tradeoff=cost.tif"), ("dijkstra", "--accumulated=total.tif"),
    ("anneal", "--t0=1"), ("anneal", "--shard=1/2"), ("anneal", "--method=paper")])
def test_what_has_no_meaning_with_a_road_is_refused_by_name(tool, option):
    write_site(lambda x, y: 0, 200, 200)
    assert option.split("=")[0] in run(tool, *SITE, "--straighten", "--facility=road.csv", option,
                                       *ends((0, 0), (200, 200)), "-o", "o.gpkg", status=2).stderr


@pytest.mark.parametrize("option", ["--footprint=cost.tif", "--min-tangent=5", "--from-level=5"])
def test_what_needs_a_facility_is_refused_without(option):
    write_site(lambda x, y: 0, 200, 200)
    assert "--facility" in run("dijkstra", "cost.tif", "--straighten", option, "-o", "o.gpkg",
                               *ends((0, 0), (200, 200)), status=2).stderr
