"""The features near each route, beside Shapely's."""
import numpy as np
import pytest
from costs import SITES, make_site, rectangle, write_rules
from osgeo import ogr
from shapely import wkt
from shapely.geometry import Point
from shapely.ops import nearest_points
from stats_support import figures, read_csv, through
from support import centre, needs_data, read_layer, run, write_layer, write_raster

LAYERS = {"spearfish": ["roads.shp", "streams.shp", "restricted.shp", "archsites.shp",
                        "bugsites.shp"],
          "montebello": [f"/vsizip/{name}.zip" for name in (
              "vias_comunicacion", "rios", "anp", "localidades", "limite_crgc")]}


def shapes_of(path):
    source = ogr.Open(path)
    return {feature.GetFID(): wkt.loads(feature.GetGeometryRef().ExportToWkt())
            for feature in source.GetLayer(0)}


def first_contact(line, shape):
    shared = line.intersection(shape)
    return min(line.project(Point(place)) for part in getattr(shared, "geoms", [shared])
               for place in part.coords)


def side_of(line, chainage, place):
    before, here, after = (np.array(line.interpolate(max(chainage + step, 0)).coords[0])
                           for step in (-1e-3, 0, 1e-3))
    (x, y), (dx, dy) = after - before, np.array(place.coords[0]) - here
    return "left" if x * dy - y * dx > 0 else "right"


@needs_data
@pytest.mark.parametrize("site", LAYERS)
def test_the_list_equals_shapely(site):
    within, width = 400, 60
    make_site(site)
    _, start, end = SITES[site]
    run("anneal", "cost.tif", "--from", start, "--to", end, "--straighten", "--routes=3",
        "--effort=0.05", "-o", "routes.gpkg")
    write_rules([{"name": path, "source": path, "penalty": 1} for path in LAYERS[site]], "near.csv")
    run("stats", "cost.tif", "routes.gpkg", "--rules=near.csv", f"--within={within}",
        f"--row-width={width}", "--affected=affected.csv", "--no-stretch")
    rows = read_csv("affected.csv")
    listed = {(int(row["route_id"]), row["rule"], int(row["feature_id"])): row for row in rows}
    lines = [wkt.loads(route["geometry"].ExportToWkt()) for route in read_layer("routes.gpkg")]
    near = {(number, path, fid): (line, shape) for path in LAYERS[site]
            for fid, shape in shapes_of(path).items() for number, line in enumerate(lines, 1)
            if line.distance(shape) <= within}
    assert set(listed) == set(near) and len(rows) == len(near) > 100
    for key, (line, shape) in near.items():
        row = listed[key]
        assert float(row["distance_m"]) == pytest.approx(line.distance(shape), abs=1e-3)
        assert float(row["length_m"]) == pytest.approx(line.intersection(shape).length, abs=1e-3)
        assert float(row["row_area_m2"]) == pytest.approx(
            line.buffer(width / 2, 64).intersection(shape).area, rel=1e-3, abs=1)
        if line.intersects(shape):
            chainage, side = first_contact(line, shape), "on"
        else:
            foot, place = nearest_points(line, shape)
            chainage = line.project(foot)
            side = side_of(line, chainage, place)
        assert (float(row["chainage_m"]), row["side"]) == (pytest.approx(chainage, abs=1e-2), side)


@pytest.fixture
def village():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", [through((2, 20), (57, 20))])
    write_layer("houses.gpkg", [("POINT ({} {})".format(*centre(*cell)), {"name": name})
                                for cell, name in (((30, 17), "=north"), ((12, 29), "south"))])
    write_layer("farm.gpkg", [rectangle(40, 10, 45, 30)])
    write_rules([{"name": "Houses", "source": "houses.gpkg", "penalty": 1, "buffer": 50,
                  "label": "name"}, {"name": "Farm", "source": "farm.gpkg", "penalty": 1}])
    return "cost.tif", "routes.gpkg", "--rules=rules.csv"


def test_without_a_distance_each_rule_reaches_as_far_as_its_buffer(village):
    run("stats", *village, "--affected=near.gpkg", "--row-width=20")
    fields = "rule", "label", "distance_m", "chainage_m", "side", "length_m", "row_area_m2"
    assert [tuple(row[field] for field in fields) for row in read_layer("near.gpkg")] == [
        pytest.approx(row) for row in (("Houses", "=north", 30, 280, "left", 0, 0),
                                       ("Farm", None, 0, 375, "on", 50, 1000))]
    run("stats", *village, "--affected=near.csv", "--within=0.1km")
    assert [(row["label"], row["side"], row["row_area_m2"]) for row in read_csv("near.csv")] == [
        ("south", "right", ""), ("'=north", "left", ""), ("", "on", "")]


def test_the_usual_output_is_as_before_and_the_list_needs_rules(village):
    assert "affected" not in figures(*village)
    assert "--rules" in run("stats", *village[:2], "--affected=near.csv", status=2).stderr
