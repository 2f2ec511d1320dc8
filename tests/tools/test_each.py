"""A route for each place, the ids of places, and places that are rasters."""
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle
from routes import ends, patchy, refusal, route, routes, without_geometry
from shapely.geometry import Point
from support import NORTH, WEST, at, centre, read_layer, read_raster, run, write_layer, write_raster

WELLS = {"W-1": Point(centre(4, 50)).wkt, "W-2": rectangle(20, 5, 26, 9),
         "7": Point(centre(60, 90)).wkt}
PLANTS = {"North": Point(centre(140, 8)).wkt, "South": rectangle(130, 80, 140, 95)}
LAYERS = "--from", "wells.gpkg", "--to", "plants.gpkg", "--id-field", "name"


@pytest.fixture(autouse=True)
def layers():
    write_raster("cost.tif", patchy(3, lakes=False))
    write_raster("dem.tif", np.indices((100, 150))[1])
    Path("grades.csv").write_text("grade,factor\n-50,0.2\n50,3\n")
    for path, shapes in ("wells.gpkg", WELLS), ("plants.gpkg", PLANTS):
        write_layer(path, [(shape, {"name": name}) for name, shape in shapes.items()])
        for name, shape in shapes.items():
            write_layer(f"{name}.gpkg", [(shape, {"name": name})])


@pytest.mark.parametrize("options", [(), ("--dem", "dem.tif", "--grade-table", "grades.csv"),
                                     ("--straighten", "--effort", 0.1)])
@pytest.mark.parametrize("each, count", [("to", 2), ("from", 3), ("both", 6)])
def test_each_equals_single_runs(each, count, options):
    found = routes("dijkstra", *LAYERS, "--each", each, *options)
    assert len({(one["from_id"], one["to_id"]) for one in found}) == count == len(found)
    for one in found:
        single = route("--from", "wells.gpkg" if each == "to" else f"{one['from_id']}.gpkg",
                       "--to", "plants.gpkg" if each == "from" else f"{one['to_id']}.gpkg",
                       "--id-field", "name", *options)
        assert [str(single[field]) for field in ("from_id", "to_id")] \
            == [one["from_id"], one["to_id"]]
        assert single.get("objective", single["cost"]) \
            == pytest.approx(one.get("objective", one["cost"]), rel=1e-12)


def test_shards_merge_into_the_whole():
    words = *LAYERS, "--each", "both"
    for number in (1, 2):
        assert len(routes("dijkstra", *words, "--shard", f"{number}/2",
                          output=f"s{number}.gpkg")) == 3
    assert without_geometry(routes("dijkstra", *words, "--merge", "s1.gpkg", "s2.gpkg")) \
        == without_geometry(routes("dijkstra", *words))


def test_one_layer_at_both_ends_and_a_feature_off_the_raster():
    write_layer("sites.gpkg", [Point(centre(*cell)).wkt for cell in ((3, 3), (50, 9), (900, 9))])
    done = run("dijkstra", "cost.tif", "--from", "sites.gpkg", "--to", "sites.gpkg", "--each",
               "both",
               "-o", "routes.gpkg", status=3)
    assert {(one["from_id"], one["to_id"]) for one in read_layer("routes.gpkg")} == {(1, 2), (2, 1)}
    assert "pair 1 to 3: its end has no open cell" in done.stderr and "4 of 6" in done.stderr


def test_every_tool_says_which_features_it_joined():
    for tool, options in ("dijkstra", ()), ("bfs", ()), ("anneal", ("--routes", 1)):
        (found,) = routes(tool, "--from", "wells.gpkg", "--to", at(58, 88), *options)
        assert (found["from_id"], found["to_id"]) == (3, 1)
    assert "from_id" not in route(*ends((1, 1), (9, 9)))


def test_allocation_takes_whole_ids_from_a_field():
    write_layer("depots.gpkg", [(Point(centre(x, 50)).wkt, {"code": code})
                                for x, code in ((1, 70), (148, 30))])
    run("dijkstra", "cost.tif", "--from", "depots.gpkg", "--id-field", "code", "--allocation",
        "a.tif")
    assert read_raster("a.tif")[50, [0, 149]].tolist() == [70, 30]
    assert "has the id W-1" in run("dijkstra", "cost.tif", "--from", "wells.gpkg", "--id-field",
                                   "name",
                                   "--allocation", "b.tif", status=1).stderr
    assert "--id-field" in refusal("dijkstra", *LAYERS[:5], "nome", status=1)


def test_a_raster_is_a_place_for_each_value():
    zones = np.zeros((500, 750))
    zones[251, 21], zones[25:45, 100:130], zones[400:] = 12, 40, -9
    write_raster("zones.tif", zones, nodata=-9, transform=(WEST, 2, 0, NORTH, 0, -2))
    found = routes("dijkstra", "--from", "zones.tif", "--to", "North.gpkg", "--each", "from")
    assert {one["from_id"]: one["cost"] for one in found} == pytest.approx(
        {value: route("--from", f"{name}.gpkg", "--to", "North.gpkg")["cost"]
         for value, name in ((12, "W-1"), (40, "W-2"))})
    run("network", "cost.tif", "--places", "zones.tif", "-o", "network.gpkg")
    assert {node["id"] for node in read_layer("network.gpkg", "nodes")} == {12, 40}
