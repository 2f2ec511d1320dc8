#!/usr/bin/python3
"""Times corridor-costraster beside the same job scripted with gdal_rasterize and gdal_calc.py.

The synthetic job has 36 million cells, 20 rules and 500,000 features. The script burns its layers
on as many processors as the tool has threads.
"""
import csv
import os
import string
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr

from timing import arguments, command, timed

SIDE, CELL, WEST, NORTH = 6000, 30, 410000, 2300000
LOWEST, HIGHEST = 200, 1800

# For each layer: its features, their vertices, their size in metres, and a rule for each kind of
# feature, as a penalty and a buffer.
LAYERS = {
    "roads.gpkg": (200_000, 8, 70, [(7, 45), (6, 0), (5, 0), (3, 0), (1, 0)]),
    "streams.shp": (100_000, 16, 40, [(8, 60), (4, 0), (2, 0)]),
    "buildings.gpkg": (150_000, 5, 20, [(10, 0), (8, 0), (6, 0)]),
    "sites.gpkg": (45_000, 1, 0, [(10, 100), (4, 200)]),
    "reserves.shp": (5_000, 60, 400, [(10, 0), (5, 0)]),
}
CLASSES = [(1, 1, 1), (2, 3, 2), (4, 4, 3), (6, 6, 5), (8, 8, 10)]  # from, to and penalty


def smooth_noise(random, scale):
    side = SIDE // scale
    coarse = gdal.GetDriverByName("MEM").Create("", side, side, 1, gdal.GDT_Float32)
    coarse.WriteArray(random.random((side, side)))
    return coarse.ReadAsArray(buf_xsize=SIDE, buf_ysize=SIDE, resample_alg=gdal.GRIORA_Bilinear)


def write_raster(name, values, kind, crs):
    raster = gdal.GetDriverByName("GTiff").Create(name, SIDE, SIDE, 1, kind, ["TILED=YES"])
    raster.SetGeoTransform((WEST, CELL, 0, NORTH, 0, -CELL))
    raster.SetSpatialRef(crs)
    raster.WriteArray(values)


def write_layer(name, random, crs):
    count, vertices, size, rules = LAYERS[name]
    places = random.uniform(0, SIDE * CELL, (count, 1, 2)) + (WEST, NORTH - SIDE * CELL)
    if vertices == 1:
        kind, head = ogr.wkbPoint, []
    elif name.startswith(("roads", "streams")):
        kind, head = ogr.wkbLineString, [vertices]
        bearings = random.uniform(0, 7, (count, 1))
        bearings = bearings + random.normal(0, 0.3, (count, vertices)).cumsum(1)
        places = places + size * np.stack([np.cos(bearings), np.sin(bearings)], 2).cumsum(1)
    else:
        kind, head = ogr.wkbPolygon, [1, vertices]
        bearings = np.linspace(0, 2 * np.pi, vertices) + random.uniform(0, 7, (count, 1))
        radii = size * random.uniform(0.8, 1.2, (count, vertices, 1))
        places = places + radii * np.stack([np.cos(bearings), np.sin(bearings)], 2)
        places[:, -1] = places[:, 0]
    driver = ogr.GetDriverByName("GPKG" if name.endswith("gpkg") else "ESRI Shapefile")
    source = driver.CreateDataSource(name)
    layer = source.CreateLayer(Path(name).stem, crs, kind)
    layer.CreateField(ogr.FieldDefn("kind", ogr.OFTInteger))
    layer.StartTransaction()
    header = b"\1" + np.array([kind, *head], "<u4").tobytes()
    for index, points in enumerate(places.astype("<f8")):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(header + points.tobytes()))
        feature.SetField(0, index % len(rules))
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def vector_rules():
    return [(name, kind, *rule)
            for name, layer in LAYERS.items() for kind, rule in enumerate(layer[3])]


def make_inputs():
    random = np.random.default_rng(1)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32614)
    relief = 0.9 * smooth_noise(random, 300) + 0.1 * smooth_noise(random, 20)
    write_raster("dem.tif", LOWEST + (HIGHEST - LOWEST) * relief, gdal.GDT_Float32, crs)
    cover = 6 * smooth_noise(random, 60) + 3 * smooth_noise(random, 8)
    write_raster("cover.tif", np.floor(cover), gdal.GDT_Byte, crs)
    for name in LAYERS:
        write_layer(name, random, crs)
    with open("rules.csv", "w", newline="") as file:
        csv.writer(file).writerows([
            ["source", "where", "values", "penalty", "buffer"],
            *(["cover.tif", "", f"{low}-{high}", penalty, ""] for low, high, penalty in CLASSES),
            *([name, f"kind = {kind}", "", penalty, buffer]
              for name, kind, penalty, buffer in vector_rules())])


def burn(letter, name, kind, penalty, buffer):
    pick = ["-at", "-where", f"kind = {kind}"]
    if buffer:
        column = "geom" if name.endswith("gpkg") else "geometry"
        pick = ["-dialect", "sqlite", "-sql",
                f"SELECT ST_Buffer({column}, {buffer}, 8) "
                f"FROM {Path(name).stem} WHERE kind = {kind}"]
        pick += ["-at"] if penalty == 10 else []  # a buffer that forbids takes all that it touches
    Path(f"mask-{letter}.tif").unlink(missing_ok=True)
    subprocess.run(["gdal_rasterize", "-q", "-burn", "1", "-ot", "Byte", "-co", "TILED=YES", *pick,
                    *map(str, ["-te", WEST, NORTH - SIDE * CELL, WEST + SIDE * CELL, NORTH,
                               "-tr", CELL, CELL]), name, f"mask-{letter}.tif"], check=True)


def run_script(processors):
    started = time.perf_counter()
    rules = dict(zip(string.ascii_uppercase[2:], vector_rules()))
    with ThreadPoolExecutor(processors) as pool:
        for burning in [pool.submit(burn, letter, *rule) for letter, rule in rules.items()]:
            burning.result()
    low, high = height_range()
    terms = [(f"((B >= {first}) & (B <= {last}))", penalty) for first, last, penalty in CLASSES]
    terms += [(letter, rule[2]) for letter, rule in rules.items()]
    added = " + ".join(f"{mask} * uint8({penalty})" for mask, penalty in terms if penalty < 10)
    barred = " | ".join(mask for mask, penalty in terms if penalty == 10)
    subprocess.run(["gdal_calc.py", "--quiet", "--overwrite", "-A", "dem.tif", "-B", "cover.tif",
                    *(word for letter in rules for word in (f"-{letter}", f"mask-{letter}.tif")),
                    f"--calc=where({barred}, -1, 1 + (A - {low}) / {high - low} + ({added}))",
                    "--type=Float32", "--NoDataValue=-1", "--co=TILED=YES", "--co=COMPRESS=DEFLATE",
                    "--co=ZLEVEL=1", "--outfile=theirs.tif"], check=True)
    return time.perf_counter() - started


def height_range():
    dem = gdal.Open("dem.tif")
    return dem.GetRasterBand(1).ComputeRasterMinMax()


def main():
    arguments(__doc__)
    Path("costraster").mkdir(exist_ok=True)  # other benchmarks have a rules.csv too
    os.chdir("costraster")
    if not Path("rules.csv").exists():
        make_inputs()
    processors = len(os.sched_getaffinity(0))
    script = run_script(processors)
    print(f"{'gdal_rasterize and gdal_calc.py':42}{script:6.2f} s")
    for options in ([], ["--threads", "1"], ["--memory", "256M"]):
        ours = timed(command("costraster", "--dem", "dem.tif", "--rules", "rules.csv", *options,
                             "--overwrite", "-o", "ours.tif"), repeats=3)
        ratio = script / ours.seconds
        print(f"{' '.join(['corridor-costraster', *options]):42}{ours.seconds:6.2f} s"
              f"{ours.megabytes:6.0f} MB{ratio:6.1f} times faster")
    # GDAL's buffers are polygons, and it misses some cells that lines clip.
    same = np.isclose(*(gdal.Open(name).ReadAsArray() for name in ("ours.tif", "theirs.tif")))
    print(f"{same.mean():.2%} of the cells agree")
    if same.mean() < 0.998:
        sys.exit("The two did not do the same job.")


if __name__ == "__main__":
    main()
