"""Filters on numbers, dates and tags pick the same features in every format."""
from pathlib import Path

import pytest
from costs import cells, costraster, places, refusal, touched
from support import CELL, NORTH, UTM, WEST, gdal, ogr, osr, spatial_reference

WIDTHS = ["3", "8", "40", None, "08"]
DAYS = ["2019-12-31", "2020-01-01", "2020-10-05", None, "2021-02-03"]


def write_points(name):
    """One in each of the first cells, with a width as text and a date."""
    source = ogr.GetDriverByName("GPKG").CreateDataSource("first.gpkg")
    layer = source.CreateLayer("points", spatial_reference(UTM), ogr.wkbPoint)
    for field, kind in (("width", ogr.OFTString), ("built", ogr.OFTDate), ("n", ogr.OFTInteger)):
        layer.CreateField(ogr.FieldDefn(field, kind))
    for index, (width, day) in enumerate(zip(WIDTHS, DAYS)):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT ({places((index + 0.5, 0.5))})"))
        feature["width"], feature["built"], feature["n"] = width, day, index
        layer.CreateFeature(feature)
    del source
    gdal.VectorTranslate(name, "first.gpkg",
                         layerCreationOptions=["GEOMETRY=AS_XY"] * name.endswith(".csv"))
    return name


def picked(source, where, **columns):
    return sorted(x for x, _ in cells(touched(source, where=where, **columns)))


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "csv"])
def test_numbers_and_dates_are_compared_as_such(extension):
    source = write_points(f"points.{extension}")
    for where, wanted in {"width > 5": [1, 2, 4], "NOT (5 < width OR n = 1)": [0],
                          "width IN (8, 3)": [0, 1, 4],
                          "width NOT BETWEEN 4 AND 10 AND width LIKE '4%'": [2],
                          "built >= '2020/1/1'": [1, 2, 4], "built < 2020-10-05": [0, 1],
                          "built = '2020-01-01T01:00:00+01:00' OR width = '3'": [0, 1]}.items():
        assert picked(source, where) == wanted, where


@pytest.mark.parametrize("where", ["built > 2020", "built > '01/02/2020'", "n > 'two'"])
@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_comparison_without_a_meaning_is_refused(extension, where):
    message = refusal(rules=[{"source": write_points(f"points.{extension}"), "where": where,
                              "penalty": 5}])
    assert "is no date" in message or "holds numbers" in message


def test_a_database_keeps_its_own_functions_beside_them():
    assert picked(write_points("points.gpkg"), "width > 5 AND length(width) = 2") == [2, 4]


def write_osm(*tags, trees=0):
    """A way down each of the first columns, and tagged nodes far away."""
    to_degrees = osr.CoordinateTransformation(spatial_reference(UTM), spatial_reference("WGS84"))
    nodes = [f'<node id="{n + 1}" lon="1" lat="1"><tag k="natural" v="tree"/></node>'
             for n in range(trees)]
    ways = ""
    for column, own in enumerate(tags):
        for row in 2.5, 4.5:
            x, y, _ = to_degrees.TransformPoint(WEST + (column + 0.5) * CELL, NORTH - row * CELL)
            nodes.append(f'<node id="{len(nodes) + 1}" lon="{x:.7f}" lat="{y:.7f}"/>')
        ways += (f'<way id="{column + 1}"><nd ref="{len(nodes) - 1}"/><nd ref="{len(nodes)}"/>'
                 + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in own.items())
                 + "</way>")
    Path("map.osm").write_text(f'<osm version="0.6">{"".join(nodes)}{ways}</osm>')
    return "map.osm"


TAGS = [{"highway": "primary", "lanes:forward": "2"}, {"power": "line", "voltage": "20000"},
        {"power": "line", "voltage": "110000"}, {"power": "line", "voltage": "high"}]


@pytest.mark.parametrize("where, wanted", [
    ("power = 'line'", {1, 2, 3}), ("voltage > 50000", {2}), ('"lanes:forward" = 2', {0}),
    ("power IS NULL", {0}), ("other_tags LIKE '%20000%' AND voltage IS NOT NULL", {1})])
def test_a_tag_is_filtered_by_its_name(where, wanted):
    assert set(picked(write_osm(*TAGS), where, layer="lines")) == wanted


def test_text_that_is_no_number_is_named():
    rule = {"source": write_osm(*TAGS), "layer": "lines", "where": "voltage < 50000", "penalty": 5}
    assert "whose voltage is no number, such as 'high'" in costraster(rules=[rule]).stderr


@pytest.mark.parametrize("where", ["powr = 'line'", "highway == = 'primary'", "highway = primary"])
def test_a_faulty_filter_on_openstreetmap_is_refused(where):
    assert "any tag" in refusal(rules=[{"source": write_osm(*TAGS), "layer": "lines",
                                        "where": where, "penalty": 5}])


def test_a_regional_extract_is_read():
    assert set(picked(write_osm(*TAGS, trees=101000), "power = 'line'", layer="lines")) == {1, 2, 3}
