"""Revising a route, and what a refusal costs."""
from pathlib import Path

import numpy as np
import pytest
from designs import (ENDS, TOWERS, converted, found, judged, legs_of, length_of, level_ground,
                     redraw)
from pytest import approx
from scipy import sparse
from scipy.sparse import csgraph
from stats_support import through
from support import at, centre, line_wkt, read_layer, run, write_layer, write_raster

WIDE = 60, 300
# Vertices that no round trip through pixels would leave as they are.
DRAWN = [(x + 0.1234567891, y - 0.7654321987) for x, y in (
    centre(3.1, 30.3), centre(40.7, 10.2), centre(90.9, 30.6), centre(200.3, 30.6),
    centre(250.1, 50.8), centre(296.6, 40.4))]


def revised(*arguments, old="old.gpkg"):
    return found("--revise", old, *arguments, output="new.gpkg")


def rough_ground(seed=1, size=(60, 100)):
    costs = np.kron(np.random.default_rng(seed).uniform(1, 4, (size[0] // 5, size[1] // 5)),
                    np.ones((5, 5)))
    write_raster("cost.tif", costs)
    return costs


def bar_the_middle(costs, route, half=3):
    points = np.array(route["points"])
    along = np.r_[0, np.cumsum(np.hypot(*legs_of(route).T))]
    x, y = (np.interp(along[-1] / 2, along, axis) for axis in points.T)
    column, row = int((x - centre(-0.5, 0)[0]) / 10), int((centre(0, -0.5)[1] - y) / 10)
    costs = costs.copy()
    costs[max(row - half, 0):row + half + 1, column - half:column + half + 1] = np.inf
    write_raster("cost.tif", costs)
    return costs


def test_a_splice_keeps_the_rest_to_the_bit():
    level_ground((140, 149, 26, 35), size=WIDE)
    write_layer("old.gpkg", [line_wkt(DRAWN)])
    drawn = read_layer("old.gpkg")[0]["points"]
    route = revised("--bend-cost", 20, "--max-turn", 60, "--min-leg", 50)
    assert route["points"][:3] == drawn[:3] and route["points"][-3:] == drawn[-3:]
    assert route["bends_moved"] == 0
    added = np.array(route["points"][3:-3])
    assert added[[0, -1], 1] == approx(drawn[2][1], abs=1e-6, rel=0)
    assert route["changed_m"] == approx(np.hypot(*np.diff(added, axis=0).T).sum(), abs=0.01)
    assert 90 < route["changed_m"] < 250
    assert route["objective"] == approx(
        np.hypot(*legs_of(route).T).sum() + 20 * (len(route["points"]) - 2))
    assert "previous_objective" not in route


def test_a_dearer_change_changes_less_and_none_searches_freely():
    level_ground((140, 149, 26, 35), size=WIDE)
    write_layer("old.gpkg", [line_wkt(DRAWN)])
    dear, usual, cheap, free = (revised("--bend-cost", 20, *words) for words in (
        ("--change-cost", 50), (), ("--change-cost", 0.01), ("--change-cost", 0)))
    assert dear["changed_m"] < usual["changed_m"] < cheap["changed_m"]
    assert dear["objective"] > usual["objective"] > cheap["objective"]
    assert free["points"] == [usual["points"][0], usual["points"][-1]]
    assert free["bends_moved"] == 4


@pytest.mark.parametrize("design", [
    TOWERS, (), ("--max-turn", 45, "--neighbours", 16), ("--straighten",),
    ("--straighten", "--min-radius", 60, "--bend-cost", 30, "--via", at(25, 12)),
    ("--straighten", "--exact-ends", "--from-bearing", 120, "--row-width", 15)])
def test_a_route_comes_back_as_it_is_and_then_round_a_barrier(design):
    costs = rough_ground()
    old = found(*ENDS, *design, output="old.gpkg")
    same = revised()
    assert same["points"] == old["points"] and same["changed_m"] == same["bends_moved"] == 0
    assert same.get("design") == old.get("design")
    bar_the_middle(costs, old)
    route = revised()
    tables, said = judged("new.gpkg")
    assert tables["routes"][0]["feasible"] and said == ""
    assert 0 < route["changed_m"] < 0.6 * route["length_m"]
    assert route["previous_objective"] == approx(old.get("objective") or old["cost"])
    assert (route["points"][0], route["points"][-1]) == (old["points"][0], old["points"][-1])


def test_steps_are_revised_exactly():
    """By SciPy's Dijkstra, with the charge on every step that the old route lacks."""
    costs = rough_ground(2)
    old = found(*ENDS, output="old.gpkg")
    costs = bar_the_middle(costs.astype(np.float32).astype(float), old)
    route = revised("--change-cost", 0.7, "--corners", "none")
    kept = {frozenset(step) for step in zip(old["points"], old["points"][1:])}
    graph = sparse.dok_matrix((6000, 6000))
    for row, column in np.argwhere(np.isfinite(costs)):
        for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
            y, x = row + down, column + across
            if y < 60 and 0 <= x < 100 and np.isfinite(costs[y, x]):
                charge = 0 if frozenset((centre(column, row), centre(x, y))) in kept else 0.7
                graph[100 * row + column, 100 * y + x] = 10 * np.hypot(down, across) * (
                    (costs[row, column] + costs[y, x]) / 2 + charge)
    least = csgraph.dijkstra(graph.tocsr(), directed=False, indices=3002)[3097]
    assert route["objective"] + 0.7 * route["changed_m"] == approx(least, rel=1e-5)


def test_a_line_edited_out_of_its_limits_is_mended_there():
    level_ground(size=WIDE)
    found("--from", at(3, 30), "--to", at(296, 30), *TOWERS, output="old.gpkg")
    cells = (3, 30), (40.2, 10.3), (100, 20), (200.4, 20), (201, 25.2), (250, 40), (296, 30)
    redraw("old.gpkg", *cells)
    route = revised("--change-cost", 20)
    assert route["points"][:3] == [approx(centre(*cell), rel=1e-15) for cell in cells[:3]]
    assert judged("new.gpkg")[0]["routes"][0]["feasible"]
    assert route["previous_objective"] == approx(length_of(*cells) + 5 * 500)


def test_ground_that_has_become_dear_is_left():
    costs = np.ones(WIDE)
    write_raster("cost.tif", costs)
    found("--from", at(3, 30), "--to", at(296, 30), "--straighten", "--bend-cost", 20,
          output="old.gpkg")
    costs[20:40, 140:160] = 50
    write_raster("cost.tif", costs)
    route = revised()
    assert route["cost"] == approx(route["length_m"]) and route["changed_m"] < 1000
    assert route["previous_objective"] == approx(2730 + 200 * 50)


def test_options_replace_the_ends_and_the_design():
    level_ground(size=WIDE)
    write_layer("old.gpkg", [line_wkt(DRAWN)])
    end, pin = centre(290.3, 10.1), centre(150.2, 40.9)
    route = revised("--to", "{},{}".format(*end), "--exact-ends", "--to-bearing", 0,
                    "--pin", "{},{}".format(*pin), "--bend-cost", 5, "--min-leg", 40)
    assert route["points"][:3] == read_layer("old.gpkg")[0]["points"][:3]
    assert route["points"][-1] == approx(end, abs=1e-3, rel=0)
    assert legs_of(route)[-1][0] == approx(0, abs=1e-6)
    assert np.hypot(*np.subtract(route["points"], pin).T).min() < 1e-3
    level_ground((140, 160, 20, 38), (160, 170, 30, 50), size=WIDE)
    again = revised(old=converted("new.gpkg", "new.geojson"))
    assert np.hypot(*np.subtract(again["points"], pin).T).min() < 1e-3


def test_a_pin_on_a_leg_changes_nothing():
    level_ground(size=WIDE)
    write_layer("old.gpkg", [line_wkt(DRAWN)])
    pin = DRAWN[2][0] + 30, DRAWN[2][1]
    route = revised("--pin", "{},{}".format(*pin), "--bend-cost", 5, "--min-leg", 200)
    assert route["points"][3] == approx(pin, abs=1e-3, rel=0) and len(route["points"]) == 7
    assert route["changed_m"] == route["bends_moved"] == 0


def test_every_route_of_a_file_is_revised():
    level_ground((48, 52, 26, 35))
    write_layer("old.gpkg", [through((2, 30), (97, 30)), through((2, 30), (50, 10), (97, 30))])
    revised("--bend-cost", 10)
    assert [route["changed_m"] > 0 for route in read_layer("new.gpkg")] == [True, False]


def test_what_the_design_needs_is_asked_for():
    level_ground()
    write_raster("dem.tif", np.zeros((60, 100)))
    write_layer("road.gpkg", [(through((10.3, -1), (10.3, 61)), {"crossing_cost": 100.0})])
    found(*ENDS, *TOWERS, "--dem", "dem.tif", "--max-grade", 5, "--crossing-lines", "road.gpkg",
          output="old.gpkg")
    revise = "dijkstra", "cost.tif", "--revise", "old.gpkg", "-o", "new.gpkg"
    assert "Give --dem" in run(*revise, status=2).stderr
    assert "Give --crossing-lines" in run(*revise, "--dem", "dem.tif").stderr
    level_ground((48, 52, 0, 60))
    assert "no route exists" in run(*revise, "--dem", "dem.tif", "--overwrite", status=3).stderr


def test_the_report_has_both_lines_and_the_difference():
    level_ground()
    old = found(*ENDS, *TOWERS, output="old.gpkg")
    level_ground((48, 52, 26, 35))
    route = revised()
    (row,) = judged("new.gpkg", "--html", "page.html")[0]["routes"]
    assert row["price_change"] == approx(route["objective"] - 950)
    assert (row["changed_m"], row["bends_moved"]) == (approx(route["changed_m"]), 0)
    assert read_layer("new.gpkg", "previous")[0]["points"] == old["points"]
    page = Path("page.html").read_text()
    assert "<h2>Revision</h2>" in page and "Before revision" in page
    assert '"baselines":[{"line"' in page
    redraw("new.gpkg", (2, 30), (50, 10), (97, 30))
    (row,) = judged("new.gpkg")[0]["routes"]
    assert row["changed_m"] == approx(length_of((2, 30), (50, 10), (97, 30)), abs=0.01)


@pytest.mark.parametrize("design", [("--straighten", "--bend-cost", 300, "--max-turn", 40), ()])
def test_a_reroute_is_a_revision_round_the_disc(design):
    costs = rough_ground(3, WIDE)
    write_layer("road.gpkg", [(through((150.3, -1), (150.3, 61)), {"crossing_cost": 100.0})])
    lines = "--crossing-lines", "road.gpkg"
    best = found("--from", at(3, 30), "--to", at(296, 30), *design, *lines, output="old.gpkg")
    write_layer("worse.gpkg", [through((3, 30), (150, 58), (296, 30))])
    rows = judged("worse.gpkg", "old.gpkg", *lines, "--refusal", 60)[0]["refusals"]
    assert rows[0]["reroute"] is None and rows[-1]["reroute"] is None
    x, y = np.meshgrid(*(centre(np.arange(300), np.arange(60))))
    for row in rows[5:-5:9]:
        assert "2" not in (row["routes"] or "")
        disc = np.hypot(x - row["x"], y - row["y"]) <= 60
        write_raster("cost.tif", np.where(disc, np.inf, costs))
        assert row["reroute"] == approx(revised(*lines)["objective"], rel=0.02)
        assert row["reroute_extra"] == approx(row["reroute"] / best["objective"] - 1)


def test_the_stretch_that_is_dearest_to_go_round_comes_first():
    costs = np.ones(WIDE)
    costs[:, 200:204] = 1000
    costs[28:33, 200:204] = 1  # the only cheap way through
    write_raster("cost.tif", costs)
    found("--from", at(3, 30), "--to", at(296, 30), "--straighten", "--bend-cost", 10)
    judged("found.gpkg", "--refusal", 60, "--html", "page.html")
    table = Path("page.html").read_text().split("The stretches to secure first")[1]
    start, end = (float(cell.split(">")[-1]) for cell in table.split("</td>")[:2])
    assert start < 1.99 < end < start + 0.3


def test_a_price_difference_is_never_between_two_designs():
    costs = rough_ground()
    bar_the_middle(costs, found(*ENDS, *TOWERS, output="old.gpkg"))
    assert "previous_objective" not in revised("--bend-cost", "60:5")
    assert revised()["previous_objective"] == approx(read_layer("old.gpkg")[0]["objective"])
    tables, _ = judged("new.gpkg", "--bend-cost", "60:5")
    assert tables["routes"][0].get("price_change") is None


def test_the_ends_in_settings_are_not_those_of_another_route():
    level_ground()
    Path("line.ini").write_text(f"from = {at(2, 30)}\nto = {at(97, 30)}\nstraighten = yes\n")
    spur = found("--settings=line.ini", "--from", at(50, 30), "--to", at(60, 5), output="old.gpkg")
    assert revised("--settings=line.ini")["points"] == spur["points"]


def test_a_reversed_line_is_turned_to_its_bearings():
    level_ground()
    route = found(*ENDS, *TOWERS, "--from-bearing", 60, "--to-bearing", 120, output="old.gpkg")
    x, y = centre(0, 0)
    redraw("old.gpkg", *(((a - x) / 10, (y - b) / 10) for a, b in reversed(route["points"])))
    assert np.array(revised()["points"]) == approx(np.array(route["points"]), abs=1e-6, rel=0)


@pytest.mark.parametrize("rounded", ["route", "pins"])
def test_pins_and_vertices_meet_after_rounding_to_a_centimetre(rounded):
    level_ground()
    pins = centre(30.33, 20.71), centre(70.12, 41.87)
    route = found(*ENDS, *TOWERS, *(f"--pin={x},{y}" for x, y in pins), output="old.gpkg")
    write_layer("pins.gpkg", [f"POINT({x} {y})" for x, y in pins], name="routes")
    files = {"route": "old.gpkg", "pins": "pins.gpkg"}
    files[rounded] = converted(files[rounded], "degrees.geojson", "-lco", "RFC7946=YES")
    new = revised("--pin", files["pins"], old=files["route"])
    assert len(new["points"]) == len(route["points"]) and new["changed_m"] == 0
    assert judged("new.gpkg")[0]["routes"][0]["feasible"]


def test_arcs_keep_their_price_after_rounding_and_revision():
    rough_ground(3)
    route = found(*ENDS, "--straighten", "--min-leg", 100, "--min-radius", 150,
                  "--bend-cost", 20, output="old.gpkg")
    revised("--change-cost", 1000,
            old=converted("old.gpkg", "degrees.geojson", "-lco", "RFC7946=YES"))
    for file in "degrees.geojson", "new.gpkg":
        tables, warnings = judged(file)
        assert tables["routes"][0]["feasible"] and warnings == ""
        assert tables["routes"][0]["objective"] == approx(route["objective"], rel=1e-4)
