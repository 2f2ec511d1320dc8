"""What is said when the limits leave no route, or when a route only seems to keep them."""
import numpy as np
import pytest
from routes import ends, patchy, refusal
from stats_support import through
from support import NORTH, WEST, at, run, write_layer, write_raster

QUICK = "--straighten", "--effort", 0.05


def lane(*lines):
    """Three rows of open ground, and crossing lines with their fields."""
    costs = np.full((20, 60), np.inf)
    costs[9:12] = 1
    write_raster("cost.tif", costs)
    write_layer("lines.gpkg", [(through(*cells), fields) for cells, fields in lines])
    return *ends((1, 10), (58, 10)), "--crossing-lines", "lines.gpkg"


def said_of_route(*options):
    return run("dijkstra", "cost.tif", *options, "--overwrite", "-o", "routes.gpkg").stderr


@pytest.mark.parametrize("shape", [(), QUICK])
def test_the_line_that_blocks_is_named_and_not_the_strictest(shape):
    options = lane(([(5, 7), (55, 13)], {"rule": "Lane", "min_angle": 45.0}),
                   ([(56, 0), (56, 19)], {"rule": "Highway", "min_angle": 70.0}))
    said = refusal("dijkstra", *options, *shape, "--min-leg", 100, status=3)
    assert "min_angle 45 of Lane at" in said and "Highway" not in said and "angle 70" not in said


def test_the_approach_that_blocks_is_named():
    # The lane turns a corner 30 m from the canal. The railway is far from any bend.
    costs = np.full((30, 60), np.inf)
    costs[5, :51] = costs[5:, 50] = 1
    write_raster("cost.tif", costs)
    write_layer("lines.gpkg", [(through((47, 0), (47, 9)), {"rule": "Canal", "approach": 80.0}),
                               (through((9, 0), (9, 9)), {"rule": "Railway", "approach": 200.0})])
    said = refusal("dijkstra", *ends((0, 5), (50, 29)), "--crossing-lines", "lines.gpkg", *QUICK,
                   "--corners", "both", status=3)
    assert "approach 80 of Canal" in said and "is --crossing-lines approach 30." in said


def test_a_limit_that_plays_no_part_is_not_named():
    costs = np.ones((21, 21))
    costs[:9, 10] = costs[12:, 10] = np.inf  # a gap of 30 m
    write_raster("cost.tif", costs)
    said = refusal("dijkstra", *ends((2, 10), (18, 10)), "--row-width", 50, "--max-turn", 90,
                   status=3)
    assert "keeps to --row-width 50," in said and "--max-turn" not in said


def test_to_give_up_a_limit_is_no_remedy():
    # The only way doubles back from the end of a lane one cell wide.
    write_raster("cost.tif", np.ones((1, 30)))
    said = refusal("dijkstra", *ends((0, 0), (10, 0)), "--via", at(29, 0), *QUICK, "--min-radius",
                   100, status=3)
    assert "No useful value of --min-radius" in said and "--min-radius 0" not in said


def test_effort_is_offered_only_where_it_could_help():
    costs = np.full((300, 300), np.inf)
    costs[:3, :] = costs[:, -3:] = 1
    write_raster("cost.tif", costs)
    said = refusal("dijkstra", *ends((1, 1), (298, 298)), *QUICK, "--min-leg", 3100, status=3)
    assert "was found" in said and "--effort" not in said


def test_a_leg_longer_than_the_raster_is_proved_impossible():
    patchy(3, lakes=False)
    said = refusal("dijkstra", *ends((3, 4), (146, 95)), *QUICK, "--min-leg", "3000km", status=3)
    assert "no route keeps to --min-leg 3000000: the raster is only 1803 m" in said


def plain(unit=1.0, cell=10):
    """A slope of 1% to the east, stored in whole units on cells of some size."""
    write_raster("cost.tif", np.ones((12, 60)))
    east = cell * (np.arange(600 // cell) + 0.5)
    write_raster("dem.tif", np.round((100 + east / 100) / unit) * np.ones((120 // cell, 1)),
                 transform=(WEST, cell, 0, NORTH, 0, -cell))
    return "--dem", "dem.tif", "--dem-unit", "m" if unit == 1 else "ft"


@pytest.mark.parametrize("unit, cell, name", [(1, 10, "metres"), (1, 30, "metres"),
                                              (0.3048, 10, "feet")])
def test_a_dem_in_whole_units_is_blamed(unit, cell, name):
    said = refusal("dijkstra", *ends((2, 6), (57, 6)), *plain(unit, cell), "--max-grade", 2,
                   status=3)
    assert f"rounded to whole {name}" in said


def test_a_dem_in_whole_units_is_not_blamed_for_a_true_slope():
    said = refusal("dijkstra", *ends((2, 6), (57, 6)), *plain(), "--max-grade", 0.3, status=3)
    assert "rounded" not in said


def test_a_route_that_winds_up_rounded_heights_draws_a_warning():
    options = *ends((2, 6), (57, 6)), *plain()
    assert "rounded to whole metres" in said_of_route(*options, "--max-grade", 8)
    assert "warning" not in said_of_route(*options, "--max-grade", 11)


def test_a_network_says_which_limit_keeps_a_place_out():
    dem = plain()
    write_layer("places.gpkg", [f"POINT ({at(x, 6).replace(',', ' ')})" for x in (1, 3, 57)])
    said = run("network", "cost.tif", "--places", "places.gpkg", *dem, "--max-grade", 2, "-o",
               "network.gpkg", status=3).stderr
    assert "place 3 at" in said and "--max-grade 2" in said and "rounded to whole metres" in said


@pytest.mark.parametrize("shape", [(), QUICK])
def test_a_ravine_between_the_samples_draws_a_warning(shape):
    heights = np.full((30, 30), 100.0)
    np.fill_diagonal(heights, 70)
    write_raster("cost.tif", np.ones((30, 30)))
    write_raster("dem.tif", heights)
    # Between four centres the ground is at their mean, 15 m down, and 7.07 m from the sample.
    words = "a grade of 212% between two samples"
    assert words in said_of_route(*ends((3, 26), (26, 3)), *shape, "--dem", "dem.tif",
                                  "--max-grade", 5)
    assert words in run("stats", "cost.tif", "routes.gpkg", "--dem", "dem.tif").stderr
