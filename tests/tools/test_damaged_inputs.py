"""A file that is cut short is refused, even where GDAL would read the missing part as zeros."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy.io import netcdf_file

from costs import blank_grid, costraster, places, refusal
from support import write_layer, write_raster

VALUES = np.random.default_rng(1).integers(100, 200, (60, 60))
ROAD = f"LINESTRING ({places((1.5, 2.5), (6.5, 2.5))})"


def cut(name, share):
    whole = Path(name).read_bytes()
    Path(name).write_bytes(whole[:int(len(whole) * share)])


@pytest.mark.parametrize("share", [0.6, 0.999])
@pytest.mark.parametrize("driver, name", [
    ("GTiff", "in.tif"), ("COG", "in.tif"), ("AAIGrid", "in.asc"), ("EHdr", "in.bil"),
    ("ENVI", "in.dat"), ("netCDF", "in.nc"), ("PCRaster", "in.map"), ("GPKG", "in.gpkg")])
def test_a_raster_alone_or_in_a_mosaic(driver, name, share):
    gdal.Translate(name, write_raster("whole.tif", VALUES), format=driver)
    gdal.BuildVRT("mosaic.vrt", [name]).FlushCache()
    costraster("--dem", name)
    cut(name, share)
    assert name in refusal("--dem", name)
    # A tile that cannot even be opened is not named by GDAL.
    assert ("mosaic.vrt" if (driver, share) == ("GPKG", 0.6) else name) in refusal(
        "--dem", "mosaic.vrt")


@pytest.mark.parametrize("columns", [60, 20000])
@pytest.mark.parametrize("driver, name, cells", [
    ("EHdr", "in.bil", "in.bil"), ("ERS", "in.ers", "in"), ("RRASTER", "in.grd", "in.gri"),
    ("ISCE", "in.slc", "in.slc")])
def test_raw_cells_in_narrow_or_wide_rows(driver, name, cells, columns):
    """GDAL has a shortcut for each, which takes what is missing for zeros."""
    gdal.Translate(name, write_raster("whole.tif", np.full((10, columns), 100)), format=driver)
    costraster("--dem", name, *blank_grid())
    cut(cells, 0.6)
    assert name in refusal("--dem", name, *blank_grid())


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("times", [1, None], ids=["fixed", "records"])
def test_netcdf_that_lacks_one_value(version, times):
    with netcdf_file("in.nc", "w", version=version) as file:
        file.title = "Synthetic heights"
        file.createDimension("time", times)
        for axis in "yx":
            file.createDimension(axis, 60)
            file.createVariable(axis, "d", (axis,))[:] = np.arange(60) * 10
        heights = file.createVariable("z", "f", ("time", "y", "x"))
        heights.units = "m"
        heights[0] = VALUES
    costraster("--dem", "in.nc")
    whole = Path("in.nc").read_bytes()
    Path("in.nc").write_bytes(whole[:-4])
    assert f"should have at least {len(whole)}." in refusal("--dem", "in.nc")


@pytest.mark.parametrize("driver, name, damaged, share", [
    *(("ESRI Shapefile", "a.shp", f"a.{part}", 0.75) for part in ("shp", "dbf", "shx")),
    ("GPKG", "a.gpkg", "a.gpkg", 0.75), ("GPKG", "a.gpkg", "a.gpkg", 0.999),
    ("SQLite", "a.sqlite", "a.sqlite", 0.999), ("GeoJSON", "a.geojson", "a.geojson", 0.75),
    ("FlatGeobuf", "a.fgb", "a.fgb", 0.75), ("KML", "a.kml", "a.kml", 0.75),
    ("GML", "a.gml", "a.gml", 0.75), ("GeoJSONSeq", "a.geojsonl", "a.geojsonl", 0.76)])
def test_a_layer(driver, name, damaged, share):
    write_layer(name, [(ROAD, {"kind": "road"})] * 60, driver=driver)
    cut(damaged, share)
    assert name in refusal("--layer", f"{name}=1")


def test_a_drawing():
    write_layer("a.dxf", [ROAD] * 600, driver="DXF")
    cut("a.dxf", 0.6)
    assert "a.dxf" in refusal("--layer", "a.dxf=1")
