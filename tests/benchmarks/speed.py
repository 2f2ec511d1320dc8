"""Whole-process times beside GRASS and scikit-image, on synthetic grids of 36 million cells."""
import shutil
from pathlib import Path

import numpy as np
from scipy import ndimage

import timing
from costs import write_rules
from support import gdal, read_layer, read_raster
from timing import command, surface, timed, verdict

SIZE = 6727, 5341
OUT = "--overwrite", "-q", "-o"


def row(what, took, figure="", target="", met=None):
    print(f"| {what} | {took.seconds:.2f} | {took.megabytes:.0f} | {figure} | {target} "
          f"| {'' if met is None else verdict(met)} |")


def at_least(what, took, peer, factor):
    ratio = peer.seconds / took.seconds
    row(what, took, f"{ratio:.0f} times faster", f"{factor}", ratio >= factor)


def at_most(what, took, base, factor, of):
    ratio = took.seconds / base.seconds
    row(what, took, f"{ratio:.2f} of {of}", f"{factor}", ratio <= factor)


def route(problem, *options, tool="dijkstra", repeats=5, environment=None):
    raster, start, end = problem
    words = command(tool, raster, "--from", start, "--to", end, *options, *OUT, "route.gpkg")
    timed(words, environment=environment)  # brings the file into the page cache
    took = timed(words, repeats, environment)
    took.output = read_layer("route.gpkg")[0]["cost"]
    return took


def agree(*timings):
    costs = [float(took.output) for took in timings]
    assert max(costs) / min(costs) < 1 + 1e-9, costs


def one_route(terrain, grass, scikit):
    peer = min(grass, scikit, key=lambda took: took.seconds)
    plain = "--corners", "none", "--threads"
    two, one = route(terrain, *plain, 2), route(terrain, *plain, 1)
    at_least("One route, two threads", two, peer, 60)
    at_least(f"One route, one thread (cost {one.output:.6f})", one, peer, 45)
    held = route(terrain, *plain, 1, environment={"CORRIDOR_SIMD": "avx2"})
    at_least("One thread, held to AVX2", held, peer, 25)
    agree(grass, scikit, one, two, held)
    for layout in ("YES", "NO"):
        gdal.Translate("deflate.tif", str(terrain[0]),
                       creationOptions=["COMPRESS=DEFLATE", f"TILED={layout}"])
        at_least(f"Two threads, DEFLATE {'tiles' if layout == 'YES' else 'strips'}",
                 route(("deflate.tif", *terrain[1:]), *plain, 2), peer, 25)
    row("Floor: starting a tool (`--version`)", timed(command("dijkstra", "--version"), 5))
    row("Floor: starting GDAL and reading the file (`gdal_translate -of MEM`)",
        timed(["gdal_translate", "-q", "-of", "MEM", terrain[0], "unused"], 5))
    at_most("The default corner rule, one thread", route(terrain, "--threads", 1), one, 1.25,
            "terrain")
    for kind in ("noise", "spread", "maze"):
        at_most(f"`{kind}`, one thread", route(surface(kind, *SIZE), *plain, 1), one, 2.5,
                "terrain")
    at_most("corridor-bfs", route(terrain, "--threads", 2, tool="bfs"),
            route(terrain, "--threads", 2), 2, "corridor-dijkstra")


def knight(terrain, _grass, _scikit):
    peer = timing.grass_cost(*terrain, "-k")
    row("`r.cost -k`", peer)
    at_least("16 neighbours", route(terrain, "--neighbours", 16, "--corners", "none", repeats=3),
             peer, 10)


def annealing(_terrain, _grass, scikit):
    for size, limit in (((732, 586), 0.2), ((585, 1467), None), (SIZE, 2)):
        problem = surface("terrain", *size)
        route(problem, repeats=1)
        timed(command("buffer", "route.gpkg", "--width", "10km", *OUT, "corridor.gpkg"))
        inside = "--corridor", "corridor.gpkg"
        blind = route(problem, *inside, "--neighbours", 4, tool="bfs", repeats=1).output
        anneal = command("anneal", problem[0], *inside, "--initial", "route.gpkg", "--threads", 2)
        name = "{} x {}".format(*size)
        if limit:
            took = timed([*anneal, *OUT, "five.gpkg"])
            at_most(f"{len(read_layer('five.gpkg'))} guided routes, {name}", took, scikit, limit,
                    "scikit-image")
        took = timed([*anneal, "--method", "paper", *OUT, "paper.gpkg"])
        gain = 1 - read_layer("paper.gpkg")[0]["cost"] / blind
        ratio = took.seconds / scikit.seconds
        row(f"A run of the paper's method, {name}", took,
            f"{gain:.0%} under BFS 4; {ratio:.2f} of scikit-image", "18%; 0.2",
            gain > 0.18 and ratio < 0.2)


def batches(terrain, grass, _scikit):
    raster, start, end = terrain
    transform = gdal.Open(str(raster)).GetGeoTransform()
    areas, _ = ndimage.label(np.isfinite(read_raster(raster)))
    mainland = areas == 1 + np.argmax(np.bincount(areas.ravel())[1:])
    random, pairs = np.random.default_rng(1), []
    while len(pairs) < 1000:
        first = random.integers(0, SIZE)
        offset = random.uniform(200, 600) * np.exp(2j * np.pi * random.random())
        second = first + np.round([offset.real, offset.imag]).astype(int)
        if (second >= 0).all() and (second < SIZE).all() and all(
                mainland[y, x] for x, y in (first, second)):
            points = [gdal.ApplyGeoTransform(transform, *(cell + 0.5)) for cell in (first, second)]
            pairs.append(dict(zip(("from_x", "from_y", "to_x", "to_y"), sum(points, []))))
    at_most("1,000 pairs 10 to 30 km apart",
            timed(command("dijkstra", raster, "--pairs", write_rules(pairs, "pairs.csv"),
                          *OUT, "pairs.gpkg")), grass, 1, "r.cost")
    for found in read_layer("pairs.gpkg")[::40]:
        pair = list(pairs[int(found["pair_id"]) - 1].values())
        alone = route((raster, "{},{}".format(*pair[:2]), "{},{}".format(*pair[2:])), repeats=1)
        assert abs(alone.output / found["cost"] - 1) < 1e-12

    both_ends, inside = ("--from", start, "--to", end), ("--corridor", "corridor.gpkg")
    steps = [timed(words) for words in (
        command("costraster", "--like", raster, "--scale", "open", "--base", 0, "--rules",
                write_rules([{"source": raster, "penalty": "@value"}]), "--dem", raster,
                *OUT, "cost.tif"),
        command("dijkstra", "cost.tif", *both_ends, *OUT, "best.gpkg"),
        command("buffer", "best.gpkg", "--width", "10km", *OUT, "corridor.gpkg"),
        command("bfs", "cost.tif", *both_ends, *inside, *OUT, "initial.gpkg"),
        command("anneal", "cost.tif", *inside, "--initial", "initial.gpkg", "--method", "paper",
                *OUT, "routes.gpkg"),
        command("stats", "cost.tif", "routes.gpkg", "--baseline", "initial.gpkg",
                "--html", "report.html", "--overwrite"))]
    at_most("All six tools, with the paper's method and a report",
            timing.Timing(sum(step.seconds for step in steps),
                          max(step.megabytes for step in steps), ""), grass, 1, "r.cost")


def tenfold(terrain, _grass, _scikit):
    """On the terrain, mirrored until it has ten times the cells."""
    if not Path("tenfold.tif").exists():
        source = gdal.Open(str(terrain[0]))
        mosaic = gdal.GetDriverByName("GTiff").Create(
            "partial.tif", 21273, 16890, 1, gdal.GDT_Float32, ["TILED=YES", "BIGTIFF=YES"])
        mosaic.SetGeoTransform(source.GetGeoTransform())
        mosaic.SetProjection(source.GetProjection())
        mosaic.GetRasterBand(1).SetNoDataValue(-1)
        mosaic.WriteArray(np.pad(source.ReadAsArray(), ((0, 16890 - SIZE[1]), (0, 21273 - SIZE[0])),
                                 mode="symmetric"))
        mosaic = None
        shutil.move("partial.tif", "tenfold.tif")
    large = "tenfold.tif", "553175,2157775", "1510475,1397725"  # a twentieth inside the corners
    small, whole = route(terrain), route(large, "--snap", "5km", repeats=3)
    at_most("360 million cells", whole, small, 13, "36 million")
    for limit in ("1G", "200M"):
        held = route(large, "--snap", "5km", "--memory", limit, repeats=1)
        agree(whole, held)
        at_most(f"The same with `--memory {limit}`", held, whole, 3, "unlimited")


PARTS = {part.__name__: part for part in (one_route, knight, annealing, batches, tenfold)}


def main():
    options = timing.arguments(__doc__, lambda parser: parser.add_argument(
        "--parts", nargs="+", choices=PARTS, default=list(PARTS)))
    terrain = surface("terrain", *SIZE)
    print("| Task | Seconds | Peak MB | Result | Target | |\n" + "| --- " * 6 + "|")
    grass, scikit = timing.grass_cost(*terrain), timing.scikit_image_cost(*terrain)
    row("GRASS `r.cost`, in memory", grass)
    row("scikit-image `MCP_Geometric`", scikit)
    for name in options.parts:
        PARTS[name](terrain, grass, scikit)


if __name__ == "__main__":
    main()
