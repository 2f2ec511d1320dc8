"""Priced crossings and curved roads on real ground, and the time that many lines add.

Shapely and SciPy check every route.
"""
import contextlib
import statistics
import subprocess
from pathlib import Path

import numpy as np
import timing
from costs import SITES, make_site
from geometry import check_crossings, crossings_of, smallest_radius
from routes import steepest
from support import DATA, gdal, ogr, read_layer, read_raster

LINES = "--crossing-lines", "lines.gpkg"
ROAD_ENDS = "--from", "591015,4926975", "--to", "607005,4922025"


def five_alignments(name, yardstick):
    _, start, end = SITES[name]
    make_site(name, *LINES, rules=f"{name}-crossings")
    words = ["cost.tif", "--from", start, "--to", end, "--straighten", "--bend-cost", 200,
             "--separation", 300, "--threads", 2, "--overwrite"]
    for title, options in ("with", LINES), ("without", ()):
        run = timing.timed(timing.command("anneal", *words, *options, "-o", f"{title}.gpkg"))
        routes = read_layer(f"{title}.gpkg")
        crossed = [check_crossings(route, "lines.gpkg") if options
                   else crossings_of(route["points"], "lines.gpkg") for route in routes]
        angles = [one.angle for crossings in crossed for one in crossings]
        totals = [route["cost"] + 200 * (len(route["points"]) - 2)
                  + sum(one.fields["crossing_cost"] for one in crossings)
                  for route, crossings in zip(routes, crossed)]
        print(f"| {name}, {title} lines | {', '.join(str(len(one)) for one in crossed)} "
              f"| {sum(angle < 60 - 1e-6 for angle in angles)} | {min(angles):.0f} "
              f"| {statistics.mean(totals):.0f} | {run.seconds / yardstick:.2f} |")


def sites(yardstick):
    print("\n| Five alignments | Crossings | Under 60 degrees | Least angle | Mean objective "
          "| Time |\n" + "| --- " * 6 + "|")
    for name in ("spearfish", "montebello"):
        Path(f"{name}-crossings").mkdir(exist_ok=True)
        with contextlib.chdir(f"{name}-crossings"):
            five_alignments(name, yardstick)


def road(yardstick):
    dem = DATA / "spearfish" / "sfdem.tif"
    timing.timed(timing.command("costraster", "--dem", dem, "--slope-weight", 0.05,
                                "--overwrite", "-o", "slopes.tif"))
    for grade in (8, 10, 12, 15):
        words = timing.command("dijkstra", "slopes.tif", *ROAD_ENDS, "--straighten", "--min-radius",
                               100, "--dem", dem, "--max-grade", grade, "--bend-cost", 50,
                               "--bends", "bends.gpkg", "--overwrite", "-o", "curved.gpkg")
        if subprocess.run(words, capture_output=True, check=False).returncode == 0:
            seconds = timing.timed(words).seconds
            [found] = read_layer("curved.gpkg")
            print(f"\nA road at --max-grade {grade}: {found['length_m']:.0f} m with "
                  f"{len(read_layer('bends.gpkg'))} arcs in {seconds / yardstick:.2f} S. Smallest "
                  f"radius {smallest_radius(found['points']):.4f} m, steepest grade "
                  f"{steepest(found, read_raster(dem), 30, dem):.4f}%.")
            return
        print(f"\nNo road was found at --max-grade {grade}.")


def write_synthetic_lines(path, raster, count):
    """Wandering lines of 10 vertices, some 36 cells long. One in five has a least angle."""
    random = np.random.default_rng(1)
    grid = gdal.Open(str(raster))
    west, cell, _, north, _, _ = grid.GetGeoTransform()
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = source.CreateLayer("crossing_lines", grid.GetSpatialRef(), ogr.wkbLineString)
    for name, kind in [("rule", ogr.OFTString), ("label", ogr.OFTString),
                       *((name, ogr.OFTReal) for name in ("crossing_cost", "min_angle"))]:
        layer.CreateField(ogr.FieldDefn(name, kind))
    layer.StartTransaction()
    for number in range(count):
        headings = random.uniform(0, 2 * np.pi) + np.cumsum(random.normal(0, 0.3, 10))
        cells = random.uniform(0, (grid.RasterXSize, grid.RasterYSize)) \
            + np.cumsum(4 * np.c_[np.cos(headings), np.sin(headings)], axis=0)
        line = ogr.Geometry(ogr.wkbLineString)
        for x, y in cells:
            line.AddPoint_2D(west + x * cell, north - y * cell)
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(line)
        for index, value in enumerate(["Roads", f"R{number}", (500, 2000)[number % 2],
                                       60 * (number % 5 == 0)]):
            feature[index] = value
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def many_lines(_):
    raster, start, end = timing.surface("terrain", 6727, 5341)
    if not Path("many-lines.gpkg").exists():
        write_synthetic_lines("many-lines.gpkg", raster, 100_000)
    words = timing.command("dijkstra", raster, "--from", start, "--to", end, "--threads", 2,
                           "--overwrite", "-o", "one.gpkg")
    plain = timing.beside_release(words, 9)
    priced = timing.timed([*words, "--crossing-lines", "many-lines.gpkg"], 9)
    print(f"\nOne route across 36 million cells takes {plain.seconds:.2f} s, and "
          f"{plain.release.seconds:.2f} s in the release. With 100,000 lines it takes "
          f"{priced.seconds / plain.seconds:.2f} times as long, in {priced.megabytes:.0f} MB.")


def main():
    parts = {"sites": sites, "road": road, "lines": many_lines}
    options = timing.arguments(__doc__, lambda parser: parser.add_argument(
        "--only", nargs="+", choices=parts, default=parts, help="run these parts"))
    yardstick = timing.yardstick(options)
    for name in options.only:
        parts[name](yardstick)


if __name__ == "__main__":
    main()
