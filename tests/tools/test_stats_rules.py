"""What routes cross, and what each rule costs them."""
import math
from pathlib import Path

import numpy as np
import shapely.ops
import shapely.wkb
from osgeo import ogr
from pytest import approx
from shapely.geometry import LineString, MultiPolygon, Point, Polygon, box
from stats_support import figures, read_csv, study, through
from support import DATA, ROOT, centre, needs_data, read_layer, run, write_layer, write_raster

ROUTE = through((0, 5), (19, 5))


def square(left, top, right, bottom):
    return box(*centre(left, bottom), *centre(right, top))


def make_costs(table, *options):
    Path("rules.csv").write_text(table, encoding="utf-8")
    write_raster("grid.tif", np.ones((10, 20)))
    run("costraster", "--like", "grid.tif", "--rules", "rules.csv", *options, "-o", "cost.tif")


def schedule_of(features, buffer=0, route=ROUTE):
    """The rule's totals, and each crossing's chainage, feature, angle and length."""
    write_layer("features.gpkg", features)
    make_costs(f"source,penalty,buffer\nfeatures.gpkg,2,{buffer}\n")
    totals = study([route], "--rules", "rules.csv", "--crossings", "crossings.gpkg")["rules"][-1]
    rows = [tuple(row[key] for key in ("chainage_m", "feature_id", "angle_deg", "length_m"))
            for row in read_layer("crossings.gpkg", "crossings")]
    assert totals["crossings"] == len(rows)
    return totals, rows


def close(rows):
    return [approx(row, abs=1e-4) for row in rows]


def test_lines():
    totals, rows = schedule_of([through((2.3, 0), (2.3, 9)), through((4, 3), (6, 5), (8, 7)),
                                through((10, 2), (10, 5), (12, 5), (12, 8)),
                                through((15, 4.9), (18, 4.9))])
    assert rows == close([(23, 1, 90, 0), (60, 2, 45, 0), (100, 3, 0, 20)])
    assert totals["length_m"] == approx(20, abs=1e-4)


def test_polygons_that_overlap_count_their_length_once():
    holed = Polygon(square(2, 1, 8, 9).exterior, [square(4, 4, 5.5, 6).exterior])
    touching = Polygon([centre(13, 5), centre(12, 8), centre(14, 8)])
    totals, rows = schedule_of([holed.wkt, square(7, 1, 10, 9).wkt, touching.wkt,
                                MultiPolygon([square(17, 1, 25, 9)]).wkt])
    assert rows == close([(20, 1, 90, 20), (55, 1, 90, 25), (70, 2, 90, 30), (170, 4, 90, 20)])
    assert totals["length_m"] == approx(20 + 45 + 20)


def test_a_route_inside_a_bow_tie_and_back():
    bow_tie = Polygon([centre(0, 0), centre(10, 8), centre(10, 0), centre(0, 8)])
    totals, rows = schedule_of([bow_tie.wkt], route=through((1, 5), (8, 5), (7, 5), (12, 5)))
    assert rows == close([(0, 1, None, 27.5), (52.5, 1, math.degrees(math.atan(0.8)), 57.5)])
    assert totals["length_m"] == approx(85)


def test_buffers_are_exact():
    totals, rows = schedule_of([Point(centre(5, 8)).wkt, through((14, 9), (16, 9))], buffer=50)
    assert rows == close([(10, 1, None, 80)])
    assert totals["length_m"] == approx(80 + 80)


def test_shares_add_up_to_the_cost():
    classes = np.zeros((10, 20))
    classes[:, [3, 4, 9]] = 7
    write_raster("classes.tif", classes)
    write_raster("dem.tif", np.full((10, 20), 30))
    write_layer("cheap.gpkg", [square(8.5, 0, 12.5, 9).wkt])
    make_costs("name,source,values,penalty,mode\n=Wood,classes.tif,7,4,\n"
               "Cheap,cheap.gpkg,,0.5,multiply\n",
               "--dem", "dem.tif", "--elevation-base", 0, "--elevation-weight", 0.1)
    result = study([ROUTE], "--rules", "rules.csv", "--crossings", "crossings.csv")
    expected = {"(base)": 190, "(elevation)": 570, "=Wood": 120, "Cheap": -(40 + 3 * 20)}
    assert {row["rule"]: row["cost"] for row in result["rules"]} == approx(expected)
    assert result["routes"][0]["cost"] == approx(780)
    assert result["rules"][2] == approx({"route_id": 1, "rule": "=Wood", "length_m": 30,
                                         "crossings": 2, "cost": 120, "cost_share": 120 / 780})
    assert [read_csv("crossings.csv")[0][key] for key in ("rule", "chainage_m", "feature_id")] \
        == ["'=Wood", "25", ""]

    Path("dem.tif").rename("moved.tif")
    assert "--dem" in run("stats", "cost.tif", "routes.gpkg", "--rules", "rules.csv").stderr
    again = figures("cost.tif", "routes.gpkg", "--rules", "rules.csv", "--dem", "moved.tif")
    assert again["rules"] == result["rules"]


def test_rules_that_did_not_make_the_raster_get_no_share():
    write_layer("road.gpkg", [through((4, 0), (4, 9))])
    make_costs("source,penalty\nroad.gpkg,2\n")
    Path("rules.csv").write_text("source,penalty\nroad.gpkg,3\n", encoding="utf-8")
    (row,) = study([ROUTE], "--rules", "rules.csv")["rules"]
    assert (row["crossings"], row["cost"], row["cost_share"]) == (1, None, None)
    assert "does not add up" in run("stats", "cost.tif", "routes.gpkg", "--rules",
                                    "rules.csv").stderr


def parts_of(geometry):
    return [part for part in getattr(geometry, "geoms", [geometry]) if not part.is_empty]


@needs_data
def test_spearfish_agrees_with_shapely():
    for path in (DATA / "spearfish").iterdir():
        Path(path.name).symlink_to(path)
    Path("rules.csv").write_bytes((ROOT / "tests" / "rules" / "spearfish.csv").read_bytes())
    run("costraster", "--dem", "sfdem.tif", "--rules", "rules.csv", "-o", "cost.tif")
    ends = ("--from", "591015,4926975", "--to", "607995,4915005")
    run("dijkstra", "cost.tif", *ends, "-o", "best.gpkg")
    routes = [LineString(read_layer("best.gpkg")[0]["points"]),
              LineString([(591015, 4926975), (607995, 4915005)]),
              LineString([(590500, 4914500), (593000, 4925000), (598000, 4916000),
                          (604000, 4927000), (608500, 4921000)])]
    write_layer("routes.gpkg", [route.wkt for route in routes], crs="EPSG:26713")
    totals = {(row["route_id"], row["rule"]): row
              for row in figures("cost.tif", "routes.gpkg", "--rules", "rules.csv")["rules"]}

    crossed = 0
    for rule in read_csv("rules.csv"):
        source = ogr.Open(rule["source"])
        source.GetLayer(0).SetAttributeFilter(rule["where"] or None)
        shapes = [shapely.wkb.loads(bytes(feature.GetGeometryRef().ExportToWkb()))
                  for feature in source.GetLayer(0)]
        buffer = float(rule["buffer"] or 0)
        for number, route in enumerate(routes, 1):
            near = [shape for shape in shapes if route.distance(shape) <= buffer]
            zones = [shape.buffer(buffer, 512) if buffer else shape for shape in near]
            crossings = 0
            for shape, zone in zip(near, zones):
                met = route.intersection(zone if shape.geom_type == "Point" else shape)
                crossings += len(parts_of(shapely.ops.linemerge(met)
                                          if met.geom_type == "MultiLineString" else met))
            ours = totals[number, rule["name"]]
            assert ours["crossings"] == crossings, (number, rule["name"])
            assert ours["length_m"] == approx(
                route.intersection(shapely.ops.unary_union(zones)).length, abs=0.01)
            crossed += crossings
    assert crossed > 100
