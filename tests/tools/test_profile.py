"""corridor-profile: the cheapest profile of a line, and its quantities."""
import itertools
import json

import numpy as np
import pytest
import shapely.geometry
from roads import (BRIDGE, HAUL, ROAD, TUNNEL, column, linear_programme, place, profile,
                   rolling_ground, write_facility, write_ground, write_level_sections, write_line)
from scipy import ndimage, spatial
from support import (DATA, ROOT, gdal, line_wkt, needs_data, read_layer, run, write_layer,
                     write_raster)

pytestmark = pytest.mark.filterwarnings("error")
STRAIGHT = {**ROAD, "max_grade": 0}


def verdict(routes, *options):
    write_ground("cost.tif", lambda x, y: 1, 3000, 400)
    return json.loads(run("stats", "cost.tif", routes, "--dem=dem.tif", "--format=json",
                          "--no-stretch", *options).stdout)["routes"][0]


@pytest.mark.parametrize("seed, figures", [
    (1, {}), (2, HAUL), (3, {**HAUL, "pavement_depth": 0.7, "max_grade": 3}),
    (4, {**HAUL, "haul_cost": 40, "k_crest": 50, "k_sag": 50}),
    (5, {**HAUL, "k_crest": 0, "k_sag": 0, "cut_slope": 0, "fill_slope": 0})])
def test_a_profile_is_within_a_hundredth_of_the_linear_programme(seed, figures):
    ground, road = rolling_ground(121, 20, seed), {**ROAD, **figures}
    write_level_sections(ground, 20)
    write_facility(**road)
    cost = profile()["facility_cost"]
    assert cost == pytest.approx(linear_programme(ground, 20, road), rel=0.01)
    checked = verdict("profile.gpkg")
    assert checked["feasible"] and checked["facility_cost"] == pytest.approx(cost)
    grades = np.diff(column("profile.gpkg", "level_m")) / 20 * 100
    assert abs(grades).max() <= road["max_grade"] + 1e-4
    assert road["k_sag"] * np.diff(grades).max() <= 20.01
    assert road["k_crest"] * -np.diff(grades).min() <= 20.01


@pytest.mark.parametrize("letter, figures, shape", [
    ("b", BRIDGE, [0, -1, -7, -21, -27, -12, -22, -3, 0]),
    ("b", {**BRIDGE, **HAUL, "abutment_cost": 500}, [0, -14, -15, -1, 0, 1, -18, -4, 2]),
    ("t", {**TUNNEL, "max_cut": 18}, [0, 3, 9, 19, 28, 14, 22, 6, 3])])
def test_structures_are_those_of_a_brute_force(letter, figures, shape):
    ground, road = 100.0 + np.array(shape), {**ROAD, "k_crest": 4, "k_sag": 6, **figures}
    write_level_sections(ground, 20)
    write_facility(**road)
    least, kinds = min((linear_programme(ground, 20, road, f"e{''.join(inner)}e"), inner)
                       for inner in itertools.product("e" + letter, repeat=7))
    assert letter in kinds
    assert profile()["facility_cost"] == pytest.approx(least, rel=0.003)
    assert tuple((kind or "e")[0] for kind in column("profile.gpkg", "structure")[1:-1]) == kinds


def test_volumes_on_a_plane_are_their_formula():
    across, width, length = 0.2, 8, 500
    write_ground("dem.tif", lambda x, y: 100 + across * (y - 200), length, 400)
    write_line((0, 200), (length, 200))
    write_facility(**STRAIGHT, borrow_cost=3, waste_cost=2, fill_factor=0.8)

    def wedge(depth, slope, rise):
        return depth ** 2 * slope / (2 * (1 - slope * rise))

    edge = across * width / 2
    route = profile()
    cut, fill = (length * (edge * width / 4 + wedge(edge, slope, across)) for slope in (1, 1.5))
    assert (route["cut_m3"], route["fill_m3"]) == pytest.approx((cut, fill))
    assert (route["borrow_m3"], route["waste_m3"]) == pytest.approx((fill - 0.8 * cut, 0), abs=1e-6)
    assert route["facility_cost"] == pytest.approx(12 * cut + 8 * fill + 3 * (fill - 0.8 * cut))
    route = profile("--from-level=97", "--to-level=97")
    assert route["cut_m3"] == route["waste_m3"] == pytest.approx(
        length * (3 * width + wedge(3 + edge, 1, across) + wedge(3 - edge, 1, -across)))
    (land,) = read_layer("profile.gpkg", "earthworks")
    assert land["geometry"].GetArea() == pytest.approx(
        length * (width + (3 + edge) / (1 - across) + (3 - edge) / (1 + across)))
    assert {point[2] for point in route["points"]} == {97} and route["cost"] is None


def test_a_wall_stands_where_the_slope_never_meets_the_ground():
    write_ground("dem.tif", lambda x, y: 1000 + 0.8 * (y - 600), 100, 1200)
    write_line((0, 600), (100, 600))
    write_facility(**STRAIGHT)
    assert "never meets the ground" in run("profile", "line.gpkg", "--dem=dem.tif", "-o", "o.gpkg",
                                           "--facility=road.csv", status=3).stderr
    write_facility(**STRAIGHT, wall_cost=1000)
    assert profile()["wall_m2"] == pytest.approx(100 * 0.8 * 4)
    write_facility(**STRAIGHT, wall_cost=10)
    assert profile()["wall_m2"] == pytest.approx(2 * 100 * 0.8 * 4)


@needs_data
def test_volumes_on_real_ground_are_the_difference_of_two_rasters():
    mountains = DATA / "mountains"
    line = shapely.geometry.LineString(
        read_layer(mountains / "spearfish-road_trial.geojson")[0]["points"])
    write_layer("line.gpkg", [line_wkt(line.interpolate(metres).coords[0]
                                       for metres in range(20000, 22001, 5))], crs="EPSG:26713")
    gdal.Translate("dem.tif", str(mountains / "spearfish_dem.tif"))
    write_facility(**{**ROAD, "max_grade": 8})
    route = profile()
    centre = np.array(route["points"])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(centre[:, :2], axis=0).T))]
    centre = np.c_[tuple(np.interp(np.arange(0, along[-1], 0.25), along, axis)
                         for axis in centre.T)]
    x, y = (axis.ravel() for axis in np.meshgrid(*(
        np.arange(low - 60, high + 60) for low, high in zip(centre.min(0), centre.max(0)[:2]))))
    off, nearest = spatial.cKDTree(centre[:, :2]).query(np.c_[x, y], distance_upper_bound=60)
    near = (nearest > 0) & (nearest < len(centre) - 1)
    dem = gdal.Open("dem.tif")
    west, cell, _, north, *_ = dem.GetGeoTransform()
    ground = ndimage.map_coordinates(dem.ReadAsArray().astype(float), order=1, coordinates=[
        (north - y[near]) / cell - 0.5, (x[near] - west) / cell - 0.5])
    beyond, level = np.maximum(off[near] - 4, 0), centre[nearest[near], 2]
    change = np.clip(ground, level - beyond / 1.5, level + beyond) - ground
    assert route["cut_m3"] == pytest.approx(-change[change < 0].sum(), rel=0.03)
    assert route["fill_m3"] == pytest.approx(change[change > 0].sum(), rel=0.03)


@needs_data
def test_the_profile_of_a_real_road_is_cheaper_than_its_engineers():
    gdal.Translate("dem.tif", str(DATA / "landxml" / "m3_ground.tif"))
    write_facility(**{**ROAD, **HAUL, "pavement_depth": 0.71, "max_grade": 3.04, "k_crest": 17,
                      "k_sag": 17})
    theirs = profile("--keep-levels", line=DATA / "landxml" / "m3.xml")
    ours = profile(f"--from-level={theirs['points'][0][2]}",
                   f"--to-level={theirs['points'][-1][2]}", line=DATA / "landxml" / "m3.xml")
    assert ours["length_m"] == pytest.approx(1266.246, abs=0.05)
    assert 0 < ours["facility_cost"] < theirs["facility_cost"]


@pytest.mark.parametrize("heights, figures, words", [
    (np.linspace(0, 30, 11), {}, ["no profile exists", "climbs 30.0 m", "max_grade is 6%"]),
    ([0, 0, 0, 0, 0, 20, 0, 0, 0, 0, 0], {"max_cut": 5, "max_fill": 2},
     ["chainage 100 m", "max_cut is 5 m", "tunnel_cost"]),
    ([0, 0, 0, 0, -1, -1, -1, 0, 0, 0, 0], {}, ["the DEM has no height at chainage"])])
def test_where_there_is_no_profile_it_says_where_and_why(heights, figures, words):
    write_level_sections(heights, 20)
    write_facility(**ROAD, **figures)
    message = run("profile", "line.gpkg", "--dem=dem.tif", "--facility=road.csv", "-o", "o.gpkg",
                  status=3).stderr
    assert all(word in message for word in words), message


def test_a_footprint_is_paid_only_on_the_ground_and_bridged_where_it_is_barred():
    write_level_sections([50.0] * 21, 20)
    write_ground("foot.tif", lambda x, y: np.where(abs(x - 200) < 25, -1, 7), 400, 400, 5)
    write_facility(**ROAD)
    assert "footprint is impassable" in run(
        "profile", "line.gpkg", "--dem=dem.tif", "--facility=road.csv", "--footprint=foot.tif",
        "-o", "o.gpkg", status=3).stderr
    write_facility(**ROAD, **BRIDGE)
    route = profile("--footprint=foot.tif")
    (bridge,) = read_layer("profile.gpkg", "structures")
    assert (bridge["kind"], bridge["from_m"], bridge["to_m"]) == ("bridge", 170, 230)
    assert route["facility_cost"] == pytest.approx(340 * 7 + 60 * 3000 + 2 * 20000, rel=1e-3)
    assert verdict("profile.gpkg", "--footprint=foot.tif")["feasible"]
    assert verdict("profile.gpkg")["unchecked"] == "footprint"
    write_facility(**ROAD)
    assert "--footprint" in verdict("profile.gpkg", "--footprint=foot.tif",
                                    "--facility=road.csv")["reason"]


def test_a_road_keeps_its_clearance_from_a_crossed_line():
    write_level_sections([50.0] * 51, 20)
    write_layer("rail.gpkg", [line_wkt([place(505, -5), place(505, 405)])])
    with open("rules.csv", "w") as rules:
        rules.write("name,source,crossing_cost,clearance (ft)\nrail,rail.gpkg,100,20\n")
    run("costraster", "--dem=dem.tif", "--rules=rules.csv", "--crossing-lines=lines.gpkg",
        "-o", "made.tif")
    write_facility(**ROAD)
    profile(out="flat.gpkg")
    route = profile("--crossing-lines=lines.gpkg", "--cost=made.tif", "--step=5")
    assert abs(column("profile.gpkg", "level_m")[101] - 50) == pytest.approx(6.096, abs=0.03)
    assert route["objective"] == pytest.approx(route["cost"] + 100 + route["facility_cost"])
    assert verdict("profile.gpkg", "--crossing-lines=lines.gpkg")["feasible"]
    assert "clearance 6.096" in verdict("flat.gpkg", "--crossing-lines=lines.gpkg")["reason"]


@pytest.mark.parametrize("levels, figures, limit", [
    (lambda x: 50 + 0.07 * x, {}, "max_grade 6"),
    (lambda x: 52 - abs(x - 100) * 0.02, {}, "k_crest 11"),
    (lambda x: 48 + abs(x - 100) * 0.02, {}, "k_sag 18"),
    (lambda x: 50 + 0.05 * x, {"max_fill": 9}, "max_fill 9"),
    (lambda x: 50 - 0.05 * x, {"max_cut": 10, "pavement_depth": 0.5}, "max_cut 10")])
def test_a_line_is_priced_and_checked_at_its_own_levels(levels, figures, limit):
    write_level_sections([50.0] * 11, 20)
    write_layer("own.gpkg", ["LINESTRING Z (" + ", ".join(
        "{} {} {}".format(*place(x, 200), levels(x)) for x in range(0, 201, 10)) + ")"])
    write_facility(**ROAD, **figures)
    route = profile("--keep-levels", line="own.gpkg")
    assert column("profile.gpkg", "level_m") == pytest.approx(levels(np.arange(0, 201, 20)))
    checked = verdict("own.gpkg", "--facility=road.csv")
    assert checked["reason"].endswith(f"against {limit}") and ";" not in checked["reason"]
    assert checked["facility_cost"] == pytest.approx(route["facility_cost"])
    assert "no levels to keep" in run("profile", "line.gpkg", "--dem=dem.tif", "--keep-levels",
                                      "--facility=road.csv", "-o", "o.gpkg", status=1).stderr


def test_a_dem_in_another_crs_or_on_other_cells_gives_the_same_price():
    write_ground("dem.tif", lambda x, y: 100 + 4 * np.sin(x / 40) + y / 20, 600, 400, 2)
    write_ground("coarse.tif", lambda x, y: 1, 600, 400, 50)
    write_line((50, 150), (550, 250))
    write_facility(**ROAD)
    own = profile()["facility_cost"]
    assert profile("--cost=coarse.tif")["facility_cost"] == pytest.approx(own)
    ground = column("profile.gpkg", "ground_m")
    gdal.Warp("turned.tif", "coarse.tif", dstSRS="+proj=omerc +lat_0=19.9 +lonc=-99 +alpha=30 "
                                                 "+gamma=0 +k=0.9996 +datum=WGS84")
    assert profile("--cost=turned.tif")["facility_cost"] == pytest.approx(own, rel=1e-4)
    assert column("profile.gpkg", "ground_m") == pytest.approx(ground, abs=1e-3)
    gdal.Warp("degrees.tif", "dem.tif", dstSRS="EPSG:4326", resampleAlg="bilinear")
    gdal.Translate("dem.tif", "degrees.tif")
    assert profile("--cost=coarse.tif")["facility_cost"] == pytest.approx(own, rel=0.01)
    assert profile()["facility_cost"] == pytest.approx(own, rel=0.01)


@pytest.mark.parametrize("rows, words", [
    ("width,8\n", ["row 2", "kind"]), ("kind,raod\n", ["row 2", "'raod'"]),
    ("kind,road\nwidht,8\n", ["row 3", "Did you mean width"]),
    ("kind,road\nwidth,8\nwidth,9\n", ["row 4", "twice"]),
    ("kind,road\nwidth,\n", ["row 3", "no figure"]), ("kind,road\nwidth,-8\n", ["row 3", "-8"]),
    ("kind,road\ncut_slope,1:2\n", ["row 3", "across for one up"]),
    ("kind,road\ncut_cost,12 EUR/t\n", ["row 3", "EUR/m3"]),
    ("kind,road\nwidth,8\n", ["needs cut_slope"]),
    ("kind,road\n" + "".join(f"{name},{value}\n" for name, value in ROAD.items())
     + "tunnel_cost,9\n", ["row 11", "min_cover"])])
def test_a_bad_table_is_refused_with_its_row(rows, words):
    write_level_sections([0.0] * 3, 20)
    with open("road.csv", "w") as table:
        table.write("name,value\n" + rows)
    message = run("profile", "line.gpkg", "--dem=dem.tif", "--facility=road.csv", "-o", "o.gpkg",
                  status=1).stderr
    assert all(word in message for word in ["road.csv", *words]), message


def test_units_in_a_table_are_used():
    write_level_sections(rolling_ground(31, 20, 1, 0.5), 20)
    write_facility(**{**ROAD, "width": 7.62, "max_grade": 2.5, "cut_cost": 9 / 0.9144 ** 3})
    metric = profile()["facility_cost"]
    with open("road.csv", "w", encoding="utf-8") as table:
        table.write("Name;Value;Unit;Notes\nKind;Road\nWidth (ft);25\ncut slope;1;H:V\n"
                    "fill_slope;1,5\nmax_grade;25 ‰\nk_crest;11;m/%\nk_sag;18\n"
                    "cut_cost;9;$/yd³\nfill_cost;8;EUR per m3;guessed\n")
    assert profile()["facility_cost"] == pytest.approx(metric)


@pytest.mark.parametrize("name", ["road", "railway"])
def test_the_templates_serve(name):
    write_raster("dem.tif", np.full((9, 30), 5.0))
    write_line((20, 40), (280, 40))
    template = ROOT / "scripts" / "templates" / f"{name}-facility.csv"
    assert "illustration" in template.read_text()
    run("profile", "line.gpkg", "--dem=dem.tif", "--facility", template, "-o", "o.gpkg")
    assert read_layer("o.gpkg", "routes")[0]["facility_cost"] > 0


def test_a_grade_that_may_be_a_ratio_draws_a_warning():
    write_level_sections([0.0] * 3, 20)
    for grade, warns in (0.07, True), ("0.07%", False), (7, False):
        write_facility(**{**ROAD, "max_grade": grade})
        assert warns == ("write 7" in run("profile", "line.gpkg", "--dem=dem.tif", "--overwrite",
                                          "--facility=road.csv", "-o", "o.gpkg").stderr)


def test_slopes_that_reach_barred_ground_draw_a_warning():
    write_level_sections([50.0] * 11, 20)
    write_ground("cost.tif", lambda x, y: np.where(y > 212, -1, 1), 200, 400, 5)
    write_facility(**STRAIGHT)
    for level, warns in (52, False), (58, True):
        said = run("profile", "line.gpkg", "--dem=dem.tif", "--facility=road.csv", "-o", "o.gpkg",
                   f"--from-level={level}", f"--to-level={level}", "--cost=cost.tif",
                   "--overwrite").stderr
        assert warns == ("--row-width 32" in said), said
