"""What a rule forbids stays forbidden on the ground: buffers, and roads that are no bridges."""
import numpy as np
import pyproj
import pytest
from osgeo import gdal
from shapely import geometry, ops, wkt

from costs import blank_grid, costraster, costs, places, rectangle
from routes import ends, route
from stats_support import figures
from support import NORTH, UTM, WEST, run, write_layer, write_raster

SHAPES = [f"POINT ({places((20.3, 8.7))})", f"POINT ({places((-1.2, 20.3))})",
          f"LINESTRING ({places((3.1, 25.2), (17.7, 31.3), (35.2, 14.9))})",
          rectangle(5.3, 3.4, 9.2, 6.1)]
GRIDS = {"square": (WEST, 10, 0, NORTH, 0, -10), "oblong": (WEST, 7, 0, NORTH, 0, -23),
         "rotated": (WEST - 50, 9, 4, NORTH - 90, 4, -9)}


def square(transform, left, top, right, bottom):
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    return geometry.Polygon([gdal.ApplyGeoTransform(transform, *map(float, xy)) for xy in corners])


def gaps_to(ground, transform, columns, rows):
    return np.array([[square(transform, x, y, x + 1, y + 1).distance(ground)
                      for x in range(columns)] for y in range(rows)])


def barred(source, *grid, **columns):
    return np.isinf(costs(*grid, rules=[{"source": source, "penalty": "forbidden", **columns}]))


@pytest.mark.parametrize("buffer", [2, 33])
@pytest.mark.parametrize("grid", GRIDS)
def test_a_forbidden_buffer_bars_the_cells_that_it_reaches(grid, buffer):
    write_layer("a.gpkg", SHAPES)
    gaps = gaps_to(geometry.GeometryCollection([*map(wkt.loads, SHAPES)]), GRIDS[grid], 40, 40)
    found = barred("a.gpkg", *blank_grid(40, 40, transform=GRIDS[grid]), buffer=buffer)
    assert found[gaps < buffer - 1e-4].all() and not found[gaps >= buffer].any()


def test_a_cell_that_the_buffer_only_borders_is_open():
    write_layer("a.gpkg", [rectangle(4, 4, 5, 5)])
    write_raster("a.tif", [[1]], transform=(WEST + 40, 10, 0, NORTH - 40, 0, -10))
    for source in ("a.gpkg", "a.tif"):
        assert barred(source, buffer=10).sum() == 9


def test_a_field_forbids_whole_cells_and_prices_centres():
    write_layer("a.gpkg", [(f"POINT ({places((2.5, 0.5))})", {"p": "forbidden"}),
                           (f"POINT ({places((7.5, 0.5))})", {"p": "4"})])
    assert costs(*blank_grid(10, 1), rules=[{"source": "a.gpkg", "penalty": "@p", "buffer": 7}]
                 ).tolist() == [[1, np.inf, np.inf, np.inf, 1, 1, 1, 5, 1, 1]]


@pytest.mark.parametrize("source", [
    (WEST - 70, 7, 0, NORTH + 46, 0, -23), (WEST - 33, 3, 0, NORTH + 11, 0, -4),
    (WEST + 16, 37, 0, NORTH + 51, 0, -37)], ids=["same cells", "finer", "coarser"])
@pytest.mark.parametrize("values", ["1", "nodata"])
def test_a_raster_is_buffered_from_its_own_cells(source, values):
    marks = np.random.default_rng(2).random((60, 60)) < 0.01
    write_raster("a.tif", marks, transform=source)
    picked = ops.unary_union([square(source, x, y, x + 1, y + 1) for y, x in np.argwhere(marks)])
    beyond = geometry.Point(WEST, NORTH).buffer(1e4).difference(square(source, 0, 0, 60, 60))
    gaps = gaps_to(picked if values == "1" else beyond, GRIDS["oblong"], 60, 30)
    found = barred("a.tif", *blank_grid(60, 30, transform=GRIDS["oblong"]), buffer=25.5,
                   values=values)
    assert (found == (gaps < 25.5)).all() and found.any()


@pytest.mark.parametrize("source", ["a.gpkg", "a.tif"])
def test_a_forbidden_buffer_in_degrees_follows_geodesics(source):
    transform = (9, 0.05, 0, 70.5, 0, -0.025)
    write_layer("a.gpkg", ["POINT (10.012 70.003)"], crs="EPSG:4326")
    write_raster("a.tif", [[1]], crs="EPSG:4326", transform=(10.012, 1e-7, 0, 70.003, 0, -1e-7))
    found = barred(source, *blank_grid(40, 40, crs="EPSG:4326", transform=transform), buffer="30km")
    y, x = np.indices((40, 40))
    nearest = (np.clip(10.012, 9 + x * 0.05, 9.05 + x * 0.05),
               np.clip(70.003, 70.475 - y * 0.025, 70.5 - y * 0.025))
    gaps = pyproj.Geod(ellps="WGS84").inv(*nearest, x * 0 + 10.012, x * 0 + 70.003)[2]
    assert found[gaps < 29980].all() and not found[gaps > 30020].any()


@pytest.mark.parametrize("by_centres", [False, True])
def test_rules_add_up_on_rasters_of_either_kind(by_centres):
    """Release 0.1.0 forbade only the house's own cell, and did not say so."""
    write_layer("a.gpkg", [f"POINT ({places((5.5, 0.5))})"])
    costraster(*blank_grid(10, 3),
               rules=[{"source": "a.gpkg", "penalty": "forbidden", "buffer": 7}])
    if by_centres:
        raster = gdal.Open("cost.tif", gdal.GA_Update)
        raster.SetMetadata({key: value for key, value in raster.GetMetadata().items()
                            if key != "CORRIDOR_FORBIDDEN_BUFFER"})
        raster.WriteArray(np.ones((2, 10)), 0, 1)
        raster = None
    found = route(*ends((0, 1), (9, 1)))
    assert found["cost"] == pytest.approx(90 if by_centres else 70 + 20 * 2**0.5)
    assert "add up" not in run("stats", "cost.tif", "routes.gpkg", "--rules", "rules.csv").stderr
    assert figures("cost.tif", "routes.gpkg")["routes"][0]["feasible"]


def line(*pixels):
    return f"LINESTRING ({places(*pixels)})"


RIVER = line((25.7, -1), (25.7, 20.2), (25.7, 51))
BESIDE = line((0, 20.5), (25.2, 20.5), (25.2, 25.5), (0, 25.5))
NARROW = rectangle(25.5, -1, 25.9, 51)


def warnings(river, roads, buffer="", after=()):
    write_layer("river.gpkg", [(river, {"p": "forbidden"})], crs=UTM)
    write_layer("road.gpkg", roads)
    said = costraster(*blank_grid(50, 50), rules=[
        {"source": "river.gpkg", "penalty": "@p"},
        {"source": "road.gpkg", "penalty": 0.2, "mode": "set", "buffer": buffer}, *after]).stderr
    return [text for text in said.splitlines() if "warning" in text]


@pytest.mark.parametrize("river, roads, buffer, rows", [
    (RIVER, [BESIDE], "", range(20, 26)),
    (NARROW, [BESIDE], "", range(20, 26)),
    (RIVER, [line((0, 20.5), (25.2, 20.5))], "", [20]),
    (RIVER, [line((22.5, 10), (22.5, 15))], 35, range(8, 17)),
    (RIVER, [rectangle(20, 10, 25.4, 15)], "", range(10, 15)),
    (RIVER, [f"POINT ({places((25.1, 7.5))})"], "", [7]),
    (RIVER, [BESIDE, line((0, 40.5), (50, 40.5))], "", range(20, 26)),
    (RIVER, [line((50, 5.5), (25.2, 5.5), (25.2, 30))], "", range(7, 30)),
], ids=["beside", "narrow polygon", "dead end", "by its buffer", "polygon", "point",
        "with a bridge elsewhere", "on from a bridge"])
def test_a_road_beside_a_river_is_no_bridge(river, roads, buffer, rows):
    [warning] = warnings(river, roads, buffer)
    assert "'road' opens a way across 'river'" in warning and warning.count("(column") == 1
    assert any(f"(column 25, row {row})" in warning for row in rows)


@pytest.mark.parametrize("river, roads, buffer", [
    (RIVER, [line((0, 20.5), (50, 20.5))], ""),
    (RIVER, [line((0, 20.5), (50, 24))], 45),
    (RIVER, [line((24, 0), (27, 50))], ""),
    (RIVER, [line((0, 20.2), (25.7, 20.2)), line((25.7, 20.2), (50, 30))], ""),
    (RIVER, [rectangle(20, 10, 30, 30)], ""),
    (RIVER, [f"POINT ({places((25.6, 7.5))})"], ""),
    (NARROW, [line((0, 20.5), (50, 24))], ""),
    (rectangle(20.5, -1, 29.5, 51), [line((20.6, 20.5), (29.4, 20.5))], ""),
    (rectangle(25.5, 5, 40, 45), [BESIDE], ""),
], ids=["square", "buffered", "very oblique", "in two pieces", "polygon", "point", "narrow polygon",
        "short of the banks", "along a lake"])
def test_a_real_bridge_draws_no_warning(river, roads, buffer):
    assert warnings(river, roads, buffer) == []


def test_a_breach_that_a_later_rule_closes_draws_no_warning():
    assert warnings(RIVER, [BESIDE], after=[{"source": "river.gpkg", "penalty": "forbidden"}]) == []
