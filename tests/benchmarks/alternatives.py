"""Five alternatives by guided annealing and by the two classic methods, on ten problems.

Every set is checked, and its costs and overlaps measured, by the independent check_routes.py.
"""
import contextlib
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import timing
from costs import SITES, make_site
from support import DATA, read_layer, read_raster, gdal

COUNT, MAX_OVERLAP = 5, 0.5
EISPC_ENDS = "-9999875,4250125", "-9750125,4499875"


@dataclass
class Problem:
    name: str
    source: tuple
    width: int
    separation: int
    held_out: bool  # never run while the annealer's constants were chosen

    def prepare(self):
        """Returns the raster and the ends, having made the corridor."""
        if self.source[0] == "terrain":
            raster, start, end = timing.surface(*self.source)
        elif self.source[0] in SITES:
            if not Path("cost.tif").exists():
                make_site(self.source[0])
            raster, start, end = "cost.tif", *SITES[self.source[0]][1:]
        else:
            raster, start, end = DATA / self.source[0], *self.source[1:]
        ends = ["--from", start, "--to", end]
        timing.timed(timing.command("dijkstra", raster, *ends, "-o", "best.gpkg", "--overwrite"))
        timing.timed(timing.command("buffer", "best.gpkg", "--width", self.width,
                                    "-o", "corridor.gpkg", "--overwrite"))
        return raster, ends


PROBLEMS = [
    Problem("terrain 732x586 seed 1", ("terrain", 732, 586, 1), 10000, 500, False),
    Problem("terrain 585x1467 seed 1", ("terrain", 585, 1467, 1), 10000, 500, False),
    Problem("terrain 400x300 seed 2", ("terrain", 400, 300, 2), 10000, 300, False),
    Problem("spearfish", ("spearfish",), 4000, 300, False),
    Problem("eispc land cover", ("eispc/landcoverVal.txt", *EISPC_ENDS), 50000, 3500, False),
    Problem("terrain 1000x800 seed 3", ("terrain", 1000, 800, 3), 10000, 500, True),
    Problem("terrain 1500x500 seed 4", ("terrain", 1500, 500, 4), 10000, 500, True),
    Problem("north_carolina", ("north_carolina",), 4000, 300, True),
    Problem("eispc slope", ("eispc/slopeVal.txt", *EISPC_ENDS), 50000, 3500, True),
    Problem("linkage_mapper", ("linkage_mapper/lm_resistances.tif", "694281,819180",
                               "774386,792013"), 40000, 2000, True),
]


@dataclass
class Outcome:
    extras: list
    overlap: float
    faults: list
    seconds: float

    def extra(self, count):
        return statistics.mean(self.extras[:count])

    def __str__(self):
        return f"{self.extra(COUNT):.2%}" + (
            f" ({len(self.extras)} routes)" if len(self.extras) < COUNT else "")


def solve(problem, raster, ends, method):
    tool = (["anneal", raster, "--routes", COUNT] if method == "guided"
            else ["dijkstra", raster, "--alternatives", COUNT])
    shared = ["--corridor", "corridor.gpkg", "--separation", str(problem.separation)]
    took = timing.timed(timing.command(*tool, *ends, *shared, "--max-overlap", MAX_OVERLAP,
                                       "--method", method, "-o", f"{method}.gpkg", "--overwrite"))
    checked = json.loads(subprocess.run(
        [sys.executable, timing.BENCH / "check_routes.py", raster, f"{method}.gpkg", *shared],
        stdout=subprocess.PIPE, check=False).stdout)
    return Outcome([stretch - 1 for stretch in checked["stretch"]], checked["largest_overlap"],
                   checked["faults"], took.seconds)


def draw(axes, title, raster, routes):
    transform = gdal.Open(str(raster)).GetGeoTransform()
    costs = read_raster(raster)
    axes.imshow(costs, cmap="Greys", norm="log", alpha=0.6, interpolation="nearest")
    for route in read_layer(routes):
        axes.plot([(x - transform[0]) / transform[1] - 0.5 for x, _ in route["points"]],
                  [(y - transform[3]) / transform[5] - 0.5 for _, y in route["points"]], lw=1.2)
    x, y = zip(*(point for line in axes.lines for point in line.get_xydata()))
    axes.set(title=title, xlim=(min(x) - 20, max(x) + 20), ylim=(max(y) + 20, min(y) - 20))
    axes.axis("off")


def main():
    options = timing.arguments(__doc__, lambda parser: parser.add_argument(
        "--picture", type=lambda name: Path(name).resolve(), help="draw the guided routes here"))
    from matplotlib.figure import Figure
    figure = Figure(figsize=(20, 9), layout="constrained")
    ratios, faults = {False: [], True: []}, []
    print("| Problem | Gateway | Penalty | Guided | Ratio | Overlap | Seconds |\n"
          + "| --- " * 7 + "|")
    for problem, axes in zip(PROBLEMS, figure.subplots(2, 5).flat):
        Path(problem.name).mkdir(exist_ok=True)
        with contextlib.chdir(problem.name):
            raster, ends = problem.prepare()
            gateway, penalty, guided = outcomes = [
                solve(problem, raster, ends, method) for method in ("gateway", "penalty", "guided")]
            draw(axes, problem.name, raster, "guided.gpkg")
        # A method that found fewer routes is not the better one, whatever they cost.
        classic = min(gateway, penalty, key=lambda one: (-len(one.extras), one.extra(COUNT)))
        ratio = guided.extra(len(classic.extras)) / classic.extra(COUNT)
        ratios[problem.held_out].append(ratio)
        overlap = max(outcome.overlap for outcome in outcomes)
        faults += [f"{problem.name}: {fault}" for outcome in outcomes for fault in outcome.faults]
        if overlap > MAX_OVERLAP + 0.01:
            faults.append(f"{problem.name}: two routes overlap by {overlap:.3f}")
        if len(guided.extras) < len(classic.extras) or ratio > 1:
            faults.append(f"{problem.name}: the guided routes are fewer, or cost more")
        print(f"| {problem.name}{' (held out)' * problem.held_out} | {gateway} | {penalty} "
              f"| {guided} | {ratio:.2f} | {overlap:.3f} | {guided.seconds:.1f} |")
    overall = statistics.geometric_mean(ratios[False] + ratios[True])
    print(f"\nGeometric mean of the ratios: {overall:.2f} "
          f"(tuning {statistics.geometric_mean(ratios[False]):.2f}, "
          f"held out {statistics.geometric_mean(ratios[True]):.2f})")
    if options.picture:
        figure.savefig(options.picture, dpi=90)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
