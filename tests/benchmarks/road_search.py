"""Searches for the roads and railways of the public mountains, and for more on the same ground.

Every line is priced by corridor-profile, with its ground and without its bends. That tool is also
timed beside HiGHS.
"""
import time
from pathlib import Path

import numpy as np
from mountains import (MOUNTAINS, alternatives, compare, further_problems, on_map, options_for,
                       price, public_problems, search)
from timing import OUT, command, support, timed, yardstick

import roads

COPIES = 20
DEPTHS = np.linspace(0, 1, 65) ** 2 * 30  # so many that the areas are true to a thousandth


def flat_price(problem):
    """The best of some searches on the map under a price on grade."""
    prices = []
    for grade_cost in (300, 1500, 8000, 40000):
        timed(command("dijkstra", *on_map(problem), f"--grade-cost={grade_cost}", "--effort=0.2",
                      *OUT, "flat.gpkg"))
        prices.append(price(problem, "flat.gpkg"))
    return min(prices)


def profiles():
    """On 20 km of synthetic ground with level cross-sections. HiGHS is timed once it is loaded, so
    a line is also timed as one of many in a file, with its layers written."""
    print("| Road | Process, s | A line, s | HiGHS | Times faster | Over its cost |\n"
          + "| --- " * 6 + "|")
    for seed, (name, figures) in enumerate([
            ("6%, with haul", roads.HAUL), ("6%, without", {}),
            ("1.5%, with haul", {**roads.HAUL, "max_grade": 1.5, "k_crest": 50, "k_sag": 50})]):
        ground, road = roads.rolling_ground(1001, 20, seed), {**roads.ROAD, **figures}
        for path in ("line.gpkg", "lines.gpkg"):
            Path(path).unlink(missing_ok=True)
        roads.write_level_sections(ground, 20)
        support.write_layer("lines.gpkg", [support.line_wkt(
            support.read_layer("line.gpkg")[0]["points"])] * (COPIES + 1))
        many, took = (timed(command("profile", lines, "--dem=dem.tif", "--threads=1", "--facility",
                                    roads.write_facility(**road), *OUT, "profile.gpkg"), 5)
                      for lines in ("lines.gpkg", "line.gpkg"))
        each = (many.seconds - took.seconds) / COPIES
        start = time.perf_counter()
        least = roads.linear_programme(ground, 20, road, depths=DEPTHS)
        peer = time.perf_counter() - start
        cost = support.read_layer("profile.gpkg", "routes")[0]["facility_cost"]
        print(f"| {name} | {took.seconds:.2f} | {each:.3f} | {peer:.1f} "
              f"| {peer / took.seconds:.0f}, {peer / each:.0f} | {cost / least - 1:+.2%} |")


def main():
    options = options_for(__doc__, ["profiles", "public", "more", "alternatives"], 5)
    if "profiles" in options.only:
        profiles()
    s = yardstick(options)
    problems = public_problems("min_radius")
    if "public" in options.only:
        compare(problems, s, {
            f"Over {kind}": lambda problem, kind=kind: price(
                problem, MOUNTAINS / f"{problem['name']}_{kind}.geojson")
            for kind in ("trial", "flat")})
    if "more" in options.only:
        rivals = {"Over flat": flat_price}
        if options.longer:
            rivals["Over longer"] = lambda problem: price(
                problem, search(problem, "dijkstra", f"--effort={options.longer}")[0])
        compare(further_problems(problems, options.seed, options.count), s, rivals)
    if "alternatives" in options.only:
        alternatives(problems[0], s)


if __name__ == "__main__":
    main()
