"""corridor-profile with the facility overhead, and corridor-stats on its towers."""
import json
import re
import zipfile
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest
from pytest import approx
from roads import place, rolling_ground, write_facility, write_ground, write_line, ROAD
from shapely.geometry import LineString, Point
from support import gdal, line_wkt, ogr, read_layer, run, write_layer
from towers import (COLUMNS, FAMILY, LINE, brute_force, check_towers, sampler, spotted,
                    write_overhead)


def level_site(length=2000, heights=lambda x, y: 100, cell=10, family=FAMILY, **figures):
    write_ground("dem.tif", heights, length + 200, 400, cell)
    write_ground("cost.tif", lambda x, y: 150, length + 200, 400, cell)
    write_line((100, 200), (length + 100, 200))
    write_overhead(family, **figures)


def write_crossed(*lines):
    """Each is its two ends, and its fields."""
    write_layer("lines.gpkg", [(line_wkt([place(*start), place(*end)]), {
        "rule": "road", "crossing_cost": 0.0, "clearance": 0.0, "approach": 0.0, **fields})
        for start, end, fields in lines])
    return "--crossing-lines=lines.gpkg"


def judged(*options, routes="spotted.gpkg"):
    result = run("stats", "cost.tif", routes, "--dem=dem.tif", "--format=json", *options)
    return json.loads(result.stdout)["routes"][0], result.stderr


def edit(path, layer, statement):
    source = ogr.Open(path, 1)
    source.ExecuteSQL(statement.format(layer))


def move_tower(number, east, south):
    source = ogr.Open("spotted.gpkg", 1)
    layer = source.GetLayerByName("towers")
    tower = layer.GetFeature(number)
    tower.SetGeometry(ogr.CreateGeometryFromWkt("POINT Z ({} {} 0)".format(*place(east, south))))
    layer.SetFeature(tower)


@pytest.mark.parametrize("first", range(0, 24, 8))
def test_the_towers_are_those_of_a_brute_force(first):
    built = lifted = 0
    for seed in range(first, first + 8):
        random = np.random.default_rng(seed)
        heights = rolling_ground(90, 20, seed, random.uniform(1, 4))
        tilt = random.uniform(0, 0.15)
        write_ground("dem.tif", lambda x, y: heights[x // 20] + tilt * y * np.sin(x / 300), 1700,
                     800, 20)
        sites = np.where(random.random(60) < 0.25, -1, random.integers(0, 30000, 60))
        sites[[3, 27, 52]] = 0
        write_ground("sites.tif", lambda x, y: sites[x // 30], 1700, 800, 30)
        vertices = [(90, 200), *[(810, 200 + random.uniform(5, 250))][:seed % 2], (1560, 200)]
        east = random.uniform(300, 1400)
        clearance, approach, width = random.uniform(8, 16), 30.0 * (seed % 3 == 0), 30 * (seed % 4)
        figures = {**LINE, "max_section": [None, 700, 1000][seed % 3], "cold_catenary": 5000}
        for path in ("line.gpkg", "lines.gpkg"):
            Path(path).unlink(missing_ok=True)
        write_line(*vertices)
        write_overhead(**figures)
        lines = write_crossed(((east, 0), (east, 800),
                               dict(clearance=clearance, approach=approach)))
        plan = LineString([place(*vertex) for vertex in vertices])
        crossed = plan.intersection(LineString([place(east, 0), place(east, 800)]))
        cost_at = sampler("sites.tif", 0)

        def least(figures):
            return brute_force(
                plan.coords, 70, FAMILY, figures, sampler("dem.tif"),
                lambda at: np.inf if abs(at[0] - crossed.x) < approach else cost_at(at)[0],
                [(plan.project(crossed), clearance)], width)

        cost = least(figures)
        options = "--step=70", "--footprint=sites.tif", lines, f"--row-width={width}"
        if cost == np.inf:
            assert "no towers serve" in spotted(*options, status=3), seed
            continue
        assert sum(tower["cost"] for tower in spotted(*options)) == approx(cost), seed
        assert check_towers("spotted.gpkg", figures=figures, footprint="sites.tif",
                            width=width) > 7 - 0.005
        built += 1
        lifted += not lifted and least({**figures, "cold_catenary": None}) < cost
    assert built >= 3 and lifted


def test_the_sag_is_the_published_one():
    """Overhead Transmission Line Software's tests have 62.83 for a span of 1,000 at 2,000."""
    level_site(1000, family=[("T", "terminal", 80, 0, 1000, 1)], hot_catenary=2000)
    first, last = spotted()
    (span,) = read_layer("spotted.gpkg", "spans")
    assert span["sag_m"] == approx(62.83, abs=0.005)
    assert span["clearance_m"] == approx(80 - 62.83, abs=0.005)
    assert span["clearance_at_m"] == approx(500, abs=3)
    assert min(z for _, _, z in span["points"]) == approx(180 - 62.83, abs=0.005)
    assert [first[kind + "span_m"] for kind in ("", "wind_", "weight_")] == approx((1000, 500, 500))
    assert (last["number"], last["chainage_m"], last["span_m"]) == (2, 1000, None)
    assert first["points"] == [approx((*place(100, 200), 180))]


def test_a_tower_in_a_hollow_is_an_anchor_if_its_wires_would_lift_it():
    family = [("S", "suspension", 20, 0, 300, 1), ("A", "tension", 20, 0, 300, 5),
              ("T", "terminal", 20, 0, 300, 9)]
    level_site(600, lambda x, y: 100 + abs(x - 400) * 0.1, family=family)
    middle = spotted("--step=300")[1]
    # A parabola has span - 2 c rise / span.
    assert (middle["name"], middle["weight_span_m"]) == ("A", approx(300 - 2 * 2200 * 0.1, abs=2))
    write_overhead(family, cold_catenary=None)
    assert spotted("--step=300")[1]["name"] == "S"
    write_overhead(family)
    route, _ = judged("--facility=overhead.csv")
    assert "lifts tower 2" in route["reason"]


def test_a_thin_obstacle_and_the_side_of_the_strip_are_cleared():
    level_site(800, lambda x, y: 100 + 0.1 * y)
    write_ground("trees.tif", lambda x, y: np.where((x == 300) & (abs(y - 200) < 3), 12, -1), 1000,
                 400, 1)
    write_ground("house.tif", lambda x, y: np.where((x == 300) & (y == 208), 12, 0), 1000, 400, 2)

    def wire_at_the_tree(*options):
        spotted(*options)
        assert judged(*options)[0]["feasible"]
        return next(row["level_m"] for row in read_layer("spotted.gpkg", "stations")
                    if row["chainage_m"] == 200)

    assert wire_at_the_tree("--obstacles=house.tif") < 139
    assert "has a clearance of" in judged("--obstacles=trees.tif")[0]["reason"]
    assert "has a clearance of" in judged("--row-width=100")[0]["reason"]
    assert wire_at_the_tree("--obstacles=house.tif", "--row-width=20") >= 139.8
    assert wire_at_the_tree("--obstacles=trees.tif") >= 139
    route, said = judged()
    assert route["feasible"] is None and "--obstacles" in said
    spotted("--row-width=100")
    assert check_towers("spotted.gpkg", width=100) > 7 - 0.005


def test_no_tower_stands_by_a_line_that_is_not_crossed_but_one_may_end_on_a_line():
    level_site()
    lines = write_crossed(((400, 215), (760, 215), dict(approach=25.0)))
    beside = LineString([place(400, 215), place(760, 215)])
    assert min(beside.distance(Point(tower["points"][0])) for tower in spotted()) < 25
    assert re.search("15 m from road .* its approach 25", judged(lines)[0]["reason"])
    assert min(beside.distance(Point(tower["points"][0])) for tower in spotted(lines)) >= 25
    Path("lines.gpkg").unlink()
    lines = write_crossed(((2100, 0), (2100, 400), dict(approach=25.0, clearance=40.0)))
    assert spotted(lines)[-1]["name"] == "T15"
    assert judged(lines)[0]["feasible"]


STUMPS = [("S", "suspension", 7.5, 0, 400, 1), ("T", "terminal", 7.5, 0, 400, 1)]


@pytest.mark.parametrize("site, line, options, said", [
    ({}, [(100, 200), (900, 200), (900, 0)], (), "turns by 90 degrees at chainage 800 m"),
    ({}, [(100, 200), (900, 200), (930, 210), (2000, 200)], (), "min_span is 80 m"),
    ({}, [(800, 200), (2000, 200)], ("--footprint=gorge.tif",), "the end at chainage 0 m"),
    ({}, [], ("--footprint=gorge.tif",), "for 710 m from chainage 500 m"),
    ({}, [], ("--obstacles=wall.tif",), "over the ground and its obstacles"),
    ({}, [], ("--crossing-lines=lines.gpkg",), "of 45 m at the line that it crosses at 905 m"),
    (dict(heights=lambda x, y: np.where(x == 1000, -1, 100)), [], (),
     "no height near chainage 900"),
    (dict(family=STUMPS, min_span=0, clearance=7.5), [], (), "clearance of 7.5 m"),
    (dict(family=STUMPS), [], (), "shorter than min_span 80 m")])
def test_where_no_towers_serve_it_says_where_and_why(site, line, options, said):
    level_site(**site)
    write_ground("gorge.tif", lambda x, y: np.where(abs(x - 955) < 350, -1, 0), 2200, 400)
    write_ground("wall.tif", lambda x, y: np.where(x == 1000, 30, 0), 2200, 400)
    write_crossed(((1005, 0), (1005, 400), dict(clearance=45.0)))
    if line:
        Path("line.gpkg").unlink()
        write_line(*line)
    assert said in spotted(*options, status=3)
    assert not Path("spotted.gpkg").exists()


@pytest.mark.parametrize("change, reason", [
    (lambda: edit("spotted.gpkg", "towers", "DELETE FROM {} WHERE number = 3"), "max_span"),
    (lambda: edit("spotted.gpkg", "towers", "DELETE FROM {} WHERE number = 1"), "no terminal"),
    (lambda: edit("spotted.gpkg", "towers", "DELETE FROM {} WHERE deflection_deg > 1"), "no tower"),
    (lambda: edit("spotted.gpkg", "towers", "UPDATE {} SET name = 'S27' WHERE deflection_deg > 1"),
     "against max_angle 2"),
    (lambda: move_tower(2, 150, 200), "against min_span 80"),
    (lambda: write_overhead(clearance=12), "against clearance 12"),
    (lambda: write_overhead(max_section=500), "against max_section 500"),
    (lambda: write_ground("sites.tif", lambda x, y: np.where(x == 1100, -1, 0), 2200, 400),
     "on impassable ground")])
def test_corridor_stats_holds_the_towers_of_a_file_to_every_rule(change, reason):
    level_site()
    write_ground("sites.tif", lambda x, y: 0, 2200, 400)
    Path("line.gpkg").unlink()
    write_line((100, 200), (1100, 200), (2100, 350))
    spotted("--footprint=sites.tif")
    options = "--footprint=sites.tif", "--facility=overhead.csv"
    assert judged(*options)[0]["feasible"]
    change()
    said = run("profile", "spotted.gpkg", "--dem=dem.tif", *options, "--keep-levels",
               "-o", "kept.gpkg").stderr
    assert reason in said
    assert judged(*options)[0]["feasible"] is False


@pytest.mark.parametrize("change, said, is_feasible", [
    ("UPDATE {} SET name = 'S99' WHERE number = 2", "'S99', which the table of towers", False),
    ((2, 400, 204), "4.00 m off the line", False),
    ((2, 100, 200), "stands on another", False),
    ("UPDATE {} SET height_m = 40 WHERE number = 2", "not its height_m", True),
    ("UPDATE {} SET route_id = 7", "has none with the route_id 1", True)])
def test_an_edit_that_cannot_be_taken_is_not_passed_over_in_silence(change, said, is_feasible):
    level_site()
    spotted()
    if isinstance(change, str):
        edit("spotted.gpkg", "towers", change)
    else:
        move_tower(*change)
    route, warnings = judged()
    assert said in warnings and route["feasible"] is is_feasible
    spotted(line="spotted.gpkg", out="again.gpkg")
    assert judged(routes="again.gpkg")[0]["feasible"]


def test_edited_towers_come_back_from_a_globe_and_a_shapefile_says_that_it_loses_them():
    level_site(12000, cell=50)
    spotted()
    edit("spotted.gpkg", "towers", "UPDATE {} SET name = 'T27' WHERE number = 1")
    keep = "profile", "spotted.gpkg", "--dem=dem.tif", "--keep-levels", "-o"
    run(*keep, "copy.kmz")
    assert judged(routes="copy.kmz")[0]["facility_cost"] == judged()[0]["facility_cost"]
    assert "spotted afresh when it is read" in run(*keep, "copy.shp").stderr
    assert "its towers are spotted afresh" in judged(routes="copy.shp")[1]


def test_every_part_of_an_obstacle_in_the_strip_is_cleared():
    write_ground("dem.tif", lambda x, y: 100, 900, 900, 30)
    write_ground("tree.tif", lambda x, y: np.where((x == 450) & (y == 450), 14, 0), 900, 900, 30)
    write_line((100, 110), (790, 800))
    write_overhead()
    spotted("--obstacles=tree.tif", "--row-width=60")
    stations = read_layer("spotted.gpkg", "stations")
    # The cell's corners are 7 m from the line, and 21 m before and after its centre.
    corners = (350 + 340) / np.sqrt(2) + np.array([-1, 1]) * 15 * np.sqrt(2)
    assert min(np.interp(corners, *([row[name] for row in stations]
                                    for name in ("chainage_m", "level_m")))) > 121 - 0.01


def test_a_line_that_is_followed_is_cleared_all_the_way():
    level_site()
    options = write_crossed(((500, 200), (900, 200), dict(clearance=15.0)))
    spotted(options)
    assert judged(options)[0]["feasible"]
    assert min(row["level_m"] for row in read_layer("spotted.gpkg", "stations")
               if 400 <= row["chainage_m"] <= 800) > 115 - 0.005


@pytest.mark.parametrize("copy, options", [
    ("copy.geojson", "-t_srs EPSG:4326 -lco RFC7946=YES"), ("copy.fgb", ""),
    ("copy.gpkg", "-dialect sqlite -nln renamed -sql 'SELECT ST_Reverse(geom) AS geom, design, "
                  "design_2, tower_list FROM routes'")])
def test_the_towers_travel_with_a_copy_of_their_route(copy, options):
    family = [("S 1/a:%", *FAMILY[0][1:]), *FAMILY[1:]]
    level_site(heights=lambda x, y: 100 + 12 * np.sin(x / 170), family=family)
    spotted()
    edit("spotted.gpkg", "towers", "UPDATE {} SET name = 'T27' WHERE number = 1")
    towers = spotted("--keep-levels", line="spotted.gpkg", out="dear.gpkg")
    assert towers[0]["name"] == "T27"
    gdal.VectorTranslate(copy, "dear.gpkg",
                         options=options.replace("'", '"')
                         + ("" if "sql" in options else " routes"))
    route, _ = judged(routes=copy)
    assert route["feasible"]
    assert route["facility_cost"] == sum(tower["cost"] for tower in towers)


def test_towers_and_wires_go_to_cad_and_to_a_globe(either_kml_driver):
    level_site(heights=lambda x, y: 100 + x / 50 + y / 20)
    write_ground("trees.tif", lambda x, y: np.where(x == 300, 4, 0), 2200, 400)
    options = "--obstacles=trees.tif", "--row-width=20"
    towers = spotted(*options, "--terrain=ground.xyz")
    for path in ("line.dxf", "line.kmz", "line.xml"):
        run("profile", "spotted.gpkg", "--dem=dem.tif", *options, "-o", path)
        assert judged(*options, routes=path)[0]["facility_cost"] == sum(
            tower["cost"] for tower in towers)
    drawing = ezdxf.readfile("line.dxf").modelspace()
    assert [tuple(point.z for point in upright.points())
            for upright in drawing.query('POLYLINE[layer=="CORRIDOR-TOWERS"]')] == [
        approx((tower["ground_m"], tower["ground_m"] + tower["height_m"])) for tower in towers]
    assert drawing.query('TEXT[layer=="CORRIDOR-TOWERS"]')[0].dxf.text == f"1 {towers[0]['name']}"
    assert len(drawing.query('POLYLINE[layer=="CORRIDOR-SPANS"]')) == len(towers) - 1
    with zipfile.ZipFile("line.kmz") as archive:
        text = "".join(archive.read(name).decode() for name in archive.namelist())
    assert len(re.findall(r"<extrude>1</extrude>\s*<altitudeMode>absolute", text)) == len(towers)
    assert "<name>Span 1 to 2</name>" in text
    header, *rows = Path("ground.xyz").read_text().splitlines()
    assert header == "TYPE='XYZ FILE' VERSION='4' UNITS='SI' SOURCE='Corridor'"
    assert len(rows) == 3 * 201
    assert "'1 200.00' {:.3f} {:.3f} 116.000 200 4.000".format(*place(300, 200)) in rows
    assert "'1 0.00 left' {:.3f} {:.3f} 111.500 201 0.000".format(*place(100, 190)) in rows


def test_the_tables_may_have_units_and_be_sheets_of_one_workbook():
    level_site()
    expected = [(tower["name"], tower["chainage_m"]) for tower in spotted()]
    book = openpyxl.Workbook()
    book.active.title = "line"
    for row in [("Name", "Value"), ("Kind", "Overhead"), ("Towers", "Family"),
                ("Hot catenary (km)", 1.4), *list(LINE.items())[1:]]:
        book.active.append(row)
    sheet = book.create_sheet("Family")
    sheet.append(["Name", "Kind", "Height (ft)", "Max angle (degrees)", "Max span", "Cost (EUR)"])
    for name, kind, height, angle, span, cost in FAMILY:
        sheet.append([name, kind.title(), height / 0.3048, angle or None, f"{span} m", cost])
    Path("design").mkdir()
    book.save("design/line.xlsx")
    run("profile", "line.gpkg", "--dem=dem.tif", "--facility=design/line.xlsx", "-o", "book.gpkg")
    assert [(tower["name"], tower["chainage_m"])
            for tower in read_layer("book.gpkg", "towers")] == expected


def changed(**figures):
    return [tuple({**dict(zip(COLUMNS, FAMILY[2])), **figures}.values()), *FAMILY[3:]]


@pytest.mark.parametrize("family, figures, said", [
    (changed(kind="pylon"), {}, "towers.csv, row 2, column kind: 'pylon' is no kind of tower"),
    (changed(max_angle=""), {}, "row 2, column max_angle: it is empty"),
    (changed(height=0), {}, "row 2, column height"), (changed(cost=-1), {}, "row 2, column cost"),
    (changed(name="t15"), {}, "given twice"), (FAMILY[:5], {}, "none is of the kind terminal"),
    (FAMILY, dict(cold_catenary=1000), "Swap the two"), (FAMILY, dict(clearance=None), "needs cle"),
    (FAMILY, dict(min_span=700), "min_span: it is more"),
    (FAMILY, dict(max_sectoin=1), "Did you mean max_section")])
def test_a_bad_table_is_refused_with_its_row(family, figures, said):
    level_site(family=family, **figures)
    assert said in spotted(status=1)


def test_what_has_no_meaning_is_refused_by_name():
    level_site()
    assert "--from-level has no meaning" in spotted("--from-level=3", status=2)
    assert "no towers of this table" in spotted("--keep-levels", status=1)
    assert "--obstacles has no meaning" in run(
        "profile", "line.gpkg", "--dem=dem.tif", "--obstacles=dem.tif", "--facility",
        write_facility(**ROAD), "-o", "road.gpkg", status=2).stderr


def test_a_surface_model_is_not_taken_for_obstacles_in_silence():
    level_site(heights=lambda x, y: 400)
    assert "heights above the ground" in spotted("--obstacles=dem.tif", status=3)


def test_a_road_becomes_an_overhead_line_and_back():
    level_site(heights=lambda x, y: 100 + x / 100)
    write_facility(**ROAD)
    run("profile", "line.gpkg", "--dem=dem.tif", "--facility=road.csv", "--from-level=102",
        "-o", "road.gpkg")
    assert spotted(line="road.gpkg") and len(read_layer("spotted.gpkg", "routes")[0]["points"]) == 2
    assert judged("--facility=overhead.csv", routes="road.gpkg")[0]["feasible"]
    assert judged("--facility=road.csv")[0]["cut_m3"] == approx(0, abs=20)
