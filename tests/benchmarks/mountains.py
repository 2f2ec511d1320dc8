"""The public problems of roads and power lines, and more on the same ground."""
import csv
import json
import subprocess

import numpy as np
from timing import OUT, arguments, command, support, timed

MOUNTAINS = support.DATA / "mountains"


def options_for(description, parts, count):
    """The command line of a benchmark that has these parts, and so many further problems."""
    def add(parser):
        parser.add_argument("--only", nargs="+", default=parts, choices=parts)
        parser.add_argument("--seed", type=int, default=1, help="of the further problems' ends")
        parser.add_argument("--count", type=int, default=count, help="of those")
        parser.add_argument("--longer", type=float, default=0, metavar="EFFORT",
                            help="compare with a search of this effort too")

    return arguments(description, add)


def public_problems(column):
    """Those with a value in a column: min_radius for the roads, and footprint for the lines."""
    with open(MOUNTAINS / "problems.csv", newline="") as table:
        return [row for row in csv.DictReader(table) if row[column]]


def further_problems(problems, seed, count):
    """The public ones in turn, between other ends. Those differ in height by what the straight
    line between them could climb, or less."""
    random = np.random.default_rng(seed)
    for number in range(count):
        problem = dict(problems[number % len(problems)])
        raster = support.gdal.Open(str(MOUNTAINS / problem["dem"]))
        heights = raster.ReadAsArray()
        costs = support.read_raster(MOUNTAINS / (problem["footprint"] or problem["cost"]))
        with open(MOUNTAINS / problem["facility"], newline="") as table:
            grade = float(dict(csv.reader(table)).get("max_grade", 100)) / 100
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


def ends_of(problem):
    return [f"--{end}={problem[end + '_x']},{problem[end + '_y']}" for end in ("from", "to")]


def ground_of(problem):
    return ["--dem", MOUNTAINS / problem["dem"],
            *(["--footprint", MOUNTAINS / problem["footprint"]] if problem["footprint"] else [])]


def on_map(problem):
    curves = ["--bend-cost=5000", f"--min-radius={problem['min_radius']}"]
    return [MOUNTAINS / problem["cost"], "--straighten", *ground_of(problem), *ends_of(problem),
            *(curves if problem["min_radius"] else [])]


def search(problem, tool="dijkstra", *more):
    path = f"{problem['name']}-{tool}.gpkg"
    took = timed(command(tool, *on_map(problem), "--facility", MOUNTAINS / problem["facility"],
                         *more, *OUT, path))
    figures = timed(command("stats", MOUNTAINS / problem["cost"], path, "--format=json",
                            *ground_of(problem), "--no-stretch"))
    return path, took.seconds, json.loads(figures.output)["routes"]


def price(problem, path):
    done = subprocess.run(command(
        "profile", path, *ground_of(problem), "--cost", MOUNTAINS / problem["cost"],
        "--facility", MOUNTAINS / problem["facility"], *OUT, "priced.gpkg"),
        capture_output=True, check=False)
    if done.returncode != 0:
        return np.inf
    route = support.read_layer("priced.gpkg", "routes")[0]
    return route["cost"] + route["facility_cost"]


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


def alternatives(problem, s):
    path, seconds, routes = search(problem, "anneal")
    print(f"{problem['name']}: {len(routes)} alternatives take {seconds:.0f} s, "
          f"or {seconds / s:.2f} S. Extras: "
          + ", ".join(f"{route['extra']:+.1%}" for route in routes)
          + f". Largest overlap: {max(route['largest_overlap'] for route in routes):.2f}. "
          + f"Feasible: {all(route['feasible'] for route in routes)}.")
    return path
