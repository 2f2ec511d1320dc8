"""Runs the routing tools on cost.tif, and measures routes without their help."""
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import ndimage
from shapely.geometry import LineString

from support import CELL, ROOT, at, gdal, read_layer, run, write_raster

CHECKER = ROOT / "tests" / "benchmarks" / "check_routes.py"


def ends(start, end):
    return "--from", at(*start), "--to", at(*end)


def routes(tool, *arguments, raster="cost.tif", output="routes.gpkg"):
    run(tool, raster, *arguments, "--overwrite", "-o", output)
    return read_layer(output, "routes")


def route(*arguments, **options):
    [only] = routes("dijkstra", *arguments, **options)
    return only


def refusal(tool, *arguments, status):
    """The message with which a tool fails on cost.tif, having written nothing."""
    message = run(tool, "cost.tif", *arguments, "-o", "refused.gpkg", status=status).stderr
    assert not list(Path().glob("*refused*"))
    return message


def patchy(seed, columns=150, rows=100, lakes=True):
    """Writes synthetic patches of costs from 1 to 9, with lakes away from the corners."""
    random = np.random.default_rng(seed)
    relief = [ndimage.gaussian_filter(random.normal(size=(rows, columns)), 3) for _ in range(2)]
    costs = np.clip(4 + 2 * relief[0] / relief[0].std(), 1, 9).astype(np.float32)
    if lakes:
        costs[12:-12, 12:-12][(relief[1] > 1.4 * relief[1].std())[12:-12, 12:-12]] = np.inf
    write_raster("cost.tif", costs)
    return costs


def overlap(first, second, separation):
    a, b = LineString(first["points"]), LineString(second["points"])
    return max(a.intersection(b.buffer(separation, 64)).length / a.length,
               b.intersection(a.buffer(separation, 64)).length / b.length)


def legs_and_turns(points):
    """The lengths of a line's straight legs, and the degrees of deflection between them."""
    steps = np.diff(np.array(points), axis=0)
    headings = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    turns = np.abs((np.diff(headings) + 180) % 360 - 180)
    starts = np.r_[0, 1 + np.flatnonzero(turns > 1e-6)]
    return np.add.reduceat(np.hypot(*steps.T), starts), turns[turns > 1e-6]


def pixels(found, raster="cost.tif"):
    inverse = gdal.InvGeoTransform(gdal.Open(str(raster)).GetGeoTransform())
    return np.array([gdal.ApplyGeoTransform(inverse, *point) for point in found["points"]]).round(9)


def steepest(found, heights, cell, raster="cost.tif"):
    """Reads heights once for each column or row that a segment spans, leaving out voids."""
    known = np.isfinite(heights)
    line, grades = pixels(found, raster), []
    for a, b in zip(line, line[1:]):
        count = max(math.ceil(abs(b - a).max() - 1e-5), 1)
        x, y = np.linspace(a, b, count + 1).T - 0.5
        sums, weights = (
            ndimage.map_coordinates(values.astype(float), [y, x], order=1, mode="nearest")
            for values in (np.where(known, heights, 0), known))
        grades.append(abs(np.diff(sums / weights)).max() / (cell * math.dist(a, b) / count))
    return 100 * max(grades)


def steps_of(found):
    return np.round(np.diff(np.array(found["points"]), axis=0) / CELL).astype(int)


def without_geometry(found):
    return [{key: value for key, value in one.items() if key != "geometry"} for one in found]


def checked(raster, path, *options):
    """What the independent checker measures; it must find no fault."""
    result = subprocess.run([sys.executable, CHECKER, raster, path, *map(str, options)],
                            capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout)
