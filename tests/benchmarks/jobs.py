"""Real jobs beside release 0.2.0, as whole processes on two threads: alignments with crossings, a
right of way, classes of bends and a fallback; being told that there is no route; and the large
synthetic terrain."""
import contextlib
import shutil
import statistics
import subprocess
import sys
import time
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import timing
from costs import SITES, make_site
from mountains import MOUNTAINS
from tasks import LIMITS, TWO, mean_objective
from timing import OUT, command, timed

RELEASE = "0.2.0"
LINES = "--crossing-lines", "lines.gpkg"
CLASSES = "--bend-cost", "10:150,30:350,60:700", "--min-leg", 200, "--row-width", 40


def in_release(words):
    return timing.in_release(words, RELEASE)


def ends(start, end):
    return "--from", start, "--to", end


def example():
    """The release's own, with the design of its Makefile."""
    shutil.copytree(timing.release_build(RELEASE).parent / "source" / "scripts" / "example", ".",
                    dirs_exist_ok=True)
    timed([sys.executable, "-B", "make_landscape.py"])
    timed(command("costraster", "--dem", "dem.tif", "--rules", "rules.csv", "--scale", "open",
                  "--base", 350, "--elevation-weight", 0, "--slope-weight", 9, "--max-slope", 35,
                  *LINES, *OUT, "cost.tif"))
    return ((*ends("start.gpkg", "end.gpkg"), *LINES, "--row-width", 40, "--min-leg", 300,
             "--bend-cost", "10:25000,30:55000,60:110000"),
            ("--separation", 600, "--max-overlap", 0.35, "--fallback", 300))


def site(name):
    make_site(name, *LINES, rules=f"{name}-crossings")
    return (*ends(*SITES[name][1:]), *LINES, *CLASSES), ("--separation", 300, "--fallback", 300)


def job(make, count, seed):
    """A command that writes routes.gpkg."""
    design, set_options = make()
    words = "cost.tif", *design, "--straighten", *TWO
    if count == 1:
        return command("dijkstra", *words, *OUT, "routes.gpkg")
    return command("anneal", *words, *set_options, "--seed", seed, *OUT, "routes.gpkg")


def no_route(dem, start, end, grade, radius, _seed):
    timed(command("costraster", "--dem", dem, "--slope-weight", 0.05, *OUT, "cost.tif"))
    return command("dijkstra", "cost.tif", *ends(start, end), "--straighten", "--dem", dem,
                   "--max-grade", grade, "--min-radius", radius, "--bend-cost", 50, *TWO, *OUT,
                   "routes.gpkg")


def terrain(options, count, seed):
    raster, start, end = timing.surface("terrain", 6727, 5341, seed)
    words = raster, *ends(start, end), *TWO
    if count == 1:
        return command("dijkstra", *words, *options, *OUT, "routes.gpkg")
    timed(command("dijkstra", *words, *OUT, "route.gpkg"))
    timed(command("buffer", "route.gpkg", "--width", "10km", *OUT, "corridor.gpkg"))
    return command("anneal", *words, *options, "--corridor", "corridor.gpkg", "--separation", 500,
                   *OUT, "routes.gpkg")


PLACES = {"example": example, "spearfish": partial(site, "spearfish"),
          "montebello": partial(site, "montebello")}
# By name: the folder, the target, the command for a seed, and whether that depends on the seed.
ROWS = {
    **{f"{name}/{count}": (name, 2.5, partial(job, make, count), count > 1)
       for name, make in PLACES.items() for count in (1, 5)},
    "no-route/spearfish": ("none", 3,
                           partial(no_route, timing.support.DATA / "spearfish/sfdem.tif",
                                   "591015,4926975", "607005,4922025", 8, 100), False),
    "no-route/tujunga": ("none", 3,
                         partial(no_route, MOUNTAINS / "tujunga_dem.tif", "380798.7,3794222.8",
                                 "403568.7,3800552.8", 8, 100), False),
    "terrain/alignment": ("terrain", 1.6, partial(terrain, (*LIMITS, "--straighten"), 1), True),
    "terrain/routes": ("terrain", 1.6, partial(terrain, (), 5), True),
    "terrain/alignments": ("terrain", 1.6, partial(terrain, (*LIMITS, "--straighten"), 5), True),
}


def outcome(words):
    """The seconds; and the mean objective and the number of warnings, or else the advice."""
    start = time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 3):
        sys.exit(f"{words} failed:\n{done.stderr}")
    if done.returncode == 3:
        return seconds, done.stderr.strip().partition("near")[2].partition(". ")[2], 0
    return seconds, mean_objective("routes.gpkg"), done.stderr.count(": warning: ")


def measure(name, seeds):
    folder, target, make, is_seeded = ROWS[name]
    Path(folder).mkdir(exist_ok=True)
    old, new = [], []
    with contextlib.chdir(folder):
        for seed in seeds if is_seeded else seeds[:1]:
            words = make(seed)
            old.append(outcome(in_release(words)))
            new.append(outcome(words))
    (before, theirs, warned), (now, ours, warns) = zip(*old), zip(*new)
    if isinstance(ours[0], str) or isinstance(theirs[0], str):
        result = f"{ours[0]} The release: {theirs[0]}"
    else:
        result = (f"{statistics.mean(a / b for a, b in zip(ours, theirs)) - 1:+.2%}; "
                  f"{sum(warns)} warnings, and the release {sum(warned)}")
    print(f"| {name} | {statistics.mean(now):.1f} | {statistics.mean(before):.1f} "
          f"| {sum(before) / sum(now):.2f} | {target} | {result} |")


def main():
    def add(parser):
        parser.add_argument("--rows", nargs="+", default=[""], metavar="PATTERN",
                            help=f"only those that begin so, of: {', '.join(ROWS)}")
        parser.add_argument("--seeds", nargs="+", type=int, default=[11, 12, 13],
                            help="of the annealing, and of the terrain")

    options = timing.arguments(__doc__, add)
    timing.release_build(RELEASE)
    print("| Job | Seconds | Release | Times faster | Target | Mean objective |\n" + "| --- " * 6 +
          "|")
    for name in ROWS:
        if any(fnmatchcase(name, pattern + "*") for pattern in options.rows):
            measure(name, options.seeds)


if __name__ == "__main__":
    main()
