"""Across 180 degrees, round the poles, and rasters that are in degrees without saying so."""
import re

import numpy as np
import pyproj
import pytest
from scipy.io import netcdf_file

from costs import blank_grid, block, cells, costraster, touched
from routes import route, routes
from stats_support import figures
from support import line_wkt, read_layer, read_raster, run, write_layer, write_raster

GEOD = pyproj.Geod(ellps="WGS84")
# A CRS, a grid of 100 x 60 cells across 180 degrees, and the width of a strip.
GRIDS = {
    "past 180": ("EPSG:4326", (170, 0.25, 0, 65, 0, -0.25), "130km"),
    "before -180": ("EPSG:4326", (-192, 0.25, 0, -5, 0, -0.25), "130km"),
    "NAD83": ("EPSG:4269", (179.5, 0.01, 0, 52, 0, -0.01), "5km"),
    "UTM": ("EPSG:32660", (650000, 1000, 0, 6000000, 0, -1000), "7300"),
    "polar": ("EPSG:3031", (-250500, 5000, 0, -300000, 0, -5000), "37km"),
}


def ends_on(transform):
    return [f"--{end}={transform[0] + x * transform[1]},{transform[3] + y * transform[5]}"
            for end, x, y in (("from", 8.5, 10.5), ("to", 91.5, 45.5))]


def mask(source, width):
    said = run("buffer", source, "--width", width, "--like", "cost.tif", "--overwrite", "-o",
               "mask.tif").stderr
    assert "round the world" not in said
    return read_raster("mask.tif") == 1


@pytest.mark.parametrize("kind", ["kml", "gpx", "geojsons"])
@pytest.mark.parametrize("grid", GRIDS)
def test_a_route_across_180_degrees_serves_as_its_geopackage_does(grid, kind):
    crs, transform, width = GRIDS[grid]
    write_raster("cost.tif", np.ones((60, 100)), crs=crs, transform=transform)
    best = route(*ends_on(transform), output="r.gpkg")
    said = run("dijkstra", "cost.tif", *ends_on(transform), "-o", f"r.{kind}").stderr
    assert "modified" not in said
    [read] = figures("cost.tif", f"r.{kind}")["routes"]
    assert read["cost"] == pytest.approx(best["cost"], rel=1e-6)
    [annealed] = routes("anneal", "--initial", f"r.{kind}", "--routes", 1, "--effort", 0.05)
    assert annealed["cost"] == pytest.approx(best["cost"], rel=1e-6)
    expected = mask("r.gpkg", width)
    assert (mask(f"r.{kind}", width) != expected).sum() <= 2 and expected.sum() > 300

    strip = f"strip.{kind.replace('gpx', 'kmz')}"
    run("buffer", f"r.{kind}", "--width", width, "--like", "cost.tif", "-o", strip)
    run("buffer", "r.gpkg", "--width", width, "-o", "strip.gpkg")
    assert (touched(strip, "--like", "mask.tif") != touched("strip.gpkg", "--like", "mask.tif")
            ).sum() <= 2
    write_raster("cost.tif", np.ones((60, 100)), crs=crs, transform=transform)
    assert route(*ends_on(transform), "--corridor", strip)["cost"] == pytest.approx(best["cost"])


@pytest.mark.parametrize("kind", ["kml", "gpx", "geojsons"])
def test_a_strip_across_180_degrees_has_the_area_of_its_length(kind):
    write_raster("cost.tif", np.ones((3, 20)), crs="EPSG:4326", transform=(179, .1, 0, .15, 0, -.1))
    run("dijkstra", "cost.tif", "--from", "179.05,0", "--to", "-179.05,0", "-o", f"r.{kind}")
    run("buffer", f"r.{kind}", "--width", 2000, "-o", "strip.gpkg")
    [strip] = read_layer("strip.gpkg")
    [outline] = strip["geometry"]
    area = GEOD.polygon_area_perimeter(*zip(*outline.GetGeometryRef(0).GetPoints()))[0]
    assert abs(area) == pytest.approx(2000 * GEOD.inv(0, 0, 1.9, 0)[2] + np.pi * 1e6, rel=1e-3)


@pytest.mark.parametrize("kind", ["kml", "gpx", "gpkg"])
def test_a_route_the_long_way_round_stays_so(kind):
    write_raster("cost.tif", np.ones((1, 360)), crs="EPSG:4326", transform=(-180, 1, 0, .5, 0, -1))
    run("dijkstra", "cost.tif", "--from", "175.5,0", "--to", "-175.5,0", "-o", f"r.{kind}")
    assert cells(mask(f"r.{kind}", 1000)) == block(4, 0, 356, 1)


def test_a_leg_over_the_edge_of_a_world_raster_is_not_priced_across_it():
    write_raster("cost.tif", np.ones((1, 360)), crs="EPSG:4326", transform=(-180, 1, 0, .5, 0, -1))
    write_layer("r.kml", [line_wkt([(178.5, 0), (-178.5, 0)])], crs="EPSG:4326", driver="KML")
    [read] = figures("cost.tif", "r.kml")["routes"]
    assert not read["feasible"] and read["length_m"] == pytest.approx(GEOD.inv(0, 0, 3, 0)[2])


def test_a_kml_polygon_with_a_hole_beyond_180_degrees():
    write_layer("a.kml", ["POLYGON ((178 1, -176 1, -176 5, 178 5, 178 1),"
                          "(-179 2, -177 2, -177 4, -179 4, -179 2))"],
                crs="EPSG:4326", driver="KML")
    grid = blank_grid(10, 6, crs="EPSG:4326", transform=(176, 1, 0, 6, 0, -1))
    assert cells(touched("a.kml", *grid)) == block(2, 1, 8, 5) - block(5, 2, 7, 4)


@pytest.mark.parametrize("crs, pole", [("EPSG:3031", -1), ("EPSG:3413", 1)])
def test_a_kml_ring_round_a_pole(crs, pole):
    def circle(latitude, start):
        return ", ".join(f"{(start + step) % 360 - 180} {pole * latitude}"
                         for step in [*range(0, 360, 2), 0])
    write_layer("a.kml", [f"POLYGON (({circle(88.5, 7)}), ({circle(89.5, 200)}))"],
                crs="EPSG:4326", driver="KML")
    inside = touched("a.kml", *blank_grid(80, 80, crs=crs, transform=(-2e5, 5e3, 0, 2e5, 0, -5e3)))
    radii = np.hypot(*(np.indices((80, 80)) - 39.5)) * 5000
    inner, outer = (np.hypot(*pyproj.Proj(crs)(0, pole * latitude)) for latitude in (89.5, 88.5))
    assert inside[(radii > inner) & (radii < outer)].all()
    assert not inside[(radii < inner - 3600) | (radii > outer + 3600)].any()


def test_a_strip_in_degrees_may_hold_a_pole():
    write_layer("r.gpkg", [line_wkt([(10, 89.8), (12, 89.8)])], crs="EPSG:4326")
    run("buffer", "r.gpkg", "--width", "100km", "-o", "strip.gpkg")
    grid = blank_grid(36, 10, crs="EPSG:4326", transform=(-180, 10, 0, 90, 0, -0.1))
    inside = touched("strip.gpkg", *grid)
    # It reaches 50 km from a place 22 km from the pole: 0.25 to 0.65 degrees from the pole.
    assert inside[:3].all() and inside[6, 19] and not inside[3, 0] and not inside[7:].any()


def test_a_wrapped_edge_in_another_format_draws_a_warning():
    write_layer("a.geojson", [line_wkt([(179.5, 1), (-179.5, 1)])], crs="EPSG:4326",
                driver="GeoJSON")
    assert "-wrapdateline" in costraster("--layer", "a.geojson=1").stderr


LONGITUDES = {
    "units": ("lon", "lat", "units", "degrees_east", "degrees_north"),
    "other units": ("x", "y", "units", "degree_E", "degree_N"),
    "standard names": ("a", "b", "standard_name", "longitude", "latitude"),
    "names": ("longitude", "latitude", "comment", "", "")}


def write_netcdf(x, y, key, of_x, of_y, latitudes=np.arange(50.0, 56), order=1):
    """Costs of 1 at 50 N, rising to 6 in the north."""
    with netcdf_file("in.nc", "w") as file:
        for name, value, places in ((x, of_x, np.arange(6.0)), (y, of_y, latitudes)):
            file.createDimension(name, 6)
            axis = file.createVariable(name, "d", (name,))
            axis[:] = places
            setattr(axis, key, value or "none")
        file.createVariable("cost", "f", (y, x)[::order])[:] = np.tile(latitudes - 49, (6, 1)).T


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("declared", LONGITUDES)
def test_netcdf_coordinates_in_degrees(declared, step):
    write_netcdf(*LONGITUDES[declared], np.arange(50.0, 56)[::step])
    found = route("--from", "0,50", "--to", "5,50", "--threads", 2, raster="in.nc")
    assert found["cost"] == pytest.approx(5 * GEOD.inv(0, 50, 1, 50)[2], rel=1e-4)


def test_netcdf_coordinates_that_are_no_plain_degrees():
    write_netcdf("x", "y", "standard_name", "projection_x_coordinate", "projection_y_coordinate")
    assert route("--from", "0,50", "--to", "5,50", raster="in.nc")["cost"] == 5
    write_netcdf(*LONGITUDES["units"], np.array([50, 51, 53, 57, 65, 80.0]))
    assert "is not evenly spaced" in costraster("--dem", "in.nc").stderr
    write_netcdf(*LONGITUDES["units"], order=-1)
    assert "a row for each longitude" in costraster("--dem", "in.nc", status=1).stderr


@pytest.mark.parametrize("transform, columns, rows, warns", [
    ((5, 0.25, 0, 60, 0, -0.25), 20, 20, True), ((-180, 1, 0, 90, 0, -1), 360, 180, True),
    ((-1.25, 2.5, 0, 91.25, 0, -2.5), 144, 73, True), ((-180, 10, 0, 90, 0, -10), 36, 18, True),
    ((0, 5, 0, 90, 0, -5), 72, 18, True), ((0, 0.5, 0, 56, 0, -0.5), 12, 12, True),
    ((0, 2.5, 0, 0, 0, -6.5), 20, 10, False), ((0, 1, 0, 0, 0, -1), 49, 49, False),
    ((0, 10, 0, 50, 0, -10), 5, 5, False), ((-0.5, 1, 0, 19.5, 0, -1), 20, 20, False),
    ((1000, 1, 0, 50, 0, -1), 20, 20, False)])
def test_bare_degrees_of_any_cell_size(transform, columns, rows, warns):
    said = costraster(*blank_grid(columns, rows, crs=None, transform=transform)).stderr
    assert ("probably in degrees" in said) == warns


@pytest.mark.parametrize("crs, pole, west, size", [
    ("EPSG:3031", -90, -5e5, 1e4), ("EPSG:3413", 90, -50, 1), ("EPSG:3995", 90, -1e6, 1e4),
    ("EPSG:6931", 90, -50, 1), ("EPSG:32661", 90, 1.5e6, 1e4)])
def test_the_scale_error_at_a_pole(crs, pole, west, size):
    north = pyproj.Proj(crs)(0, pole)[1] + 50 * size
    said = costraster(*blank_grid(100, 100, crs=crs, transform=(west, size, 0, north, 0, -size)))
    error = 100 * abs(pyproj.Proj(crs).get_factors(0, pole * 0.9999).meridional_scale - 1)
    assert re.findall(r"by up to (\S+)%", said.stderr) == [f"{error:.1f}"] * (error > 1)


@pytest.mark.parametrize("size", [0.3, 0.35, 0.4, 0.45])
def test_a_polar_dem_makes_a_grid_in_degrees(size):
    write_raster("dem.tif", np.ones((40, 40)), crs="EPSG:3031",
                 transform=(-2e5, 1e4, 0, 2e5, 0, -1e4))
    costraster("--dem", "dem.tif", "-t_srs", "EPSG:4326", "-tr", size)
    assert (read_raster("cost.tif")[-1] == 1).all()


@pytest.mark.parametrize("penalty", [3, "forbidden"])
def test_a_buffer_on_a_grid_with_a_row_on_the_pole(penalty):
    marks = np.zeros((5, 360))
    marks[3, 100] = 1
    write_raster("marks.tif", marks, crs="EPSG:4326", transform=(-0.5, 1, 0, 90.5, 0, -1))
    costraster("--like", "marks.tif", rules=[{"source": "marks.tif", "penalty": penalty,
                                              "buffer": 1000}])
    assert read_raster("cost.tif")[3, 100] > 1
    assert (read_raster("cost.tif")[:2] == 1).all()
