"""The Python module: what it takes and gives, and how it behaves in a process."""
import gc
import inspect
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import weakref
from multiprocessing.pool import ThreadPool
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pytest
import rasterio
from interface import TOOLS, options_of
from module import TRANSFORM, as_in_a_file, corridor, layers_in, on_usual_grid
from osgeo import gdal
from pyproj import Transformer
from shapely.geometry import LineString, Point, box, shape
from support import BUILD, UTM, at, centre, read_raster, run, write_layer, write_raster

pytestmark = pytest.mark.filterwarnings("error::corridor.CorridorWarning")

WEST_END, EAST_END = centre(0, 1), centre(4, 1)
# Round a wall in the middle of three rows of 2, the way is two steps and two diagonals.
STRAIGHT, ROUND = 80, pytest.approx(2 * (20 + 20 * 2**0.5))
WALL = np.array([[False] * 5, [False, False, True, False, False], [False] * 5])


def twos(dtype=np.float32):
    return np.full((3, 5), 2, dtype)


def cost_across(cost, **keywords):
    return corridor.dijkstra(cost, WEST_END, EAST_END, **keywords).routes[0].cost


def rough(side, seed=1):
    return np.random.default_rng(seed).uniform(1, 9, (side, side)).astype(np.float32)


@pytest.mark.parametrize("tool", TOOLS)
def test_the_keywords_are_the_options(tool):
    names = {spellings[0][2:].replace("-", "_") for spellings in options_of(tool)}
    names = {{"from": "start", "to": "end"}.get(name, name) for name in names}
    function = getattr(corridor, tool)
    keywords = set(inspect.signature(function).parameters)
    assert names - keywords == {"help", "version", "completion"}
    assert keywords - names <= {"cost", "routes"}
    assert "--" not in function.__doc__
    assert [name for name in keywords if f"\n{name}\n    " not in function.__doc__] == []


def test_the_stubs_pass_a_right_call_and_refuse_a_wrong_one():
    Path("use.py").write_text("import corridor\n"
                              "found = corridor.anneal('c.tif', (1, 2), 'e.gpkg', max_turn=30)\n"
                              "print(found.routes[0].cost, found.array.shape)\n"
                              "corridor.dijkstra('c.tif', max_trun=30)\n"
                              "corridor.bfs('c.tif', neighbours=16)\n")
    checked = subprocess.run([sys.executable, "-m", "mypy", "--cache-dir=/dev/null", "use.py"],
                             env={**os.environ, "PYTHONPATH": str(BUILD / "python")},
                             capture_output=True, text=True, check=False)
    assert [line.split(":")[1] for line in checked.stdout.splitlines()
            if ": error:" in line] == ["4", "5"], checked.stdout


@pytest.mark.parametrize("dtype", "f2 f4 f8 >f4 >i4 i1 u1 i2 u2 i4 u4 i8 u8 longdouble".split())
def test_any_type_of_array_with_a_mask_or_nodata(dtype):
    assert cost_across(on_usual_grid(twos(dtype))) == STRAIGHT
    assert cost_across(on_usual_grid(np.ma.masked_array(twos(dtype), WALL))) == ROUND
    assert cost_across(on_usual_grid(np.where(WALL, 99, 2).astype(dtype), nodata=99)) == ROUND


def test_any_order_of_cells():
    cells = rough(40)
    ends = centre(1, 2), centre(17, 19)
    for view in (cells.T, cells[::-1], cells[:, ::-1], cells[::2, 1::2], cells[None],
                 np.broadcast_to(cells[0], (40, 40)), cells > 3):
        write_raster("copy.tif", np.ascontiguousarray(view))
        assert corridor.dijkstra(on_usual_grid(view), *ends).routes \
            == corridor.dijkstra("copy.tif", *ends).routes


def test_an_array_is_neither_copied_nor_changed_nor_kept():
    cells = np.where(WALL, np.nan, twos())
    cells.flags.writeable = False
    assert cost_across(on_usual_grid(cells)) == ROUND and np.isnan(cells[1, 2])
    cells = twos()
    result = corridor.dijkstra(on_usual_grid(cells), WEST_END, EAST_END)
    before = result.map_png()
    cells[WALL] = 50
    assert result.map_png() != before
    watched = weakref.ref(cells)
    routes = result.routes
    del cells, result
    assert watched() is None and routes[0].cost == STRAIGHT


def test_datasets_of_gdal_and_rasterio():
    write_raster("cost.tif", [np.full((3, 5), 9), np.where(WALL, -1, 1)], dtype="i2", nodata=-1)
    copy = gdal.Translate("", "cost.tif", format="MEM")
    copy.GetRasterBand(2).SetScale(0.5)
    copy.GetRasterBand(2).SetOffset(1.5)
    assert cost_across(copy, band=2) == ROUND
    gdal.Translate("scaled.tif", copy)
    with rasterio.open("scaled.tif") as dataset:
        assert cost_across(dataset, band=2) == ROUND
        with pytest.raises(corridor.UsageError, match="cost has 2 bands"):
            cost_across(dataset)
        raster = corridor.Raster(dataset.read(1, masked=True), dataset.transform, dataset.crs)
    assert raster.transform == TRANSFORM and cost_across(raster) == 9 * 40


def test_a_datasets_unit_of_height_counts():
    dem = gdal.Translate("", str(write_raster("dem.tif", np.full((3, 5), 1000))), format="MEM")
    dem.GetRasterBand(1).SetUnitType("ft")
    costs = corridor.costraster(dem=dem, base=0, elevation_base=0, elevation_weight=1).array
    assert costs[0, 0] == pytest.approx(304.8)


@pytest.mark.parametrize("make, error, message", [
    (twos, TypeError, r"corridor.Raster\(array, transform, crs\)"),
    (lambda: on_usual_grid(np.ones(5)), corridor.UsageError, r"shape \(5,\)"),
    (lambda: on_usual_grid(np.ones(
        (0, 5))), corridor.UsageError, "<cost>: the raster has no cells"),
    (lambda: on_usual_grid(-twos()), corridor.DataError, "<cost>: .* give nodata -2;"),
    (lambda: corridor.Raster(twos(), (10, 0, 5e5, 0, -10, 22e5), UTM), ValueError, "six numbers"),
    (lambda: corridor.Raster(twos(), (0, ) * 6, UTM), ValueError, "gives the cells no size"),
    (lambda: corridor.Raster(twos(), TRANSFORM, "EPSG:0"), ValueError, "not a coordinate system"),
    (lambda: "a --max-turn.tif", corridor.DataError, "^a --max-turn.tif: no such file"),
    (lambda: "-a.tif", corridor.DataError, "^-a.tif: no such file"),
])
def test_a_bad_raster_is_refused(make, error, message):
    with pytest.raises(error, match=message):
        cost_across(make())


@pytest.mark.parametrize("keywords, error, message", [
    ({"max_turn": 200}, corridor.UsageError, "^max_turn: '200' is not"),
    ({"max_trun": 20}, TypeError, "Did you mean max_turn?"),
    ({"min_radius": 50}, corridor.UsageError, "^min_radius applies only with straighten.$"),
    ({"straighten": "no"}, TypeError, "True or False"),
    ({"max_turn": True}, TypeError, "max_turn cannot be True"),
    ({"output": True}, TypeError, "the path of a file"),
    ({"max_cost": 1}, corridor.NoRouteError, "Raise max_cost,"),
    ({"via": (0, 0)}, corridor.DataError, "^via 0,0 is outside .* give points_crs"),
    ({"via": Point(centre(9, 1)).buffer(1)}, corridor.DataError, "^<via> has no feature inside"),
    ({"corridor": box(*centre(-1, 3), *centre(0.2, -1)) | box(*centre(3.8, 3), *centre(5, -1))
      }, corridor.NoRouteError, "the (start|end) at "),
    ({"settings": {"neighbours": 16}}, TypeError, "the path of a file"),
    ({"start": WEST_END}, TypeError, "start twice"),
])
def test_a_message_names_the_keyword(keywords, error, message):
    with pytest.raises(error, match=message):
        cost_across(on_usual_grid(twos()), **keywords)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(corridor.CorridorWarning, match="raise max_overlap") as heard:
        corridor.anneal(on_usual_grid(twos()), WEST_END, EAST_END, routes=9)
    assert [one.filename for one in heard] == [__file__]


def test_every_kind_of_place():
    cost = on_usual_grid(twos())
    in_degrees = Transformer.from_crs(UTM, 4326, always_xy=True).transform(*EAST_END)
    frame = geopandas.GeoDataFrame({"name": ["far", "near"]}, [7, 9], crs=UTM,
                                   geometry=[Point(centre(4, 0)), Point(EAST_END)])
    write_layer("end.gpkg", [Point(EAST_END).wkt])
    for end in (list(EAST_END), np.array(EAST_END), at(4, 1), Path("end.gpkg"), Point(EAST_END),
                LineString([centre(4, 0), centre(4, 2)]), Point(EAST_END).buffer(2), frame,
                frame.to_crs(4326), frame.geometry, json.loads(frame.to_json()),
                [centre(4, 0), EAST_END], {"x": EAST_END[0], "y": EAST_END[1]},
                geopandas.GeoSeries([Point(in_degrees)], crs=4326),
                on_usual_grid(np.tile(np.arange(5) == 4, (3, 1)))):
        assert corridor.dijkstra(cost, WEST_END, end).routes[0].cost == STRAIGHT, end
    assert corridor.dijkstra(cost, WEST_END, frame).routes[0].to_id == 2
    assert corridor.dijkstra(cost, WEST_END, frame.set_index("name"),
                             id_field="name").routes[0].to_id == "near"
    assert corridor.dijkstra(cost, from_=WEST_END, to=frame,
                             id_field="name").routes[0].to_id == "near"
    assert cost_across(cost, via=centre(2, 0)) == cost_across(cost, via=[centre(2, 0)]) == ROUND
    assert cost_across(cost, via=[Point(centre(3, 1)), centre(1, 1)]) == 2 * (30 + 20 + 30)
    assert cost_across(cost, corridor=box(*centre(-1, 3), *centre(5, -1)).difference(
        Point(centre(2, 1)).buffer(3))) == ROUND


def test_tables_and_the_data_that_they_name():
    grid = on_usual_grid(twos())
    write_raster("cover.tif", WALL, dtype="u1")
    rule = {"source": "cover.tif", "values": 1, "penalty": 1.125}
    for rules in (rule, [rule], {name: [value]
                                 for name, value in rule.items()},
                  pandas.DataFrame([{**rule, "buffer": np.nan,
                                     "values": range(1, 3)}]).set_index("source"),
                  {**rule, "source": on_usual_grid(WALL), "values": [1, 7],
                   "name": '=a,"b"'}, {"source": Point(centre(2, 1)).buffer(3), "penalty": 1.125}):
        np.testing.assert_array_equal(corridor.costraster(like=grid, rules=rules).array,
                                      np.where(WALL, 2.125, 1))
    with pytest.raises(corridor.DataError, match="^<rules>, row 3"):
        corridor.costraster(like=grid, rules=[rule, {**rule, "penalty": "dear"}])
    forbidden = corridor.costraster(like=grid, base=2, rules={**rule, "penalty": "forbidden"})
    np.testing.assert_array_equal(forbidden.array.mask, WALL)
    assert cost_across(forbidden) == ROUND


def test_an_empty_frame_keeps_its_columns_and_a_rule_its_name():
    ponds = geopandas.GeoDataFrame({"cat": [1]}, geometry=[Point(centre(2, 1)).buffer(3)], crs=UTM)
    rules = [{"source": ponds, "penalty": 1},
             {"source": ponds[:0], "where": "cat = 1", "penalty": "@cat"}]
    with pytest.warns(corridor.CorridorWarning, match="'<source 2> .*touched no cell"):
        assert corridor.costraster(like=on_usual_grid(twos()), rules=rules).array.max() == 2


def test_the_tables_of_stats_can_be_written(found):
    study = corridor.stats("cost.tif", found, bends=True, html="r.html")
    study.write("overlaps.out", "overlaps", format="csv")
    assert len(pandas.read_csv("overlaps.out")) == len(study.overlaps) == 3
    assert "vsimem" not in Path("r.html").read_text()


def test_a_cost_surface_is_not_changed_by_its_inputs_later():
    heights = np.full((3, 5), 10.0)
    surface = corridor.costraster(dem=on_usual_grid(heights), elevation_base=0, elevation_weight=1)
    heights += 5
    surface.write("cost.tif")
    assert (surface.array == 11).all() and (read_raster("cost.tif") == 11).all()
    assert gdal.Open("cost.tif").GetMetadata()["CORRIDOR_DEM"] == "<dem>"


def test_a_surface_brings_its_crossing_lines_and_its_recipe():
    river = geopandas.GeoSeries([LineString([centre(2.2, -1), centre(2.2, 3)])], crs=UTM)
    rules = [{"name": "river", "source": river, "crossing_cost": 500}]
    surface = corridor.costraster(like=on_usual_grid(twos()), base=2, scale="open", rules=rules)
    for cost in (surface, surface.raster().with_array(twos())):
        with pytest.warns(corridor.CorridorWarning, match="Give crossing_lines"):
            assert cost_across(cost) == STRAIGHT
    for lines in (surface, surface.crossing_lines):
        found = corridor.dijkstra(surface, WEST_END, EAST_END, crossing_lines=lines)
        assert found.routes[0].objective == STRAIGHT + 500
    study = corridor.stats(surface, found, crossing_lines=surface, rules=rules)
    assert [(one.rule, one.chainage_m) for one in study.crossings] == [("river", pytest.approx(22))]
    assert study.routes[0].feasible is True


def test_cost_distance_and_allocation_come_as_arrays():
    cells = np.where(WALL, np.inf, twos())
    write_raster("cost.tif", cells)
    write_layer("from.gpkg", [Point(WEST_END).wkt, Point(EAST_END).wkt])
    run("dijkstra", "cost.tif", "--from", "from.gpkg", "--accumulated", "a.tif", "--allocation",
        "b.tif")
    found = corridor.dijkstra(on_usual_grid(cells), [WEST_END, EAST_END], accumulated=True,
                              allocation=True)
    found.write("c.tif", "allocation")
    assert list(found.accumulated[1].filled(-1)) == [0, 20, -1, 20, 0]
    assert found.transform == TRANSFORM and "32614" in found.crs
    for array, path in ((found.accumulated, "a.tif"), (found.allocation, "b.tif"),
                        (found.allocation, "c.tif")):
        np.testing.assert_array_equal(array.astype(float).filled(np.inf), read_raster(path))
    both = corridor.dijkstra("cost.tif", WEST_END, EAST_END, accumulated=True)
    with pytest.raises(corridor.UsageError, match="Give a part: accumulated"):
        both.write("d.tif")
    assert both.accumulated[1, 4] == both.routes[0].cost == ROUND


@pytest.fixture
def found():
    write_raster("cost.tif", rough(60))
    return corridor.anneal("cost.tif", centre(2, 3), centre(57, 55), straighten=True, max_turn=30,
                           routes=3, effort=0.1, bend_cost={10: 20, 30: 50})


def test_geopandas_takes_the_routes(found):
    for features in (found, found.routes, list(found.routes)):
        frame = geopandas.GeoDataFrame.from_features(features, found.crs)
        assert list(frame.route_id) == [1, 2, 3] and frame.crs == UTM
        assert list(frame.length) == pytest.approx([route.length_m for route in found.routes])
    assert shape(found.routes[1].geometry).equals(frame.geometry[1])
    assert len(pandas.DataFrame(found.trace)) == len(found.trace) > 0
    assert pickle.loads(pickle.dumps(found.routes)) == found.routes


def test_the_design_travels_through_a_frame_and_a_single_route(found):
    frame = geopandas.GeoDataFrame.from_features(found, found.crs)
    for routes in (found, frame, found.routes[:1], found.routes[0]):
        assert corridor.stats("cost.tif", routes, no_stretch=True).routes[0].objective \
            == pytest.approx(found.routes[0].objective)
    assert len(corridor.stats("cost.tif", found, found.routes[0]).routes) == 4


@pytest.mark.parametrize("name", ["r.gpkg", "r.geojson", "r.kml", "r.dxf", "r.xml"])
def test_a_result_is_written_in_any_format(found, name):
    found.write(Path(name))
    figures = json.loads(run("stats", "cost.tif", name, "--format", "json").stdout)
    assert [route["objective"] for route in figures["routes"]] \
        == pytest.approx([route.objective for route in found.routes], rel=1e-4)


def test_writing_loses_nothing(found):
    found.write("bends.gpkg", "bends")
    assert layers_in("bends.gpkg") == {"bends": as_in_a_file(found.bends)}
    with pytest.raises(corridor.DataError, match="already exists. Give overwrite to"):
        found.write("bends.gpkg")
    found.write("bends.gpkg", update=True)
    assert set(layers_in("bends.gpkg")) == {"bends", "routes"}
    with pytest.raises(corridor.DataError, match="is also an input"):
        corridor.buffer("bends.gpkg", width=10).write("bends.gpkg", overwrite=True)
    with pytest.raises(corridor.UsageError, match="no part 'towers'. It has output, bends, trace"):
        found.write("towers.gpkg", "towers")


def test_every_kind_of_result_has_a_map(found):
    ends = centre(2, 3), centre(57, 55)
    results = [
        found, corridor.stats("cost.tif", found), corridor.costraster(dem="cost.tif"),
        corridor.buffer(found, width=50), corridor.buffer(found, cost="cost.tif", within="90%"),
        corridor.dijkstra("cost.tif", ends[0], accumulated=True), corridor.bfs("cost.tif", *ends),
        corridor.network("cost.tif", [*ends, centre(50, 3)])
    ]
    pictures = {result._repr_png_()[0] for result in results}
    assert len(pictures) >= len(results) - 1  # the first two show the same
    assert all(picture.startswith(b"\x89PNG") for picture in pictures)


def test_the_rest_of_some_pairs_is_the_result():
    cells = np.where(np.arange(5) == 2, np.inf, twos())
    pairs = [dict(zip(("id", "from_x", "from_y", "to_x", "to_y"), (name, *WEST_END, *end)))
             for name, end in (("near", centre(1, 1)), ("far", EAST_END))]
    with pytest.warns(corridor.CorridorWarning, match="pair far"):
        result = corridor.dijkstra(on_usual_grid(cells), pairs=pairs)
    assert [route.pair_id for route in result.routes] == ["near"] and len(result.failures) == 1
    with pytest.warns(corridor.CorridorWarning), pytest.raises(corridor.NoRouteError):
        corridor.dijkstra(on_usual_grid(cells), pairs=pairs[1:])


def test_shards_merge():
    write_raster("cost.tif", rough(30))
    job = {"start": centre(1, 1), "end": centre(28, 27), "routes": 2, "effort": 0.1}
    for number in (1, 2):
        corridor.anneal("cost.tif", **job, shard=(number, 2), output=f"{number}.gpkg")
    assert corridor.anneal("cost.tif", **job, merge=["1.gpkg", "2.gpkg"]).routes \
        == corridor.anneal("cost.tif", **job).routes


def test_a_keyword_outranks_the_settings_and_config_does_not_last():
    Path("job.ini").write_text(f"from = {at(0, 1)}\nto = {at(4, 1)}\nstraighten = yes\n")
    cost = on_usual_grid(twos())
    assert "bend_cost" in corridor.dijkstra(cost, settings="job.ini").routes[0]
    assert "bend_cost" not in corridor.dijkstra(cost, settings="job.ini", straighten=False,
                                                config={"SOME_KEY": "YES"}).routes[0]
    assert gdal.GetConfigOption("SOME_KEY") is None
    Path("via.ini").write_text(f"via = {at(2, 0)}\n")
    assert [cost_across(cost, settings="via.ini", via=via)
            for via in (None, [])] == [ROUND, STRAIGHT]


def endless(**keywords):
    """It would take hours."""
    return corridor.anneal(on_usual_grid(rough(200)), centre(1, 1), centre(198, 198), effort=3000,
                           **keywords)


def test_progress_is_told_on_the_callers_thread_and_can_stop_the_work():
    def refuse(stage, share):
        assert threading.current_thread() is threading.main_thread() and 0 <= share <= 1
        raise LookupError(stage)

    with pytest.raises(LookupError):
        endless(progress=refuse, output="routes.gpkg")
    assert os.listdir() == []


def test_ctrl_c_from_a_thread_that_needs_the_lock_stops_the_work():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        endless()
    busy = time.process_time()
    time.sleep(0.2)
    assert time.process_time() - busy < 0.1
    assert cost_across(on_usual_grid(twos())) == STRAIGHT


def cost_of_seed(seed):
    return corridor.dijkstra(on_usual_grid(rough(50, seed)), centre(0, 0),
                             centre(49, 49)).routes[0].cost


def test_threads_and_forked_processes_give_the_same():
    alone = list(map(cost_of_seed, range(12)))
    for make in (multiprocessing.get_context("fork").Pool, ThreadPool):
        with make(4) as pool:
            assert pool.map_async(cost_of_seed, range(12)).get(120) == alone


def test_a_thousand_calls_do_not_grow_the_process():
    def megabytes_after(calls):
        for seed in range(calls):
            raster = on_usual_grid(cells + seed % 7)
            assert corridor.dijkstra(raster, centre(0, 0), Point(centre(199, 199)).buffer(1)).routes
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, len(os.listdir("/proc/self/fd"))

    cells = rough(200)
    (before, files), (after, files_later) = megabytes_after(100), megabytes_after(1000)
    assert after - before < 10  # an array a call would be 160
    assert files_later <= files + 2  # a further worker opens PROJ's database
