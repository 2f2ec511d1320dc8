"""Spots towers on long lines, and searches for the power lines of the public mountains.

Every line is priced by corridor-profile, and checked by code that shares none with the library.
"""
import csv
from pathlib import Path

import numpy as np
from mountains import (MOUNTAINS, alternatives, compare, ends_of, further_problems, options_for,
                       price, public_problems, search)
from timing import OUT, command, support, timed, yardstick

import roads
import towers


def least_clearance(problem, path):
    with open(MOUNTAINS / "towers.csv", newline="") as table:
        family = [(*row[:2], *map(float, row[2:])) for row in list(csv.reader(table))[1:]]
    return towers.check_towers(path, MOUNTAINS / problem["dem"], family,
                               footprint=MOUNTAINS / problem["footprint"])


def flat_price(problem):
    """The best of some searches on the map, which keep off the sites that are barred."""
    sites = support.gdal.Open(str(MOUNTAINS / problem["footprint"]))
    support.write_raster("flat.tif", support.read_raster(MOUNTAINS / problem["cost"]) + 170
                         + support.read_raster(MOUNTAINS / problem["footprint"]) / 350,
                         transform=sites.GetGeoTransform(), crs=sites.GetProjection())
    prices = []
    for bends in ("10:28000,30:52000,60:88000", "10:90000,30:150000,60:250000"):
        timed(command("dijkstra", "flat.tif", "--straighten", *ends_of(problem), "--min-leg=200",
                      f"--bend-cost={bends}", "--effort=0.3", *OUT, "flat.gpkg"))
        prices.append(price(problem, "flat.gpkg"))
    return min(prices)


def spotting(s):
    """Straight lines over synthetic hills, where a tenth of the sites are barred."""
    print("| Kilometres | Sections | Seconds | Of S | Peak MB | Towers |\n" + "| --- " * 6 + "|")
    for kilometres in (100, 1000):
        count = kilometres * 1000 // 30 + 2
        random = np.random.default_rng(kilometres)
        heights = 2 * roads.rolling_ground(count, 30, 1)
        sites = np.where(random.random(count) < 0.1, -1, random.uniform(5000, 40000, count))
        for path, values in ("dem.tif", heights), ("sites.tif", sites):
            roads.write_ground(path, lambda x, y: values[x // 30], 30 * (count - 1), 120, 30)
        first, last = np.flatnonzero(sites > 0)[[0, -1]]
        roads.write_line((30 * first, 60), (30 * last, 60))
        for section in (None, 5000):
            Path("overhead.csv").write_text(
                (MOUNTAINS / "overhead.csv").read_text().replace("towers.csv",
                                                                 str(MOUNTAINS / "towers.csv"))
                + (f"max_section,{section}\n" if section else ""))
            took = timed(command("profile", "line.gpkg", "--dem=dem.tif", "--footprint=sites.tif",
                                 "--facility=overhead.csv", *OUT, "spotted.gpkg"), 3)
            print(f"| {kilometres} | {section or 'any'} | {took.seconds:.2f} "
                  f"| {took.seconds / s:.3f} | {took.megabytes:.0f} "
                  f"| {support.read_layer('spotted.gpkg', 'routes')[0]['towers']:.0f} |")


def main():
    options = options_for(__doc__, ["spotting", "public", "more", "alternatives"], 6)
    s = yardstick(options)
    problems = public_problems("footprint")
    if "spotting" in options.only:
        spotting(s)
    if "public" in options.only:
        compare(problems, s, {
            f"Over {kind}": lambda problem, kind=kind: price(
                problem, MOUNTAINS / f"{problem['name']}_{kind}.geojson")
            for kind in ("trial", "flat")})
        print("Least clearances:", *(
            f"{least_clearance(problem, problem['name'] + '-dijkstra.gpkg'):.3f}"
            for problem in problems))
    if "more" in options.only:
        rivals = {"Over flat": flat_price}
        if options.longer:
            rivals["Over longer"] = lambda problem: price(
                problem, search(problem, "dijkstra", f"--effort={options.longer}")[0])
        compare(further_problems(problems, options.seed, options.count), s, rivals)
    for problem in problems if "alternatives" in options.only else ():
        path = alternatives(problem, s)
        print(f"Least clearance: {least_clearance(problem, path):.3f}")


if __name__ == "__main__":
    main()
