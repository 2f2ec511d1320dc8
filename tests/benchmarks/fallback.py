"""What --fallback adds to the cost and the time of five routes, and how long the tables take that
test a choice: refusals, and uncertain weights.

check_routes.py checks every set, and SciPy every refusal on spearfish.
"""
import contextlib
import json
import re
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
import timing
from alignments import given_problems
from alternatives import draw
from check_routes import Surface
from costs import SITES, make_site
from scipy.sparse import csgraph
from support import gdal


def barred_copy(raster, centre, radius):
    """The raster, with every cell barred whose centre is in the disc."""
    copy = gdal.Translate("barred.tif", str(raster), outputType=gdal.GDT_Float64)
    west, width, _, north, _, height = copy.GetGeoTransform()
    values = copy.ReadAsArray()
    rows, columns = np.indices(values.shape) + 0.5
    near = np.hypot(west + columns * width - centre[0], north + rows * height - centre[1])
    copy.GetRasterBand(1).WriteArray(np.where(near <= radius, np.nan, values))
    return "barred.tif"


def anneal(problem, shape, output, *more):
    """The seconds, the checker's findings, and the places that the tool named."""
    ends = "--from", problem.ends[0], "--to", problem.ends[1]
    run = timing.timed(timing.command(
        "anneal", problem.raster, *ends, "--separation", problem.separation, *shape, *more,
        "--threads", 2, "--overwrite", "-o", output))
    limits = [word for word in shape if word != "--straighten"]
    found = json.loads(subprocess.run(
        [sys.executable, timing.BENCH / "check_routes.py", problem.raster, output,
         *map(str, ["--separation", problem.separation, *limits, *more])],
        stdout=subprocess.PIPE, check=False).stdout)
    named = re.findall(r"the disc at ([\d.]+),([\d.]+\d)", run.messages)
    confirmed = [subprocess.run(timing.command(
        "dijkstra", barred_copy(problem.raster, list(map(float, place)), problem.separation),
        *ends, *shape, "--overwrite", "-o", "round.gpkg"),
        capture_output=True, check=False).returncode == 3 for place in named]
    if confirmed and all(confirmed):
        found["faults"] = [fault for fault in found["faults"] if "every route" not in fault]
    if found["largest_overlap"] > 0.51 or len(found["objectives"]) < 5:
        found["faults"].append("the routes are too few, or overlap too much")
    return run.seconds, found, len(named)


def sets(options, faults):
    from matplotlib.figure import Figure
    figure = Figure(figsize=(30, 18), layout="constrained")
    panels = iter(figure.subplots(3, 5).flat)
    print("| Problem | Bend, turn, leg | Mean extra | With --fallback | Time | Places named |")
    problems = list(given_problems())
    on_grid = {problem.name: (problem, []) for problem in problems}.values()
    straighten = ["--straighten"] if options.limits == "alignments" else []
    for problem, shape in [*on_grid, *((one, [*straighten, *one.shape()]) for one in problems)]:
        seconds, plain, _ = anneal(problem, shape, "plain.gpkg")
        longer, kept, named = anneal(problem, shape, "kept.gpkg", "--fallback", problem.separation)
        extras = [statistics.mean(found["objectives"]) / plain["objectives"][0] - 1
                  for found in (plain, kept)]
        print(f"| {problem.name} | {', '.join(problem.limits) if shape else 'on the grid'} "
              f"| {extras[0]:.2%} | {extras[1]:.2%} | {longer / seconds:.2f} | {named} |")
        faults += [f"{problem.name} {shape}: {fault}" for fault in kept["faults"]]
        draw(next(panels), problem.name, problem.raster, "kept.gpkg")
    if options.picture:
        figure.savefig(options.picture, dpi=65)


def refusals_of(raster, ends, radius):
    timing.timed(timing.command("dijkstra", raster, "--from", ends[0], "--to", ends[1],
                                "--overwrite", "-o", "one.gpkg"))
    run = timing.timed(timing.command("stats", raster, "one.gpkg", "--refusal", radius,
                                      "--format", "json", "--threads", 2))
    return run.seconds, json.loads(run.output)["refusals"]


def tables(yardstick, faults):
    raster, *ends = timing.surface("terrain", 732, 586)
    seconds, rows = refusals_of(raster, ends, 450)
    print(f"{len(rows)} refusals on the terrain: {seconds / yardstick:.3f} S")
    Path("spearfish").mkdir(exist_ok=True)
    with contextlib.chdir("spearfish"):
        make_site("spearfish")
        ends = SITES["spearfish"][1:]
        rows = refusals_of("cost.tif", ends, 300)[1]
        for row in rows:
            surface = Surface.read(barred_copy("cost.tif", (row["x"], row["y"]), 300))
            start, end = (surface.node(pixel) for pixel in surface.pixels(
                [tuple(map(float, place.split(","))) for place in ends]))
            optimum = csgraph.dijkstra(surface.graph("one"), directed=False, indices=start)[end]
            if not np.isclose(row["optimum"] or np.inf, optimum, rtol=1e-9):
                faults.append(f"at {row['chainage']:.0f} m, {row['optimum']} is not {optimum}")
        print(f"{len(rows)} refusals on spearfish were compared with SciPy's.")
        run = timing.timed(timing.command(
            "stats", "cost.tif", "one.gpkg", "--rules", "rules.csv",
            "--uncertainty", 0.5, "--draws", 200, "--likelihood", "likelihood.tif", "--threads", 2,
            "--overwrite"))
        print(f"200 draws with --likelihood on spearfish: {run.seconds / yardstick:.3f} S")


def main():
    def add(parser):
        parser.add_argument("--picture", type=lambda name: Path(name).resolve(),
                            help="draw the sets here")
        parser.add_argument("--only", choices=["sets", "tables"])
        parser.add_argument("--limits", choices=["alignments", "grid"], default="alignments",
                            help="how the routes keep each problem's limits")

    options = timing.arguments(__doc__, add)
    faults = []
    if options.only != "tables":
        sets(options, faults)
    if options.only != "sets":
        tables(timing.yardstick(options), faults)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
