"""Bars the best route of each alignment problem at a few places in turn, and revises it.

Also times the example's refusals, each of which is a revision.
"""
import csv
import json
import os
import shutil
import subprocess
import sys

import numpy as np
from timing import BENCH, OUT, ROOT, arguments, command, support, timed, yardstick

PROBLEMS = support.DATA / "alignments"
BARRIER = 9  # cells wide


def add_options(parser):
    parser.add_argument("--at", type=float, nargs="+", default=[0.25, 0.5, 0.75], metavar="SHARE",
                        help="where along the route to put the barrier")
    parser.add_argument("--only", choices=["barriers", "refusals"])
    parser.add_argument("--no-fresh", action="store_true",
                        help="skip the fresh search and the revision at no charge")


def route_in(path):
    return support.read_layer(path, "routes")[0]


def bar(raster, line, share):
    """Writes barred.tif. Returns the first and the last leg of the line that it bars."""
    source = support.gdal.Open(str(raster))
    inverse = support.gdal.InvGeoTransform(source.GetGeoTransform())
    pixels = np.array([support.gdal.ApplyGeoTransform(inverse, *point) for point in line])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(pixels, axis=0).T))]
    steps = np.arange(0, along[-1], 0.1)
    cells = np.c_[tuple(np.interp(steps, along, axis) for axis in pixels.T)].astype(int)
    middle = cells[int(share * len(cells))]
    costs = support.read_raster(raster)
    (left, top), (right, bottom) = np.maximum(middle - BARRIER // 2, 0), middle + BARRIER // 2 + 1
    costs[top:bottom, left:right] = np.inf
    support.write_raster("barred.tif", np.where(np.isfinite(costs), costs, -1), nodata=-1,
                         crs=source.GetProjection(), transform=source.GetGeoTransform())
    legs = np.searchsorted(along, steps[(abs(cells - middle) <= BARRIER // 2).all(axis=1)]) - 1
    return legs.min(), legs.max()


def checked(path, limits):
    """The objective by check_routes.py, or its faults."""
    result = json.loads(subprocess.run(
        [sys.executable, BENCH / "check_routes.py", "barred.tif", path, *limits],
        capture_output=True, text=True, check=False).stdout)
    return result["objectives"][0], result["faults"]


def barriers(options, s):
    print("| Problem | At | Seconds | Of S | Changed m | Bends moved | Far bends lost | Over old "
          "| Over fresh | At no charge | Faults |\n" + "| --- " * 11 + "|")
    with open(PROBLEMS / "problems.csv", newline="") as table:
        problems = list(csv.DictReader(table))
    for number, problem in enumerate(problems, 1):
        raster = PROBLEMS / problem["raster"]
        limits = [f"--{name.replace('_', '-')}={problem[name]}"
                  for name in ("bend_cost", "max_turn", "min_leg")]
        search = [*(f"--{end}={problem[end + '_x']},{problem[end + '_y']}"
                    for end in ("from", "to")), "--straighten", *limits]
        timed(command("dijkstra", raster, *search, *OUT, "best.gpkg"))
        old = route_in("best.gpkg")
        line = old["points"]
        again = timed(command("dijkstra", raster, "--revise", "best.gpkg", *OUT, "same.gpkg"))
        same = route_in("same.gpkg")
        print(f"| {number} | none | {again.seconds:.2f} | {again.seconds / s:.3f} "
              f"| {same['changed_m']:.0f} | {same['bends_moved']} | "
              f"| {same['objective'] / old['objective'] - 1:+.2%} | | | |")
        for share in options.at:
            first, last = bar(raster, line, share)
            revise = command("dijkstra", "barred.tif", "--revise", "best.gpkg")
            took = timed([*revise, *OUT, "revised.gpkg"])
            new = route_in("revised.gpkg")
            objective, faults = checked("revised.gpkg", limits)
            far = line[:max(first - 1, 0)] + line[last + 3:]
            over = ["", ""]
            if not options.no_fresh:
                timed(command("dijkstra", "barred.tif", *search, *OUT, "fresh.gpkg"))
                timed([*revise, "--change-cost=0", *OUT, "free.gpkg"])
                free, more = checked("free.gpkg", limits)
                faults += more
                over = [f"{one / route_in('fresh.gpkg')['objective'] - 1:+.2%}"
                        for one in (objective, free)]
            print(f"| {number} | {share:.0%} | {took.seconds:.2f} | {took.seconds / s:.3f} "
                  f"| {new['changed_m']:.0f} | {new['bends_moved']} "
                  f"| {len(set(far) - set(new['points']))} "
                  f"| {objective / old['objective'] - 1:+.2%} | {over[0]} | {over[1]} "
                  f"| {'; '.join(faults) or 'none'} |")


def refusals(s):
    shutil.copytree(ROOT / "scripts" / "example", "example", dirs_exist_ok=True)
    path = f"{support.BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"
    timed(["make", "-C", "example", "routes.gpkg"], environment={"PATH": path})
    took = timed(command("stats", "example/cost.tif", "example/routes.gpkg", "--refusal=300",
                         "--settings=example/line.ini", "--corridor=example/corridor.gpkg",
                         "--table=refusals", "--format=json"), 3)
    rows = json.loads(took.output)["refusals"]
    print(f"\nThe example's {len(rows)} refusals, {sum(bool(row['reroute']) for row in rows)} of "
          f"them with a reroute, take {took.seconds:.1f} s, or {took.seconds / s:.2f} S.")


def main():
    options = arguments(__doc__, add_options)
    s = yardstick(options)
    if options.only != "refusals":
        barriers(options, s)
    if options.only != "barriers":
        refusals(s)


if __name__ == "__main__":
    main()
