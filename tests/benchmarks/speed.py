"""Whole-process times of today's build and of the release, beside GRASS and scikit-image.

The grids are synthetic, of 36 million cells. The two builds take turns, so that both meet the same
load. The release is built from git history, unless CORRIDOR_RELEASE_BUILD names a ready build.
"""
import shutil
from fnmatch import fnmatchcase
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np
from scipy import ndimage

import timing
from costs import write_rules
from support import gdal, read_layer, read_raster
from tasks import Tasks
from timing import OUT, Timing, command, row, share, surface, timed

INSIDE = "--corridor", "corridor.gpkg"
CUT_CORNERS = "--corners", "none"  # as the peers do


def faster(took, *peers):
    """Against the fastest peer, if they were run. All must have found the same cost."""
    if None in peers:
        return None
    agree(took, *peers)
    return f"{min(peer.seconds for peer in peers) / took.seconds:.0f} times faster"


def agree(*timings):
    costs = [float(took.output) for took in timings]
    assert max(costs) / min(costs) < 1 + 1e-9, costs


def route_words(problem, *options, tool="dijkstra"):
    raster, start, end = problem
    return command(tool, raster, "--from", start, "--to", end, *options, *OUT, "route.gpkg")


def cost_of(problem, *options, tool="dijkstra"):
    timed(route_words(problem, *options, tool=tool))
    return read_layer("route.gpkg")[0]["cost"]


class Benchmark:
    """What several rows need is measured when the first one asks for it."""

    def __init__(self, options):
        self.options = options
        self.size = tuple(options.size)

    @cached_property
    def terrain(self):
        return surface("terrain", *self.size)

    @cached_property
    def mainland(self):
        areas, _ = ndimage.label(np.isfinite(read_raster(self.terrain[0])))
        return areas == 1 + np.argmax(np.bincount(areas.ravel())[1:])

    @cached_property
    def grass(self):
        return None if self.options.no_peers else timing.grass_cost(*self.terrain)

    @cached_property
    def grass_knight(self):
        return None if self.options.no_peers else timing.grass_cost(*self.terrain, "-k")

    @cached_property
    def scikit(self):
        return None if self.options.no_peers else timing.scikit_image_cost(*self.terrain)

    def both(self, words, repeats=5, environment=None):
        return timing.beside_release(words, self.options.repeats or repeats, environment)

    @cache
    def route(self, problem, *options, tool="dijkstra", repeats=9, simd=""):
        cost = cost_of(problem, *options, tool=tool)  # and brings the file into the page cache
        took = self.both(route_words(problem, *options, tool=tool), repeats,
                         {"CORRIDOR_SIMD": simd} if simd else None)
        took.output = read_layer("route.gpkg")[0]["cost"]
        assert took.output == cost
        return took

    def plain(self, threads):
        return self.route(self.terrain, *CUT_CORNERS, "--threads", threads)

    def against_peers(self, what, took):
        row(what, took, faster(took, self.grass, self.scikit))

    def against_terrain(self, what, took):
        row(what, took, share(took, self.plain(1), "terrain"))

    def deflate(self, layout):
        name = f"deflate-{layout}.tif"
        gdal.Translate(name, str(self.terrain[0]),
                       creationOptions=["COMPRESS=DEFLATE", f"TILED={layout == 'tiles'}"])
        self.against_peers(f"Two threads, DEFLATE {layout}",
                           self.route((name, *self.terrain[1:]), *CUT_CORNERS, "--threads", 2))

    def kind(self, kind):
        self.against_terrain(f"`{kind}`, one thread",
                             self.route(surface(kind, *self.size), *CUT_CORNERS, "--threads", 1))

    def maze(self):
        took = self.route(surface("maze", *self.size), *CUT_CORNERS, "--threads", 2)
        row("`maze`, two threads", took, share(took, self.plain(2), "terrain"))

    def bfs(self):
        took = self.route(self.terrain, "--threads", 2, tool="bfs")
        row("corridor-bfs", took,
            share(took, self.route(self.terrain, "--threads", 2), "corridor-dijkstra"))

    def knight(self):
        took = self.route(self.terrain, "--neighbours", 16, *CUT_CORNERS)
        row("16 neighbours", took, self.grass_knight
            and f"{self.grass_knight.seconds / took.seconds:.0f} times faster")

    @staticmethod
    def annealing(problem):
        """Makes a corridor round the least-cost path, and returns the command to anneal in it."""
        cost_of(problem)
        timed(command("buffer", "route.gpkg", "--width", "10km", *OUT, "corridor.gpkg"))
        blind = cost_of(problem, *INSIDE, "--neighbours", 4, tool="bfs")
        return command("anneal", problem[0], *INSIDE, "--initial", "route.gpkg", "--threads", 2,
                       *OUT, "annealed.gpkg"), blind

    def guided(self, size):
        took = self.both(self.annealing(surface("terrain", *size))[0], 3)
        row("{} guided routes, {} x {}".format(len(read_layer("annealed.gpkg")), *size), took,
            share(took, self.scikit, "scikit-image"))

    def paper(self, size):
        words, blind = self.annealing(surface("terrain", *size))
        took = self.both([*words, "--method", "paper"])
        row("A run of the paper's method, {} x {}".format(*size), took,
            f"{1 - read_layer('annealed.gpkg')[0]['cost'] / blind:.0%} under BFS 4",
            share(took, self.scikit, "scikit-image"))

    def pairs(self):
        raster = self.terrain[0]
        transform = gdal.Open(str(raster)).GetGeoTransform()
        random, pairs = np.random.default_rng(1), []
        while len(pairs) < 1000:
            first = random.integers(0, self.size)
            offset = random.uniform(200, 600) * np.exp(2j * np.pi * random.random())
            second = first + np.round([offset.real, offset.imag]).astype(int)
            if (second >= 0).all() and (second < self.size).all() and all(
                    self.mainland[y, x] for x, y in (first, second)):
                points = [gdal.ApplyGeoTransform(transform, *(cell + 0.5))
                          for cell in (first, second)]
                pairs.append(dict(zip(("from_x", "from_y", "to_x", "to_y"), sum(points, []))))
        took = self.both(command("dijkstra", raster, "--pairs", write_rules(pairs, "pairs.csv"),
                                 *OUT, "pairs.gpkg"))
        row("1,000 pairs 10 to 30 km apart", took, share(took, self.grass, "r.cost"))
        for found in read_layer("pairs.gpkg")[::40]:
            pair = list(pairs[int(found["pair_id"]) - 1].values())
            alone = cost_of((raster, "{},{}".format(*pair[:2]), "{},{}".format(*pair[2:])))
            assert abs(alone / found["cost"] - 1) < 1e-12

    def pipeline(self):
        raster, start, end = self.terrain
        ends = "--from", start, "--to", end
        steps = [self.both(words, 3) for words in (
            command("costraster", "--like", raster, "--scale", "open", "--base", 0, "--rules",
                    write_rules([{"source": raster, "penalty": "@value"}]), "--dem", raster,
                    *OUT, "cost.tif"),
            command("dijkstra", "cost.tif", *ends, *OUT, "best.gpkg"),
            command("buffer", "best.gpkg", "--width", "10km", *OUT, "corridor.gpkg"),
            command("bfs", "cost.tif", *ends, *INSIDE, *OUT, "initial.gpkg"),
            command("anneal", "cost.tif", *INSIDE, "--initial", "initial.gpkg", "--method", "paper",
                    *OUT, "routes.gpkg"),
            command("stats", "cost.tif", "routes.gpkg", "--baseline", "initial.gpkg",
                    "--html", "report.html", "--overwrite"))]
        took, took.release = (
            Timing(sum(step.seconds for step in side), max(step.megabytes for step in side), "")
            for side in (steps, [step.release for step in steps]))
        row("All six tools, with the paper's method and a report", took,
            share(took, self.grass, "r.cost"))

    @cached_property
    def mosaic(self):
        """The terrain, mirrored until it has ten times the cells; ends a twentieth inside it."""
        columns, rows = (round(side * 10 ** 0.5) for side in self.size)
        path, source = Path(f"mosaic-{columns}x{rows}.tif"), gdal.Open(str(self.terrain[0]))
        if not path.exists():
            mosaic = gdal.GetDriverByName("GTiff").Create(
                "partial.tif", columns, rows, 1, gdal.GDT_Float32, ["TILED=YES", "BIGTIFF=YES"])
            mosaic.SetGeoTransform(source.GetGeoTransform())
            mosaic.SetProjection(source.GetProjection())
            mosaic.GetRasterBand(1).SetNoDataValue(-1)
            mosaic.WriteArray(np.pad(source.ReadAsArray(), mode="symmetric", pad_width=(
                (0, rows - self.size[1]), (0, columns - self.size[0]))))
            mosaic = None
            shutil.move("partial.tif", path)
        return path, *("{},{}".format(*gdal.ApplyGeoTransform(
            source.GetGeoTransform(), int(part * columns) + 0.5, int(part * rows) + 0.5))
            for part in (0.05, 0.95))

    def tenfold(self, memory=None):
        millions = self.size[0] * self.size[1] / 1e6
        whole = self.route(self.mosaic, "--snap", "5km", repeats=3)
        if memory is None:
            row(f"{float(f'{10 * millions:.2g}'):g} million cells", whole,
                share(whole, self.route(self.terrain), f"{millions:.2g} million"))
        else:
            held = self.route(self.mosaic, "--snap", "5km", "--memory", memory, repeats=3)
            agree(whole, held)
            row(f"The same with `--memory {memory}`", held, share(held, whole, "unlimited"))

    def rows(self):
        rows = {
            "peer/grass": lambda: row("GRASS `r.cost`, in memory", self.grass),
            "peer/scikit": lambda: row("scikit-image `MCP_Geometric`", self.scikit),
            "route/two-threads": lambda: self.against_peers(
                "One route, two threads", self.plain(2)),
            "route/one-thread": lambda: self.against_peers(
                f"One route, one thread (cost {self.plain(1).output:.6f})", self.plain(1)),
            "route/avx2": lambda: self.against_peers("One thread, held to AVX2", self.route(
                self.terrain, *CUT_CORNERS, "--threads", 1, simd="avx2")),
            **{f"route/{name}": partial(self.deflate, name) for name in ("tiles", "strips")},
            "floor/start": lambda: row("Floor: starting a tool (`--version`)",
                                       self.both(command("dijkstra", "--version"))),
            "floor/read": lambda: row(
                "Floor: starting GDAL and reading the file (`gdal_translate -of MEM`)",
                timed(["gdal_translate", "-q", "-of", "MEM", self.terrain[0], "unused"], 5)),
            "route/corners": lambda: self.against_terrain(
                "The default corner rule, one thread", self.route(self.terrain, "--threads", 1)),
            **{f"route/{name}": partial(self.kind, name) for name in ("noise", "spread", "maze")},
            "route/maze-two-threads": self.maze,
            "route/bfs": self.bfs,
            "peer/knight": lambda: row("`r.cost -k`", self.grass_knight),
            "route/knight": self.knight,
            "guided/small": partial(self.guided, (732, 586)),
            "paper/small": partial(self.paper, (732, 586)),
            "paper/tall": partial(self.paper, (585, 1467)),
            "paper/large": partial(self.paper, self.size),
            "pairs": self.pairs,
            "pipeline": self.pipeline,
            "tenfold/unlimited": self.tenfold,
            **{f"tenfold/{size}": partial(self.tenfold, size) for size in ("1G", "200M")},
            **Tasks(self).rows()}
        return {name: measure for name, measure in rows.items()
                if not (self.options.no_peers and name.startswith("peer/"))}


def add_options(parser):
    parser.add_argument("--rows", nargs="+", default=[""], metavar="PATTERN",
                        help="time only the rows whose names match this, or begin with it")
    parser.add_argument("--list", action="store_true", help="print the names of the rows")
    parser.add_argument("--no-peers", action="store_true", help="skip GRASS and scikit-image")
    parser.add_argument("--repeats", type=int, metavar="N",
                        help="runs of each build (default: 9, or fewer for a slow row)")
    parser.add_argument("--size", nargs=2, type=int, default=(6727, 5341),
                        metavar=("COLUMNS", "ROWS"), help="of the grid; at least 300 each")


def main():
    options = timing.arguments(__doc__, add_options)
    if min(options.size) < 300 or (options.repeats is not None and options.repeats < 1):
        raise SystemExit("--size must be at least 300 300, and --repeats at least 1")
    rows = Benchmark(options).rows()
    for pattern in options.rows:
        if not any(fnmatchcase(name, pattern + "*") for name in rows):
            raise SystemExit(f"no row matches {pattern}. Give --list for their names.")
    names = [name for name in rows if any(fnmatchcase(name, one + "*") for one in options.rows)]
    if options.list:
        print(*names, sep="\n")
        return
    timing.release_build()  # so that its messages come before the table
    print("| Task | Seconds | Release | Ratio | Peak MB | Release MB | Result |\n"
          + "| --- " * 7 + "|")
    for name in names:
        rows[name]()


if __name__ == "__main__":
    main()
