"""One alignment and five, beside the best known and beside release 0.1.0.

Every route is checked and priced by the independent check_routes.py. Times are shares of S, which
is what scikit-image needs for one route on the 6727 x 5341 terrain.
"""
import contextlib
import csv
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import timing
from alternatives import EISPC_ENDS, draw
from costs import SITES, make_site
from routes import steepest
from support import DATA, read_layer, read_raster


@dataclass
class Problem:
    name: str
    raster: Path
    ends: tuple
    separation: float
    limits: tuple  # the bend cost, the sharpest turn and the shortest leg
    best_one: float | None = None
    release_five: float | None = None

    def shape(self):
        return [word for pair in zip(("--bend-cost", "--max-turn", "--min-leg"), self.limits)
                for word in pair]

    def words(self, tool, output, *more):
        return timing.command(tool, self.raster, "--from", self.ends[0], "--to", self.ends[1],
                              "--straighten", *self.shape(), *more, "--threads", 2,
                              "--overwrite", "-o", output)

    def checked(self, output):
        return json.loads(subprocess.run(
            [sys.executable, timing.BENCH / "check_routes.py", self.raster, output,
             *map(str, ["--separation", self.separation, *self.shape()])],
            stdout=subprocess.PIPE, check=False).stdout)


def given_problems():
    with open(DATA / "alignments" / "problems.csv") as table:
        for row in csv.DictReader(table):
            yield Problem(Path(row["raster"]).stem, DATA / "alignments" / row["raster"],
                          ("{from_x},{from_y}".format(**row), "{to_x},{to_y}".format(**row)),
                          float(row["separation"]),
                          (row["bend_cost"], row["max_turn"], row["min_leg"]),
                          float(row["best_one"]), float(row["release_penalty_32"] or 0) or None)


def synthetic(kind, columns, rows, seed, separation, limits):
    raster, *ends = timing.surface(kind, columns, rows, seed)
    return Problem(f"{kind} {columns}x{rows} seed {seed}", raster.resolve(), ends,
                   separation, limits)


def site(name, separation, limits):
    Path(name).mkdir(exist_ok=True)
    with contextlib.chdir(name):
        if not Path("cost.tif").exists():
            make_site(name)
    return Problem(name, Path(name, "cost.tif").resolve(), SITES[name][1:], separation, limits)


def tuning_problems():
    yield synthetic("noise", 600, 400, 1, 500, (20, 60, 100))


def held_out_problems():
    """These were never run while the search's constants were chosen."""
    yield synthetic("terrain", 500, 400, 7, 400, (600, 25, 400))
    yield synthetic("terrain", 800, 300, 8, 500, (150, 60, 200))
    yield synthetic("noise", 400, 300, 9, 400, (400, 40, 300))
    yield site("montebello", 200, (200, 35, 200))
    for name in ("landcoverVal", "slopeVal"):
        yield Problem(f"eispc {name}", DATA / "eispc" / f"{name}.txt", EISPC_ENDS, 3500,
                      (2000, 45, 3000))


def release_five(problem):
    """The mean objective of 0.1.0's penalty method with 32 neighbours, if it finds five."""
    words = problem.words("dijkstra", "release.gpkg", "--neighbours", 32, "--alternatives", 5,
                          "--separation", problem.separation)
    done = subprocess.run([*map(str, timing.in_release(words, "0.1.0"))], capture_output=True,
                          check=False)
    objectives = problem.checked("release.gpkg")["objectives"] if done.returncode == 0 else []
    return statistics.mean(objectives) if len(objectives) == 5 else None


def measure(problem, yardstick, axes, faults):
    """Prints a row, and returns one alignment's excess and the set's ratio."""
    one = timing.timed(problem.words("dijkstra", "one.gpkg"))
    five = timing.timed(problem.words("anneal", "five.gpkg", "--separation", problem.separation))
    single, several = problem.checked("one.gpkg"), problem.checked("five.gpkg")
    if problem.best_one is None:
        timing.timed(problem.words("dijkstra", "best.gpkg", "--effort", 8))
        problem.best_one = min(problem.checked("best.gpkg")["objectives"] + several["objectives"])
        problem.release_five = release_five(problem)
    excess = single["objectives"][0] / problem.best_one - 1
    extra = statistics.mean(several["objectives"]) / problem.best_one - 1
    ratio = extra / (problem.release_five / problem.best_one - 1) if problem.release_five else None
    found = single["faults"] + several["faults"]
    if several["largest_overlap"] > 0.51 or len(several["objectives"]) < 5:
        found.append("the routes are too few, or overlap too much")
    faults += [f"{problem.name}: {fault}" for fault in found]
    print(f"| {problem.name} | {', '.join(map(str, problem.limits))} | {excess:+.2%} "
          f"| {one.seconds / yardstick:.3f} | {extra:.2%} | {f'{ratio:.2f}' if ratio else ''} "
          f"| {several['largest_overlap']:.3f} | {five.seconds / yardstick:.2f} |")
    draw(axes, problem.name, problem.raster, "five.gpkg")
    return excess, ratio


def road_on_spearfish(yardstick, axes, faults):
    dem = DATA / "spearfish" / "sfdem.tif"
    timing.timed(timing.command("costraster", "--dem", dem, "--slope-weight", 0.05,
                                "--overwrite", "-o", "slopes.tif"))
    road = ["slopes.tif", "--from", SITES["spearfish"][1], "--to", SITES["spearfish"][2],
            "--straighten", "--dem", dem, "--max-grade", 12, "--max-turn", 60, "--overwrite"]
    three = timing.timed(timing.command("anneal", *road, "--routes", 3, "-o", "three.gpkg"))
    grades = [steepest(route, read_raster(dem), 30, dem) for route in read_layer("three.gpkg")]
    if len(grades) < 3 or max(grades) > 12 + 1e-6:
        faults.append(f"the road's grades are {grades}")
    one = timing.command("dijkstra", *road, "--bend-cost", 50, "--neighbours", 32,
                         "-o", "road.gpkg")
    objectives = []
    for words in timing.in_release(one, "0.1.0"), one:
        timing.timed(words)
        objectives.append(read_layer("road.gpkg")[0]["objective"])
    print(f"\nThree roads on spearfish: {three.seconds / yardstick:.2f} S, steepest grade "
          f"{max(grades):.3f}%. One: {objectives[1]:.0f}, and {objectives[0]:.0f} in 0.1.0.")
    draw(axes, "spearfish road", "slopes.tif", "three.gpkg")


def main():
    groups = {"given": given_problems, "tuning": tuning_problems, "held-out": held_out_problems}
    everything = [*groups, "road"]

    def add(parser):
        parser.add_argument("--picture", type=lambda name: Path(name).resolve(),
                            help="draw the sets here")
        parser.add_argument("--only", nargs="+", choices=everything, default=everything,
                            help="run these groups of problems")

    options = timing.arguments(__doc__, add)
    from matplotlib.figure import Figure
    figure = Figure(figsize=(30, 14), layout="constrained")
    panels = iter(figure.subplots(3, 6).flat)
    yardstick = timing.yardstick(options)
    faults = []
    for name in filter(options.only.count, groups):
        print(f"\n| Problem ({name}) | Bend, turn, leg | One | Time | Five | Ratio | Overlap "
              "| Time |\n" + "| --- " * 8 + "|")
        excesses, ratios = zip(*(measure(problem, yardstick, next(panels), faults)
                                 for problem in groups[name]()))
        ratios = [max(ratio, 0.01) for ratio in ratios if ratio is not None]
        print(f"\nMean excess {statistics.mean(excesses):+.2%}; geometric mean of the ratios "
              f"{statistics.geometric_mean(ratios) if ratios else float('nan'):.2f}")
    if "road" in options.only:
        road_on_spearfish(yardstick, next(panels), faults)
    if options.picture:
        figure.savefig(options.picture, dpi=65)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
