"""Places and lines that come in several parts, and rasters of places."""

import numpy as np
import pytest
from costs import ring
from designs import judged, level_ground
from pytest import approx
from support import (NORTH, WEST, at, centre, line_wkt, ogr, read_layer, run, write_layer,
                     write_raster)


def points(*cells):
    return ["POINT ({} {})".format(*centre(*cell)) for cell in cells]


def lines(*parts):
    return [line_wkt(centre(*cell) for cell in part) for part in parts]


def tree(*arguments):
    """The cost of a network, and what was said."""
    said = run("network", "cost.tif", *arguments, "--overwrite", "-o", "tree.gpkg").stderr
    return sum(link["cost"] for link in read_layer("tree.gpkg")), said


def test_a_place_in_two_parts_is_no_bridge():
    level_ground()
    parts = f"MULTIPOLYGON (({ring(10, 30, 12, 31)}), ({ring(80, 30, 82, 31)}))"
    write_layer("both.gpkg", [parts, *points((0, 30), (99, 30))])
    cost, said = tree("--places=both.gpkg")
    assert cost == approx(990 - 2 * 10) and "2 separate parts" in said
    write_layer("one.gpkg", [parts, *points((0, 30))])
    assert tree("--places=one.gpkg")[0] == approx(100)
    assert tree("--places=one.gpkg", "--split-parts")[0] == approx(800 - 10)


def test_each_patch_of_a_mask_is_a_place():
    level_ground()
    mask = np.zeros((60, 100))
    mask[30, [10, 11, 50, 90]] = 1
    write_raster("villages.tif", mask)
    assert tree("--places=villages.tif")[0] == approx(790)
    run("dijkstra", "cost.tif", "--from=villages.tif", "--to", at(0, 30), "--each=from",
        "-o", "each.gpkg")
    assert [route["cost"] for route in read_layer("each.gpkg")] == approx([100, 500, 900])


@pytest.mark.parametrize("background, nodata, first, cost, warning", [
    (-9999, -9999, 0, 400, "cells of 0 are left out"),
    (-9999, None, 3, 800, "-9999, which is taken for the background"),
    (255, None, 3, 30, "255, which is taken for a place")])
def test_a_doubtful_background_draws_a_warning(background, nodata, first, cost, warning):
    level_ground()
    ids = np.full((60, 100), background)
    ids[30, [10, 50, 90]] = first, 1, 2
    write_raster("ids.tif", ids, nodata=nodata)
    found, said = tree("--places=ids.tif")
    assert found == approx(cost) and warning in said


def test_no_place_is_lost_to_a_coarser_grid():
    level_ground()
    ids = np.zeros((100, 200))
    ids[3, [2, 6, 155]] = 1, 2, 3
    write_raster("ids.tif", ids, transform=(WEST, 1, 0, NORTH, 0, -1))
    assert tree("--places=ids.tif")[0] == approx(150)
    assert {node["id"] for node in read_layer("tree.gpkg", "nodes")} == {1, 2, 3}


@pytest.mark.parametrize("each", ["from", "to"])
def test_one_layer_at_both_ends_gives_the_nearest_other(each):
    level_ground()
    write_layer("places.gpkg", points((10, 9), (30, 9), (80, 9)))
    run("dijkstra", "cost.tif", "--from=places.gpkg", "--to=places.gpkg", "--each", each,
        "-o", "each.gpkg")
    other = "to_id" if each == "from" else "from_id"
    assert {route["pair_id"]: (route[other], round(route["cost"]))
            for route in read_layer("each.gpkg")} == {"1": (2, 200), "2": (1, 200), "3": (2, 500)}


def test_a_network_that_is_built_is_snapped_only_if_it_must_be():
    level_ground((0, 15, 0, 60))
    write_layer("mast.gpkg", points((20, 30)))
    write_layer("two.gpkg", lines([(9, 5), (9, 55)], [(50, 5), (50, 55)]))
    write_layer("one.gpkg", lines([(9, 5), (9, 55)]))
    assert tree("--places=mast.gpkg", "--existing=two.gpkg", "--snap=100")[0] == approx(300)
    assert tree("--places=mast.gpkg", "--existing=one.gpkg", "--snap=100")[0] < 60


def test_an_update_takes_away_the_layers_of_the_old_result_alone():
    level_ground()
    write_layer("masts.gpkg", points((20, 30), (30, 30)))
    write_layer("main.gpkg", lines([(50, 5), (50, 55)]))
    tree("--places=masts.gpkg", "--existing=main.gpkg")
    write_layer("tree.gpkg", lines([(1, 1), (2, 2)]), name="previous")
    run("dijkstra", "cost.tif", "--from", at(0, 0), "--to", at(5, 5), "--update", "-o", "tree.gpkg")
    source = ogr.Open("tree.gpkg")
    assert {layer.GetName() for layer in source} == {"routes", "previous", "layer_styles"}


A, B, C, D = (0, 9), (30, 9), (60, 9), (99, 9)


@pytest.mark.parametrize("parts, costs", [
    ([[A, B], [B, D]], [990]), ([[C, D], [A, B], [B, C]], [990]), ([[B, A], [B, C], [D, C]], [990]),
    ([[A, (0, 19), (60, 19), C], [A, B], [B, C]], [800, 600]),
    ([[A, C], [C, (60, 19), (0, 19), A]], [600, 800]), ([[A, B], [A, (0, 19)]], [300, 100]),
    ([[A, C], [(60, 15), (0, 15), A]], [600, 660]), ([[A, B], [(30.4, 9), D]], [990])])
def test_pieces_of_a_line_are_one_route_and_rivals_are_not(parts, costs):
    level_ground()
    write_layer("drawn.gpkg", lines(*parts))
    tables, said = judged("drawn.gpkg")
    assert [route["cost"] for route in tables["routes"]] == approx(costs)
    assert ("are pieces that" in said) == (len(costs) < len(parts))


@pytest.mark.parametrize("parts", [[[A, B], [B, D], [B, (30, 19)]], [[A, D], [B, (30, 19)]]])
def test_lines_that_branch_are_a_network(parts):
    level_ground()
    write_layer("drawn.gpkg", lines(*parts))
    tables, said = judged("drawn.gpkg")
    assert tables["networks"][0]["cost"] == approx(1090) and "pieces of a network" in said
    assert all(route.get("extra") is None for route in tables["routes"])
    write_layer("one.gpkg", [f"MULTILINESTRING ({','.join(p[11:] for p in lines(*parts))})"])
    assert "branches at" in run("stats", "cost.tif", "one.gpkg", status=1).stderr
