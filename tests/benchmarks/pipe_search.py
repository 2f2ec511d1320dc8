"""Designs long pipelines, and searches for pipelines on the public mountains.

Each search is compared with corridor-profile on the route that is found without the facility.
"""
import csv
from pathlib import Path

import numpy as np
from mountains import MOUNTAINS, ends_of, further_problems, ground_of, options_for, public_problems
from timing import OUT, ROOT, command, support, timed, yardstick

import pipes
import roads

LIQUIDS = {name: ROOT / "scripts" / "templates" / f"pipeline-{name}.csv"
           for name in ("crude", "water")}


def figures_of(table):
    return {row[0]: float(row[1]) for row in list(csv.reader(table.read_text().splitlines()))[4:]}


def design(s):
    """A straight line over synthetic hills, where a fiftieth of the footprint is barred."""
    count = 1_000_000 // 30 + 2
    random = np.random.default_rng(1)
    heights = 2 * roads.rolling_ground(count, 30, 1) + 400 * np.sin(np.arange(count) / 700)
    trench = np.where(random.random(count) < 0.02, -1, random.uniform(100, 900, count))
    for path, values in ("dem.tif", heights + 2000), ("trench.tif", trench):
        roads.write_ground(path, lambda x, y: values[x // 30], 30 * (count - 1), 120, 30)
    roads.write_line(*((30 * end, 60) for end in np.flatnonzero(trench > 0)[[0, -1]]))
    for name, table in LIQUIDS.items():
        took = timed(command("profile", "line.gpkg", "--dem=dem.tif", "--footprint=trench.tif",
                             "--facility", table, *OUT, "laid.gpkg"), 3)
        pipes.check_pressure("laid.gpkg", figures_of(table))
        route = support.read_layer("laid.gpkg", "routes")[0]
        print(f"1,000 km of {name}: {took.seconds:.2f} s, or {took.seconds / s:.3f} S, with",
              *(f"{route[item]:.0f} {item}" for item in ("pumps", "reducers", "drills")),
              "(not proved cheapest)" * ("not proved" in took.messages))


def price(problem, table, path):
    try:
        timed(command("profile", path, *ground_of(problem), "--cost", "pipe.tif", "--facility",
                      table, *OUT, "priced.gpkg"))
    except SystemExit:
        return np.inf
    return support.read_layer("priced.gpkg", "routes")[0]["objective"]


def compare(problems, longer):
    """A metre of pipe costs 500 more than wire, and of trench a hundredth of a tower's site."""
    print(
        "| Problem | Seconds without | With | Times as long | Millions | Saving | Pumps, reducers, "
        "drills | Over longer |\n" + "| --- " * 8 + "|")
    for problem in problems:
        raster = support.gdal.Open(str(MOUNTAINS / problem["cost"]))
        place = dict(transform=raster.GetGeoTransform(), crs=raster.GetProjection())
        support.write_raster("pipe.tif", support.read_raster(MOUNTAINS / problem["cost"]) + 500,
                             **place)
        sites = support.read_raster(MOUNTAINS / problem["footprint"])
        support.write_raster("trench.tif", np.where(sites < np.inf, sites / 100, -1), nodata=-1,
                             **place)
        problem = {**problem, "footprint": Path("trench.tif").resolve()}
        on_map = "dijkstra", "pipe.tif", "--straighten", "--exact-ends", *ends_of(problem)
        without = timed(command(*on_map, *OUT, "plain.gpkg"), 3).seconds
        for name, table in LIQUIDS.items():
            search = *on_map, *ground_of(problem), "--facility", table
            seconds = timed(command(*search, *OUT, "pipe.gpkg")).seconds
            pipes.check_pressure("pipe.gpkg", figures_of(table), MOUNTAINS / problem["dem"])
            route = support.read_layer("pipe.gpkg", "routes")[0]
            total = price(problem, table, "pipe.gpkg")
            if longer:
                timed(command(*search, f"--effort={longer}", *OUT, "longer.gpkg"))
            print(
                f"| {problem['name'].replace('line', name)} | {without:.2f} | {seconds:.2f} "
                f"| {seconds / without:.1f} | {total / 1e6:.3f} "
                f"| {1 - total / price(problem, table, 'plain.gpkg'):.1%} |",
                ", ".join(f"{route[item]:.0f}" for item in ("pumps", "reducers", "drills")),
                f"| {total / price(problem, table, 'longer.gpkg') - 1:+.2%} |" if longer else "| |")


def main():
    options = options_for(__doc__, ["design", "public", "more"], 6)
    problems = public_problems("footprint")
    if "design" in options.only:
        design(yardstick(options))
    if "public" in options.only:
        compare(problems, options.longer)
    if "more" in options.only:
        compare(further_problems(problems, options.seed, options.count), options.longer)


if __name__ == "__main__":
    main()
