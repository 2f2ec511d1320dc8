"""A synthetic coastal plain with hills, and a map layer for each row of a rules template."""
import csv
import shutil
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr, osr

CELL, WEST, NORTH = 50.0, 500000.0, 2200000.0

# By a word in a layer's name: lines or areas, how many in 1000 km2, and their size in metres.
FEATURES = {
    "bridges": ("line", 15, 150), "paths": ("line", 4, 3000), "runway": ("line", 1, 2000),
    "streets": ("line", 60, 1500), "road": ("line", 4, 20000), "rail": ("line", 1, 40000),
    "duct": ("line", 2, 15000), "channel": ("line", 5, 8000), "lines": ("line", 2, 20000),
    "growing": ("area", 60, 1200), "green": ("area", 30, 900), "water": ("area", 10, 600),
    "urban": ("area", 3, 1800), "villages": ("area", 12, 500), "locations": ("area", 12, 400),
    "airport": ("area", 1, 900), "buildings": ("area", 150, 40),
}
OTHER_FEATURES = ("area", 5, 200)


def utm() -> osr.SpatialReference:
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32614)
    return crs


def heights(random: np.random.Generator, columns: int, rows: int,
            highest: float) -> NDArray[np.float32]:
    """From 0 to `highest`, and mostly low."""
    total = np.zeros((rows, columns), np.float32)
    for size in (256, 128, 64, 32, 16, 8):
        coarse = gdal.GetDriverByName("MEM").Create(
            "", columns // size + 2, rows // size + 2, 1, gdal.GDT_Float32)
        coarse.WriteArray(random.standard_normal((coarse.RasterYSize, coarse.RasterXSize)))
        total += size**0.8 * coarse.ReadAsArray(
            buf_xsize=columns, buf_ysize=rows, resample_alg=gdal.GRIORA_Bilinear)
    total = ((total - total.min()) / (total.max() - total.min())) ** 2.5
    return (highest * total).astype(np.float32)


def feature_wkt(random: np.random.Generator, kind: str, size: float, place: complex) -> str:
    size *= random.uniform(0.5, 1.5)
    if kind == "line":
        headings = random.uniform(0, 2 * np.pi) + np.cumsum(random.normal(0, 0.2, 30))
        points = place + np.cumsum(np.exp(1j * headings)) * size / 30
    else:
        points = place + size * random.uniform(0.7, 1.2, 12) * np.exp(2j * np.pi * np.r_[:12] / 12)
        points = np.r_[points, points[0]]
    text = ", ".join(f"{point.real} {point.imag}" for point in points)
    return f"LINESTRING ({text})" if kind == "line" else f"POLYGON (({text}))"


def write_layer(random: np.random.Generator, path: Path, columns: int, rows: int) -> None:
    kind, density, size = next((FEATURES[word] for word in FEATURES if word in path.stem),
                               OTHER_FEATURES)
    source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = source.CreateLayer(path.stem, utm())
    for _ in range(max(1, round(density * columns * rows * CELL**2 / 1e9))):
        place = complex(WEST + random.uniform(0, columns * CELL),
                        NORTH - random.uniform(0, rows * CELL))
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(feature_wkt(random, kind, size, place)))
        layer.CreateFeature(feature)


def make_landscape(folder: Path, columns: int, rows: int, highest: float, template: Path) -> None:
    """Writes dem.tif, rules.csv and the layers that it names."""
    gdal.UseExceptions()
    random = np.random.default_rng(1)
    dem = gdal.GetDriverByName("GTiff").Create(
        str(folder / "dem.tif"), columns, rows, 1, gdal.GDT_Float32, ["TILED=YES"])
    dem.SetSpatialRef(utm())
    dem.SetGeoTransform((WEST, CELL, 0, NORTH, 0, -CELL))
    dem.WriteArray(heights(random, columns, rows, highest))
    dem.FlushCache()
    shutil.copy(template, folder / "rules.csv")
    lines = template.read_text(encoding="utf-8").splitlines()
    for rule in csv.DictReader(line for line in lines if not line.startswith("#")):
        write_layer(random, folder / rule["source"], columns, rows)
