"""Every route is held to one design and has one price, whatever file it has been through."""
from pathlib import Path

import numpy as np
import pytest
from designs import ENDS, TOWERS, converted, found, judged, length_of, level_ground, redraw
from pytest import approx
from stats_support import read_csv, through
from support import at, centre, ogr, read_layer, run, write_layer, write_raster

BLOCK = 48, 52, 22, 45
ROUND = (2, 30), (30, 5), (70, 5), (97, 30)


def round_a_block():
    level_ground(BLOCK)
    return found(*ENDS, *TOWERS, output="best.gpkg")


def road():
    write_layer("road.gpkg", [(through((10.3, -1), (10.3, 61)),
                               {"crossing_cost": 100.0, "min_angle": 30.0})])
    return "--crossing-lines", "road.gpkg"


def test_an_edited_route_is_priced_afresh_and_that_is_said():
    best = round_a_block()
    redraw("best.gpkg", *ROUND)
    tables, said = judged("best.gpkg")
    (route,) = tables["routes"]
    assert route["objective"] == approx(length_of(*ROUND) + 2 * 500)
    assert route["stated_objective"] == approx(best["objective"])
    assert "states an objective" in said and "have changed" in said


@pytest.mark.parametrize("order", [("best.gpkg", "drawn.gpkg"), ("drawn.gpkg", "best.gpkg")])
def test_drawn_routes_pay_and_keep_the_design_in_any_order(order):
    best = round_a_block()
    write_layer("drawn.gpkg", [through(*ROUND), through((2, 30), (46, 20), (46, 18), (97, 30))])
    tables, said = judged(*order)
    paying, sharp = [route for route in tables["routes"] if route["file"] == "drawn.gpkg"]
    assert paying["extra"] == approx((length_of(*ROUND) + 1000) / best["objective"] - 1)
    assert paying["feasible"] and not sharp["feasible"] and "--min-leg 100" in sharp["reason"]
    assert said == ""


def test_a_baseline_is_held_to_the_design_and_can_give_it():
    best = round_a_block()
    write_layer("drawn.gpkg", [through((2, 30), (30, 5), (33, 5), (70, 6), (97, 30))])
    tables, _ = judged("best.gpkg", "--baseline", "drawn.gpkg")
    (baseline,) = tables["baseline"]
    assert baseline["objective"] == approx(baseline["cost"] + 1500) and not baseline["feasible"]
    assert tables["routes"][0]["gain"] == approx(1 - best["objective"] / baseline["objective"])
    tables, _ = judged("drawn.gpkg", "--baseline", "best.gpkg")
    assert tables["routes"][0]["objective"] == approx(baseline["objective"])
    assert tables["baseline"][0]["objective"] == approx(best["objective"])


def test_a_bend_cost_that_the_search_chose_is_paid_by_all():
    level_ground(BLOCK)
    price = found(*ENDS, "--straighten")["bend_cost"]
    write_layer("drawn.gpkg", [through(*ROUND)])
    drawn = judged("drawn.gpkg", "found.gpkg")[0]["routes"][0]
    assert price > 0 and drawn["objective"] == approx(length_of(*ROUND) + 2 * price)


def test_files_that_disagree_are_priced_under_the_first_and_options_settle_it():
    round_a_block()
    other = found(*ENDS, "--straighten", "--min-leg", 100, "--bend-cost", 7)
    tables, said = judged("best.gpkg", "found.gpkg")
    assert tables["routes"][1]["objective"] == approx(
        other["cost"] + 500 * (len(other["points"]) - 2))
    assert "differ in --bend-cost." in said
    assert "differ in" not in judged("best.gpkg", "found.gpkg", "--bend-cost", 9)[1]


def test_a_merged_layer_says_that_its_routes_disagree():
    round_a_block()
    found(*ENDS, "--straighten", "--bend-cost", 7)
    converted("found.gpkg", converted("best.gpkg", "both.gpkg"), "-append")
    assert "different designs" in judged("both.gpkg")[1]


def test_a_line_that_stops_short_draws_a_warning():
    round_a_block()
    write_layer("drawn.gpkg", [through((2, 30), (40, 30))])
    assert "route 2 has other ends" in judged("best.gpkg", "drawn.gpkg")[1]


@pytest.mark.parametrize("name, options", [
    ("r.gpkg", ["-nln", "Option B"]), ("r.geojson", []), ("r.geojson", ["-t_srs", "EPSG:4326"]),
    ("r.shp", []), ("r.fgb", []), ("r.kml", []),
    ("r.gml", ["-f", "GML"]),  # GDAL 3.13 fails if it has to guess this format
    ("r.csv", ["-lco", "GEOMETRY=AS_WKT"]), ("r.gpkg", ["-where", "route_id = 1"])])
def test_a_long_design_travels(name, options):
    level_ground(BLOCK)
    write_raster("dem.tif", np.tile(np.arange(100) * 0.2, (60, 1)))
    Path("grades.csv").write_text("grade,add\n" + "".join(
        f"{grade}.125,{abs(grade) / 7}\n" for grade in range(-20, 20)))
    write_layer("area.gpkg", [through((20, 5), (26, 12))])
    ground = "--dem", "dem.tif", *road()
    best = found(*ENDS, *TOWERS, *ground, "--grade-table", "grades.csv", "--via", "area.gpkg",
                 "--effort", 0.1)
    write_layer("drawn.gpkg", [through((2, 30), (50, 15), (97, 30))])
    tables, said = judged(converted("found.gpkg", name, *options), "drawn.gpkg", *ground)
    route, drawn = tables["routes"]
    assert route["feasible"] and route["grade_cost"] > 0
    assert route["objective"] == approx(best["objective"], rel=1e-9)
    assert "misses via place 1" in drawn["reason"] and drawn["bends_cost"] == 500
    assert "objective" not in said and "design" not in said


def test_via_places_hold_on_another_grid_in_another_crs():
    level_ground()
    found(*ENDS, "--via", at(50, 10), "--straighten")
    write_layer("drawn.gpkg", [through((2, 30), (97, 30))])
    run("costraster", "--like", "cost.tif", "--dst-crs", "EPSG:32615", "--resolution", 4,
        "-o", "finer.tif")
    routes = judged("found.gpkg", "drawn.gpkg", cost="finer.tif")[0]["routes"]
    assert [route["feasible"] for route in routes] == [True, False]


def test_a_format_without_fields_warns_of_the_design():
    level_ground()
    assert "cannot hold the routes' design" in run(
        "dijkstra", "cost.tif", *ENDS, *TOWERS, "-o", "r.gpx").stderr
    assert "design" not in run("dijkstra", "cost.tif", *ENDS, "-o", "plain.gpx").stderr


def test_a_design_that_was_cut_short_or_is_someone_elses():
    level_ground()
    write_layer("cut.gpkg", [(through(*ROUND), {"design": "corridor: bend-cost=5; max-turn=1"})])
    tables, said = judged("cut.gpkg")
    assert "cut short" in said and tables["routes"][0]["feasible"]
    assert tables["routes"][0]["bends_cost"] == 10
    write_layer("own.gpkg", [(through(*ROUND), {"design": "max-turn=1; end"})])
    tables, said = judged("own.gpkg")
    assert said == "" and tables["routes"][0]["feasible"]


def test_what_cannot_be_checked_is_not_shown_as_kept():
    level_ground()
    write_raster("dem.tif", np.zeros((60, 100)))
    lines = road()
    best = found(*ENDS, *TOWERS, *lines, "--dem", "dem.tif", "--max-grade", 5)
    for given, missing in (((), "max-grade crossing-lines"), (lines, "max-grade"),
                           (("--dem", "dem.tif"), "crossing-lines")):
        tables, said = judged("found.gpkg", *given, "--html", "page.html", "--overwrite")
        (route,) = tables["routes"]
        assert (route["feasible"], route["unchecked"]) == (None, missing)
        assert route["objective"] == approx(best["objective"])
        assert ("--dem" in said, "--crossing-lines" in said) == (
            "max-grade" in missing, "crossing-lines" in missing)
        assert "No limit is broken" not in Path("page.html").read_text()
    assert " unchecked" in run("stats", "cost.tif", "found.gpkg").stdout
    run("stats", "cost.tif", "found.gpkg", "-o", "figures.csv")
    assert read_csv("figures.csv")[0]["feasible"] == ""
    assert judged("found.gpkg", *lines, "--dem", "dem.tif")[0]["routes"][0]["feasible"] is True


def test_objectives_without_a_design_are_kept_only_while_the_line_is():
    best = round_a_block()
    converted("best.gpkg", "old.gpkg", "-select", "route_id,method,cost,length_m,objective")
    tables, said = judged("old.gpkg")
    assert tables["routes"][0]["objective"] == approx(best["objective"])
    assert "cannot be reproduced" in said
    redraw("old.gpkg", *ROUND)
    tables, said = judged("old.gpkg")
    assert tables["routes"][0]["objective"] == approx(length_of(*ROUND)) and "states an" in said


def test_an_obstacle_is_named_by_rule_and_label():
    level_ground(name="like.tif")
    houses = [ogr.CreateGeometryFromWkt("POINT ({} {})".format(*centre(*cell))).Buffer(10)
              for cell in ((50, 25), (20, 5))]
    write_layer("houses.gpkg", [(house.ExportToWkt(), {"owner": owner})
                                for house, owner in zip(houses, ("Lot 7", "Lot 9"))])
    Path("rules.csv").write_text(
        "name,source,penalty,buffer,label\nHouses,houses.gpkg,forbidden,60,owner\n")
    run("costraster", "--like", "like.tif", "--rules", "rules.csv", "-o", "cost.tif")
    write_layer("drawn.gpkg", [through((2, 30), (97, 30)), through((2, 34), (97, 34))])
    routes = judged("drawn.gpkg", "--rules", "rules.csv", "--row-width", 60)[0]["routes"]
    assert routes[0]["reason"].count("barred by the rule Houses (Lot 7)") == 2
    assert routes[1]["reason"].endswith("--row-width 60, barred by the rule Houses (Lot 7)")


def test_bends_of_a_drawn_route_are_where_it_was_drawn():
    round_a_block()
    cells = (2, 30), (30.3, 5.2), (70, 5.2), (97, 30)
    write_layer("drawn.gpkg", [through(*cells)])
    judged("best.gpkg", "drawn.gpkg", "--bends", "bends.gpkg")
    bends = [bend for bend in read_layer("bends.gpkg") if bend["route_id"] == 2]
    assert [bend["points"][0] for bend in bends] == [approx(centre(*cell)) for cell in cells[1:3]]
    assert [(bend["turn"], bend["cost"]) for bend in bends] == [("right", 500)] * 2
    assert bends[0]["deflection_deg"] == approx(np.degrees(np.arctan2(24.8, 28.3)))


def test_annealing_names_what_it_lacks_of_the_initial_design():
    level_ground()
    design = *TOWERS, "--via", at(50, 10), *road()
    found(*ENDS, *design)
    anneal = "anneal", "cost.tif", "--initial", "found.gpkg", "--routes", 2, "--effort", 0.02
    said = run(*anneal, "--min-leg", 90, "-o", "a.gpkg").stderr
    assert "--bend-cost, --min-leg, --crossing-lines, --via, --straighten, which" in said
    assert "warning" not in run(*anneal, *design, "-o", "b.gpkg").stderr


def test_a_network_names_what_it_does_not_join_in_any_format():
    level_ground((25, 36, 25, 29), (25, 36, 32, 36), (25, 29, 25, 36), (32, 36, 25, 36))
    write_layer("places.gpkg", [("POINT ({} {})".format(*centre(*cell)), {"name": name})
                                for name, cell in (("A", (2, 2)), ("B", (30, 5)),
                                                   ("C; 5%", (30, 30)))])
    for name in "n.gpkg", "n.geojson":
        run("network", "cost.tif", "--places", "places.gpkg", "--id-field", "name", "-o", name,
            status=3)
        assert judged(name)[0]["networks"][0]["unjoined"] == "C; 5%"
