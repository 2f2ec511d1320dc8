"""LandXML, read and written."""
import cmath
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import ndimage

from landxml import (LENGTH, START, alignments, edited, passed_on, plan_of, points_read_from,
                     profile_of, road_level, write_road)
from routes import ends, pixels
from stats_support import figures, read_csv
from support import (DATA, NORTH, WEST, centre, needs_data, read_layer, read_raster, run,
                     write_layer, write_raster)

PUBLIC = DATA / "landxml"
CURVED = *ends((2, 55), (30, 3)), "--straighten", "--min-radius", 60, "--effort", 0.05
SURVEY_FOOT = 1200 / 3937


@pytest.fixture(autouse=True)
def ground(in_scratch_folder):
    costs = np.ones((60, 60))
    costs[15:38, 5:25] = np.inf
    write_raster("cost.tif", costs)


def bends_of(path, raster="cost.tif"):
    run("stats", raster, path, "--no-stretch", "--bends", "bends.csv", "--overwrite")
    return read_csv("bends.csv")


def column(rows, name):
    return [float(row[name]) for row in rows]


def chainages(points):
    return np.r_[0, np.hypot(*np.diff(points[:, :2], axis=0).T).cumsum()]


@pytest.mark.parametrize("name, unit", [("USSurveyFoot", SURVEY_FOOT), ("millimeter", 0.001)])
def test_a_road_is_read_in_any_unit(name, unit):
    [bend] = bends_of(write_road(name=name, unit=unit))
    assert (float(bend["deflection_deg"]), float(bend["radius_m"])) == approx((90, 200))
    points = points_read_from("road.xml")
    assert complex(*points[0, :2]) == approx(START, abs=1e-6)
    assert chainages(points)[-1] == approx(LENGTH, abs=1e-3)
    assert points[:, 2] == approx(road_level(chainages(points)), abs=1e-3)


def test_a_road_is_written_as_it_was_read():
    [given] = alignments(write_road())
    [written] = alignments(passed_on(passed_on("road.xml", "road.gpkg"), "again.xml"))
    assert float(written.get("staStart")) == 1000
    assert profile_of(written) == approx(profile_of(given), abs=1e-3)
    for old, new in zip(plan_of(given), plan_of(written), strict=True):
        for key, value in old.items():
            if key.startswith(("radius", "length")):
                assert float(new[key]) == approx(float(value), abs=1e-3)
            else:
                assert new[key] == approx(value, abs=1e-3)


def test_a_revision_keeps_the_curves_that_it_does_not_touch():
    costs = np.ones((60, 105))
    costs[55, 17] = np.inf
    write_raster("cost.tif", costs, transform=(WEST - 450, 10, 0, NORTH, 0, -10))
    edited(write_road(), "500025.0", "499625.0")
    said = run("dijkstra", "cost.tif", "--revise", "road.xml", "--min-radius", 30,
               "--change-cost", 50, "--effort", 0.05, "-o", "new.xml").stderr
    assert "no levels" in said and "0 bends moved" in said
    [new] = alignments("new.xml")
    kinds = [element["kind"] for element in plan_of(new)]
    assert new.get("name") == "A1" and kinds[-4:] == ["Spiral", "Curve", "Spiral", "Line"]
    assert "Curve" in kinds[:-4] and len(kinds) < 14
    assert figures("cost.tif", "new.xml")["routes"][0]["feasible"]


def test_other_tools_take_it():
    run("buffer", write_road(name="foot", unit=0.3048), "--width", 20, "-o", "strip.gpkg")
    area = read_layer("strip.gpkg")[0]["geometry"].GetArea()
    assert area == approx(20 * LENGTH + np.pi * 100, rel=1e-3)
    run("anneal", "cost.tif", "--initial", "road.xml", "--min-radius", 60, "--routes", 1,
        "--straighten", "--effort", 0.02, "-o", "better.gpkg")
    assert read_layer("better.gpkg", "routes")[0]["cost"] < LENGTH


@pytest.mark.parametrize("old, new, words", [
    ('"meter"', '"cubit"', "'cubit', which is not known"),
    ('"clothoid"', '"bloss"', "type bloss"),
    ('rot="ccw" radius=', 'rot="cw" length="254.159" radius=', "Check its rot"),
    ('length="60.0"', 'length="70"', "do not lead from its Start to its End"),
    ("500125.000000000</End>", "500120</End>", "starts 5.00 m from"),
    ("500025.000000000", "500025,0", "not a usable number"),
    ("</LandXML>", "", "is damaged"),
    ("CoordGeom", "Other", "has no Alignment with lines or curves")])
def test_a_plan_that_cannot_be_followed_is_refused(old, new, words):
    said = run("stats", "cost.tif", edited(write_road(), old, new), status=1).stderr
    assert "road.xml" in said and words in said


@pytest.mark.parametrize("old, new, words", [
    ('length="120.0"', 'length="900"', "curves do not fit at station 1250"),
    ("<PVI>1000.0", "<PVI>1100.0", "its profile only from 1100"),
    ("<Profile>", "<StaEquation/><Profile>", "station equations")])
def test_what_is_passed_over_is_named(old, new, words):
    assert words in run("stats", "cost.tif", edited(write_road(), old, new)).stderr


def test_an_alignment_is_chosen_by_name():
    write_road()
    assert figures("cost.tif", "road.xml|layername=A1")["routes"][0]["name"] == "A1"
    assert "It has: A1" in run("stats", "cost.tif", "road.xml|layername=B", status=1).stderr


@pytest.mark.parametrize("options", [(*CURVED, "--alternatives", 2),
                                     (*CURVED[:4], "--bend-cost", 7)])
def test_routes_read_back_with_their_design(options):
    for name in "routes.gpkg", "routes.xml":
        run("dijkstra", "cost.tif", *options, "-o", name)
    plain, exact = (figures("cost.tif", name)["routes"] for name in ("routes.gpkg", "routes.xml"))
    for one, other, alignment in zip(plain, exact, alignments("routes.xml"), strict=True):
        assert other == approx(one, rel=1e-7)
        plan = plan_of(alignment)
        assert all(a["End"] == b["Start"] for a, b in zip(plan, plan[1:]))
        arcs = [element for element in plan if element["kind"] == "Curve"]
        assert len(arcs) == (one["bends"] if "--min-radius" in options else 0)
        for arc in arcs:
            turn = float(arc["length"]) / 60 * (1 if arc["rot"] == "ccw" else -1)
            assert (arc["Start"] - arc["Center"]) * cmath.exp(1j * turn) == approx(
                arc["End"] - arc["Center"], abs=1e-4)


def write_network(name, output):
    places = ((1, 1), name), ((50, 9), "b"), ((40, 50), "c")
    write_layer("places.gpkg", [("POINT ({} {})".format(*centre(*cell)), {"name": text})
                                for cell, text in places])
    run("network", "cost.tif", "--places=places.gpkg", "--id-field=name", "-o", output)


def test_a_network_keeps_its_links_and_their_names():
    name = '<a b="c">&amp; Ämmä\n]]>'
    write_network(name, "tree.xml")
    assert name in [item.get("value") for link in alignments("tree.xml")
                    for item in link.findall(".//{*}Property")]
    assert len(figures("cost.tif", "tree.xml")["networks"]) == 1


def test_a_route_in_degrees_is_projected():
    write_raster("cost.tif", np.ones((9, 9)), crs="EPSG:4326",
                 transform=(-99.01, 0.002, 0, 20.01, 0, -0.002))
    said = run("dijkstra", "cost.tif", "--from=-99.009,20.009", "--to=-98.995,20.001",
               "-o", "routes.xml").stderr
    assert "UTM zone 14N" in said and 'epsgCode="32614"' in Path("routes.xml").read_text()
    assert "changed" not in run("stats", "cost.tif", "routes.xml").stderr


@needs_data
def test_what_is_written_is_valid_by_the_schema():
    write_network("<&>", "tree.xml")
    passed_on(write_road(), "clothoids.xml")
    passed_on(PUBLIC / "openroads.xml", "feet.xml", write_kentucky())
    subprocess.run(["xmllint", "--nonet", "--noout", "--schema", PUBLIC / "LandXML-1.2.xsd",
                    "tree.xml", "clothoids.xml", "feet.xml"], check=True)


@needs_data
def test_m3_lies_on_its_finished_surface():
    surface = PUBLIC / "m3_surface.tif"
    write_raster("m3.tif", np.ones((70, 120)), crs="EPSG:3875",
                 transform=(21530200, 10, 0, 6783200, 0, -10))
    points = points_read_from(PUBLIC / "m3.xml", "m3.tif")
    metres = np.arange(0, 1266, 0.5)
    x, y, levels = (np.interp(metres, chainages(points), values) for values in points.T)
    columns, rows = pixels({"points": zip(x, y)}, surface).T - 0.5
    errors = ndimage.map_coordinates(read_raster(surface), [rows, columns], order=1) - levels
    known = errors[np.isfinite(errors)]
    assert len(known) > 0.99 * len(errors) and abs(known).max() < 0.03
    assert column(bends_of(PUBLIC / "m3.xml", "m3.tif"), "radius_m") == [
        250, 500, 250, 200, 150, 200, 400]


@needs_data
def test_aplitop_has_one_bend_for_a_curve_with_its_clothoids():
    write_raster("spain.tif", np.ones((20, 40)), crs="EPSG:25830",
                 transform=(335050, 10, 0, 4084720, 0, -10))
    bends = bends_of(PUBLIC / "aplitop.xml", "spain.tif")
    assert column(bends, "radius_m") == [25, 22, 50, 60]
    assert column(bends, "end_chainage_m") == approx([58.841, 132.904, 348.338, 471.673], abs=2e-3)
    # Between the directions of its straights, which are in grads.
    assert column(bends, "deflection_deg")[2:] == approx(
        [0.9 * (162.74517 - 15.57415), 0.9 * (89.07535 - 15.57415)], abs=1e-3)


def write_kentucky():
    return write_raster("feet.tif", np.ones((30, 20)), crs="EPSG:2246",
                        transform=(1320000, 100, 0, 630700, 0, -100))


@needs_data
def test_openroads_is_in_feet_and_starts_at_a_station():
    points = points_read_from(PUBLIC / "openroads.xml", write_kentucky())
    assert chainages(points)[-1] == approx(2796.679, abs=0.01)
    assert points[0] == approx((1320681.4886, 627930.5240, 796.5628), abs=1e-3)
    # Its profile runs on beyond its plan, which ends at station 4,900.400.
    grade = (714.4791875 - 808.327) / (4932.5 - 3990)
    assert points[-1, 2] == approx(808.327 + grade * (4900.3996 - 3990), abs=1e-3)
