"""The rows of speed.py for what planners wait for: limits, sets, cost distances and the report."""
import statistics
import subprocess
from dataclasses import replace
from functools import cache, partial

import numpy as np

import timing
from costs import SITES, write_rules
from support import DATA, gdal, read_layer
from timing import OUT, command, row, share, timed

TWO = "--threads", 2
LIMITS = "--bend-cost", 1000, "--max-turn", 45, "--min-leg", 500
# A name, a title and the options; a set is found in a corridor.
ROUTES = {"alignment": ("One alignment with limits", (*LIMITS, "--straighten")),
          "alignments": ("Five alignments with limits", (*LIMITS, "--straighten")),
          "set": ("Five routes on the grid", ()),
          "limits": ("The exact grid search with limits", LIMITS)}
SETS = "alignments", "set"
PATIENCE = 160  # seconds, for a release that may never end
MEMORY = 600  # MiB, for ten times the cells


def mean_objective(path):
    return statistics.mean(route.get("objective") or route["cost"] for route in read_layer(path))


class Tasks:
    """Today's time is a median. The release's is of one run, since that takes minutes."""

    def __init__(self, benchmark):
        self.benchmark = benchmark

    def today(self, words):
        return timed(words, self.benchmark.options.repeats or 3)

    def show(self, what, took, *results):
        row(what, took, share(took, self.benchmark.scikit, "scikit-image"), *results)

    def route_words(self, name, problem, *more):
        raster, start, end = problem
        ends = raster, "--from", start, "--to", end, *more
        if name not in SETS:
            return command("dijkstra", *ends, *ROUTES[name][1], *TWO, *OUT, f"{name}.gpkg")
        timed(command("dijkstra", *ends, *OUT, "route.gpkg"))
        timed(command("buffer", "route.gpkg", "--width", "10km", *OUT, "corridor.gpkg"))
        return command("anneal", *ends, *ROUTES[name][1], "--corridor", "corridor.gpkg",
                       "--routes", 5, "--separation", 500, *TWO, *OUT, f"{name}.gpkg")

    @cache
    def found(self, name):
        took = self.today(self.route_words(name, self.benchmark.terrain))
        assert "warning" not in took.messages, took.messages  # of too few routes, or inexact ones
        return replace(took, output=mean_objective(f"{name}.gpkg"))

    def routes(self, name):
        took = self.found(name)
        words = self.route_words(name, self.benchmark.terrain)
        release = timed(timing.in_release([*words[:-1], "release.gpkg"]))
        before = mean_objective("release.gpkg")
        self.show(ROUTES[name][0], replace(took, release=release),
                  f"objective {took.output:,.0f}, {took.output / before - 1:+.2%} on the release's")

    def tenfold(self, name):
        once = self.found(name)  # first, since it makes another corridor
        words = self.route_words(name, self.benchmark.mosaic, "--snap", "5km")
        for what, more in ((f"{ROUTES[name][0]}, ten times the cells", ()),
                           (f"The same with `--memory {MEMORY}M`", ("--memory", f"{MEMORY}M"))):
            took = timed([*words, *more])
            row(what, took, f"{took.seconds / once.seconds:.1f} times as long",
                more and f"{took.megabytes * 1e6 / 2**20 / MEMORY:.0%} of the limit")

    def allocation(self):
        raster = self.benchmark.terrain[0]
        transform = gdal.Open(str(raster)).GetGeoTransform()
        cells = np.argwhere(self.benchmark.mainland)
        cells = cells[np.random.default_rng(1).choice(len(cells), 200, replace=False)]
        places = write_rules([dict(zip("xy", gdal.ApplyGeoTransform(transform, x + 0.5, y + 0.5)))
                              for y, x in cells], "sources.csv")
        words = command("dijkstra", raster, "--from", places, *TWO, "--overwrite", "-q",
                        "--accumulated", "reach.tif", "--allocation", "nearest.tif")
        release = timed(timing.in_release(words))
        self.show("Cost distance and allocation from 200 places",
                  replace(self.today(words), release=release))

    def report(self):
        self.found("set")
        self.show("The report on five routes", self.benchmark.both(command(
            "stats", self.benchmark.terrain[0], "set.gpkg", *TWO, "--html", "report.html",
            "--overwrite"), 3))

    def short(self):
        raster, start, _ = self.benchmark.terrain
        x, y = map(float, start.split(","))
        words = command("dijkstra", raster, "--from", start, "--to", f"{x + 400},{y - 300}",
                        "--snap", 500, *TWO, *OUT, "route.gpkg")
        took = self.benchmark.both([*words, "--max-turn", 45])
        row("A 500 m route with `--max-turn 45`", took, share(took, timed(words, 5), "no limit"))

    def roads(self):
        what, dem = "Three routes on spearfish, 8% and 32 neighbours", DATA / "spearfish/sfdem.tif"
        if not dem.exists():
            print(f"| {what} | | | | | | skipped: there is no {dem} |")
            return
        timed(command("costraster", "--dem", dem, "--slope-weight", 0.05, *OUT, "slopes.tif"))
        road = ("slopes.tif", "--from", SITES["spearfish"][1], "--to", SITES["spearfish"][2],
                "--dem", dem, "--max-grade", 8, "--neighbours", 32, *TWO, *OUT)
        timed(command("dijkstra", *road, "penalty.gpkg", "--alternatives", 3,
                      "--method", "penalty"))
        words = command("anneal", *road, "roads.gpkg", "--routes", 3)
        stopped = None
        try:
            release = timed(timing.in_release(words), timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            release, stopped = None, f"the release was stopped after {PATIENCE} s"
        took = replace(self.today(words), release=release)
        assert len(read_layer("roads.gpkg")) == 3
        gain = mean_objective("roads.gpkg") / mean_objective("penalty.gpkg") - 1
        self.show(what, took, f"{gain:+.2%} on the penalty method's cost", stopped)

    def rows(self):
        return {**{f"task/{name}": partial(self.routes, name) for name in ROUTES},
                "task/allocation": self.allocation, "task/report": self.report,
                "task/roads": self.roads, "task/short": self.short,
                **{f"tenfold/{name}": partial(self.tenfold, name)
                   for name in ("alignment", *SETS)}}
