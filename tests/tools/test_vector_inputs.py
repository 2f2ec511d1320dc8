"""Map layers as planners have them, seen through the cells that they burn."""
import re
import sqlite3
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely.geometry
import shapely.wkt
from osgeo import gdal
from scipy import ndimage

from costs import (blank_grid, block, cells, costraster, places, rectangle, refusal, ring, touched)
from routes import route
from support import CELL, NORTH, UTM, WEST, at, centre, command, line_wkt, run, write_layer

SHAPEFILE = "ESRI Shapefile"
ROW_TWO = f"LINESTRING ({places((1.5, 2.5), (6.5, 2.5))})"
CORNER = f"LINESTRING ({places((0.2, 0.2), (0.8, 0.8))})"


def burnt(*features, **columns):
    return cells(touched(write_layer("layer.gpkg", features), **columns))


def centres(transform, columns, rows):
    y, x = np.indices((rows, columns)) + 0.5
    return transform[0] + x * transform[1], transform[3] + y * transform[5]


def convert(source, target, x, y):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)


@pytest.mark.parametrize("barrier", [
    f"LINESTRING ({places((0, 0), (10, 10))})",
    f"LINESTRING ({places((0, 10), (10, 0))})",
    f"LINESTRING ({places((0.5, 0.5), (9.5, 9.5))})",
    f"LINESTRING ({places((0, 2), (4, 4), (6, 8), (10, 8))})",
    f"LINESTRING ({places((5, -1), (5, 11))})",
    f"POLYGON (({places((-1, -1), (11, 11), (11.03, 11), (-0.97, -1), (-1, -1))}))",
    rectangle(4.1, -1, 4.133, 11),
    rectangle(4, -1, 4, 11),
], ids=["diagonal", "antidiagonal", "centres", "corners", "on an edge", "diagonal wall",
        "thin wall", "flat wall"])
def test_a_barrier_cannot_be_crossed_even_diagonally(barrier):
    wall = touched(write_layer("layer.gpkg", [barrier]))
    assert ndimage.label(~wall, np.ones((3, 3)))[1] == 2
    assert wall.sum() <= 28


@pytest.mark.parametrize("features, expected", [
    ([f"LINESTRING ({places((1.5, 1.5), (4.5, 1.5), (4.5, 3.5), (4.5, 1.5))})"],
     block(1, 1, 5, 2) | block(4, 1, 5, 4)),
    ([rectangle(1, 1, 4, 4), rectangle(2, 2, 5, 5)], block(1, 1, 4, 4) | block(2, 2, 5, 5)),
    ([f"MULTIPOLYGON (({ring(1, 1, 4, 4)}), ({ring(2, 2, 5, 5)}))"],
     block(1, 1, 4, 4) | block(2, 2, 5, 5)),
    ([rectangle(3.1, 4.1, 3.2, 4.2)], {(3, 4)}),
    ([f"POLYGON ({ring(1, 1, 8, 8)}, {ring(3, 3, 6, 6)})"], block(1, 1, 8, 8) - block(3, 3, 6, 6)),
    ([f"MULTIPOINT ({places((0.5, 0.5), (9.5, 3.5))})"], {(0, 0), (9, 3)}),
    ([None, "POLYGON EMPTY", "POINT EMPTY", "GEOMETRYCOLLECTION EMPTY", ROW_TWO],
     block(1, 2, 7, 3)),
    ([f"LINESTRING ZM ({places((1.5, 2.5))} 9 1, {places((6.5, 2.5))} 8 2)"], block(1, 2, 7, 3)),
    ([f"POINT M ({places((1.5, 2.5))} 7)"], {(1, 2)}),
    ([f"LINESTRING ({places((1.5, 2.5), (1.5, 2.5))})"], {(1, 2)}),
    ([f"GEOMETRYCOLLECTION (POINT ({places((9.5, 9.5))}), GEOMETRYCOLLECTION ({ROW_TWO}), "
      f"{rectangle(0, 5, 2, 7)})"], {(9, 9)} | block(1, 2, 7, 3) | block(0, 5, 2, 7)),
    ([f"TIN ((({places((0, 0), (3, 0), (0, 3), (0, 0))})))"],
     {(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)}),
    ([f"POLYGON (({places((0, 0), (6, 6), (6, 0), (0, 6), (0, 0))}))"],
     {(x, y) for x, y in block(0, 0, 6, 6) if abs(x - 2.5) >= abs(y - 2.5)}),
], ids=["bent", "overlapping", "overlapping parts", "tiny", "hole", "points", "empty", "ZM", "M",
        "no length", "collection", "TIN", "bow tie"])
def test_any_geometry_burns_its_cells_once(features, expected):
    assert burnt(*features) == expected


def test_curves_burn_as_arcs():
    circle = f"CIRCULARSTRING ({places((1.3, 5), (8.7, 5), (1.3, 5))})"
    y, x = np.abs(np.indices((10, 10)) - 4.5)
    reached = np.hypot(x - 0.5, y - 0.5) < 3.7
    assert burnt(f"CURVEPOLYGON ({circle})") == cells(reached)
    outline = touched(write_layer("outline.gpkg", [f"MULTICURVE ({circle})"]))
    assert cells(outline) == cells(reached & (np.hypot(x + 0.5, y + 0.5) > 3.7))


def test_random_shapes_and_buffers_agree_with_shapely():
    random = np.random.default_rng(4)
    shapes = [shapely.wkt.loads(wkt) for wkt in (
        f"LINESTRING ({places(*random.uniform(-5, 45, (4, 2)))})",
        f"POINT ({places((-2.2, 20.3))})", f"POLYGON ({ring(3.3, 3.4, 25.2, 19.1)}, "
        f"{ring(6.1, 5.2, 20.7, 17.6)})")]
    whole = shapely.geometry.GeometryCollection(shapes)
    write_layer("layer.gpkg", [shape.wkt for shape in shapes])
    for buffer, metres in (("0", 0), ("33", 33), ("100ft", 30.48)):
        expected = set()
        for column, row in block(0, 0, 40, 40):
            middle = shapely.geometry.Point(centre(column, row))
            if whole.distance(middle) <= metres or any(
                    shape.intersects(middle.buffer(CELL / 2, cap_style=3)) for shape in shapes):
                expected.add((column, row))
        assert cells(touched("layer.gpkg", *blank_grid(40, 40), buffer=buffer)) == expected


@pytest.mark.parametrize("crs, size", [("EPSG:4326", 0.0005), ("EPSG:3857", 60), ("EPSG:32632", 30),
                                       ("+proj=tmerc +lon_0=10 +ellps=WGS84 +units=us-ft", 100)])
def test_a_buffer_off_the_grid_reaches_in_by_ground_metres(crs, size):
    x, y = convert("EPSG:4326", crs, 10, 60)
    transform = (x + 5 * size, size, 0, y + 40 * size, 0, -size)
    write_layer("mast.gpkg", ["POINT (10 60)"], crs="EPSG:4326")
    near = touched("mast.gpkg", *blank_grid(80, 80, crs=crs, transform=transform), buffer="1km")
    longitudes, latitudes = convert(crs, "EPSG:4326", *centres(transform, 80, 80))
    distances = pyproj.Geod(ellps="WGS84").inv(np.full((80, 80), 10.0), np.full((80, 80), 60.0),
                                               longitudes, latitudes)[2]
    assert near[distances < 999].all() and not near[distances > 1001].any() and near.any()


@pytest.mark.parametrize("driver, name", [("GPKG", "wide.gpkg"), (SHAPEFILE, "wide.shp"),
                                          ("GeoJSON", "wide.geojson")])
@pytest.mark.parametrize("turn", [0, 360])
def test_a_continent_in_degrees_keeps_its_curved_edge(driver, name, turn):
    # The edge is a parallel, with its vertices where the grid's projection does not reach.
    west, east = turn - 179, turn - 5
    write_layer(name, [f"POLYGON (({west} 19.5, {east} 19.5, {east} 90, {west} 90, {west} 19.5))",
                       f"POLYGON (({east} 0, {east} 1, {east - 1} 1, {east} 0))"],
                crs="EPSG:4326", driver=driver)
    transform = (200000, 2000, 0, 2200000, 0, -500)
    inside = touched(name, *blank_grid(300, 120, transform=transform))
    x, y = centres(transform, 300, 120)
    top = np.maximum(*(convert(UTM, "EPSG:4326", x + side, y + 250)[1] for side in (-1000, 1000)))
    assert inside[top > 19.5001].all() and not inside[top < 19.4999].any()
    assert len(set(inside.sum(axis=0))) > 4


@pytest.mark.parametrize("crs, longitudes", [("EPSG:4326", (179.75, 180.25)),
                                             ("EPSG:4326", (-180.25, -179.75)),
                                             ("EPSG:32660", (179.75, -179.75))])
@pytest.mark.parametrize("west, columns, expected", [
    (179, 20, range(7, 13)), (-181, 20, range(7, 13)), (0, 3600, range(1797, 1803)),
    (-180, 3600, [0, 1, 2, 3597, 3598, 3599])])
def test_a_line_crosses_the_antimeridian(crs, longitudes, west, columns, expected):
    points = [convert("EPSG:4326", crs, longitude, 10.05) for longitude in longitudes]
    write_layer("cable.gpkg", [line_wkt(points)], crs=crs)
    grid = blank_grid(columns, 3, crs="EPSG:4326", transform=(west, 0.1, 0, 10.2, 0, -0.1))
    assert cells(touched("cable.gpkg", *grid)) == {(column, 1) for column in expected}


def test_a_cap_round_the_pole_burns_a_disc():
    write_layer("cap.gpkg", ["POLYGON ((-180 -90, 180 -90, 180 -89, -180 -89, -180 -90))"],
                crs="EPSG:4326")
    transform = (-150500, 5000, 0, 200500, 0, -5000)
    inside = touched("cap.gpkg", *blank_grid(70, 70, crs="EPSG:3031", transform=transform))
    beyond = np.hypot(*centres(transform, 70, 70)) - np.hypot(
        *convert("EPSG:4326", "EPSG:3031", 0, -89))
    assert inside[beyond < 0].all() and not inside[beyond > 3600].any()


@pytest.mark.parametrize("name, options", [
    ("a.kml", {"format": "KML"}), ("a.kmz", {"format": "LIBKML"}), ("a.geojson", {}), ("a.fgb", {}),
    ("a.gpx", {"dstSRS": "EPSG:4326", "geometryType": "LINESTRING"}), ("a.dxf", {}),
    ("a.gpx", {"dstSRS": "EPSG:4326", "geometryType": "MULTILINESTRING"})])
def test_other_formats(name, options):
    if name == "a.kmz" and gdal.GetDriverByName("LIBKML") is None:
        pytest.skip("this GDAL was built without LIBKML")
    gdal.VectorTranslate(name, write_layer("a.gpkg", [ROW_TWO]), **options)
    assert cells(touched(name)) == block(1, 2, 7, 3)


def test_gml():
    assert cells(touched(write_layer("a.gml", [ROW_TWO], driver="GML"))) == block(1, 2, 7, 3)


@pytest.mark.parametrize("folder", ["", "download/roads/"])
def test_a_zipped_shapefile(folder):
    write_layer("roads.shp", [ROW_TWO], driver=SHAPEFILE)
    with zipfile.ZipFile("roads.zip", "w") as archive:
        for part in ("shp", "shx", "dbf", "prj"):
            archive.write(f"roads.{part}", f"{folder}roads.{part}")
        archive.writestr(f"__MACOSX/{folder}._roads.shp", "a resource fork")
        archive.writestr("readme.txt", "Synthetic roads")
    assert cells(touched("roads.zip")) == block(1, 2, 7, 3)
    assert cells(touched(f"/vsizip/roads.zip/{folder}roads.shp")) == block(1, 2, 7, 3)


def test_layers_are_chosen_from_a_zip_of_several_shapefiles():
    write_layer("roads.shp", [ROW_TWO], driver=SHAPEFILE)
    write_layer("parks.shp", [rectangle(0, 0, 1, 1)], driver=SHAPEFILE)
    with zipfile.ZipFile("all.zip", "w") as archive:
        for path in [*Path().glob("roads.*"), *Path().glob("parks.*")]:
            archive.write(path, f"data/{path}")
    assert re.search("several layers: (roads, parks|parks, roads)", refusal("--layer", "all.zip=1"))
    assert cells(touched("all.zip", layer="parks")) == {(0, 0)}


@pytest.mark.parametrize("stored, cpg, language, word", [
    ("cp1252", "1252", 0, "Río"), ("cp1250", "1250", 0, "Łódź"), ("cp1251", None, 0xC9, "река"),
    ("cp1252", None, 0, "Río"), ("cp1252", None, 87, "Río"), ("utf-8", None, 0, "Río"),
    ("utf-8", None, 87, "Río"), ("utf-8", "UTF-8", 0, "Łódź")])
def test_a_filter_matches_text_in_any_code_page(stored, cpg, language, word):
    write_layer("a.shp", [(CORNER, {"name": "other"}), (ROW_TWO, {"name": "x" * 12})],
                driver=SHAPEFILE)
    table = bytearray(Path("a.dbf").read_bytes().replace(b"x" * 12, word.encode(stored).ljust(12)))
    table[29] = language
    Path("a.dbf").write_bytes(table)
    if cpg:
        Path("a.CPG").write_text(cpg)
    assert cells(touched("a.shp", where=f"name = '{word}'")) == block(1, 2, 7, 3)


@pytest.mark.parametrize("driver, name", [("GPKG", "a.gpkg"), (SHAPEFILE, "a.shp")])
def test_filters_pick_features_and_a_mistyped_field_is_an_error(driver, name):
    write_layer(name, [(ROW_TWO, {"kind": 'a "b" isn\'t'}), (CORNER, {"kind": "c"})],
                driver=driver)
    assert cells(touched(name, where="\"Kind\" = 'a \"b\" isn''t'")) == block(1, 2, 7, 3)
    assert cells(touched(name, where="kind = ‘c’")) == {(0, 0)}
    for where in ("knid = 'c'", "\"knid\" <> 'c'", "kind = c", "kind = 'c' AND"):
        message = refusal(rules=[{"source": name, "penalty": 1, "where": where}])
        assert re.search(r"(?s)row 2: a\..*The fields are: kind", message), message


def test_a_geopackage_says_that_it_has_no_crs_as_gdal_3_9_does():
    write_layer("a.gpkg", [ROW_TWO])
    database = sqlite3.connect("a.gpkg")
    database.executescript("""
        INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined SRS', 99999, 'GDAL', 99999,
            'LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0],'
            || 'AXIS["Easting",EAST],AXIS["Northing",NORTH]]', NULL);
        UPDATE gpkg_contents SET srs_id = 99999;
        UPDATE gpkg_geometry_columns SET srs_id = 99999;""")
    database.close()
    assert cells(touched("a.gpkg")) == block(1, 2, 7, 3)
    assert "a.gpkg has no CRS" in costraster("--layer", "a.gpkg=1").stderr


def test_several_layers_are_listed():
    write_layer("a.gpkg", [ROW_TWO], name="roads")
    write_layer("a.gpkg", [rectangle(0, 0, 1, 1)], name="it's \"parks\"")
    assert "several layers: roads, it's \"parks\"" in refusal("--layer", "a.gpkg=1")
    assert "no layer 'rods'. It has: roads" in refusal("--layer", "a.gpkg|layername=rods=1")
    assert cells(touched("a.gpkg", layer="it's \"parks\"")) == {(0, 0)}


def test_a_layer_without_a_crs_or_off_the_grid_draws_a_warning():
    write_layer("bare.shp", [ROW_TWO], crs=None, driver=SHAPEFILE)
    write_layer("mislabelled.gpkg", [f"POINT ({WEST + 5} {NORTH - 5})"], crs="EPSG:4326")
    message = costraster("--layer", "bare.shp=1", "--layer", "mislabelled.gpkg=1").stderr
    assert "bare.shp has no CRS, and is taken to be in WGS 84 / UTM zone 14N" in message
    assert "'mislabelled' touched no cell" in message and "'bare' touched no" not in message


@pytest.mark.parametrize("crs, point, cause", [
    ("EPSG:4326", convert(UTM, "EPSG:4326", *centre(5, 5))[::-1], "swapped"),
    (UTM, centre(5, 5)[::-1], "swapped"),
    (None, convert(UTM, "EPSG:4326", *centre(5, 5)), "in degrees"),
    ("EPSG:4326", centre(5, 5), "projected")])
def test_every_tool_gives_the_likely_cause_of_a_misplaced_layer(crs, point, cause):
    write_layer("a.gpkg", [shapely.geometry.Point(point).buffer(1e-5).wkt], crs=crs)
    write_layer("line.gpkg", [line_wkt([point, (point[0] + 1e-5, point[1])])], crs=crs)
    ends = "--from", at(0, 0), "--to", at(9, 9)
    results = [
        costraster("--layer", "a.gpkg=1"),
        run("dijkstra", "cost.tif", *ends[:3], "a.gpkg", "-o", "r.gpkg", status=1),
        run("bfs", "cost.tif", *ends, "--corridor", "a.gpkg", "-o", "r.gpkg", status=1),
        run("buffer", "line.gpkg", "--width", 50, "--like", "cost.tif", "-o", "m.tif", status=1),
        run("anneal", "cost.tif", "--initial", "line.gpkg", "-o", "r.gpkg", status=1),
        subprocess.run(command("stats", "cost.tif", "line.gpkg"), capture_output=True, text=True,
                       check=False)]
    assert [result.stderr for result in results if f"probably {cause}" not in result.stderr] == []


def test_a_layer_that_is_just_elsewhere_is_not_accused():
    write_layer("a.gpkg", ["POINT (-98 21)"], crs="EPSG:4326")
    assert "probably" not in costraster("--layer", "a.gpkg=1").stderr


@pytest.mark.parametrize("text", [
    "x,y\n{},{}\n{},{}\n", "id,X,Y\n1,{},{}\n2,,\n3,{},{}\n",
    "Easting;Northing;name\r\n{:.0f},25;{:.0f};a\r\n{};{};b\r\n",
    'WKT,name\n"POINT ({} {})",a\n,b\n"POINT ({} {})",c\n'])
def test_points_in_a_csv_file(text):
    Path("a.csv").write_text(text.format(*centre(1, 2), *centre(7, 8)))
    assert cells(touched("a.csv")) == {(1, 2), (7, 8)}


def test_a_csv_file_of_longitudes_and_latitudes_serves_as_an_end():
    Path("to.csv").write_text("name,Latitude,Longitude\nplant,{1},{0}\n".format(
        *convert(UTM, "EPSG:4326", *centre(7, 2))))
    costraster()
    assert route("--from", at(0, 2), "--to", "to.csv")["points"][-1] == centre(7, 2)


def test_a_csv_file_of_cells_is_a_raster_where_its_values_are_wanted():
    Path("a.csv").write_text("x,y,z\n" + "".join(
        "{},{},{}\n".format(*centre(x, y), x + y) for y in range(2) for x in range(2)))
    assert cells(touched("a.csv", values=1)) == {(1, 0), (0, 1)}
    Path("a.csv").write_text(f'WKT,value\n"{ROW_TWO}",5\n')
    assert cells(touched("a.csv", penalty="@value")) == block(1, 2, 7, 3)


@pytest.mark.parametrize("text, words", [
    ("name,x,y\na,500005,2199995\nb,5OOO15,2199995\n", "row 3, column x: '5OOO15'"),
    ("name,x,y\na,500005,\n", "row 2, column y: it is empty"),
    (f'WKT,name\n"{ROW_TWO[:-9]}",a\n', "place of feature 1 cannot be read"),
    ("name,x,y\na\0,500005,2199995\n", "Save it as CSV in UTF-8"),
    ("name,across,up\na,1,2\n", "names them: x, y")])
def test_a_place_that_cannot_be_read_is_not_skipped(text, words):
    Path("a.csv").write_text(text)
    assert words in refusal("--layer", "a.csv=10")
