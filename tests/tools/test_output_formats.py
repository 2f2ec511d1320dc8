"""Another format keeps the result, or the tool says that it does not."""
from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal, ogr

from routes import ends
from stats_support import figures
from support import UTM, centre, read_layer, read_raster, run, write_raster

COSTS = np.array([[1.25, 1.25, np.inf, 2.5], [1.25, 1.25, 1.25, 1.25]])
ROUTE = "cost.tif", *ends((0, 1), (3, 1))


@pytest.fixture(autouse=True)
def costs(in_scratch_folder):
    write_raster("cost.tif", COSTS)


def copy_costs(name, status=0):
    return run("costraster", "--like", "cost.tif", "--base", 0, "--layer", "cost.tif=@value",
               "-o", name, status=status).stderr


@pytest.mark.parametrize("kind", "shp geojson kml gpx csv fgb dxf tab gml nc".split())
def test_a_route_costs_the_same_when_read_back(kind):
    run("dijkstra", *ROUTE, "-o", f"out.{kind}")
    assert figures("cost.tif", f"out.{kind}")["routes"][0]["cost"] == pytest.approx(37.5)


def test_gpx_is_in_degrees_and_names_its_routes():
    run("dijkstra", *ROUTE, "-o", "out.gpx")
    [found] = read_layer("out.gpx", "routes")
    to_degrees = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
    assert found["points"][0] == pytest.approx(to_degrees(*centre(0, 1)), abs=1e-9)
    assert found["name"] == "routes 1"


def test_mapinfo_keeps_whole_numbers():
    assert "warning" not in run("dijkstra", *ROUTE, "-o", "out.tab").stderr
    assert [(one["route_id"], one["cells"]) for one in read_layer("out.tab")] == [(1, 4)]


@pytest.mark.parametrize("kind", ["tab", "mif"])
def test_mapinfo_has_no_field_that_older_readers_refuse(kind):
    run("dijkstra", *ROUTE, "-o", f"out.{kind}")
    header = Path(f"out.{kind}").read_text()
    assert "route_id Integer" in header and "LargeInt" not in header


def test_a_geopackage_is_of_version_1_2_unless_another_is_asked_for():
    run("dijkstra", *ROUTE, "-o", "routes.gpkg")
    run("dijkstra", *ROUTE, "--co", "VERSION=1.3", "-o", "newer.gpkg")
    copy_costs("cells.gpkg")
    assert [int.from_bytes(Path(f"{name}.gpkg").read_bytes()[60:64], "big")
            for name in ("routes", "cells", "newer")] == [10200, 10200, 10300]


def test_a_workbook_is_said_to_have_no_geometry():
    assert "no geometry" in run("dijkstra", *ROUTE, "-o", "out.xlsx").stderr
    workbook = ogr.Open("out.xlsx")
    assert [row["cost"] for row in workbook.GetLayer(0)] == [37.5]


@pytest.mark.parametrize("kind", "asc img gpkg nc rst sdat bil".split())
def test_cells_are_kept(kind):
    assert "warning" not in copy_costs(f"out.{kind}")
    assert (read_raster(f"out.{kind}") == COSTS).all()


@pytest.mark.parametrize("kind", ["xyz", "dem"])
def test_a_format_that_changes_cells_draws_a_warning(kind):
    if kind == "dem" and not gdal.GetDriverByName("USGSDEM").GetMetadataItem("DCAP_CREATECOPY"):
        pytest.skip("this GDAL no longer writes USGS DEMs")
    assert "does not keep the cells" in copy_costs(f"out.{kind}")


def test_a_format_that_cannot_take_the_cells_is_named():
    assert "PNG does not take such data or options: write a .tif" in copy_costs("out.png", status=1)
