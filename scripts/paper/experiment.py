#!/usr/bin/python3
"""Repeats the experiment of Cruz-Chávez et al. (2020), Tables 5 to 8, on synthetic landscapes.

Costs follow the paper's equation (1). The tools must be on PATH.
"""
import argparse
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from scipy import ndimage

from landscape import CELL, NORTH, WEST, make_landscape

TEMPLATES = Path(__file__).resolve().parents[1] / "templates"
SEGMENTS = (10, 30, 50, 70)


@dataclass
class Problem:
    columns: int
    rows: int
    table: int
    max_elevation: float


PROBLEMS = [Problem(732, 586, 2, 40), Problem(585, 1467, 2, 40), Problem(6727, 5341, 3, 280.5)]


def tool(folder: Path, name: str, *arguments: object) -> float:
    """Returns the seconds that it took."""
    start = time.perf_counter()
    subprocess.run([f"corridor-{name}", *map(str, arguments), "-q", "--overwrite"], cwd=folder,
                   check=True)
    return time.perf_counter() - start


def field(path: Path, name: str) -> list[float]:
    source = ogr.Open(str(path))
    return [feature[name] for feature in source.GetLayerByName("routes")]


def far_corners(path: Path) -> list[str]:
    """The cells of the largest open area nearest to two opposite corners, a twentieth inside."""
    raster = gdal.Open(str(path))
    areas, _ = ndimage.label(raster.GetRasterBand(1).GetMaskBand().ReadAsArray())
    rows, columns = np.nonzero(areas == 1 + np.argmax(np.bincount(areas.ravel())[1:]))
    nearest = [np.argmin(np.hypot(rows - share * raster.RasterYSize,
                                  columns - share * raster.RasterXSize)) for share in (0.05, 0.95)]
    start, end = (f"{WEST + (columns[at] + 0.5) * CELL},{NORTH - (rows[at] + 0.5) * CELL}"
                  for at in nearest)
    return ["--from", start, "--to", end]


def run_problem(folder: Path, problem: Problem, runs: int) -> dict[str, list[str]]:
    """The problem's rows of the table in cells, and of the table in cost."""
    make_landscape(folder, problem.columns, problem.rows, 2 * problem.max_elevation,
                   TEMPLATES / f"paper-table-{problem.table}.csv")
    tool(folder, "costraster", "--dem", "dem.tif", "--rules", "rules.csv", "--base", 0,
         "--elevation-weight", 1, "--elevation-base", 0, "--max-elevation", problem.max_elevation,
         "-o", "cost.tif")
    ends = far_corners(folder / "cost.tif")
    model = ["cost.tif", "--step-cost", "cell"]
    tool(folder, "dijkstra", *model, *ends, "-o", "best.gpkg")
    tool(folder, "buffer", "best.gpkg", "--width", "10km", "-o", "corridor.gpkg")
    model += ["--corridor", "corridor.gpkg"]
    for neighbours in (4, 8):
        tool(folder, "bfs", *model, *ends, "--neighbours", neighbours,
             "-o", f"bfs{neighbours}.gpkg")
    tables: dict[str, list[str]] = {"cells": [], "cost": []}
    for segment in SEGMENTS:
        seconds = tool(folder, "anneal", *model, "--method", "paper", "--initial", "bfs4.gpkg",
                       "--segment", f"{segment}%", "--runs", runs, "-o", "runs.gpkg")
        for name, table in tables.items():
            four, eight, exact = (field(folder / f"{route}.gpkg", name)[0]
                                  for route in ("bfs4", "bfs8", "best"))
            values = field(folder / "runs.gpkg", name)
            best = min(values)
            table.append(
                f"| {problem.columns} x {problem.rows} | {segment}% | {four:.0f} | {eight:.0f} "
                f"| {best:.0f} | {statistics.mean(values):.1f} | {statistics.stdev(values):.1f} "
                f"| {1 - best / four:.1%} | {1 - best / eight:.1%} | {exact:.0f} "
                f"| {best / exact - 1:+.1%} | {seconds:.1f} |")
    return tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30, help="at least 2 (default 30)")
    parser.add_argument("--problems", type=int, nargs="+", choices=(1, 2, 3), default=(1, 2, 3))
    options = parser.parse_args()
    if options.runs < 2:
        parser.error("a deviation needs at least 2 runs")
    results = []
    for number in options.problems:
        with tempfile.TemporaryDirectory(prefix="corridor-paper-") as folder:
            results.append(run_problem(Path(folder), PROBLEMS[number - 1], options.runs))
    for name in ("cells", "cost"):
        print(f"\nIn {name}, over {options.runs} runs:\n\n| Grid | Segment | BFS 4 | BFS 8 | Best "
              "| Mean | Deviation | Gain on BFS 4 | Gain on BFS 8 | Optimum | Gap "
              "| Seconds for all |\n" + "| --- " * 12 + "|")
        print("\n".join(row for tables in results for row in tables[name]))


if __name__ == "__main__":
    main()
