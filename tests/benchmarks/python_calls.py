"""The Python module: one route on an array, beside the tool and scikit-image; what a thousand calls
add to the process; and how soon Ctrl-C stops each kind of long search."""
import os
import signal
import statistics
import threading
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from skimage.graph import route_through_array
from timing import OUT, ROOT, arguments, command, support, surface, timed

from module import corridor, raster_from

SIDE = 640
TEMPLATES = ROOT / "scripts" / "templates"


def seconds_of(call, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def one_route(seed):
    path, *ends = surface("terrain", SIDE, SIDE, seed)
    raster = raster_from(path)
    points = [tuple(map(float, end.split(","))) for end in ends]
    to_cell = support.gdal.InvGeoTransform(raster.transform)
    cells = [tuple(map(int, support.gdal.ApplyGeoTransform(to_cell, *end)))[::-1] for end in points]

    def ours():
        return corridor.dijkstra(raster, *points).routes[0].cost

    def peer():
        return route_through_array(raster.array, *cells)[1] * raster.transform[1]

    assert abs(ours() / peer() - 1) < 1e-6
    tool = timed(command("dijkstra", path, "--from", ends[0], "--to", ends[1], *OUT, "r.gpkg"), 21)
    module, scikit = seconds_of(ours, 101), seconds_of(peer, 11)
    print(f"One route on {SIDE} x {SIDE} cells: {module * 1e3:.1f} ms. That is "
          f"{module / tool.seconds:.3f} of the tool's {tool.seconds * 1e3:.0f} ms, and "
          f"{module / scikit:.3f} of scikit-image's {scikit * 1e3:.0f} ms.")
    before = megabytes()
    seconds_of(ours, 1000)
    print(f"A thousand more calls: from {before:.1f} to {megabytes():.1f} MB.")


def seconds_to_stop(search, after):
    """From the signal to the exception; None if the search ends first."""
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    start = time.perf_counter()
    timer.start()
    try:
        search()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    timer.cancel()
    return None


def interruptions(seed):
    path, *ends = surface("terrain", 3000, 3000, seed)
    cost = raster_from(path)
    dem = corridor.Raster(np.abs(cost.array), cost.transform, cost.crs)
    left, cell, _, top, _, _ = cost.transform
    places = np.random.default_rng(seed).uniform(0, 3000 * cell, (60, 2)) * (1, -1) + (left, top)
    other = corridor.Raster(dem.array[::-1], cost.transform, cost.crs)
    anneal, dijkstra = (partial(tool, cost, *ends) for tool in (corridor.anneal, corridor.dijkstra))
    built = partial(anneal, dem=dem, effort=20)
    searches = {
        "alternatives": partial(anneal, effort=50),
        "the paper's method": partial(anneal, method="paper", runs=500),
        "an alignment": partial(dijkstra, straighten=True, effort=50),
        "a turn limit": partial(dijkstra, max_turn=20, neighbours=32, min_leg=200),
        "a trade-off": partial(dijkstra, tradeoff=other),
        "a network": partial(corridor.network, cost, places, snap=500, effort=50),
        "a road": partial(built, facility=TEMPLATES / "road-facility.csv"),
        "an overhead line": partial(built, facility=TEMPLATES / "overhead-400kv.csv"),
        "a pipeline": partial(built, facility=TEMPLATES / "pipeline-crude.csv"),
    }
    for name, search in searches.items():
        waits = [seconds_to_stop(search, after) for after in (0.2, 0.7, 2, 5)]
        print(f"Ctrl-C stops {name} in",
              ", ".join("(done)" if wait is None else f"{wait:.2f}" for wait in waits), "s.")


def main():
    options = arguments(__doc__, lambda parser: parser.add_argument("--seed", type=int, default=1))
    warnings.simplefilter("ignore", corridor.CorridorWarning)
    one_route(options.seed)
    interruptions(options.seed)


if __name__ == "__main__":
    main()
