"""Datums, axes, depths and formats that would move or turn a result."""
import os
from pathlib import Path

import numpy as np
import pytest
from costs import costraster
from pytest import approx
from support import (at, gdal, line_wkt, read_layer, read_raster, run, spatial_reference,
                     write_layer, write_raster)


def test_a_ballpark_shift_draws_a_warning_and_a_known_one_none():
    write_raster("like.tif", np.ones((40, 40)), crs="EPSG:32755",
                 transform=(499900, 10, 0, 6127300, 0, -10))
    unknown = "+proj=utm +zone=55 +south +ellps=aust_SA"
    for name, crs, warns in ("a.gpkg", unknown, True), ("b.gpkg", "EPSG:20255", False):
        write_layer(name, ["POINT (500000 6127000)"], crs=crs)
        said = costraster("--like", "like.tif", f"--layer={name}=5").stderr
        assert ("no datum shift" in said) == warns
    assert "no datum shift" in run("dijkstra", "like.tif", "--points-crs", unknown, "--from",
                                   "500000,6127000", "--accumulated", "total.tif").stderr


def test_depths_count_downward():
    write_raster("cost.tif", np.ones((3, 6)))
    write_raster("plain.tif", np.tile(10.0 + np.arange(6), (3, 1)))
    gdal.Translate("depth.tif", "plain.tif", outputSRS="EPSG:32614+5715")
    Path("grades.csv").write_text("grade,factor\n-50,1\n0,1\n")
    for ends, status in (((0, 1), (5, 1)), 0), (((5, 1), (0, 1)), 3):
        run("dijkstra", "cost.tif", "--dem=depth.tif", "--grade-table=grades.csv", "--from",
            at(*ends[0]), "--to", at(*ends[1]), "-o", f"{status}.gpkg", status=status)


def test_turns_and_bearings_in_a_crs_that_counts_south_and_west():
    write_raster("cost.tif", np.ones((40, 40)), crs="EPSG:2065",
                 transform=(1050000, 10, 0, 750000, 0, -10))
    run("dijkstra", "cost.tif", "--from=1050005,749995", "--to=1050305,749695", "--straighten",
        "--bend-cost=1000", "--from-bearing=180", "--to-bearing=90", "--bends=bends.gpkg",
        "-o", "route.gpkg")
    assert np.array(read_layer("route.gpkg")[0]["points"][1]) == approx([1050305, 749995], abs=0.1)
    assert [bend["turn"] for bend in read_layer("bends.gpkg")] == ["left"]


def test_a_strip_has_its_width_on_the_ground_in_a_distorted_crs():
    write_layer("line.gpkg", [line_wkt([(11020000, 6680000), (11020000, 6690000)])],
                crs="EPSG:4087")
    run("buffer", "line.gpkg", "--width=1km", "-o", "strip.gpkg")
    strip = read_layer("strip.gpkg")[0]["geometry"]
    strip.TransformTo(spatial_reference("EPSG:32647"))
    assert np.ptp(strip.GetEnvelope()[:2]) == approx(1000, abs=5)


@pytest.mark.parametrize("code, x, y", [(31467, 3500000, 5500000), (5514, -700000, -1050000),
                                        (32614, 500000, 2200000)])
def test_a_format_that_changes_the_crs_says_so(code, x, y):
    write_raster("cost.tif", np.ones((9, 9)), crs=f"EPSG:{code}", transform=(x, 10, 0, y, 0, -10))
    said = run("dijkstra", "cost.tif", f"--from={x + 5},{y - 5}", f"--to={x + 85},{y - 85}",
               "-o", "route.tab").stderr
    line = read_layer("route.tab")[0]["geometry"]
    line.TransformTo(spatial_reference(f"EPSG:{code}"))
    assert ("changes the CRS" in said) == (np.hypot(line.GetX() - x - 5, line.GetY() - y + 5) > 0.5)


@pytest.mark.parametrize("crs", ["EPSG:2264", "EPSG:3857"])
def test_nothing_is_priced_without_the_database_of_units(crs):
    write_raster("cost.tif", np.ones((3, 3)), crs=crs)
    os.mkdir("empty")
    bare = {**os.environ, "PROJ_LIB": "empty", "PROJ_DATA": "empty"}
    assert "Point PROJ_DATA" in run("dijkstra", "cost.tif", "--from", at(0, 0), "--accumulated",
                                    "total.tif", env=bare, status=1).stderr


def test_a_cost_distance_has_no_predictor():
    write_raster("cost.tif", np.ones((3, 3)))
    run("dijkstra", "cost.tif", "--from", at(0, 0), "--accumulated", "total.tif")
    assert "PREDICTOR" not in gdal.Open("total.tif").GetMetadata("IMAGE_STRUCTURE")
    assert read_raster("total.tif")[0, 2] == 20


def test_a_zone_of_utm_in_feet_stays_in_feet():
    write_raster("cost.tif", np.ones((5, 5)), crs="+proj=utm +zone=14 +datum=WGS84 +units=us-ft")
    run("dijkstra", "cost.tif", "--from", at(0, 0), "--to", at(4, 4), "-o", "r.gpkg")
    source = gdal.OpenEx("r.gpkg")
    assert source.GetLayer(0).GetSpatialRef().GetLinearUnits() == pytest.approx(1200 / 3937)
