"""Published optima, and the whole pipeline on public data.

docs/data.md says where the data comes from.
Set CORRIDOR_ALL_SCENARIOS=1 to run every Moving AI problem instead of a seeded sample.
"""
import os
import random
import subprocess
import sys

import numpy as np
import pytest

from costs import SITES, make_site, write_rules
from routes import CHECKER, checked, legs_and_turns, route, routes
from stats_support import figures, read_csv
from support import DATA, gdal, needs_data, read_raster, run, write_raster

EISPC_ENDS = "--from", "-9999875,4250125", "--to", "-9750125,4499875"


def solve_pairs(transform, pairs, *options):
    """The costs between pairs of (column, row, column, row), in order."""
    def point(column, row):
        return gdal.ApplyGeoTransform(transform, column + 0.5, row + 0.5)
    columns = "from_x", "from_y", "to_x", "to_y"
    write_rules([dict(zip(columns, point(*pair[:2]) + point(*pair[2:]))) for pair in pairs],
                "pairs.csv")
    found = routes("dijkstra", "--pairs", "pairs.csv", *options)
    return [one["cost"] for one in sorted(found, key=lambda one: int(one["pair_id"]))]


@needs_data
@pytest.mark.parametrize("table, raster", [("100MW", "102MW"), ("400MW", "400MW")])
def test_rhode_island(table, raster):
    folder = DATA / "rhode_island"
    source = gdal.Open(str(folder / f"tie_line_costs_{raster}.tif"))
    barriers = read_raster(folder / "ri_transmission_barriers.tif")
    costs = source.ReadAsArray().astype(float)
    write_raster("cost.tif", np.where(costs > 0, costs * (1 + 100 * barriers), -1), dtype=float,
                 crs=source.GetProjection(), transform=source.GetGeoTransform())
    published = read_csv(folder / f"least_cost_paths_{table}.csv")
    pairs = [[int(float(row[key])) for key in ("start_col", "start_row", "end_col", "end_row")]
             for row in published]
    assert len(pairs) == 10
    assert solve_pairs(source.GetGeoTransform(), pairs, "--corners", "none", "--nodata", -1) == (
        pytest.approx([90 * float(row["optimized_objective"]) for row in published], rel=1e-6))


@needs_data
@pytest.mark.parametrize("name, precision", [
    ("Berlin_0_512", {"abs": 2e-6}), ("Boston_0_1024", {"abs": 2e-6}),
    ("maze512-4-0", {"rel": 5.1e-6}), ("16room_000", {"rel": 5.1e-6})])
def test_moving_ai(name, precision):
    rows = (DATA / "movingai" / f"{name}.map").read_text().split()[7:]
    transform = (0, 1, 0, 0, 0, -1)
    write_raster("cost.tif", [[1 if letter == "." else np.inf for letter in row] for row in rows],
                 crs=None, transform=transform)
    problems = [line.split() for line in
                (DATA / "movingai" / f"{name}.map.scen").read_text().splitlines()[1:] if line]
    if not os.environ.get("CORRIDOR_ALL_SCENARIOS"):
        problems = random.Random(1).sample(problems, 150)
    for first in range(0, len(problems), 1000):
        batch = problems[first:first + 1000]
        assert solve_pairs(transform, [list(map(int, words[4:8])) for words in batch],
                           "--corners", "both") == pytest.approx(
                               [float(words[8]) for words in batch], **precision)


@needs_data
def test_the_eispc_trade_off():
    found = routes("dijkstra", *EISPC_ENDS, "--tradeoff", DATA / "eispc" / "slopeVal.txt",
                   raster=DATA / "eispc" / "landcoverVal.txt")
    first, second = np.array([(one["cost"], one["other_cost"]) for one in found]).T
    assert (first[0], second[-1]) == pytest.approx((250 * 1839.595599, 250 * 2319.170937), rel=1e-7)
    assert len(found) > 100 and (np.diff(first) > 0).all() and (np.diff(second) < 0).all()
    assert (np.diff(np.diff(second) / np.diff(first)) > -1e-6).all()  # convex


@needs_data
@pytest.mark.parametrize("site", SITES)
def test_the_pipeline(site):
    make_site(site)
    both_ends = "--from", SITES[site][1], "--to", SITES[site][2]
    inside = "--corridor", "corridor.gpkg"
    run("dijkstra", "cost.tif", *both_ends, "-o", "best.gpkg")
    run("buffer", "best.gpkg", "--width", 4000, "-o", "corridor.gpkg")
    run("bfs", "cost.tif", *both_ends, *inside, "-o", "initial.gpkg")
    run("anneal", "cost.tif", *inside, "--initial", "initial.gpkg", "--method", "paper",
        "--routes", 5, "--separation", 300, "--seed", 1, "-o", "routes.gpkg")
    assert checked("cost.tif", "best.gpkg")["stretch"] == [pytest.approx(1, rel=1e-9)]
    checked("cost.tif", "initial.gpkg", *inside)
    measured = checked("cost.tif", "routes.gpkg", *inside, "--separation", 300)
    assert measured["largest_overlap"] <= 0.51
    stated = figures("cost.tif", "routes.gpkg", "--baseline", "initial.gpkg")["routes"]
    assert [one["cost"] for one in stated] == pytest.approx(measured["costs"], rel=1e-9)


@pytest.mark.parametrize("raster, both_ends", [
    ("terrain.tif", None),
    pytest.param(DATA / "eispc" / "landcoverVal.txt", EISPC_ENDS, marks=needs_data),
    pytest.param(DATA / "linkage_mapper" / "lm_resistances.tif",
                 ("--from", "694281,819180", "--to", "774386,792013"), marks=needs_data)])
def test_straightening_saves_a_hundredth_and_half_the_bends(raster, both_ends):
    if both_ends is None:
        start, end = subprocess.check_output([sys.executable, CHECKER.with_name("make_surface.py"),
                                              "terrain", "732", "586", "1", raster],
                                             text=True).split()
        both_ends = "--from", start, "--to", end
    on_grid = route(*both_ends, raster=raster)
    found = route(*both_ends, "--straighten", raster=raster)
    bends = [len(legs_and_turns(one["points"])[1]) for one in (found, on_grid)]
    stretch = checked(raster, "routes.gpkg")["stretch"][0]
    print(f"{1 - stretch:.2%} cheaper, with {bends[0]} of {bends[1]} bends")
    assert stretch <= 0.99 and bends[0] <= bends[1] / 2
