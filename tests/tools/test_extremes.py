"""Free ground and huge costs, where sums of costs stop telling ways apart."""
import numpy as np
import pytest
from routes import ends, route, routes
from support import at, centre, line_wkt, run, write_layer, write_raster


def free_band():
    ground = np.full((60, 120), 100.0)
    ground[10:50] = 0
    write_raster("cost.tif", ground)


@pytest.mark.parametrize("options", [
    ("--neighbours", 16), ("--neighbours", 32), ("--max-turn", 90), ("--step-cost", "cell"),
    ("--neighbours", 16, "--via", at(60, 29)), ("--neighbours", 16, "--row-width", 30)])
def test_of_free_routes_the_straight_one_wins(options):
    free_band()
    found = route(*ends((0, 29), (119, 29)), *options)
    assert (found["cost"], found["length_m"]) == (0, pytest.approx(1190))


def test_free_routes_between_lines_and_through_an_area_are_shortest():
    free_band()
    write_layer("west.gpkg", [line_wkt([centre(0, 12), centre(20, 45)])])
    write_layer("via.gpkg", [line_wkt([centre(70, 12), centre(70, 48)])])
    found = route("--from", "west.gpkg", "--via", "via.gpkg", "--to", at(119, 45))
    assert found["length_m"] == pytest.approx(990)


def test_a_free_section_of_a_costly_route_is_straight():
    ground = np.zeros((41, 120))
    ground[:, :10] = ground[:, 110:] = 7
    write_raster("cost.tif", ground)
    found = route(*ends((0, 20), (119, 20)), "--neighbours", 32)
    assert (found["cost"], found["length_m"]) == pytest.approx((1330, 1190))


@pytest.mark.parametrize("huge", [1e12, 1e18, 1e30])
def test_a_strip_is_priced_by_its_own_cells(huge):
    ground = np.full((60, 200), 5.0)
    ground[8:13], ground[:, 0] = 1, huge
    write_raster("cost.tif", ground)
    assert route(*ends((30, 10), (190, 10)), "--row-width", 30)["cost"] == pytest.approx(1600)


def test_ordinary_costs_still_count_beyond_a_huge_one():
    ground = np.full((80, 120), 50.0)
    ground[5:75, 5] = ground[5:75, 110] = ground[74, 5:111] = 1
    ground[5, 5] = ground[5, 110] = 1e30
    write_raster("cost.tif", ground)
    found = route(*ends((5, 5), (110, 5)), "--neighbours", 4)
    assert found["length_m"] == pytest.approx(10 * (69 + 105 + 69))


def test_annealing_away_a_huge_cell_leaves_no_rounding(tmp_path):
    ground = np.ones((21, 60))
    ground[10, 30] = 1e20
    write_raster("cost.tif", ground)
    [found] = routes("anneal", *ends((0, 10), (59, 10)), "--method", "paper", "--trace", "t.csv")
    last = (tmp_path / "t.csv").read_text().splitlines()[-1].split(",")
    assert found["cost"] < 700 and float(last[4]) == pytest.approx(found["cost"])


@pytest.mark.parametrize("height, warns", [(10, False), (10.03, True), (20, False)])
def test_a_limit_just_under_a_turn_of_the_grid_draws_a_warning(height, warns):
    write_raster("cost.tif", np.ones((9, 9)), transform=(0, 10, 0, 500, 0, -height))
    said = run("dijkstra", "cost.tif", "--from", "5,495", "--to", "85,495", "--max-turn", 45,
               "-o", "r.gpkg").stderr
    assert ("Give --max-turn 45.1" in said) == warns  # atan(1.003) is 45.09 degrees
