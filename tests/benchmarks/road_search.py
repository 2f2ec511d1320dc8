"""Searches for the roads and railways of the public mountains, and for more on the same ground.

Every line is priced by corridor-profile, with its ground and without its bends. That tool is also
timed beside HiGHS.
"""
import csv
import json
import subprocess
import time
from pathlib import Path

import numpy as np
from timing import OUT, arguments, command, support, timed, yardstick

import roads

MOUNTAINS = support.DATA / "mountains"
BEND = "--bend-cost=5000"
DEPTHS = np.linspace(0, 1, 65) ** 2 * 30  # so many that the areas are true to a thousandth


def add_options(parser):
    parts = ["profiles", "public", "more", "alternatives"]
    parser.add_argument("--only", nargs="+", default=parts, choices=parts)
    parser.add_argument("--seed", type=int, default=1, help="of the ends of the further problems")
    parser.add_argument("--count", type=int, default=5, help="of those")
    parser.add_argument("--longer", type=float, default=0, metavar="EFFORT",
                        help="compare those with a search of this effort too")


def public_problems():
    with open(MOUNTAINS / "problems.csv", newline="") as table:
        return [row for row in csv.DictReader(table) if row["min_radius"]]


def further_problems(seed, count):
    """The public ones in turn, between other ends. Those differ in height by what the straight
    line between them could climb, or less."""
    random = np.random.default_rng(seed)
    for number in range(count):
        problem = dict(public_problems()[number % 5])
        raster = support.gdal.Open(str(MOUNTAINS / problem["dem"]))
        heights = raster.ReadAsArray()
        costs = support.read_raster(MOUNTAINS / problem["cost"])
        with open(MOUNTAINS / problem["facility"], newline="") as table:
            grade = float(dict(csv.reader(table))["max_grade"]) / 100
        while True:
            cells = (random.uniform(0.08, 0.92, (2, 2)) * heights.shape).astype(int)
            ends = np.array([support.gdal.ApplyGeoTransform(raster.GetGeoTransform(), x + 0.5,
                                                            y + 0.5) for y, x in cells.tolist()])
            apart = np.hypot(*(ends[1] - ends[0]))
            if (8000 < apart < 18000 and np.isfinite(costs[tuple(cells.T)]).all()
                    and np.ptp(heights[tuple(cells.T)]) < grade * apart):
                break
        problem.update(zip(("from_x", "from_y", "to_x", "to_y"), ends.ravel().round(1)),
                       name=f"{problem['name']}-{seed}.{number}")
        yield problem


def on_map(problem):
    return [MOUNTAINS / problem["cost"], "--straighten", "--dem", MOUNTAINS / problem["dem"], BEND,
            f"--min-radius={problem['min_radius']}",
            *(f"--{end}={problem[end + '_x']},{problem[end + '_y']}" for end in ("from", "to"))]


def search(problem, tool="dijkstra", *more):
    path = f"{problem['name']}-{tool}.gpkg"
    took = timed(command(tool, *on_map(problem), "--facility", MOUNTAINS / problem["facility"],
                         *more, *OUT, path))
    figures = timed(command("stats", MOUNTAINS / problem["cost"], path, "--format=json",
                            "--dem", MOUNTAINS / problem["dem"], "--no-stretch"))
    return path, took.seconds, json.loads(figures.output)["routes"]


def price(problem, path):
    done = subprocess.run(command(
        "profile", path, "--dem", MOUNTAINS / problem["dem"], "--cost", MOUNTAINS / problem["cost"],
        "--facility", MOUNTAINS / problem["facility"], *OUT, "priced.gpkg"),
        capture_output=True, check=False)
    if done.returncode != 0:
        return np.inf
    route = support.read_layer("priced.gpkg", "routes")[0]
    return route["cost"] + route["facility_cost"]


def flat_price(problem):
    """The best of some searches on the map under a price on grade."""
    prices = []
    for grade_cost in (300, 1500, 8000, 40000):
        timed(command("dijkstra", *on_map(problem), f"--grade-cost={grade_cost}", "--effort=0.2",
                      *OUT, "flat.gpkg"))
        prices.append(price(problem, "flat.gpkg"))
    return min(prices)


def compare(problems, s, rivals):
    print(f"| Problem | Seconds | Of S | Millions | Bends | Feasible | {' | '.join(rivals)} |\n"
          + "| --- " * (6 + len(rivals)) + "|")
    shares = []
    for problem in problems:
        path, seconds, (route,) = search(problem)
        total = price(problem, path)
        shares.append([total / rival(problem) - 1 for rival in rivals.values()])
        print(f"| {problem['name']} | {seconds:.1f} | {seconds / s:.2f} | {total / 1e6:.3f} "
              f"| {route['bends']} | {route['feasible']} | "
              + " | ".join(f"{share:+.2%}" for share in shares[-1]) + " |")
    print("| Mean | | | | | |", *(f"{share:+.2%} |" for share in np.mean(shares, 0)))


def profiles():
    """On 20 km of synthetic ground with level cross-sections."""
    print("| Road | Seconds | HiGHS | Times faster | Over its cost |\n" + "| --- " * 5 + "|")
    for seed, (name, figures) in enumerate([
            ("6%, with haul", roads.HAUL), ("6%, without", {}),
            ("1.5%, with haul", {**roads.HAUL, "max_grade": 1.5, "k_crest": 50, "k_sag": 50})]):
        ground, road = roads.rolling_ground(1001, 20, seed), {**roads.ROAD, **figures}
        Path("line.gpkg").unlink(missing_ok=True)
        roads.write_level_sections(ground, 20)
        took = timed(command("profile", "line.gpkg", "--dem=dem.tif", "--threads=1", "--facility",
                             roads.write_facility(**road), *OUT, "profile.gpkg"), 5)
        start = time.perf_counter()
        least = roads.linear_programme(ground, 20, road, depths=DEPTHS)
        peer = time.perf_counter() - start
        cost = support.read_layer("profile.gpkg", "routes")[0]["facility_cost"]
        print(f"| {name} | {took.seconds:.2f} | {peer:.1f} | {peer / took.seconds:.0f} "
              f"| {cost / least - 1:+.2%} |")


def main():
    options = arguments(__doc__, add_options)
    if "profiles" in options.only:
        profiles()
    s = yardstick(options)
    if "public" in options.only:
        compare(public_problems(), s, {
            f"Over {kind}": lambda problem, kind=kind: price(
                problem, MOUNTAINS / f"{problem['name']}_{kind}.geojson")
            for kind in ("trial", "flat")})
    if "more" in options.only:
        rivals = {"Over flat": flat_price}
        if options.longer:
            rivals["Over longer"] = lambda problem: price(
                problem, search(problem, "dijkstra", f"--effort={options.longer}")[0])
        compare(further_problems(options.seed, options.count), s, rivals)
    if "alternatives" in options.only:
        _, seconds, routes = search(public_problems()[0], "anneal")
        print(f"{len(routes)} alternatives take {seconds:.0f} s, or {seconds / s:.2f} S. Extras: "
              + ", ".join(f"{route['extra']:+.1%}" for route in routes)
              + f". Largest overlap: {max(route['largest_overlap'] for route in routes):.2f}. "
              + f"Feasible: {all(route['feasible'] for route in routes)}.")


if __name__ == "__main__":
    main()
