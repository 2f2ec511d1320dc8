"""Corridors of one width, and of one cost."""
import math

import numpy as np
import pyproj
import pytest
from shapely import wkt
from shapely.geometry import LineString, Point

from routes import ends, patchy, route
from support import centre, line_wkt, read_layer, read_raster, run, write_layer, write_raster


def polygon(path="corridor.gpkg"):
    [feature] = read_layer(path, "corridor")
    return wkt.loads(feature["geometry"].ExportToWkt())


@pytest.mark.parametrize("crs, metres", [("EPSG:32614", 1), ("EPSG:2263", 1200 / 3937), (None, 1)])
def test_the_width_is_the_full_width_in_metres(crs, metres):
    write_layer("route.gpkg", [line_wkt([(1e6, 2e5), (1e6 + 5000, 2e5)])], crs=crs)
    run("buffer", "route.gpkg", "--width", "1km", "-o", "corridor.gpkg")
    assert polygon().area * metres**2 == pytest.approx(
        1000 * 5000 * metres + math.pi * 500**2, rel=2e-4)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_the_width_is_on_the_ground_along_a_continent(crs):
    to_map = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    write_layer("route.gpkg", [line_wkt(to_map.transform(20, y) for y in (40, 65))], crs=crs)
    run("buffer", "route.gpkg", "--width", "10km", "-o", "corridor.gpkg")
    for latitude in (40, 47.3, 60, 65):
        for metres, inside in ((4995, True), (5005, False)):
            place = pyproj.Geod(ellps="WGS84").fwd(20, latitude, 90, metres)[:2]
            assert polygon().contains(Point(to_map.transform(*place))) == inside


def test_a_mask_and_polygons_hold_the_cells_within_half_the_width():
    patchy(1)
    line = LineString(route(*ends((5, 5), (140, 90)))["points"])
    run("buffer", "routes.gpkg", "--width", 120, "--like", "cost.tif", "-o", "corridor.tif")
    run("buffer", "routes.gpkg", "--width", 120, "-o", "corridor.gpkg")
    distances = np.array([[line.distance(Point(centre(x, y))) for x in range(150)]
                          for y in range(100)])
    assert (read_raster("corridor.tif") == (distances <= 60 + 1e-6)).all()
    for corridor in ("corridor.tif", "corridor.gpkg"):
        run("dijkstra", "cost.tif", "--from", "routes.gpkg", "--corridor", corridor,
            "--accumulated", "total.tif", "--overwrite")
        reached = np.isfinite(read_raster("total.tif"))
        assert not reached[distances > 60.01].any() and reached[distances < 59].mean() > 0.9


def test_the_cost_corridor_on_even_ground():
    write_raster("cost.tif", np.ones((80, 120)))
    route(*ends((10, 40), (110, 40)))
    y, x = np.indices((80, 120))
    through = sum(np.maximum(abs(x - column), abs(y - 40))
                  + (math.sqrt(2) - 1) * np.minimum(abs(x - column), abs(y - 40))
                  for column in (10, 110))
    run("buffer", "routes.gpkg", "--cost", "cost.tif", "--within", "5%", "-o", "corridor.tif")
    assert (read_raster("corridor.tif") == (through <= 105)).all()
    run("buffer", *ends((10, 40), (110, 40)), "--cost", "cost.tif", "--within", 0.05,
        "-o", "corridor.gpkg")
    assert polygon().area == pytest.approx(100 * (through <= 105).sum())


@pytest.mark.parametrize("arguments", [
    ["--width", 0], ["--width", -5], ["--within", "5%"], ["--width", 5, "--cost", "cost.tif"],
    ["--cost", "cost.tif", "--within", 5], ["--width", 5, "--of", "GTiff"]])
def test_bad_usage(arguments):
    write_layer("route.gpkg", [line_wkt([(0, 0), (5, 5)])])
    assert "--" in run("buffer", "route.gpkg", *arguments, "-o", "out", status=2).stderr
