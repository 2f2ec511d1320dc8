"""Networks beside the published optima of SteinLib, and 200 places on the large terrain."""
import csv
import statistics
import sys

import numpy as np
import timing
from scipy.sparse import csgraph
from support import DATA, gdal, read_layer


def network(raster, places, *options):
    run = timing.timed(timing.command("network", raster, "--places", places, *options,
                                      "--overwrite", "-o", "network.gpkg"))
    return run, read_layer("network.gpkg", "routes")


def cost_of(links):
    return sum(link["cost"] for link in links)


def published(yardstick, seed):
    excesses, times = [], []
    with open(DATA / "steiner" / "optima.csv") as table:
        for row in csv.DictReader(table):
            stem = DATA / "steiner" / row["name"]
            run, links = network(f"{stem}.tif", f"{stem}.csv", "--neighbours", 4, "--threads", 2,
                                 "--seed", seed)
            excesses.append(cost_of(links) / float(row["optimum"]) - 1)
            times.append(run.seconds / yardstick)
            if excesses[-1] < -1e-9:
                sys.exit(f"{row['name']} is under its optimum")
            if excesses[-1] > 1e-9:
                print(f"{row['name']}, {row['places']} places: {excesses[-1]:+.2%}")
    print(f"{sum(excess < 1e-9 for excess in excesses)} of {len(excesses)} are optimal; the mean "
          f"is {statistics.mean(excesses):+.3%}, the worst {max(excesses):+.2%}, and the slowest "
          f"takes {max(times):.3f} S")


def spanning_tree(raster, points):
    """Over each place's twelve nearest as the crow flies."""
    near = np.argsort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1:13]
    pairs = sorted({(min(a, b), max(a, b)) for a, row in enumerate(near) for b in row})
    with open("pairs.csv", "w", newline="") as table:
        csv.writer(table).writerows([("id", "from_x", "from_y", "to_x", "to_y"), *(
            (f"{a} {b}", *points[a], *points[b]) for a, b in pairs)])
    timing.timed(timing.command("dijkstra", raster, "--pairs", "pairs.csv", "--overwrite",
                                "-o", "pairs.gpkg"))
    costs = np.zeros((len(points),) * 2)
    for route in read_layer("pairs.gpkg"):
        costs[tuple(map(int, route["pair_id"].split()))] = route["cost"]
    return csgraph.minimum_spanning_tree(costs).sum()


def large(yardstick):
    raster, start, _ = timing.surface("terrain", 6727, 5341)
    timing.timed(timing.command("dijkstra", raster, "--from", start, "--accumulated", "reach.tif",
                                "--overwrite", "--co", "COMPRESS=NONE"))
    reach = gdal.Open("reach.tif")
    west, width, _, north, _, height = reach.GetGeoTransform()
    cells = np.random.default_rng(1).integers(0, (6727, 5341), (400, 2)).tolist()
    cells = [cell for cell in cells if reach.ReadAsArray(*cell, 1, 1).item() >= 0][:200]
    points = (np.array(cells) + 0.5) * (width, height) + (west, north)
    np.savetxt("places.csv", points, "%.1f", ",", header="x,y", comments="")
    _, single = network(raster, "places.csv", "--threads", 1)
    run, links = network(raster, "places.csv", "--threads", 2)
    if [link["points"] for link in single] != [link["points"] for link in links]:
        sys.exit("one thread and two give other trees")
    print(f"{len(points)} places: {run.seconds / yardstick:.2f} S, {run.megabytes:.0f} MB, "
          f"{1 - cost_of(links) / spanning_tree(raster, points):.2%} under their spanning tree")


def main():
    def add(parser):
        parser.add_argument("--only", choices=["published", "large"])
        parser.add_argument("--seed", type=int, default=1)

    options = timing.arguments(__doc__, add)
    yardstick = timing.yardstick(options)
    if options.only != "large":
        published(yardstick, options.seed)
    if options.only != "published":
        large(yardstick)


if __name__ == "__main__":
    main()
