"""corridor-network, against a plain Dreyfus-Wagner, published optima and sums by hand."""
import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle
from graphs import MOVES, dreyfus_wagner, graph_of
from routes import patchy, without_geometry

from shapely.geometry import MultiPoint, Point
from stats_support import figures, through
from support import DATA, centre, read_layer, run, write_layer, write_raster


def place(*cells):
    return MultiPoint([centre(*cell) for cell in cells]).wkt


def network(*options, status=0):
    """The links, the nodes and the messages, once they are seen to make one tree."""
    done = run("network", "cost.tif", "--places", "places.gpkg", *options, "--overwrite",
               "-o", "network.gpkg", status=status)
    links, nodes = read_layer("network.gpkg", "routes"), read_layer("network.gpkg", "nodes")
    where = {(node["id"], node["points"][0]) for node in nodes}
    names = {node["id"]: "existing" if node["kind"] == "existing" else node["id"] for node in nodes}
    parts = {name: {name} for name in names.values()}
    for link in links:
        assert {(link["from_id"], link["points"][0]), (link["to_id"], link["points"][-1])} <= where
        one, other = parts[names[link["from_id"]]], parts[names[link["to_id"]]]
        assert one is not other
        parts.update(dict.fromkeys(one | other, one | other))
    assert all(len(part) == len(parts) for part in parts.values())
    degrees = Counter(link[end] for link in links for end in ("from_id", "to_id"))
    assert all(degrees[node["id"]] >= 3 for node in nodes if node["kind"] == "junction")
    return links, nodes, done.stderr


def total(links, field="cost"):
    return sum(link[field] for link in links)


def random_problem(seed, count, areas):
    random = np.random.default_rng(seed)
    costs = random.choice([0, 1, 2, 5, 30, np.nan], (19, 37), p=[.05, .3, .25, .2, .1, .1])
    cells = iter(random.permutation(np.flatnonzero(costs > 0)).tolist())
    places = [[next(cells)] for _ in range(count)]
    for own in places if areas else []:
        for _ in range(random.integers(0, 3)):
            beside = own[-1] + 1
            if beside % 37 and costs.flat[beside] > 0 and not any(beside in one for one in places):
                own.append(beside)
    write_raster("cost.tif", costs)
    write_layer("places.gpkg", [place(*((node % 37, node // 37) for node in own))
                                for own in places])
    return costs, places


@pytest.mark.parametrize("seed", range(16))
def test_few_places_equal_a_plain_dreyfus_wagner(seed):
    costs, places = random_problem(seed, 2 + seed % 7, areas=seed % 2)
    moves = MOVES if seed % 3 else [move for move in MOVES if 0 in move]
    links, _, said = network("--neighbours", len(moves))
    assert total(links) == pytest.approx(dreyfus_wagner(graph_of(costs, moves=moves), places))
    assert "exact" in said


@pytest.mark.parametrize("seed", range(3))
def test_the_cells_entered_are_paid_once(seed):
    costs, places = random_problem(seed, 5, areas=False)
    graph = graph_of(costs)
    graph.data = costs.ravel()[graph.indices] + 1e-300
    assert total(network("--step-cost", "cell")[0]) == pytest.approx(dreyfus_wagner(graph, places))


def test_annealing_comes_close_and_does_not_depend_on_the_threads():
    costs, places = random_problem(30, 11, areas=True)
    links, _, said = network("--threads", 1)
    assert total(links) / dreyfus_wagner(graph_of(costs), places) == pytest.approx(1.005,
                                                                                   abs=0.0051)
    assert "not proved" in said
    assert without_geometry(network("--threads", 2)[0]) == without_geometry(links)


@pytest.mark.skipif(not (DATA / "steiner").exists(), reason="the public data is absent")
@pytest.mark.parametrize("name", ["msm1844", "dmxa0848", "msm1477"])
def test_published_optima(name):
    with open(DATA / "steiner" / "optima.csv") as table:
        (optimum,) = (float(row["optimum"]) for row in csv.DictReader(table) if row["name"] == name)
    run("network", DATA / "steiner" / f"{name}.tif", "--places", DATA / "steiner" / f"{name}.csv",
        "--neighbours", 4, "-o", "network.gpkg")
    assert 1 - 1e-9 < total(read_layer("network.gpkg", "routes")) / optimum < 1.015


def test_three_straight_links_meet_near_the_fermat_point():
    write_raster("cost.tif", np.ones((60, 70)))
    write_layer("places.gpkg", [(place(cell), {"well": name}) for cell, name in
                                [((5, 55), "A"), ((65, 55), "B"), ((35, 3), "J1")]])
    links, nodes, _ = network("--straighten", "--id-field", "well")
    assert [len(link["points"]) for link in links] == [2, 2, 2]
    assert total(links) == pytest.approx(520 + 300 * np.sqrt(3), rel=0.005)
    assert {node["id"]: node["kind"] for node in nodes} \
        == {"A": "place", "B": "place", "J1": "place", "J2": "junction"}


def test_an_existing_network_is_joined_anywhere_for_nothing():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("places.gpkg", [place((10, 5)), place((50, 33)), place((30, 20))])
    write_layer("old.gpkg", [through((0, 20), (59, 20))])
    links, nodes, _ = network("--existing", "old.gpkg")
    assert sorted(link["cost"] for link in links) == pytest.approx([0, 130, 150])
    assert [node["kind"] for node in nodes].count("existing") == 3
    assert [line["points"] for line in read_layer("network.gpkg", "existing")] \
        == [[centre(0, 20), centre(59, 20)]]


def test_places_that_cannot_be_reached_are_named_and_the_rest_written():
    costs = np.ones((40, 60))
    costs[:, 10] = np.nan
    write_raster("cost.tif", costs)
    write_layer("places.gpkg", [place((3, 3)), place((10, 30)), place((900, 3)), place((20, 5)),
                                rectangle(40, 4, 44, 8), place((41, 5))])
    links, _, said = network(status=3)
    assert total(links) == pytest.approx(200) and len(links) == 2
    assert all(words in said for words in ("place 1 at", "place 2 has no", "place 3 has no"))
    assert "does not join these places: 2, 3, 1." in run("stats", "cost.tif", "network.gpkg").stdout


def test_a_place_is_snapped_to_where_the_right_of_way_fits():
    costs = np.ones((40, 60))
    costs[10:20, 10:20] = np.nan
    write_raster("cost.tif", costs)
    write_layer("places.gpkg", [place((18, 15)), place((50, 15))])
    assert total(network("--snap", 100, "--row-width", 40)[0]) == pytest.approx(280)
    run("network", "cost.tif", "--places", "places.gpkg", "--snap", 100, "--existing",
        "network.gpkg",
        "-o", "more.gpkg")


@pytest.mark.parametrize("shape", [(), ("--straighten",), ("--neighbours", 16)])
def test_limits_and_crossings_hold_and_stats_totals_them(shape):
    write_raster("cost.tif", patchy(3, lakes=False))
    rows, columns = np.indices((100, 150))
    write_raster("dem.tif", 25 * np.sin(rows / 11) * np.cos(columns / 13))
    write_layer("lines.gpkg", [(through((70.3, -1), (80.1, 101)),
                                {"crossing_cost": 300.0, "min_angle": 50.0})])
    cells = np.random.default_rng(1).integers(5, (145, 95), (12, 2)).tolist()
    write_layer("places.gpkg", [Point(centre(*cell)).wkt for cell in cells])
    common = "--crossing-lines", "lines.gpkg", "--dem", "dem.tif"
    links, nodes, _ = network(*common, *shape, "--max-grade", 18, "--row-width", 25, "--effort",
                              0.2)
    said = figures("cost.tif", "network.gpkg", *common)
    (totals,) = said["networks"]
    assert totals["feasible"] and totals["crossings"] == total(links, "crossings") >= 1
    assert (totals["cost"], totals["objective"], totals["junctions"]) \
        == pytest.approx((total(links), total(links, "objective"), len(nodes) - 12))
    assert said["overlaps"] == said["pinch_points"] == []
    assert {link["extra"] for link in said["routes"]} == {None}
    assert "not a network" in run("stats", "cost.tif", "network.gpkg", "--refusal", 50,
                                  status=2).stderr


def test_a_format_of_one_layer_leaves_out_the_nodes_and_says_so():
    random_problem(1, 4, areas=False)
    done = run("network", "cost.tif", "--places", "places.gpkg", "-o", "network.geojson")
    assert "nodes are left out" in done.stderr
    assert figures("cost.tif", "network.geojson")["networks"][0]["feasible"]


@pytest.mark.parametrize("option", ["--max-turn", "--bend-cost", "--via", "--grade-table"])
def test_other_options_are_refused_by_name(option):
    assert option in run("network", "cost.tif", "--places", "places.gpkg", option, 5, "-o",
                         "a.gpkg",
                         status=2).stderr


def test_one_place_or_one_id_twice_is_refused():
    write_raster("cost.tif", np.ones((9, 9)))
    write_layer("one.gpkg", [place((1, 1))])
    write_layer("twice.gpkg", [(place((1, row)), {"well": "A"}) for row in (1, 5)])
    for words, cause in (["one.gpkg"], "has 1 place"), (["twice.gpkg", "--id-field", "well"],
                                                        "id A"):
        assert cause in run("network", "cost.tif", "--places", *words, "-o", "a.gpkg",
                            status=1).stderr
    assert not Path("a.gpkg").exists()


QUICK = "--straighten", "--effort", 0.1


def write_places(*cells):
    write_layer("places.gpkg", [place(cell) for cell in cells])


def junctions(nodes):
    return [node["points"][0] for node in nodes if node["kind"] == "junction"]


@pytest.mark.parametrize("corners", [[(19, 16), (5, 63), (59, 14)], [(3, 30), (66, 41), (37, 15)],
                                     [(2, 20), (67, 20), (30, 36)], [(2, 60), (60, 3), (41, 47)]])
def test_a_straightened_junction_is_at_the_fermat_point(corners):
    write_raster("cost.tif", np.ones((70, 70)))
    write_places(*corners)
    rows, columns = np.indices((70, 70))
    least = 10 * sum(np.hypot(columns - x, rows - y) for x, y in corners).min()
    assert total(network(*QUICK)[0]) == pytest.approx(least, rel=1e-4)


def test_a_straightened_rectangle_has_its_two_steiner_points():
    write_raster("cost.tif", np.ones((50, 90)))
    write_places((5, 5), (85, 5), (5, 45), (85, 45))
    links, nodes, _ = network(*QUICK)
    assert total(links) == pytest.approx(800 + 400 * 3 ** 0.5, rel=1e-4)
    assert len(junctions(nodes)) == 2


@pytest.mark.parametrize("shape, most", [((), 1.09), (QUICK, 1.001)])
def test_on_free_ground_the_network_is_short(shape, most):
    write_raster("cost.tif", np.zeros((40, 100)))
    write_places((10, 20), (90, 25), (90, 15))
    links, _, _ = network(*shape)
    # Steps in eight directions are up to 8.3% longer than a straight line.
    assert total(links) == 0 and total(links, "length_m") <= most * (800 + 50 * 3 ** 0.5)


def test_many_places_on_free_ground_are_joined_by_short_links():
    costs = np.zeros((30, 130))
    costs[:, 59:61] = 1
    write_raster("cost.tif", costs)
    write_places(*[(5 + 10 * (5 * index % 12), 15) for index in range(12)])
    links, _, _ = network("--effort", 0.1)
    assert (total(links), total(links, "length_m")) == pytest.approx((20, 1100))


def test_a_network_crosses_an_oblique_line_squarely():
    write_raster("cost.tif", np.ones((100, 100)))
    write_places((10, 50), (90, 50))
    write_layer("lines.gpkg", [(through((38.9, -20), (61.1, 120)), {"min_angle": 85.0})])
    links, _, _ = network(*QUICK, "--crossing-lines", "lines.gpkg")
    assert 800 < total(links) < 810
    assert figures("cost.tif", "network.gpkg", "--crossing-lines", "lines.gpkg")[
        "networks"][0]["feasible"]


def test_a_network_follows_a_contour_that_no_step_does():
    rows, columns = np.indices((30, 80))
    write_raster("cost.tif", np.ones((30, 80)))
    write_raster("dem.tif", 5 * (rows - columns / 7), dtype=np.float64)
    write_places((2, 5), (37, 10), (72, 15))
    links, _, _ = network(*QUICK, "--dem", "dem.tif", "--max-grade", 1)
    assert total(links) == pytest.approx(10 * np.hypot(70, 10))


def test_no_junction_is_within_an_approach():
    write_raster("cost.tif", np.ones((100, 100)))
    corners = (10, 90), (90, 90), (50, 20)
    write_places(*corners)
    write_layer("lines.gpkg", [(through((-5, 70), (105, 70)),
                                {"crossing_cost": 100.0, "approach": 100.0})])
    links, nodes, said = network(*QUICK, "--crossing-lines", "lines.gpkg")
    # One crossing, with the junction as far north as the approach lets it be.
    assert junctions(nodes) == [centre(50, 80)] and "warning" not in said
    assert total(links, "objective") == pytest.approx(600 + 2 * np.hypot(400, 100) + 100)


def test_a_junction_that_cannot_leave_an_approach_draws_a_warning():
    costs = np.full((41, 41), np.inf)
    costs[20, :] = costs[20:, 20] = 1
    write_raster("cost.tif", costs)
    write_places((0, 20), (40, 20), (20, 40))
    write_layer("lines.gpkg", [(through((10, 23), (30, 23)), {"approach": 100.0})])
    assert "is within the approach" in network(*QUICK, "--crossing-lines", "lines.gpkg")[2]


def test_classes_that_touch_everywhere_are_joined_by_single_steps():
    write_raster("cost.tif", np.ones((120, 120)))
    write_raster("classes.tif", np.random.default_rng(5).integers(1, 20, (120, 120)))
    run("network", "cost.tif", "--places", "classes.tif", "-o", "network.gpkg")
    assert [link["cost"] for link in read_layer("network.gpkg", "routes")] == [10] * 18
