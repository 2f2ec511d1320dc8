"""The Python module of the build. A test file that imports this is skipped if there is none."""
import sys

import pytest
from osgeo import gdal, ogr
from support import BUILD, CELL, NORTH, UTM, WEST

if not (BUILD / "python" / "corridor" / "_tools.pyi").exists():
    pytest.skip("this build has no Python module", allow_module_level=True)
sys.path.insert(0, str(BUILD / "python"))
corridor = __import__("corridor")

TRANSFORM = (WEST, CELL, 0, NORTH, 0, -CELL)


def on_usual_grid(array, **more):
    return corridor.Raster(array, TRANSFORM, UTM, **more)


def raster_from(path):
    file = gdal.Open(str(path))
    return corridor.Raster(file.ReadAsArray(), file.GetGeoTransform(), file.GetProjection(),
                           file.GetRasterBand(1).GetNoDataValue())


def vertices(coordinates):
    """Those of any GeoJSON geometry, in one list."""
    if not isinstance(coordinates[0], (list, tuple)):
        return [tuple(coordinates)]
    return [vertex for part in coordinates for vertex in vertices(part)]


def ogr_vertices(geometry):
    if geometry.GetGeometryCount() == 0:
        return geometry.GetPoints()
    return [vertex for part in geometry for vertex in ogr_vertices(part)]


def layers_in(path):
    """Each map layer of a file, as the fields and the vertices of each feature."""
    return {
        layer.GetName(): [(row.items(), ogr_vertices(row.GetGeometryRef())) for row in layer]
        for file in [ogr.Open(str(path))] for layer in file if layer.GetGeomType() != ogr.wkbNone
    }


def as_in_a_file(layer):
    return [(dict(feature), vertices(feature.geometry["coordinates"])) for feature in layer]
