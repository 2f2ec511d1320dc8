"""For each attempt at a first alignment, ground on which it is the one that succeeds.

The fields of barriers were picked from thousands of seeds, as those on which the search finds no
route if that attempt is left out.
"""
import re

import numpy as np
import pytest
from routes import checked, ends, patchy, route
from stats_support import figures, through
from support import ROOT, run, write_layer, write_raster

QUICK = "--straighten", "--bend-cost", 20, "--effort", 0.01


def found_among_barriers(seed, share, side, *limits, corners="one"):
    """Checks a route from corner to corner of a field in which `share` of the cells are barred."""
    costs = np.where(np.random.default_rng(seed).random((side, side)) < share, np.inf, 1)
    costs[:4, :4] = costs[-4:, -4:] = 1
    write_raster("cost.tif", costs)
    route(*ends((2, 2), (side - 3, side - 3)), *QUICK, *limits, "--corners", corners)
    assert figures("cost.tif", "routes.gpkg", "--corners", corners)["routes"][0]["feasible"]


def test_along_the_guide_no_walk_is_needed():
    patchy(1)
    said = run("dijkstra", "cost.tif", *ends((3, 4), (146, 95)), *QUICK, "--max-turn", 40,
               "--progress", "-o", "routes.gpkg").stderr
    assert "aligning" in said and "keeping the limits" not in said
    checked("cost.tif", "routes.gpkg", "--max-turn", 40)


def test_long_strides_follow_the_contours_of_a_steep_slope():
    rows, columns = np.indices((60, 60))
    heights = 6 * (rows * np.cos(np.radians(20)) + columns * np.sin(np.radians(20)))
    write_raster("cost.tif", np.ones((60, 60)))
    write_raster("dem.tif", heights, dtype=np.float64)
    found = route(*ends((30, 30), (21, 31)), *QUICK, "--dem", "dem.tif", "--max-grade", 1)
    assert found["length_m"] >= abs(heights[30, 30] - heights[31, 21]) / 0.01


def test_a_repeated_walk_finds_room_for_arcs():
    found_among_barriers(4106, 0.33, 20, "--min-radius", 25)


def test_more_candidates_find_room_for_arcs():
    found_among_barriers(3037, 0.3, 20, "--min-radius", 25)


def test_wider_ground_leads_round_a_gap_that_arcs_cannot_use():
    costs = np.ones((260, 260))
    costs[:70, 149:152] = np.inf
    costs[20, 149:151] = costs[20:25, 150] = costs[24, 150:152] = 1
    write_raster("cost.tif", costs)
    found = route(*ends((140, 20), (160, 24)), *QUICK, "--min-radius", 40)
    assert found["length_m"] == pytest.approx(2 * 500, rel=0.1)  # to the wall's end, and back


def test_steps_find_a_way_that_walks_miss():
    found_among_barriers(2217, 0.3, 50, "--max-turn", 45, "--min-leg", 40, "--neighbours", 32,
                         corners="none")


def test_sight_finds_long_legs_in_a_narrow_strip():
    write_raster("cost.tif", np.ones((300, 140)))
    write_layer("drawn.gpkg", [through((6, 6), (75, 105), (60, 206), (122, 287))])
    run("buffer", "drawn.gpkg", "--width", 40, "-o", "strip.gpkg")
    route(*ends((6, 6), (122, 287)), *QUICK, "--corridor", "strip.gpkg", "--min-leg", 950)
    assert figures("cost.tif", "routes.gpkg", "--corridor", "strip.gpkg")["routes"][0]["feasible"]


def test_each_attempt_names_a_test_that_exists():
    source = (ROOT / "libcorridor" / "src" / "routing" / "alignment_route.cpp").read_text()
    named = re.findall(r'\{"[a-z ]+",\s+"(\w+)",', source)
    tests = "".join((ROOT / "tests" / "tools" / f"test_{name}.py").read_text()
                    for name in ("first_alignment", "alignments"))
    assert f"std::array<Attempt, {len(named)}>" in source
    assert [name for name in named if f"def test_{name}(" not in tests] == []
