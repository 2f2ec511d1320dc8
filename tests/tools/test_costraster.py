"""The rules, the terrain terms and the grid of corridor-costraster."""
import csv
import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from costs import (SITES, blank_grid, block, cells, costraster, costs, make_site, places, rectangle,
                   refusal, touched, write_rules)
from support import (NORTH, ROOT, UTM, WEST, needs_data, read_raster, run, write_layer,
                     write_raster)

INF = np.inf


def strip(name, left, right, **fields):
    return write_layer(name, [(rectangle(left, 0, right, 10), fields)])


def metadata():
    return gdal.Open("cost.tif").GetMetadata()


def test_rules_apply_in_order_in_each_mode():
    rules = [{"source": strip("a.gpkg", 1, 7), "penalty": 3, "weight": 2},
             {"source": strip("b.gpkg", 2, 5), "penalty": 0.5, "mode": "Multiply"},
             {"source": strip("c.gpkg", 4, 8), "penalty": "Forbidden"},
             {"source": strip("d.gpkg", 6, 7), "penalty": 2, "mode": "set"},
             {"source": strip("e.gpkg", 3, 9), "penalty": 1, "mode": "add"},
             {"source": strip("f.gpkg", 7, 9), "penalty": 0, "mode": "multiply"}]
    assert costs(rules=rules)[0].tolist() == [1, 7, 3.5, 4.5, INF, INF, 3, INF, 0, 1]


def test_ten_forbids_but_a_sum_or_a_product_of_ten_does_not():
    rules = [{"source": strip("a.gpkg", 0, 1), "penalty": 10, "weight": 0.1},
             {"source": strip("b.gpkg", 1, 3), "penalty": 5, "weight": 2},
             {"source": strip("c.gpkg", 2, 4), "penalty": 9}]
    assert costs(rules=rules)[0, :5].tolist() == [INF, 11, 20, 10, 1]
    assert costs("--scale", "open", rules=rules)[0, 0] == 2


def test_the_open_scale_takes_any_number():
    rules = [{"source": strip("a.gpkg", 0, 2), "penalty": 5000},
             {"source": strip("b.gpkg", 1, 3), "penalty": -150}]
    assert re.search(r"row 2, column penalty: .*5000.*--scale open", refusal(rules=rules))
    values = costs("--scale=open", "--base=400", rules=rules)
    assert values[0, :4].tolist() == [5400, 5250, 250, 400]
    assert "(column 2, row 0) the negative cost -149" in refusal("--scale=open", rules=rules)


def test_a_cost_too_large_to_store_is_refused():
    rules = [{"source": strip("a.gpkg", 0, 2), "penalty": 1e30, "mode": "multiply"}] * 12
    assert "too large" in refusal("--scale=open", rules=rules)


def test_layer_options_follow_the_table():
    rules = [{"source": strip("a.gpkg", 0, 2), "penalty": 2, "mode": "set"}]
    write_layer("a=b.gpkg", [rectangle(1, 0, 3, 10)], name="first")
    write_layer("a=b.gpkg", [(rectangle(3, 0, 4, 10), {"toll": 4})], name="second")
    values = costs("--layer", "a=b.gpkg|layername=first=5",
                   "--layer", "a=b.gpkg|layername=second=@toll", rules=rules)
    assert values[0, :5].tolist() == [2, 7, 6, 5, 1]


def test_the_greatest_of_overlapping_fields_counts():
    write_layer("a.gpkg", [(rectangle(0, 0, 3, 10), {"Toll": "7"}),
                           (rectangle(2, 0, 5, 10), {"Toll": "2.5"}),
                           (rectangle(4, 0, 6, 10), {"Toll": "forbidden"}),
                           (rectangle(6, 0, 7, 10), {"Toll": "10"})])
    values = costs(rules=[{"source": "a.gpkg", "penalty": "@toll", "weight": 2}])
    assert values[0, :8].tolist() == [15, 15, 15, 6, INF, INF, INF, 1]


@pytest.mark.parametrize("rule, words", [
    ({"penalty": "@tol"}, "no field 'tol'.*It has: toll, gap"),
    ({"penalty": "@toll"}, "feature 1, field toll: .*--scale open"),
    ({"penalty": "@gap"}, "feature 2 has no gap.*IS NOT NULL"),
    ({"penalty": "high"}, "column penalty: 'high' is not a penalty"),
    ({"penalty": ""}, "column penalty: it is empty"),
    ({"penalty": -1}, "not from 0 to 10"),
    ({"weight": "nan"}, "column weight"),
    ({"buffer": "-5"}, "column buffer"),
    ({"mode": "replace"}, "column mode: 'replace' is not add, multiply or set"),
    ({"values": "1"}, "values is for rasters"),
    ({"source": "like.tif", "where": "a = 1"}, "where is for map layers"),
    ({"source": "like.tif", "penalty": "@toll"}, "Write @value"),
    ({"source": "like.tif", "penalty": "@value", "buffer": 5}, "cannot have a buffer"),
    ({"source": "like.tif", "values": "3-Jan"}, "column values: .*date"),
    ({"source": "like.tif", "buffer": "30km"}, "the limit for a raster is 2000"),
    ({"source": "absent.shp"}, "absent.shp: no such file"),
])
def test_a_faulty_rule_is_refused_with_its_row(rule, words):
    write_layer("a.gpkg", [(rectangle(0, 0, 3, 3), {"toll": 50, "gap": 1}),
                           (rectangle(4, 4, 6, 6), {"toll": 1, "gap": None})])
    message = refusal(rules=[{"source": "a.gpkg", "penalty": 1, **rule}])
    assert re.search("rules.csv, row 2.*" + words, message), message


@pytest.mark.parametrize("values, expected", [
    ("41-43", [2, 3, 4]), ("11, 90", [1, 5]), (">42", [4, 5]), ("<=11 nodata", [0, 1, 6]),
    ("", [1, 2, 3, 4, 5])])
def test_values_pick_classes(values, expected):
    write_raster("cover.tif", [[0, 11, 41, 42, 43, 90, 255]], dtype=np.uint8, nodata=255)
    picked = touched("cover.tif", "--like", "cover.tif", values=values)
    assert np.flatnonzero(picked).tolist() == expected


def test_a_raster_of_penalties_forbids_ground_that_it_does_not_know():
    write_raster("part.tif", [[0, 2.5, 10, -9]], nodata=-9)
    rule = {"source": "part.tif", "penalty": "@value"}
    assert "2 cells beyond part.tif" in costraster(*blank_grid(6, 1), rules=[rule]).stderr
    assert read_raster("cost.tif").tolist() == [[1, 3.5, INF, INF, INF, INF]]
    values = costs(*blank_grid(6, 1), rules=[{**rule, "values": ">=0"}])
    assert values.tolist() == [[1, 3.5, INF, 1, 1, 1]]
    write_raster("part.tif", [[0, 250]])
    assert re.search(r"\(column 1, row 0\).*--scale open", refusal(rules=[rule]))


def test_a_raster_buffer_is_measured_from_cell_edges_even_off_the_grid():
    marks = np.random.default_rng(1).random((50, 320)) < 0.002
    write_raster("marks.tif", marks, transform=(WEST - 100, 10, 0, NORTH + 300, 0, -30))
    y, x = np.indices((30, 300))
    expected = np.zeros((30, 300), bool)
    for row, column in np.argwhere(marks) - 10:
        expected |= np.hypot(np.maximum(abs(x - column) - 0.5, 0) * 10,
                             np.maximum(abs(y - row) - 0.5, 0) * 30) <= 82
    grid = blank_grid(300, 30, transform=(WEST, 10, 0, NORTH, 0, -30))
    assert (touched("marks.tif", *grid, buffer=82) == expected).all()


@pytest.mark.parametrize("arguments, expected, base, weight", [
    ([], [1, 1.25, 1.5, 2, INF], 100, 1 / 400),
    (["--max-elevation", 350], [1, 1.5, 2, INF, INF], 100, 1 / 200),
    (["--max-elevation", "1000ft"], [1, 1.5, 2, INF, INF], 100, 1 / 200),
    (["--elevation-base", 300], [1, 1, 1, 2, INF], 300, 1 / 200),
    (["--elevation-base", -500], [1.6, 1.7, 1.8, 2, INF], -500, 1 / 1000),
    (["--elevation-weight", 0.5], [1, 51, 101, 201, INF], 100, 0.5),
    (["--base", 0, "--elevation-weight", 1, "--elevation-base", 0],
     [100, 200, 300, 500, INF], 0, 1),
])
def test_the_elevation_term(arguments, expected, base, weight):
    write_raster("dem.tif", [[100, 200, 300, 500, -9999]], nodata=-9999)
    assert f"--elevation-base {base} " in costraster("--dem", "dem.tif", *arguments).stderr
    assert read_raster("cost.tif")[0] == pytest.approx(expected)
    assert float(metadata()["CORRIDOR_ELEVATION_BASE"]) == base
    assert float(metadata()["CORRIDOR_ELEVATION_WEIGHT"]) == weight


def test_set_reopens_high_ground_but_not_a_void():
    write_raster("dem.tif", [[100, 900, 900, -9999]], nodata=-9999)
    tunnel = {"source": strip("a.gpkg", 2, 4), "penalty": 4, "mode": "set"}
    assert costs("--dem", "dem.tif", "--max-elevation", 500, rules=[tunnel]).tolist() == [
        [1, INF, 4, INF]]


def test_slope_is_that_of_gdaldem_across_blocks():
    heights = np.random.default_rng(2).uniform(0, 15, (270, 300))
    write_raster("dem.tif", heights, transform=(WEST, 10, 0, NORTH, 0, -30))
    expected = gdal.DEMProcessing("", "dem.tif", "slope", format="MEM").ReadAsArray()[1:-1, 1:-1]
    values = costs("--dem", "dem.tif", "--elevation-weight", 0, "--slope-weight", 2,
                   "--max-slope", 20)[1:-1, 1:-1]
    assert values[expected < 19.99] == pytest.approx(1 + 2 * expected[expected < 19.99], abs=1e-3)
    assert np.isinf(values[expected > 20.01]).all() and (expected > 20.01).any()


def test_a_plane_keeps_its_slope_beside_edges_and_voids():
    y, x = np.indices((6, 7))
    heights = 3.0 * x + 4 * y
    heights[2, 3] = np.nan
    values = costs("--dem", write_raster("dem.tif", heights), "--base", 0, "--elevation-weight", 0,
                   "--slope-weight", 1)
    assert values[np.isfinite(heights)] == pytest.approx(np.degrees(np.arctan(0.5)))


@pytest.mark.parametrize("arguments, size, transform", [
    (["-tr", 20, 50], (5, 2), (WEST, 20, 0, NORTH, 0, -50)),
    (["--resolution", "0.03km"], (4, 4), (WEST, 30, 0, NORTH, 0, -30)),
    (["-te", WEST + 20, NORTH - 50, WEST + 60, NORTH], (4, 5), (WEST + 20, 10, 0, NORTH, 0, -10)),
    (["-t_srs", UTM], (10, 10), (WEST, 10, 0, NORTH, 0, -10)),
])
def test_grid_options_change_the_dems_grid(arguments, size, transform):
    costraster("--dem", write_raster("dem.tif", np.ones((10, 10))), *arguments)
    raster = gdal.Open("cost.tif")
    assert (raster.RasterXSize, raster.RasterYSize) == size
    assert raster.GetGeoTransform() == pytest.approx(transform, rel=1e-12)


def test_a_grid_without_a_raster_takes_the_first_sources_crs():
    values = costs("-te", WEST, NORTH - 10, WEST + 30, NORTH, "-tr", 10,
                   "--layer", f"{strip('a.gpkg', 1, 2)}=5")
    assert values.tolist() == [[1, 6, 1]]
    assert gdal.Open("cost.tif").GetSpatialRef().GetAuthorityCode(None) == "32614"


def test_a_resolution_with_a_unit_is_on_the_ground():
    extent = ["--extent", "10,59.99,10.02,60.01", "--dst-crs", "EPSG:4326"]
    costraster(*extent, "--resolution", "100m")
    _, width, _, _, _, height = gdal.Open("cost.tif").GetGeoTransform()
    assert (width, height) == pytest.approx((100 / 55800, -100 / 111412), rel=1e-4)
    assert "--resolution 30m" in refusal(*extent, "--resolution", 100)


@pytest.mark.parametrize("arguments", [
    ["--extent", "0,0,9,9"], ["--like", "a.tif", "--max-slope", 5], ["--like=a", "--layer", "a"],
    ["--like=a", "--layer", "a=11"], ["--like=a", "--extent", "9,0,0,9"],
    ["--like=a", "--resolution", 0], ["--dem=a", "--max-slope", 91], ["--like=a", "-t_srs", "UTM"]])
def test_bad_usage_is_refused_before_any_file_is_opened(arguments):
    assert "--help" in run("costraster", *arguments, "-o", "cost.tif", status=2).stderr


def test_the_summary_counts_cells_and_warns_of_an_idle_rule():
    rules = [{"name": "Marsh", "source": strip("a.gpkg", 0, 3), "penalty": 3},
             {"name": "Park", "source": strip("b.gpkg", 2, 4), "penalty": 10},
             {"name": "Elsewhere", "source": strip("c.gpkg", 50, 60), "penalty": 1}]
    result = costraster(rules=rules)
    assert re.findall(r"(\d+) +(\d+)  (\w+)", result.stderr) == [
        ("30", "0", "Marsh"), ("20", "20", "Park"), ("0", "0", "Elsewhere")]
    assert "80 of 100 cells" in result.stderr and not result.stdout
    quiet = costraster("-q", rules=rules).stderr
    assert quiet.count("\n") == 1 and "row 4: the rule 'Elsewhere' touched no cell" in quiet


def test_sources_are_found_from_the_tables_folder_as_windows_writes_them():
    Path("project/Layers").mkdir(parents=True)
    strip("project/Layers/Roads.gpkg", 0, 1)
    write_rules([{"source": r".\layers\roads.GPKG", "penalty": 2}], "project/rules.csv")
    assert cells(costs("--rules", "project/rules.csv") == 3) == block(0, 0, 1, 10)


def test_threads_and_memory_do_not_change_a_byte(monkeypatch):
    random = np.random.default_rng(3)
    write_raster("dem.tif", random.uniform(0, 9, (600, 700)))
    write_raster("cover.tif", random.integers(0, 50, (300, 300)), dtype=np.uint8,
                 crs="EPSG:4326", transform=(-99.0, 2e-4, 0, 19.9, 0, -2e-4))
    write_layer("lines.gpkg", [(f"LINESTRING ({places(*random.uniform(0, 700, (3, 2)))})",
                                {"toll": index % 9}) for index in range(40)])
    rules = [{"source": "lines.gpkg", "penalty": "@toll", "buffer": 25},
             {"source": "lines.gpkg", "penalty": 2}, {"source": "cover.tif", "penalty": 1.5,
                                                      "values": "1-9", "mode": "multiply"}]
    files = set()
    for threads, memory in ((1, "4G"), (2, "4G"), (7, "1M")):
        # Each command is as long as the others, so the file is laid out alike.
        costraster("--dem", "dem.tif", "--slope-weight", 1, "--threads", threads,
                   "--memory", memory, rules=rules)
        files.add(re.sub(rb"--threads . --memory ..", b"", Path("cost.tif").read_bytes()))
    assert len(files) == 1


@pytest.mark.parametrize("number, count, total", [(2, 24, 172), (3, 18, 126)])
def test_the_templates_hold_the_papers_tables(number, count, total):
    text = (ROOT / "scripts" / "templates" / f"paper-table-{number}.csv").read_text("utf-8")
    Path("rules.csv").write_text(text, "utf-8")
    rows = list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
    assert (len(rows), sum(int(row["penalty"]) for row in rows)) == (count, total)
    for column, row in enumerate(rows):
        write_layer(row["source"], [rectangle(column, 0, column + 1, 1)], driver="ESRI Shapefile")
    assert costs(*blank_grid(count, 1), "--base", 0, "--rules", "rules.csv")[0].tolist() == [
        INF if row["penalty"] == "10" else int(row["penalty"]) for row in rows]


@needs_data
@pytest.mark.parametrize("site", SITES)
def test_every_rule_of_a_real_site_applies_and_its_ends_are_open(site):
    assert "warning" not in make_site(site).stderr
    values = read_raster("cost.tif")
    west, width, _, north, _, height = gdal.Open("cost.tif").GetGeoTransform()
    for end in SITES[site][1:]:
        x, y = map(float, end.split(","))
        assert 1 <= values[int((y - north) / height), int((x - west) / width)] < INF
