"""Crossing lines have no free way through, and a route does not cross the line that it joins."""
import numpy as np
import pytest
from designs import ENDS, found, judged, level_ground
from pytest import approx
from support import at, centre, line_wkt, read_layer, read_raster, run, write_layer

LINES = "--crossing-lines", "lines.gpkg"


def write_roads(*roads, **fields):
    write_layer("lines.gpkg", [(line_wkt(centre(*cell) for cell in road),
                                {"rule": "Road", "crossing_cost": 1000.0, **fields})
                               for road in roads])


def price(*arguments):
    """The objective that the search and corridor-stats agree on, and the search's warnings."""
    said = run("dijkstra", "cost.tif", *LINES, *arguments, "--overwrite", "-o", "found.gpkg").stderr
    route = read_layer("found.gpkg")[0]
    checked, warnings = judged("found.gpkg", *LINES)
    assert checked["routes"][0]["feasible"] and "states an objective" not in warnings
    assert checked["routes"][0]["crossings"] == route["crossings"]
    return route["objective"], said


@pytest.mark.parametrize("search", [[], ["--straighten", "--row-width=30", "--bend-cost=1"]])
@pytest.mark.parametrize("roads", [
    [[(50.3, -5), (50.3, 29.99)], [(50.3, 30.01), (50.3, 70)]],
    [[(50.3, -5), (50.3, 29.95)], [(50.35, 70), (50.35, 30.05)]],
    [[(50.3, -5), (50.3, 58.7)]], [[(40.2, 0.4), (60.2, 70)]]])
def test_a_small_gap_is_closed(roads, search):
    level_ground()
    write_roads(*roads)
    assert price(*ENDS, *search)[0] == approx(950 + 1000)


def test_a_wider_gap_is_open_and_draws_a_warning():
    level_ground()
    write_roads([(50.3, -5), (50.3, 29.5)], [(50.3, 30.5), (50.3, 70)])
    objective, said = price(*ENDS, "--row-width=30")
    assert objective == approx(950) and "gap of 10 m in Road" in said


def test_a_road_that_ends_is_passed_without_a_word():
    level_ground()
    write_roads([(50.3, -5), (50.3, 29.5)])
    objective, said = price(*ENDS)
    assert objective == approx(950) and "warning" not in said


@pytest.mark.parametrize("search", [[], ["--straighten", "--bend-cost=1"], ["--max-turn=45"]])
@pytest.mark.parametrize("road", [50.3, 50])
def test_joining_costs_the_same_from_either_side(road, search):
    level_ground()
    write_roads([(road, -5), (road, 70)], min_angle=80.0)
    for column in 10, 90:
        assert price("--from", at(column, 30), "--to", "lines.gpkg", *search)[0] == approx(400)
        assert price("--to", at(column, 30), "--from", "lines.gpkg", *search)[0] == approx(400)
    assert found("--revise", "found.gpkg", *LINES, output="new.gpkg")["objective"] == approx(400)


def test_another_line_beside_the_joined_one_is_paid():
    level_ground()
    write_roads([(50.2, -5), (50.2, 70)], [(50.4, -5), (50.4, 70)])
    write_layer("main.gpkg", [line_wkt([centre(50.2, -5), centre(50.2, 70)])])
    assert price("--from", at(90, 30), "--to", "main.gpkg")[0] == approx(1400)


def test_networks_batches_and_cost_distances_join_too():
    level_ground()
    write_roads([(50.3, -5), (50.3, 70)])
    write_layer("wells.gpkg", ["POINT ({} {})".format(*centre(x, x // 2)) for x in (10, 90)])
    for tool, *places in (["network", "--places=wells.gpkg", "--existing=lines.gpkg"],
                          ["dijkstra", "--from=wells.gpkg", "--to=lines.gpkg", "--each=from"],
                          ["dijkstra", "--from=wells.gpkg", "--to=lines.gpkg", "--each=both"]):
        found(*LINES, *places, tool=tool)
        assert [link["objective"] for link in read_layer("found.gpkg")] == approx([400, 400])
        assert "states an objective" not in judged("found.gpkg", *LINES)[1]
    run("dijkstra", "cost.tif", *LINES, "--from=lines.gpkg", "--accumulated=total.tif")
    assert read_raster("total.tif")[30, [10, 90]] == approx(np.array([400, 400]))


def test_a_corridor_joins_too():
    level_ground()
    write_roads([(50.3, -5), (50.3, 70)])
    assert "optimum, 400" in run("buffer", "--cost=cost.tif", *LINES, "--from", at(90, 30),
                                 "--to=lines.gpkg", "--within=5%", "-o", "corridor.gpkg").stderr


def test_a_line_between_the_end_and_the_one_that_it_joins_is_named():
    level_ground()
    write_roads([(50.2, -5), (50.2, 70)], [(50.4, -5), (50.4, 70)])
    write_layer("main.gpkg", [line_wkt([centre(50.4, -5), centre(50.4, 70)])])
    assert "does not pay for Road" in price("--from", at(10, 30), "--to", "main.gpkg")[1]


def test_a_line_that_was_clipped_with_the_ground_is_named():
    level_ground((0, 100, 40, 60))
    write_roads([(50.3, -5), (50.3, 38.7)])
    assert "round the end of Road" in price(*ENDS)[1]
