"""Runs the built tools, and makes and reads their files with GDAL's own bindings."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, gdal_array, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CORRIDOR_BUILD", ROOT / "build")).resolve()
DATA = Path(os.environ.get("CORRIDOR_DATA", ROOT.parent / "shared" / "data")).resolve()
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public test data is not here")

# The grid that rasters get unless a test says otherwise: 10 m cells in UTM zone 14N.
UTM, WEST, NORTH, CELL = "EPSG:32614", 500000, 2200000, 10


def command(tool, *arguments):
    return [str(BUILD / "bin" / f"corridor-{tool}"), *map(str, arguments)]


def run(tool, *arguments, status=0, **options):
    """Runs a tool and checks its exit status."""
    options.setdefault("text", True)
    options.setdefault("timeout", 300)
    result = subprocess.run(command(tool, *arguments), capture_output=True, check=False, **options)
    assert result.returncode == status, result.stderr
    return result


def centre(column, row):
    return WEST + (column + 0.5) * CELL, NORTH - (row + 0.5) * CELL


def at(column, row):
    """A cell of the usual grid, as --from takes it."""
    return "{},{}".format(*centre(column, row))


def spatial_reference(crs):
    if crs is None:
        return None
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def write_raster(path, values, *, dtype=np.float32, nodata=None, crs=UTM,
                 transform=(WEST, CELL, 0, NORTH, 0, -CELL), options=()):
    """`values` is rows of cells, or bands of rows."""
    values = np.asarray(values, dtype)
    bands = values if values.ndim == 3 else values[np.newaxis]
    raster = gdal.GetDriverByName("GTiff").Create(
        str(path), bands.shape[2], bands.shape[1], len(bands),
        gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype), list(options))
    raster.SetGeoTransform(transform)
    raster.SetSpatialRef(spatial_reference(crs))
    for number, band in enumerate(bands, 1):
        if nodata is not None:
            raster.GetRasterBand(number).SetNoDataValue(nodata)
        raster.GetRasterBand(number).WriteArray(band)
    raster.FlushCache()
    return path


def read_raster(path):
    """The first band, infinite where it is nodata."""
    raster = gdal.Open(str(path))
    band = raster.GetRasterBand(1)
    return np.where(band.GetMaskBand().ReadAsArray() == 0, np.inf, band.ReadAsArray())


def write_layer(path, features, *, crs=UTM, name="layer", driver="GPKG", options=()):
    """Each feature is WKT, None, or either with a dict of fields. Adds to an existing file."""
    features = [item if isinstance(item, tuple) else (item, {}) for item in features]
    source = (ogr.Open(str(path), 1) if Path(path).exists()
              else ogr.GetDriverByName(driver).CreateDataSource(str(path)))
    layer = source.CreateLayer(name, spatial_reference(crs), options=list(options))
    types = {int: ogr.OFTInteger64, float: ogr.OFTReal, str: ogr.OFTString}
    columns = {key: types[type(value)] for _, fields in features
               for key, value in fields.items() if value is not None}
    for key, kind in columns.items():
        layer.CreateField(ogr.FieldDefn(key, kind))
    for wkt, fields in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        if wkt is not None:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        for key, value in fields.items():
            if value is not None:
                feature[key] = value
        layer.CreateFeature(feature)
    return path


def read_layer(path, name=None):
    """Each feature's fields, with its OGR `geometry` and, for a line or a point, its `points`."""
    source = ogr.Open(str(path))
    layer = source.GetLayerByName(name) if name else source.GetLayer(0)
    return [{**feature.items(), "geometry": feature.GetGeometryRef().Clone(),
             "points": None if feature.GetGeometryRef().GetGeometryCount()
             else feature.GetGeometryRef().GetPoints()} for feature in layer]


def line_wkt(points):
    return "LINESTRING (" + ", ".join(f"{x} {y}" for x, y in points) + ")"
