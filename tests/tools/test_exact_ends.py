"""Ends, bearings and pins that are off the centres of cells. On even ground, geometry gives the
answers."""
from pathlib import Path

import numpy as np
import pytest
from designs import bearing_of, converted, found, judged, legs_of, level_ground
from pytest import approx
from stats_support import through
from support import centre, read_layer, run, write_layer, write_raster

START, END, PIN = centre(10.31, 40.17), centre(88.62, 22.44), centre(47.13, 9.71)
EXACT = "--from", "{},{}".format(*START), "--to", "{},{}".format(*END), "--straighten", \
    "--exact-ends"
MILLIMETRE = {"abs": 1e-3, "rel": 0}


def pins(*points):
    return "--pin", write_layer("pins.gpkg", ["POINT ({} {})".format(*one) for one in points])


def test_exact_ends_are_joined_by_a_straight_line():
    level_ground()
    route = found(*EXACT)
    assert np.array(route["points"]) == approx(np.array([START, END]), **MILLIMETRE)
    assert route["cost"] == approx(np.hypot(*np.subtract(END, START)))


def test_two_bearings_meet_at_one_bend():
    level_ground()
    route = found(*EXACT, "--from-bearing", 51.3, "--to-bearing", 107.9, "--bend-cost", 300)
    ways = [np.array([np.sin(angle), np.cos(angle)]) for angle in np.radians([51.3, 107.9])]
    lengths = np.linalg.solve(np.transpose(ways), np.subtract(END, START))
    assert np.array(route["points"]) == approx(
        np.array([START, START + lengths[0] * ways[0], END]), **MILLIMETRE)
    assert route["objective"] == approx(lengths.sum() + 300)


def test_the_first_leg_is_no_longer_than_it_must_be():
    level_ground()
    route = found(*EXACT, "--from-bearing", 10, "--min-leg", 123, "--bend-cost", 50)
    first, _ = legs_of(route)
    assert bearing_of(first) == approx(10, abs=1e-6) and 123 <= np.hypot(*first) < 123.1


@pytest.mark.parametrize("first, last", [(0, 180), (270, 270), (90, 90), (360, 45), (200.5, 333)])
@pytest.mark.parametrize("limits", [
    (), ("--max-turn", 45, "--min-leg", 40), ("--min-radius", 30, "--bend-cost", 20)])
def test_bearings_are_kept_under_limits(first, last, limits):
    level_ground()
    route = found(*EXACT, "--from-bearing", first, "--to-bearing", last, *limits, "--effort", 0.2)
    legs = legs_of(route)
    for leg, wanted in ((legs[0], first), (legs[-1], last)):
        assert (bearing_of(leg) - wanted + 180) % 360 == approx(180, abs=1e-3)
    assert np.array(route["points"])[[0, -1]] == approx(np.array([START, END]), **MILLIMETRE)
    tables, said = judged("found.gpkg")
    assert tables["routes"][0]["feasible"] and said == ""


def test_a_bearing_in_degrees_of_longitude_is_on_the_ground():
    write_raster("cost.tif", np.ones((60, 100)), crs="EPSG:4326",
                 transform=(10, 0.0002, 0, 60.006, 0, -0.0001))
    route = found("--from", "10.00213,60.00171", "--to", "10.018,60.002", "--straighten",
                  "--exact-ends", "--from-bearing", 45, "--min-leg", 100)
    east, north = legs_of(route)[0]
    # At 60 degrees north, a degree of WGS 84 is 55,800 m east and 111,412 m north.
    assert bearing_of((east * 55800, north * 111412)) == approx(45, abs=0.01)


def test_pins_are_vertices_in_the_order_of_the_way():
    level_ground()
    other = centre(70.4, 50.05)
    route = found(*EXACT, *pins(other, PIN), "--bend-cost", 10)
    assert np.array(route["points"]) == approx(np.array([START, PIN, other, END]), **MILLIMETRE)


def test_a_pin_on_a_straight_is_no_bend_in_any_format():
    level_ground()
    on_line = np.add(START, 0.05 * np.subtract(END, START))
    route = found(*EXACT, *pins(on_line), "--bend-cost", 500, "--min-leg", 200)
    assert np.array(route["points"]) == approx(np.array([START, on_line, END]), **MILLIMETRE)
    again = converted("found.gpkg", "r.geojson", "-lco", "RFC7946=YES")
    (judgement,) = judged(again)[0]["routes"]
    assert judgement["feasible"] and judgement["bends"] == 0


def test_with_arcs_a_pin_is_an_intersection_point():
    level_ground()
    found(*EXACT, *pins(PIN), "--min-radius", 100, "--bend-cost", 10, "--bends", "bends.gpkg")
    (bend,) = read_layer("bends.gpkg")
    assert bend["points"][0] == approx(PIN, **MILLIMETRE)
    assert judged("found.gpkg")[0]["routes"][0]["feasible"]


def test_bends_come_nearer_to_the_taut_line_than_centres_can():
    level_ground((48, 52, 0, 45))
    corners = [START, centre(47.5, 44.5), centre(51.5, 44.5), END]
    taut = np.hypot(*np.diff(corners, axis=0).T).sum()
    route = found(*EXACT, "--bend-cost", 0)
    assert taut <= route["cost"] < taut + 0.5
    assert judged(converted("found.gpkg", "r.geojson", "-lco", "RFC7946=YES"))[0]["routes"][0][
        "feasible"]


@pytest.mark.parametrize("tool, words", [
    ("anneal", ("--routes", 3)), ("dijkstra", ("--alternatives", 3)),
    ("dijkstra", ("--alternatives", 2, "--method", "gateway"))])
def test_every_alternative_keeps_them(tool, words):
    level_ground((30, 34, 15, 35))
    found(*EXACT, *pins(PIN), "--from-bearing", 80, "--to-bearing", 100, "--min-leg", 50,
          "--effort", 0.1, *words, tool=tool)
    routes = read_layer("found.gpkg")
    assert len(routes) == words[1]
    for route in routes:
        assert route["points"][0] == approx(START, **MILLIMETRE)
        assert np.hypot(*np.subtract(route["points"], PIN).T).min() < 1e-3
        assert [bearing_of(leg) for leg in legs_of(route)[[0, -1]]] == approx([80, 100], abs=1e-3)


def test_each_pair_has_its_own_exact_ends():
    level_ground()
    Path("pairs.csv").write_text("id,from_x,from_y,to_x,to_y\n" + "".join(
        "{},{},{},{},{}\n".format(name, *START, *end)
        for name, end in (("a", END), ("b", PIN), ("c", np.add(START, 1)))))
    said = run("dijkstra", "cost.tif", "--pairs", "pairs.csv", "--straighten", "--exact-ends",
               "-o", "r.gpkg", status=3).stderr
    assert {route["pair_id"]: route["points"][-1] for route in read_layer("r.gpkg")} == {
        "a": approx(END, **MILLIMETRE), "b": approx(PIN, **MILLIMETRE)}
    assert "pair c:" in said and "in one cell" in said


def test_drawn_routes_are_held_to_bearings_and_pins():
    level_ground()
    found(*EXACT, *pins(PIN), "--from-bearing", 80)
    write_layer("drawn.gpkg", [through((88.62, 22.44), (47.2, 9.71), (10.31, 40.17))])
    reason = judged("drawn.gpkg", "found.gpkg")[0]["routes"][0]["reason"]
    assert "has a bearing of 50.45" in reason and "against --pin" in reason


def test_a_bearing_into_a_wall_is_blamed():
    level_ground((11, 13, 30, 50))
    said = run("dijkstra", "cost.tif", *EXACT, "--from-bearing", 90, "--min-leg", 50, "-o",
               "r.gpkg", status=3).stderr
    assert "no route was found" in said and "no --from-bearing" in said


@pytest.mark.parametrize("words, status, said", [
    (("--from-bearing", 361), 2, "is not from 0 to 360"),
    (("--pin", "{},{}".format(*centre(49, 5))), 1, "on impassable ground"),
    (("--pin", "line.gpkg"), 1, "is not a point"),
    (("--pin", "{},{}".format(*np.add(START, 1))), 1, "in one cell")])
def test_what_cannot_be_kept_is_refused(words, status, said):
    level_ground((48, 52, 0, 45))
    write_layer("line.gpkg", [through((2, 2), (9, 9))])
    assert said in run("dijkstra", "cost.tif", *EXACT, *words, "-o", "r.gpkg", status=status).stderr


@pytest.mark.parametrize("option", ["--exact-ends", "--from-bearing=3", "--to-bearing=3"])
def test_they_need_legs(option):
    level_ground()
    assert "only with --straighten" in run("dijkstra", "cost.tif", *EXACT[:4], option, "-o",
                                           "r.gpkg", status=2).stderr
