"""What one tool writes, the next takes: sets, cost corridors, shards and limits on the ground."""
import json

import numpy as np
import pytest
from osgeo import gdal
from routes import ends, patchy, refusal, route, routes
from support import NORTH, WEST, centre, line_wkt, read_raster, run, write_layer, write_raster

ENDS = ends((3, 4), (146, 95))
CLASSIC = ("dijkstra", "--alternatives", 4)
GUIDED = ("anneal", "--routes", 4, "--effort", 0.1)


def figures(*arguments):
    return json.loads(run("stats", "cost.tif", *arguments, "--format", "json").stdout)


@pytest.mark.parametrize("method", [CLASSIC, GUIDED])
def test_a_set_is_numbered_and_capped_by_its_objective(method):
    patchy(3)
    options = (*method, *ENDS, "--separation", 40, "--bend-cost", 30)
    said = run(options[0], "cost.tif", *options[1:], "-o", "set.gpkg").stderr
    found = routes(*options)
    objectives = [one["objective"] for one in found]
    extras = [objective / objectives[0] - 1 for objective in objectives]
    assert len(found) == 4 and objectives == sorted(objectives)
    assert [one["extra"] for one in found] == pytest.approx(extras)
    assert [row["extra"] for row in figures("set.gpkg")["routes"]] == pytest.approx(extras)
    table = run("stats", "cost.tif", "set.gpkg", "--html", "report.html").stdout
    for shown in said, table, open("report.html").read():
        assert f"{100 * extras[3]:+.2f}%" in shown

    assert len(routes(*options, "--max-stretch", 1.0001 + extras[3])) == 4
    assert len(routes(*options, "--max-stretch", 1 + (extras[2] + extras[3]) / 2)) == 3
    if method == CLASSIC:
        assert len(routes(*options, "--max-cost", f"{objectives[2]:.12g}")) == 3


@pytest.mark.parametrize("method", [CLASSIC, (*CLASSIC, "--method", "gateway"), GUIDED])
def test_alternatives_between_two_coasts_cost_the_same_and_go_on_to_the_next_tool(method):
    write_raster("cost.tif", np.ones((100, 100)))
    for name, column in ("west.gpkg", 0), ("east.gpkg", 99):
        write_layer(name, [line_wkt([centre(column, 0), centre(column, 99)])])
    found = routes(*method, "--from", "west.gpkg", "--to", "east.gpkg", "--separation", 150)
    assert [one["cost"] for one in found] == pytest.approx([990] * 4)

    run("buffer", "routes.gpkg", "--cost", "cost.tif", "--within", "0%", "-o", "near.gpkg")
    again = routes(*GUIDED, "--initial", "routes.gpkg", "--corridor", "near.gpkg",
                   "--separation", 150, output="again.gpkg")
    assert [one["cost"] for one in again] == pytest.approx([990] * 4)


@pytest.mark.parametrize("output", ["r.gpkg", "r.geojson", "r.shp", "r.csv"])
def test_the_separation_reaches_the_report(output):
    patchy(4)
    run("dijkstra", "cost.tif", *ENDS, "--alternatives", 2, "--separation", 40, "-o", output)
    assert figures(output)["overlaps"][0]["separation_m"] == 40


@pytest.mark.parametrize("corners, cells", [("none", 9), ("one", 17), ("both", 25)])
def test_a_cost_corridor_has_the_corner_cells_that_its_route_needs(corners, cells):
    write_raster("cost.tif", 100 - 99 * np.eye(9))
    options = (*ends((0, 0), (8, 8)), "--corners", corners)
    run("buffer", "--cost", "cost.tif", *options, "--within", "5%", "-o", "near.tif")
    assert read_raster("near.tif").sum() == cells
    assert route(*options, "--corridor", "near.tif")["cost"] == pytest.approx(80 * 2**0.5)


def test_a_cost_corridor_holds_the_route_that_it_was_made_from():
    patchy(5)
    route(*ENDS, "--straighten", "--neighbours", 32)
    run("buffer", "routes.gpkg", "--cost", "cost.tif", "--within", "0%", "-o", "near.gpkg")
    assert figures("routes.gpkg", "--corridor", "near.gpkg")["routes"][0]["feasible"]


def test_shards_match_by_meaning_and_by_content():
    costs = patchy(4)
    options = (*ENDS, "--effort", 0.05)
    made = routes("anneal", *options, "--separation", 40, "--max-stretch", "50%", "--shard", "1/1",
                  output="shard.gpkg")
    gdal.Translate("copy.tif", "cost.tif", outputType=gdal.GDT_Float64,
                   creationOptions=["TILED=YES"])
    merge = (*options, "--max-stretch", 1.5, "--seed", 1, "--merge", "shard.gpkg")
    merged = routes("anneal", *merge, "--separation", "0.04km", raster="copy.tif")
    assert merged[0]["cost"] == made[0]["cost"]
    assert "other options" in refusal("anneal", *merge, "--separation", 41, status=1)

    costs[99, 0] += 1  # far from every route
    write_raster("cost.tif", costs)
    assert "other costs" in refusal("anneal", *merge, "--separation", 40, status=1)


def test_grade_is_measured_on_the_cells_of_a_finer_dem():
    write_raster("cost.tif", np.ones((1, 10)), transform=(WEST, 30, 0, NORTH, 0, -30))
    heights = np.zeros((3, 30))
    heights[:, 12] = 2  # between the centres of two cells of the costs
    write_raster("dem.tif", heights)
    options = ("--dem", "dem.tif", "--max-grade")
    between = ends((1, 1), (28, 1))
    said = run("dijkstra", "cost.tif", *between, *options, 8, "-o", "r.gpkg").stderr
    assert "warning: route 1 has a grade of 20% on the DEM's own cells" in said
    said = run("dijkstra", "cost.tif", *between, *options, 18.5, "-o", "s.gpkg").stderr
    assert "warning" not in said
    [row] = figures("r.gpkg", *options, 8)["routes"]
    assert (row["steepest_grade_pct"], row["steepest_dem_grade_pct"]) == pytest.approx((0, 20))


def test_rasters_are_written_with_deflate():
    write_raster("dem.tif", np.ones((5, 5)))
    run("costraster", "--dem", "dem.tif", "-o", "cost.tif")
    assert gdal.Open("cost.tif").GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "DEFLATE"


def test_a_cost_corridor_holds_a_route_of_a_stricter_corner_rule():
    patchy(5)
    best = route(*ENDS, "--corners", "both", "--neighbours", 16)
    run("buffer", "routes.gpkg", "--cost", "cost.tif", "--within", 0, "-o", "near.tif")
    inside = route(*ENDS, "--corners", "both", "--neighbours", 16, "--corridor", "near.tif")
    assert inside["cost"] == pytest.approx(best["cost"])


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_cap_keeps_every_alternative_that_is_within_it(seed):
    patchy(seed)
    options = ("dijkstra", "--alternatives", 6, *ENDS, "--separation", 60)
    costs = [one["cost"] for one in routes(*options)]
    for count in range(2, 6):
        capped = routes(*options, "--max-cost", costs[count - 1])
        assert [one["cost"] for one in capped] == costs[:count]
