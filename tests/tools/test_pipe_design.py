"""corridor-profile and corridor-stats with the facility pipeline."""
import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from pipes import (DRILLS, STATIONS, WATER, cheapest_drills, cheapest_stations, check_pressure,
                   gradient, head_of, laid, write_pipeline)
from pytest import approx
from roads import place, write_ground, write_line
from support import gdal, line_wkt, ogr, read_layer, run, write_layer


def write_site(length=2000, heights=lambda x, y: 100, cell=10, **figures):
    write_ground("dem.tif", heights, length, 4 * cell, cell)
    write_ground("cost.tif", lambda x, y: 150, length, 4 * cell, cell)
    write_line((0, 2 * cell), (length, 2 * cell))
    write_pipeline(**figures)


def write_trench(cost_at, length=2000):
    write_ground("trench.tif", cost_at, length, 40, 10)
    return "--footprint=trench.tif"


def write_crossed(cost, *eastings):
    Path("lines.gpkg").unlink(missing_ok=True)
    write_layer("lines.gpkg", [(line_wkt([place(east, -900), place(east, 900)]),
                                dict(rule="road", crossing_cost=float(cost), min_angle=60.0))
                               for east in eastings])
    return "--crossing-lines=lines.gpkg"


def judged(*options, routes="laid.gpkg"):
    result = run("stats", "cost.tif", routes, "--dem=dem.tif", "--format=json", *options)
    return json.loads(result.stdout)["routes"][0], result.stderr


def edit(statement):
    source = ogr.Open("laid.gpkg", 1)
    source.ExecuteSQL(statement)


def drills():
    return [(row["from_m"], row["to_m"]) for row in read_layer("laid.gpkg", "structures")]


@pytest.mark.parametrize("viscosity, roughness", [
    (5000, 0.045), (530, 0), (510, 0), (200, 0.045), (10, 0.045), (1, 0), (0.3, 0.001), (0.3, 20)])
def test_the_loss_is_that_of_fluids(viscosity, roughness):
    pipe = dict(bore=0.6, roughness_mm=roughness, flow=0.5, density=850, viscosity_cst=viscosity,
                max_pressure=3000, inlet_pressure=2500)
    write_site(100000, lambda x, y: 100 + 0.0 * x, 1000, **pipe)
    loss = laid("--step=1000")["head_loss_m"]
    assert loss == approx(100000 * gradient(pipe), rel=1e-6)
    assert viscosity != 10 or loss == approx(483.09, abs=0.005)
    assert read_layer("laid.gpkg", "stations")[-1]["pressure_bar"] == approx(
        2500 - loss * 850 * 9.80665e-5)
    assert judged()[0]["feasible"]


def test_friction_is_over_the_length_along_the_ground():
    write_site(400, lambda x, y: 500 - 0.75 * x, **{**WATER, "max_pressure": 100})
    assert laid()["head_loss_m"] == approx(500 * gradient(WATER))


@pytest.mark.parametrize("first", [0, 20, 40])
def test_the_stations_are_those_of_a_brute_force(first):
    built = set()
    for seed in range(first, first + 20):
        random = np.random.default_rng(seed)
        ground = 900 + np.cumsum(random.normal(random.uniform(-45, 35), 45, 10))
        is_open = random.random(10) > 0.2
        pipe = {**WATER, **STATIONS, "flow": random.choice([0.15, 0.4]),
                "inlet_pressure": random.choice([0.2, 2, 14]),
                "power_cost": random.choice([0, 2000, 30000]),
                "reducer_cost": random.choice([None, 80000, 80000, 900000])}
        write_site(9 * 500, lambda x, y: ground[x // 500], 500, **pipe)
        # A station may not stand in a barred cell, and a drill passes under it for nothing.
        write_ground("sites.tif", lambda x, y: np.where((x % 500 == 0) & (y == 1000) & (x > 0)
                                                        & (x < 4500) & ~is_open[x // 500], -1, 0),
                     4500, 2000, 50)
        write_pipeline(**pipe, drill_cost=0, drill_setup=1)
        is_open[0] = True
        wanted = cheapest_stations(ground, 500, is_open, pipe)
        route = laid("--step=500", "--footprint=sites.tif", status=0 if wanted < np.inf else 3)
        if wanted < np.inf:
            stations = read_layer("laid.gpkg", "pumps")
            drilled = sum(row["cost"] for row in read_layer("laid.gpkg", "structures"))
            assert route["facility_cost"] - drilled == approx(wanted, rel=1e-7, abs=1e-3), seed
            assert sum(row["cost"] for row in stations) == approx(wanted, rel=1e-7, abs=1e-3)
            check_pressure("laid.gpkg", pipe)
            built |= {row["kind"] for row in stations}
    assert built == {"pump", "reducer"}


def test_on_level_ground_each_pump_stands_as_late_as_it_may():
    pipe = {**WATER, **STATIONS, "inlet_pressure": 16}
    write_site(200000, cell=1000, **pipe)
    reach = (head_of(pipe, "max_pressure") - head_of(pipe, "min_pressure")) / gradient(pipe)
    route = laid("--step=100")
    pumps = read_layer("laid.gpkg", "pumps")
    assert [row["chainage_m"] for row in pumps] == [reach // 100 * 100 * count
                                                    for count in range(1, int(200000 / reach) + 1)]
    lift = 200000 * gradient(pipe) - head_of(pipe, "max_pressure") + head_of(
        pipe, "outlet_pressure")
    assert route["power_kw"] == approx(9.80665 * 0.15 * lift / 0.75)


def test_a_gravity_main_has_reducers_for_its_valleys_at_rest():
    # Friction takes all of the fall, so only a stopped flow is over the limit.
    pipe = {**WATER, "flow": 0.5, "reducer_cost": 80000}
    write_site(12000, lambda x, y: 900 - gradient(pipe) * 1.01 * x, 100, **pipe)
    route = laid()
    assert (route["pumps"], route["reducers"]) == (0, 12000 * gradient(pipe) // 150)
    check_pressure("laid.gpkg", pipe)
    assert max(row["static_bar"] for row in read_layer("laid.gpkg", "stations")) <= 16 + 1e-6
    write_pipeline(**{**pipe, "reducer_cost": None})
    assert "over max_pressure 16 bar when the flow stops" in laid(status=3)


def test_a_summit_between_two_stations_is_not_missed():
    write_site(heights=lambda x, y: np.where(x == 1010, 130, 100), **WATER)
    assert "near chainage 1000 m" in laid("--step=100", status=3)
    write_pipeline(**WATER, **STATIONS)
    assert laid("--step=100")["pumps"] == 1
    check_pressure("laid.gpkg", WATER)


def test_the_drills_are_those_of_a_brute_force():
    count = 0
    for seed in range(30):
        random = np.random.default_rng(seed)
        rates = random.choice([100, 400, 3000, -1], 16, p=[0.45, 0.2, 0.2, 0.15])
        crossed = random.choice(16, 3, replace=False)
        pipe = dict(drill_cost=700, drill_setup=random.choice([0, 9000]),
                    drill_min_length=random.choice([0,
                                                    30]), drill_max_length=random.choice([30, 70]))
        write_site(180, **pipe)
        write_line((5, 20), (165, 20))
        trench = np.where(rates < 0, np.inf, 10.0 * rates)
        trench[crossed] += 20000
        footprint = write_trench(lambda x, y: np.r_[-1, rates, -1, -1][x // 10], 180)
        is_open = np.r_[False, rates > 0, False]
        wanted = cheapest_drills(trench, 10, is_open[1:] | is_open[:-1], pipe)
        options = footprint, write_crossed(20000, *(10 * crossed + 12))
        route = laid(*options, "--cost=cost.tif", status=0 if wanted < np.inf else 3)
        if wanted < np.inf:
            assert route["objective"] - route["cost"] == approx(wanted), seed
            assert judged(*options)[0]["feasible"]
            count += 1
    assert count > 15


def test_one_drill_takes_both_carriageways_and_has_room_on_each_side():
    write_site(**DRILLS)
    lines = write_crossed(200000, 990, 1010)
    route = laid(lines, "--cost=cost.tif")
    assert drills() == [(970, 1030)]
    assert route["objective"] == approx(150 * 2000 + 40000 + 60 * 900)
    figures = judged(lines)[0]
    assert (figures["crossings"], figures["crossings_cost"]) == (2, 0)
    write_line((0, 20), (1000, 20), (2000, 0), path="bent.gpkg")
    assert laid(lines, line="bent.gpkg")["drills"] == 2


def test_a_river_is_trenched_where_that_is_cheaper_and_drilled_where_its_banks_are_barred():
    write_site(**DRILLS)
    lines = write_crossed(50000, 1000)
    assert laid(lines, write_trench(lambda x, y: 100))["drills"] == 0
    banks = write_trench(lambda x, y: np.where(abs(x - 1000) < 100, -1, 100))
    laid(lines, banks)
    assert drills() == [(900, 1100)]
    write_pipeline(**{**DRILLS, "drill_max_length": 150})
    assert "for 200 m from chainage 900 m" in laid(lines, banks, status=3)
    write_pipeline()
    assert "Nothing is drilled without drill_cost" in laid(banks, status=3)


@pytest.mark.parametrize("east, south, across", [(1000, 0, 30), (0, 1000, 0), (600, 800, 18)])
def test_only_the_slope_across_the_line_is_paid(east, south, across):
    write_ground("dem.tif", lambda x, y: 100 + 0.3 * y, 1200, 1200, 20)
    write_line((100, 100), (100 + east, 100 + south))
    write_pipeline(side_slope_cost=40)
    assert laid()["facility_cost"] == approx(1000 * 40 * (across / 10) ** 2, abs=1e-3)
    write_pipeline(max_side_slope=20)
    said = laid(status=3 if across > 20 else 0)
    assert across <= 20 or "the side slope is 30%" in said


def test_drills_do_not_chain_along_ground_that_is_too_steep():
    write_site(heights=lambda x, y: 100 + 0.7 * y, **DRILLS, max_side_slope=60)
    assert "the side slope is 70%" in laid(status=3)


@pytest.mark.parametrize("change, reason", [
    ("UPDATE structures SET kind = 'tunnel'", "is a tunnel, and not a drill"),
    ("DELETE FROM pumps WHERE kind = 'pump'", "against min_pressure 0.5"),
    ("UPDATE pumps SET head_m = head_m + 150 WHERE kind = 'pump'", "against max_pressure 16"),
    ("DELETE FROM pumps WHERE kind = 'reducer'", "against max_pressure 16"),
    ("UPDATE pumps SET kind = 'valve'", "needs the kind pump or reducer"),
    ("DELETE FROM structures", "has a trench in impassable ground")])
def test_corridor_stats_holds_the_pumps_and_drills_of_a_file_to_every_rule(change, reason):
    write_site(heights=lambda x, y: np.interp(x, [0, 500, 2000], [400, 480, 200]), **WATER,
               **STATIONS, **DRILLS)
    footprint = write_trench(lambda x, y: np.where(abs(x - 1500) < 50, -1, 100))
    route = laid(footprint)
    figures, said = judged(footprint)
    assert figures["feasible"] and figures["facility_cost"] == approx(route["facility_cost"])
    assert "warning" not in said
    edit(change)
    figures, _ = judged(footprint)
    assert not figures["feasible"] and reason in figures["reason"]
    assert laid(footprint, line="laid.gpkg",
                out="again.gpkg")["facility_cost"] == route["facility_cost"]


def test_a_drawn_rival_is_turned_to_run_with_the_flow():
    write_site(heights=lambda x, y: 100 + 0.05 * x, **WATER, **STATIONS)
    price = laid()["facility_cost"]
    write_line((2000, 20), (0, 20), path="drawn.gpkg")
    result = run("stats", "cost.tif", "laid.gpkg", "drawn.gpkg", "--dem=dem.tif", "--format=json")
    assert [row["facility_cost"]
            for row in json.loads(result.stdout)["routes"]] == approx([price] * 2)


@pytest.mark.parametrize("copy, options", [("copy.geojson", "-t_srs EPSG:4326 routes"),
                                           ("copy.gpkg", "-t_srs EPSG:4326"), ("copy.kmz", None)])
def test_a_copy_has_the_same_price(copy, options):
    write_site(heights=lambda x, y: 300 + 120 * np.sin(x / 300), **WATER, **STATIONS, **DRILLS)
    footprint = write_trench(lambda x, y: np.where(abs(x - 1500) < 50, -1, 100))
    write_line((10, 20), (1990, 20))
    route = laid(footprint)
    if options:
        gdal.VectorTranslate(copy, "laid.gpkg", options=options)
    else:
        run("profile", "laid.gpkg", "--dem=dem.tif", footprint, "--keep-levels", "-o", copy)
    figures, _ = judged(footprint, routes=copy)
    assert figures["feasible"] and figures["facility_cost"] == approx(route["facility_cost"], 1e-4)


def test_the_report_and_the_drawing_have_the_stations_and_the_drills():
    write_site(heights=lambda x, y: 100 + 0.05 * x, **WATER, **STATIONS, **DRILLS)
    lines = write_crossed(200000, 1500)
    laid(lines)
    judged(lines, "--html=report.html", "--map=map.png")
    page = Path("report.html").read_text()
    for heading in "Hydraulic grade line", "Pumps and reducers", "Drills":
        assert f"<h2>{heading}</h2>" in page
    assert run("stats", "cost.tif", "laid.gpkg", "--dem=dem.tif", lines, "--table=drills",
               "--format=csv").stdout.splitlines()[1].startswith("1,1470,1530,60,94000")
    run("profile", "laid.gpkg", "--dem=dem.tif", lines, "-o", "laid.dxf")
    texts = {(text.dxf.layer, text.dxf.text)
             for text in ezdxf.readfile("laid.dxf").modelspace().query("TEXT")}
    assert {("CORRIDOR-PUMPS", "pump"), ("CORRIDOR-STRUCTURES", "drill")} <= texts


def test_figures_may_have_units():
    write_site(heights=lambda x, y: 100 + 0.05 * x, **WATER, **STATIONS)
    price = laid()["facility_cost"]
    write_pipeline(**{**WATER, **STATIONS, "bore": "400 mm", "roughness_mm": "0.0001 m",
                      "flow": "540 m3/h", "density": "1 g/cm3", "viscosity_cst": "1.3e-6 m2/s",
                      "max_pressure": "1.6 MPa", "inlet_pressure": "29.00755 psi",
                      "power_cost": "2000000 EUR/MW", "efficiency": "75%"})
    assert laid()["facility_cost"] == approx(price)


@pytest.mark.parametrize("figures, said", [
    ({**WATER, "bore": 400}, "as in 600 mm"),
    ({**WATER, "density": None}, "density: it is missing"),
    ({**WATER, "efficiency": 75}, "efficiency is 75"), ({**WATER, "flow": "3 bar"}, "m3/s"),
    ({**WATER, "flow": 150}, "it would run at 1194 m/s"),
    ({**WATER, "inlet_pressure": 20}, "more than max_pressure"),
    ({**WATER, "inlet_pressure": 0}, "must start with a pump"),
    (dict(station_cost=1), "bore: it is missing"), (dict(drill_max_length=90), "without a price"),
    ({**DRILLS, "drill_min_length": 900}, "more than drill_max_length")])
def test_a_bad_table_is_refused(figures, said):
    write_site(**figures)
    assert said in laid(status=1)
