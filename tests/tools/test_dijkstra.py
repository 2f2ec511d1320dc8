"""The cheapest route: worked examples, ends, rasters of totals, and refusals."""
import math
import os
import subprocess

import numpy as np
import pyproj
import pytest

from costs import places, rectangle
from routes import ends, patchy, refusal, route, routes, steps_of, without_geometry
from support import (UTM, at, centre, command, gdal, read_layer, read_raster, run, write_layer,
                     write_raster)

X = np.inf
DIAGONAL = 10 * math.sqrt(2)


def test_a_worked_example():
    write_raster("cost.tif", [[1, 9, 9], [9, 2, 9], [9, 4, 3]])
    found = route(*ends((0, 0), (2, 2)))
    assert found["points"] == [centre(0, 0), centre(1, 1), centre(2, 2)]
    assert found["cost"] == pytest.approx(DIAGONAL * (1.5 + 2.5), rel=1e-14)
    assert found["length_m"] == pytest.approx(2 * DIAGONAL)
    assert [found[key] for key in ("route_id", "method", "cells", "stretch")] == [
        1, "dijkstra", 3, 1]
    assert route(*ends((0, 0), (2, 2)), "--step-cost", "cell")["cost"] == 2 + 3


@pytest.mark.parametrize("rule, past_one, past_two", [
    ("none", DIAGONAL, DIAGONAL), ("one", DIAGONAL, None), ("both", 20, None)])
def test_corner_rules(rule, past_one, past_two):
    write_raster("cost.tif", [[1, X], [1, 1]])
    assert route(*ends((0, 0), (1, 1)), "--corners", rule)["cost"] == pytest.approx(past_one)
    write_raster("cost.tif", [[1, X], [X, 1]])
    if past_two:
        assert route(*ends((0, 0), (1, 1)), "--corners", rule)["cost"] == pytest.approx(past_two)
    else:
        assert "--corners none" in refusal("dijkstra", *ends((0, 0), (1, 1)), "--corners", rule,
                                           status=3)


def test_a_huge_cell_swallows_no_small_ones():
    write_raster("cost.tif", [[1, 1e8] + [1] * 1000])
    assert route(*ends((0, 0), (1001, 0)))["cost"] == 1e9 + 10000


def test_a_lake_of_zeros_is_crossed_without_wandering():
    costs = np.ones((200, 300))
    costs[:, 50:250] = 0
    write_raster("cost.tif", costs)
    found = route(*ends((0, 100), (299, 100)))
    assert (found["cost"], found["cells"], found["length_m"]) == (990, 300, 2990)


@pytest.mark.parametrize("tool", ["dijkstra", "bfs", "anneal"])
def test_the_start_may_be_the_end(tool):
    write_raster("cost.tif", np.ones((3, 3)))
    [found] = routes(tool, *ends((1, 1), (1, 1)))
    assert (found["cost"], found["cells"], found["points"]) == (0, 1, [centre(1, 1)] * 2)


@pytest.mark.parametrize("crs, transform", [
    ("EPSG:4326", (10, 0.001, 0, 60.1, 0, -0.001)),
    ("EPSG:3857", (1e6, 100, 0, 8.4e6, 0, -100))])
@pytest.mark.parametrize("end", [(99, 0), (0, 99), (99, 99)])
def test_lengths_are_geodesic(crs, transform, end):
    write_raster("cost.tif", np.ones((100, 100)), crs=crs, transform=transform)
    points = [gdal.ApplyGeoTransform(transform, x + 0.5, y + 0.5) for x, y in ((0, 0), end)]
    found = route("--from", "{},{}".format(*points[0]), "--to", "{},{}".format(*points[1]))
    to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    expected = pyproj.Geod(ellps="WGS84").inv(*to_degrees(*points[0]), *to_degrees(*points[1]))[2]
    assert found["cost"] == pytest.approx(expected, rel=1e-3)


def test_ends_from_files_mean_the_cheapest_of_them():
    write_raster("cost.tif", np.ones((20, 40)))
    write_layer("from.gpkg", [f"POINT ({places((x, 5.5))})" for x in (0.5, 10.5, -50)])
    write_layer("to.gpkg", [rectangle(30, 0, 35, 20), f"LINESTRING ({places((38, 0), (38, 9))})"])
    found = route("--from", "from.gpkg", "--to", "to.gpkg")
    assert (found["points"][0], found["points"][-1]) == (centre(10, 5), centre(30, 5))
    write_layer("speck.gpkg", [rectangle(20.1, 5.1, 20.2, 5.2)])
    assert route("--from", "from.gpkg", "--to", "speck.gpkg")["cost"] == 100


def test_points_in_another_crs():
    write_raster("cost.tif", np.ones((5, 20)))
    to_degrees = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
    start, end = (to_degrees(*centre(x, 2)) for x in (1, 18))
    given = ["--from", "{},{}".format(*start), "--to", "{},{}".format(*end)]
    assert route(*given, "--points-crs", "EPSG:4326")["cost"] == 170
    assert "probably degrees" in refusal("dijkstra", *given, status=1)
    given[1] = "{1},{0}".format(*start)
    assert "Latitude and longitude are probably swapped" in refusal(
        "dijkstra", *given, "--points-crs", "EPSG:4326", status=1)


@pytest.mark.parametrize("tool", ["dijkstra", "bfs", "anneal"])
def test_bad_ends_and_cells_are_refused_with_a_remedy(tool):
    write_raster("cost.tif", [[1, 1, X, 1, 1]])
    message = refusal(tool, *ends((0, 0), (9, 0)), status=1)
    assert "--to" in message and "outside the raster" in message and "--snap" in message
    message = refusal(tool, *ends((2, 0), (0, 0)), status=1)
    assert "--from" in message and "impassable" in message and "--snap" in message
    assert "barriers" in refusal(tool, *ends((0, 0), (4, 0)), status=3)
    write_raster("cost.tif", [[1, 1, 1, 1, -5]])
    message = refusal(tool, *ends((0, 0), (1, 0)), status=1)
    assert "cost.tif" in message and "column 4, row 0" in message and "--nodata -5" in message
    assert routes(tool, *ends((0, 0), (1, 0)), "--nodata", -5)[0]["cost"] == 10
    for point in ("1,2,3", "nan,5", "5"):
        assert "X,Y" in refusal(tool, "--from", point, "--to", at(0, 0), status=2)


def test_snap_takes_the_nearest_open_cell():
    write_raster("cost.tif", [[1, X, X, X, X, 1, 1, 1]])
    assert route(*ends((3, 0), (9, 0)), "--snap", 20)["points"] == [centre(x, 0) for x in (5, 6, 7)]
    assert "within 19 m" in refusal("dijkstra", *ends((3, 0), (7, 0)), "--snap", 19, status=1)


def test_no_route_names_the_cause_and_the_end_that_is_shut_in():
    costs = np.ones((90, 90))
    costs[70:75, 70:75] = X
    costs[72, 72] = 1
    write_raster("cost.tif", costs)
    assert "barriers shut in the end" in refusal("dijkstra", *ends((0, 0), (72, 72)), status=3)
    assert "barriers shut in the start" in refusal("dijkstra", *ends((72, 72), (0, 0)), status=3)
    write_layer("split.gpkg", [rectangle(0, 0, 3, 3), rectangle(5, 0, 60, 60)])
    assert "corridor, which shuts in the start" in refusal(
        "dijkstra", *ends((0, 0), (9, 9)), "--corridor", "split.gpkg", status=3)
    assert "--max-cost" in refusal("dijkstra", *ends((0, 0), (9, 0)), "--max-cost", 89, status=3)
    assert route(*ends((0, 0), (9, 0)), "--max-cost", 90)["cost"] == 90


def test_via_points_and_areas():
    write_raster("cost.tif", np.ones((30, 41)))
    found = route(*ends((0, 0), (40, 0)), "--via", at(20, 20))
    assert found["cost"] == pytest.approx(40 * DIAGONAL)
    assert found["stretch"] == pytest.approx(math.sqrt(2))
    write_layer("gate.gpkg", [rectangle(0, 10, 41, 12)])
    assert route(*ends((0, 0), (40, 0)), "--via", "gate.gpkg")["cost"] == pytest.approx(
        20 * DIAGONAL + 200)


def test_accumulated_and_allocation_on_even_ground():
    write_raster("cost.tif", np.full((300, 280), 2))
    sources = [(10, 20), (250, 270)]
    write_layer("from.gpkg", ["POINT ({} {})".format(*centre(*cell)) for cell in sources])
    run("dijkstra", "cost.tif", "--from", "from.gpkg", "--max-cost", 4001,
        "--accumulated", "total.tif", "--allocation", "source.tif")
    y, x = np.indices((300, 280))
    spans = [np.sort([abs(x - column), abs(y - row)], axis=0) for column, row in sources]
    octile = np.array([2 * (DIAGONAL * short + 10 * (long - short)) for short, long in spans])
    reached = octile.min(axis=0) <= 4001
    np.testing.assert_allclose(read_raster("total.tif"), np.where(reached, octile.min(axis=0), X))
    clear = abs(octile[0] - octile[1]) > 1e-6
    assert (read_raster("source.tif") == np.where(reached, 1 + octile.argmin(axis=0), X))[
        clear].all()


@pytest.mark.parametrize("neighbours, cells", [(4, 41), (8, 31)])
def test_bfs_is_blind_to_cost(neighbours, cells):
    patchy(1, lakes=False)
    [found] = routes("bfs", *ends((5, 5), (35, 15)), "--neighbours", neighbours)
    assert (found["cells"], found["method"], found["stretch"]) == (cells, "bfs", None)
    assert abs(steps_of(found)).sum() == 40


def test_bfs_goes_round_a_wall_inside_the_corridor():
    costs = np.ones((21, 11))
    costs[3:15, 5] = X
    write_raster("cost.tif", costs)
    write_layer("south.gpkg", [rectangle(0, 4, 11, 21)])
    assert routes("bfs", *ends((0, 5), (10, 5)), "--neighbours", 4)[0]["cells"] == 17
    assert routes("bfs", *ends((0, 5), (10, 5)), "--neighbours", 4,
                  "--corridor", "south.gpkg")[0]["cells"] == 31


def test_steps_can_be_piped():
    patchy(2)
    expected = route(*ends((2, 2), (140, 90)))
    with open("cost.tif", "rb") as raster:
        piped = subprocess.run(command("dijkstra", "-", *ends((2, 2), (140, 90)), "-o", "-"),
                               stdin=raster, stdout=subprocess.PIPE, check=True).stdout
    run("buffer", "-", "--width", 50, "-o", "strip.gpkg", input=piped, text=False)
    assert read_layer("strip.gpkg")[0]["geometry"].Contains(expected["geometry"])


def test_a_named_pipe_is_refused_and_not_waited_for():
    patchy(2)
    os.mkfifo("pipe")
    for inputs in (["pipe"], ["cost.tif", "--corridor", "pipe"]):
        refused = run("dijkstra", *inputs, *ends((2, 2), (140, 90)), "-o", "out.gpkg", status=1,
                      timeout=60)
        assert "pipe is a pipe" in refused.stderr


def test_a_scratch_file_gives_the_same_route_and_leaves_nothing(tmp_path, monkeypatch):
    patchy(3, 1500, 1200)
    expected = without_geometry([route(*ends((2, 2), (1490, 1190)))])
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    (tmp_path / "scratch").mkdir()
    assert without_geometry([route(*ends((2, 2), (1490, 1190)), "--memory", "1M")]) == expected
    assert not list((tmp_path / "scratch").iterdir())


def test_a_memory_limit_that_was_passed_is_reported():
    patchy(3)
    words = "cost.tif", *ends((2, 2), (140, 90)), "--overwrite", "-o", "route.gpkg"
    assert "which is over --memory" in run("dijkstra", *words, "--memory", "1M").stderr
    assert "--memory" not in run("dijkstra", *words, "--memory", "8G").stderr


def test_a_long_route_over_recycled_blocks():
    costs = np.ones((3001, 3000))
    costs[1::2] = X
    costs[1::4, -1] = costs[3::4, 0] = 1
    write_raster("cost.tif", costs, options=["TILED=YES"])
    found = route(*ends((0, 0), (2999, 3000)), "--corners", "both")
    assert (found["cost"], found["cells"]) == (10 * (1501 * 3001 - 2), 1501 * 3001 - 1)
    assert len(found["points"]) == 2 * 1501


def test_the_far_corner_of_a_raster_of_over_two_billion_cells():
    side = 50000
    raster = gdal.GetDriverByName("GTiff").Create(
        "cost.tif", side, side, 1, gdal.GDT_Float32, ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES"])
    raster.SetGeoTransform((500000, 10, 0, 2200000, 0, -10))
    raster.GetRasterBand(1).SetNoDataValue(0)
    raster.GetRasterBand(1).WriteArray(np.full((600, 600), 3), side - 600, side - 600)
    raster = None
    found = route(*ends((side - 600, side - 600), (side - 1, side - 1)))
    assert found["cost"] == pytest.approx(599 * 3 * DIAGONAL)
    assert found["points"][-1] == centre(side - 1, side - 1)
