"""Ends and via places of every kind: the optimum among them, snapping, and what is left out."""
import numpy as np
import pytest
from osgeo import gdal, ogr
from routes import ends, refusal, route, routes
from support import at, centre, line_wkt, read_raster, run, write_layer, write_raster

X = np.inf


def points(path, *cells):
    return write_layer(path, ["POINT ({} {})".format(*centre(*cell)) for cell in cells])


def side_lane(round_it):
    ground = np.full((11, 21), round_it)
    ground[10, :] = ground[:, 10] = 1
    write_raster("cost.tif", ground)
    return ends((0, 10), (20, 10))


@pytest.mark.parametrize("round_it", [100.0, X])
@pytest.mark.parametrize("options", [(), ("--bend-cost", 0.1), ("--min-leg", 10)])
def test_a_route_doubles_back_from_the_better_cell_of_a_via_place(round_it, options):
    found = route(*side_lane(round_it), "--via", points("via.gpkg", (10, 1), (10, 2)), *options)
    assert found["cost"] == pytest.approx(2 * (90 + 70) + 20 * 2**0.5)


def test_a_route_goes_deeper_into_a_via_area_to_make_its_leg():
    via = write_layer("via.gpkg", [line_wkt([centre(10, 8), centre(10, 1)])])
    found = route(*side_lane(X), "--via", via, "--min-leg", 50)
    assert found["cost"] == pytest.approx(300)


def test_the_via_cell_that_is_cut_off_is_not_blamed():
    ground = np.ones((9, 9))
    ground[:, 4] = X
    write_raster("cost.tif", ground)
    message = refusal("dijkstra", *ends((0, 0), (8, 8)), "--via",
                      points("via.gpkg", (2, 2), (6, 6)), status=3)
    assert "barriers" in message and "via" not in message


def test_features_that_cannot_be_used_are_named():
    ground = np.ones((50, 50))
    ground[9, 40] = X
    write_raster("cost.tif", ground)
    points("starts.gpkg", (10, 47), (40, 9), (-500, 4), (2, 4))
    said = run("dijkstra", "cost.tif", "--from", "starts.gpkg", "--accumulated", "a.tif").stderr
    assert "feature 2 is on impassable ground" in said and "feature 3 is off the raster" in said

    said = run("bfs", "cost.tif", "--from", at(41, 9), "--to", "starts.gpkg", "--snap", 50,
               "-o", "b.gpkg").stderr
    assert "feature 2 is snapped 10 m" in said and "feature 3 is off the raster" in said


def pond_and_sea():
    ground = np.ones((50, 50))
    ground[:, :20], ground[25, 12] = X, 1
    write_raster("cost.tif", ground)


@pytest.mark.parametrize("tool", ["dijkstra", "bfs", "anneal"])
def test_snapping_prefers_ground_that_leads_to_the_other_end(tool):
    pond_and_sea()
    assert routes(tool, *ends((14, 25), (49, 25)), "--snap", 200)[0]["cost"] == pytest.approx(290)
    assert routes(tool, *ends((49, 25), (14, 25)), "--snap", 200)[0]["cost"] == pytest.approx(290)
    assert routes(tool, *ends((18, 25), (12, 25)), "--snap", 200)[0]["cost"] == 0


def test_snapping_leads_somewhere_for_pairs_and_cost_distances(tmp_path):
    pond_and_sea()
    (tmp_path / "pairs.csv").write_text(f"from_x,from_y,to_x,to_y\n{at(14, 25)},{at(49, 25)}\n")
    assert route("--pairs", "pairs.csv", "--snap", 200)["cost"] == pytest.approx(290)
    run("dijkstra", "cost.tif", "--from", at(14, 25), "--snap", 200, "--accumulated", "a.tif")
    assert read_raster("a.tif")[25, 49] == pytest.approx(290)


def test_snapping_leaves_room_for_the_right_of_way():
    pond_and_sea()
    found = route(*ends((18, 5), (49, 5)), "--snap", 100, "--row-width", 45)
    assert found["points"][0] == centre(22, 5)


@pytest.mark.parametrize("first", [5_000_000_001, 2**60 + 1])
def test_large_ids_stay_whole(first):
    write_raster("cost.tif", np.ones((10, 10)))
    source = ogr.Open(str(points("starts.gpkg", (1, 1), (8, 8))), 1)
    source.ExecuteSQL(f"UPDATE layer SET fid = fid - 1 + {first}")
    del source
    run("dijkstra", "cost.tif", "--from", "starts.gpkg", "--allocation", "a.tif")
    cells = gdal.Open("a.tif").ReadAsArray()
    assert (int(cells[0, 0]), int(cells[9, 9])) == (first, first + 1)


@pytest.mark.parametrize("crs, half_width, half_height",
                         [("EPSG:4326", 180, 80), ("EPSG:3857", 20037508.34, 1e7)])
def test_the_short_way_across_the_edge_of_the_world_draws_a_warning(crs, half_width, half_height):
    write_raster("cost.tif", np.ones((40, 90)), crs=crs,
                 transform=(-half_width, half_width / 45, 0, half_height, 0, -half_height / 20))

    def said(tool, to):
        return run(tool, "cost.tif", "--from", "170,1", "--to", to, "--points-crs", "EPSG:4326",
                   "--overwrite", "-o", "r.gpkg").stderr

    assert "across its edge" in said("dijkstra", "-170,1")
    assert "across its edge" in said("bfs", "-30,1")
    assert "warning" not in said("dijkstra", "10,1")
