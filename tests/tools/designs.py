"""Small jobs with a design, and routes as they come back from a GIS."""
import json
import subprocess

import numpy as np
from support import at, centre, line_wkt, ogr, read_layer, run, write_raster

ENDS = "--from", at(2, 30), "--to", at(97, 30)
TOWERS = "--straighten", "--min-leg", 100, "--bend-cost", "60:500"


def level_ground(*barred, name="cost.tif", size=(60, 100)):
    """Costs of 1, with blocks of columns and rows that are impassable."""
    costs = np.ones(size)
    for left, right, top, bottom in barred:
        costs[top:bottom, left:right] = np.inf
    return write_raster(name, costs)


def found(*arguments, tool="dijkstra", output="found.gpkg", cost="cost.tif"):
    """The first route of a search."""
    run(tool, cost, *arguments, "--overwrite", "-o", output)
    return read_layer(output)[0]


def judged(*arguments, cost="cost.tif"):
    """The tables of corridor-stats, and its warnings."""
    result = run("stats", cost, *arguments, "--no-stretch", "--format", "json")
    return json.loads(result.stdout), result.stderr


def redraw(path, *cells):
    """Gives the first route other vertices, as an edit in a GIS does. Its fields stay."""
    source = ogr.Open(str(path), 1)
    layer = source.GetLayer(0)
    feature = layer.GetNextFeature()
    feature.SetGeometry(ogr.CreateGeometryFromWkt(line_wkt(centre(*cell) for cell in cells)))
    layer.SetFeature(feature)


def converted(path, target, *options):
    """Without the metadata that QGIS drops too."""
    subprocess.run(["ogr2ogr", "-nomd", *map(str, options), target, path, "routes"], check=True)
    return target


def legs_of(route):
    return np.diff(np.array(route["points"]), axis=0)


def length_of(*cells):
    return 10 * np.hypot(*np.diff(np.array(cells, float), axis=0).T).sum()


def bearing_of(leg):
    return np.degrees(np.arctan2(*leg)) % 360
