"""Alignments: straight legs at any angle, alone and in sets, and messages when there is none."""
import csv
import itertools
import math
import re
import statistics

import numpy as np
import pytest
from routes import checked, ends, legs_and_turns, overlap, patchy, refusal, route, routes
from shapely.geometry import LineString, Point
from support import DATA, at, centre, line_wkt, needs_data, run, write_layer, write_raster

ENDS = ends((3, 4), (146, 95))
LIMITS = "--bend-cost", 60, "--max-turn", 30, "--min-leg", 60
SETS = {"guided": ("anneal", "--effort", 0.2, "--routes", 3),
        "penalty": ("dijkstra", "--effort", 0.2, "--alternatives", 3),
        "gateway": ("dijkstra", "--method", "gateway", "--alternatives", 3)}


def mean_objective(found):
    return statistics.mean(one["objective"] for one in found)


@pytest.mark.parametrize("turn", [0, 5, 30])
@pytest.mark.parametrize("neighbours", [4, 8])
def test_even_ground_gives_one_leg_under_any_turn_limit(turn, neighbours):
    write_raster("cost.tif", np.ones((100, 150)))
    found = route(*ENDS, "--straighten", "--max-turn", turn, "--neighbours", neighbours)
    assert found["points"] == [centre(3, 4), centre(146, 95)]


@pytest.mark.parametrize("bend_cost, most", [((), 6), (("--bend-cost", 20), 4)])
def test_two_via_points_on_even_ground_give_no_staircase(bend_cost, most):
    write_raster("cost.tif", np.ones((400, 700)))
    stops = (20, 200), (230, 120), (470, 290), (680, 200)
    found = route(*ends(stops[0], stops[3]), "--via", at(*stops[1]), "--via", at(*stops[2]),
                  "--straighten", "--max-turn", 45, "--min-leg", 300, *bend_cost)
    legs, turns = legs_and_turns(found["points"])
    # The corners are of 56 and 59 degrees, so each needs two bends.
    assert 4 <= len(turns) <= most and turns.max() <= 45 + 1e-6 and legs.min() >= 300 - 1e-6
    assert found["cost"] < 1.005 * 10 * LineString(stops).length


def test_a_leg_runs_straight_through_a_via_line_and_from_the_best_cell_of_an_end():
    write_raster("cost.tif", np.ones((100, 150)))
    write_layer("border.gpkg", [line_wkt([centre(60, 0), centre(80, 99)])])
    write_layer("coast.gpkg", [line_wkt([centre(0, 0), centre(0, 37)])])
    found = route("--from", "coast.gpkg", "--via", "border.gpkg", *ENDS[2:], "--straighten")
    assert found["points"] == [centre(0, 37), centre(146, 95)]


def test_a_slope_is_climbed_at_the_limit_in_a_direction_that_no_step_has():
    write_raster("cost.tif", np.ones((60, 200)))
    write_raster("dem.tif", 2 * np.indices((60, 200))[0])  # 20% down the rows
    found = route(*ends((100, 20), (100, 40)), "--dem", "dem.tif", "--max-grade", 4,
                  "--straighten")
    assert found["cost"] == pytest.approx(40 / 0.04, rel=0.01)


def test_a_u_turn_round_a_wall_under_a_gentle_limit():
    costs = np.ones((200, 200))
    costs[100, :120] = np.inf
    write_raster("cost.tif", costs)
    route(*ends((20, 90), (20, 110)), "--straighten", "--max-turn", 15, "--min-leg", 50)
    checked("cost.tif", "routes.gpkg", "--max-turn", 15, "--min-leg", 50)


@pytest.mark.parametrize("limits", [(), ("--max-turn", 45), ("--neighbours", 32)])
def test_at_the_default_bend_cost_it_is_never_costlier_than_the_grid(limits):
    write_raster("cost.tif", np.random.default_rng(1).lognormal(0, 1.5, (100, 150)))
    assert route(*ENDS, *limits, "--straighten")["cost"] <= route(*ENDS, *limits)["cost"]


def test_dear_bends_lead_it_into_a_valley_that_free_ones_avoid():
    costs = np.full((100, 150), np.inf)
    costs[4, 3:147] = costs[4:96, 146] = 3
    for step in range(18):  # a far cheaper stair of 36 bends, too narrow to cut across
        costs[4 + 5 * step:10 + 5 * step, 3 + 8 * step] = 0.1
        costs[9 + 5 * step, 3 + 8 * step:12 + 8 * step] = 0.1
    costs[94:96, 146] = 0.1
    costs[40:80, :30] = 3  # too many cells to try every alignment
    write_raster("cost.tif", costs)
    shape = "--bend-cost", 1000, "--corners", "both"
    found = route(*ENDS, *shape, "--straighten", "--effort", 0.01)
    assert found["objective"] <= 1000 + 3 * 10 * (143 + 91)


@pytest.mark.parametrize("words", [SETS["guided"], SETS["penalty"]])
def test_an_alternative_follows_a_winding_road_one_cell_wide(words):
    costs = np.full((200, 300), 20.0)
    costs[10, 5:295] = 1
    costs[30:, 40:260] = np.inf
    turns = [(5, 10), *((x, y) for step in range(48)
                        for x in (5 + 6 * step, 11 + 6 * step) for y in [100 + 4 * (step % 2)]),
             (293, 10)]
    for (x0, y0), (x1, y1) in itertools.pairwise(turns):
        costs[min(y0, y1):max(y0, y1) + 1, min(x0, x1):max(x0, x1) + 1] = 1
    write_raster("cost.tif", costs)
    found = routes(*words[:-1], 2, *ends(turns[0], turns[-1]), "--straighten", "--separation", 100,
                   "--corners", "both")
    assert found[1]["cost"] <= 10 * LineString(turns).length


def test_neither_threads_nor_neighbours_change_it_and_effort_needs_it():
    patchy(2)
    found = [route(*ENDS, "--straighten", *LIMITS, *more)["points"]
             for more in (("--threads", 1), ("--threads", 3, "--neighbours", 4))]
    assert found[0] == found[1]
    assert "--straighten" in refusal("dijkstra", *ENDS, "--effort", 2, status=2)


def test_annealed_alignments_keep_every_limit_and_beat_the_classic_methods():
    patchy(1)
    means = {}
    for method, words in SETS.items():
        found = routes(*words, *ENDS, "--straighten", *LIMITS, "--separation", 40)
        figures = checked("cost.tif", "routes.gpkg", *LIMITS, "--separation", 40)
        assert len(found) == 3 and figures["largest_overlap"] <= 0.505
        means[method] = mean_objective(found)
    assert means["guided"] < min(means["penalty"], means["gateway"])


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_with_limits_on_the_grid_annealing_is_no_worse_than_the_penalty_method(seed):
    patchy(seed)
    shared = *ENDS, "--max-turn", 45, "--min-leg", 80, "--bend-cost", 100, "--separation", 40
    guided = routes("anneal", "--effort", 0.05, "--routes", 4, *shared)
    penalty = routes("dijkstra", "--alternatives", 4, *shared)
    assert (-len(guided), mean_objective(guided)) <= (-len(penalty), mean_objective(penalty))


@pytest.mark.parametrize("shape", [(), ("--straighten", "--max-turn", 60)])
@pytest.mark.parametrize("words", [("anneal", "--routes", 3), ("dijkstra", "--alternatives", 3),
                                   SETS["gateway"]])
def test_every_alternative_passes_the_via_points(words, shape):
    patchy(3, lakes=False)
    found = routes(*words, *ENDS, "--via", at(50, 70), "--via", at(100, 30), "--separation", 25,
                   *shape, *["--effort", 0.1] * (bool(shape) or words[0] == "anneal"))
    assert len(found) == 3
    assert max(overlap(a, b, 25) for a, b in itertools.combinations(found, 2)) <= 0.501
    for one in found:
        line = LineString(one["points"])
        first, second = (Point(centre(*cell)) for cell in ((50, 70), (100, 30)))
        assert line.distance(first) + line.distance(second) < 1e-6
        assert line.project(first) < line.project(second)


def test_initial_routes_must_pass_the_via_places_and_may_be_alignments():
    patchy(3, lakes=False)
    shape = "--straighten", *LIMITS, "--separation", 40, "--routes", 3
    via = "--via", at(70, 60)
    first = routes("anneal", *ENDS, *via, *shape, "--effort", 0.3, output="first.gpkg")
    again = routes("anneal", "--initial", "first.gpkg", *via, *shape, "--effort", 0.3, "--seed", 2)
    assert mean_objective(again) <= mean_objective(first) * (1 + 1e-12)
    assert "does not pass --via place 1" in refusal("anneal", "--initial", "first.gpkg",
                                                    "--via", at(140, 5), status=1)


def test_an_initial_alignment_that_is_better_becomes_route_1():
    patchy(4)
    shape = "--straighten", "--bend-cost", 3
    best = route(*ENDS, *shape, "--effort", 3, output="best.gpkg")
    assert route(*ENDS, *shape, "--effort", 0.001)["objective"] > best["objective"]
    [found] = routes("anneal", "--initial", "best.gpkg", *shape, "--effort", 0.001, "--routes", 1)
    assert found["objective"] <= best["objective"] * (1 + 1e-12)


def test_a_start_that_reaches_into_a_via_place_under_limits_on_grade_and_turns():
    patchy(2)
    write_raster("dem.tif", np.zeros((100, 150)))
    write_layer("coast.gpkg", [line_wkt([centre(3, 0), centre(3, 99)])])
    write_layer("via.gpkg", [line_wkt([centre(0, 98), centre(6, 98)]),
                             line_wkt([centre(120, 0), centre(120, 8)])])
    assert len(routes("anneal", "--from", "coast.gpkg", "--via", "via.gpkg", "--to", at(146, 4),
                      "--straighten", *LIMITS, "--dem", "dem.tif", "--max-grade", 5,
                      "--routes", 3, "--effort", 0.2)) == 3


def test_a_gentle_curve_on_coarse_cells_needs_the_shortest_legs_that_turn_so_little():
    write_raster("cost.tif", np.ones((155, 211)))
    route(*ends((11, 11), (200, 144)), "--via", at(111, 22), "--straighten", "--max-turn", 5)
    checked("cost.tif", "routes.gpkg", "--max-turn", 5)


def elbow(size):
    """One lane, a cell wide, with a right angle in its top right corner."""
    costs = np.full((size, size), np.inf)
    costs[0], costs[:, -1] = 1, 1
    write_raster("cost.tif", costs)
    return ends((0, 0), (size - 1, size - 1))


def blocked_at(message):
    found = re.search(r"blocked near \S+ \(column (\d+), row (\d+)", message)
    return int(found[1]), int(found[2])


@pytest.mark.parametrize("size, shape, proved", [(30, (), True), (30, ("--straighten",), True),
                                                 (600, ("--straighten",), False)])
def test_no_route_says_where_and_what_would_do(size, shape, proved):
    said = refusal("dijkstra", *elbow(size), "--corners", "both", "--max-turn", 40, *shape,
                   status=3)
    assert math.dist(blocked_at(said), (size - 1, 0)) < 3 and "--max-turn 90." in said
    assert ("was found" in said) != proved and "no route exists" not in said


def test_no_route_names_the_grade_of_the_scarp_that_is_in_the_way():
    write_raster("cost.tif", np.ones((1, 60)))
    write_raster("dem.tif", 1.65 * (np.indices((1, 60))[1] > 40))
    for shape in ((), ("--straighten",)):
        said = refusal("dijkstra", *ends((2, 0), (57, 0)), "--dem", "dem.tif", "--max-grade", 8,
                       *shape, status=3)
        assert blocked_at(said) == (40, 0) and "--max-grade 17." in said


@pytest.mark.parametrize("words, last", [
    (("dijkstra", "--max-turn", 45), "searching"), (("dijkstra", "--straighten"), "aligning"),
    (("anneal", "--max-turn", 45, "--effort", 0.1), "annealing")])
def test_progress_moves_in_the_stage_that_comes_last(words, last):
    patchy(1, 300, 200)
    said = run(words[0], "cost.tif", *ends((3, 4), (296, 195)), *words[1:], "--progress",
               "-o", "r.gpkg").stderr
    steps = re.findall(r"^(.*): (\d+)%$", said, re.MULTILINE)
    assert [stage for stage, _ in steps[-3:]] == [last] * 3 and steps[-2][1] != "100"


@needs_data
@pytest.mark.parametrize("row", [2, 6])
def test_real_problems_match_the_best_known(row):
    with open(DATA / "alignments" / "problems.csv") as table:
        problem = list(csv.DictReader(table))[row]
    raster = DATA / "alignments" / problem["raster"]
    limits = [word for name in ("bend_cost", "max_turn", "min_leg")
              for word in ("--" + name.replace("_", "-"), problem[name])]
    found = route("--from", "{from_x},{from_y}".format(**problem),
                  "--to", "{to_x},{to_y}".format(**problem), "--straighten", *limits, raster=raster)
    checked(raster, "routes.gpkg", *limits)
    assert found["objective"] <= 1.003 * float(problem["best_one"])
