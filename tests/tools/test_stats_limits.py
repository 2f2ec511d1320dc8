"""Each limit passes at the route's own figure, worked out here, and fails just beyond it."""
import math

import numpy as np
import pytest
from pytest import approx
from scipy import ndimage
from shapely.geometry import LineString, box
from stats_support import figures, study, through, wandering
from support import centre, line_wkt, write_layer, write_raster


def verdict(*options):
    return figures("cost.tif", "routes.gpkg", "--no-stretch", *options)["routes"][0]


def assert_limit(option, figure, stricter, *options):
    assert verdict(option, figure, *options)["feasible"]
    broken = verdict(option, figure * stricter, *options)
    assert not broken["feasible"] and option in broken["reason"]
    return broken


def test_turns_and_legs_are_measured_on_the_ground():
    write_raster("cost.tif", np.ones((9, 9)), transform=(500000, 10, 0, 0, 0, -30))
    write_layer("routes.gpkg", [line_wkt([(500005, -15), (500025, -15), (500045, -15),
                                          (500065, -75), (500065, -105)])])
    broken = assert_limit("--max-turn", math.degrees(math.atan(3)), 0.9999)
    assert (broken["bends"], broken["fault_x"], broken["fault_y"]) == (2, 500045, -15)
    assert broken["cost"] == approx(70 + math.hypot(20, 60))
    assert assert_limit("--min-leg", 30, 1.0001)["fault_y"] == -75


def test_turning_back_is_a_bend():
    write_raster("cost.tif", np.ones((1, 9)))
    route = study([through((0, 0), (5, 0), (2, 0))])["routes"][0]
    assert (route["bends"], route["sharpest_turn_deg"], route["shortest_leg_m"]) == (1, 180, 30)


@pytest.mark.parametrize("seed", range(3))
def test_grade(seed):
    random = np.random.default_rng(seed)
    heights = random.uniform(0, 8, (20, 20))
    write_raster("cost.tif", np.ones((20, 20)))
    write_raster("dem.tif", heights, dtype=np.float64)
    cells = np.array(wandering(random, (0, 0), (19, 19), 3, 20))
    write_layer("routes.gpkg", [through(*cells)])
    steepest = 0
    for a, b in zip(cells, cells[1:]):
        steps = math.ceil(abs(b - a).max())
        along = ndimage.map_coordinates(heights, np.linspace(a, b, steps + 1).T[::-1], order=1)
        steepest = max(steepest, 100 * abs(np.diff(along)).max() / (10 * math.dist(a, b) / steps))
    assert_limit("--max-grade", steepest, 0.9999, "--dem", "dem.tif")


def test_a_void_breaks_any_grade_limit():
    write_raster("cost.tif", np.ones((1, 5)))
    write_raster("dem.tif", [[1, 2, -1, 7, 7]], nodata=-1)
    route = study([through((0, 0), (4, 0))], "--dem", "dem.tif", "--max-grade", 999)["routes"][0]
    assert "has no height" in route["reason"]
    assert (route["fault_x"], route["climb_m"]) == (centre(2, 0)[0], 1)


@pytest.mark.parametrize("seed,height", [(0, 10), (1, 10), (2, 30), (3, 30)])
def test_right_of_way(seed, height):
    random = np.random.default_rng(seed)
    line = LineString([(500000 + (x + 0.5) * 10, -(y + 0.5) * height)
                       for x, y in wandering(random, (0, 0), (39, 39), 2, 40)])
    costs, clearances = np.ones((40, 40)), []
    for x, y in random.integers(0, 40, (40, 2)):
        gap = line.distance(box(500000 + x * 10, -(y + 1) * height, 500010 + x * 10, -y * height))
        if gap > 3 + 10 * seed:
            costs[y, x] = np.nan
            clearances.append(gap)
    write_raster("cost.tif", costs, transform=(500000, 10, 0, 0, 0, -height))
    write_layer("routes.gpkg", [line.wkt])
    assert_limit("--row-width", 2 * min(clearances), 1.0001)


def test_the_right_of_way_may_leave_the_raster_and_the_corridor():
    costs = np.ones((9, 9))
    costs[5, 4] = np.nan
    write_raster("cost.tif", costs)
    write_layer("routes.gpkg", [through((0, 0), (8, 0))])
    write_layer("corridor.gpkg", [LineString([centre(0, 0), centre(8, 0)]).buffer(4).wkt])
    assert_limit("--row-width", 90, 1.0001, "--corridor", "corridor.gpkg")
