"""Absurd sizes and numbers are refused before any work, and users' text stays text."""
import csv
import io
import json
import re
import resource
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from costs import costraster, rectangle, write_rules
from support import BUILD, at, centre, line_wkt, read_layer, run, write_layer, write_raster

ENDS = ["--from", at(0, 0), "--to", at(9, 9)]
TOOLS = ["costraster", "dijkstra", "buffer", "bfs", "anneal", "stats"]


@pytest.fixture(autouse=True)
def inputs(in_scratch_folder):
    write_raster("in.tif", np.ones((10, 10)))
    write_layer("line.gpkg", [line_wkt([centre(0, 0), centre(9, 9)])])


def confine():
    """One second of processor time, which a busy machine does not shorten, and 1 GB."""
    resource.setrlimit(resource.RLIMIT_CPU, (1, 1))
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def quick_refusal(tool, *arguments, status=1):
    if "-fsanitize" in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("sanitizers reserve more address space than the limit")
    output = {"costraster": "out.tif", "stats": "out.txt"}.get(tool, "out.gpkg")
    message = run(tool, *arguments, "-o", output, status=status, preexec_fn=confine).stderr
    assert not list(Path().glob("*out.*"))
    return message


def test_a_resolution_in_the_wrong_unit():
    assert re.search(r"1000000 x 1000000 cells would need about 4000 GB.*--resolution 30m",
                     quick_refusal("costraster", "--dem", "in.tif", "--resolution", 0.0001))


@pytest.mark.parametrize("tool, arguments", [
    ("costraster", ["--dem", "huge.vrt"]), ("costraster", ["--like=in.tif", "--layer=huge.vrt=1"]),
    ("dijkstra", ["huge.vrt", *ENDS]), ("bfs", ["huge.vrt", *ENDS]),
    ("anneal", ["huge.vrt", *ENDS]),
    ("buffer", ["line.gpkg", "--cost", "huge.vrt", "--within", "5%"]),
    ("stats", ["huge.vrt", "line.gpkg"]), ("dijkstra", ["huge.asc", *ENDS])])
def test_a_header_that_claims_a_million_million_cells(tool, arguments):
    Path("huge.vrt").write_text('<VRTDataset rasterXSize="1000000" rasterYSize="1000000">'
                                '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>')
    Path("huge.asc").write_text("ncols 1000000\nnrows 1000000\nxllcorner 0\nyllcorner 0\n"
                                "cellsize 1\n1 2 3\n")
    expected = "huge.*about 4000 GB.*gdal_translate"
    if "huge.asc" in arguments:
        try:
            gdal.Open("huge.asc")
        except RuntimeError:  # newer versions see for themselves that the file is too short
            expected = "huge.asc: cannot be opened.*1000000 x 1000000"
    assert re.search(expected, quick_refusal(tool, *arguments))


def test_a_billion_runs():
    assert re.search(r"--runs: .* from 1 to \d+",
                     quick_refusal("anneal", "in.tif", *ENDS, "--runs", 10 ** 9, status=2))


def test_runs_that_would_never_end():
    assert re.search(r"9.6e\+13 moves.*Lower --runs", quick_refusal(
        "anneal", "in.tif", *ENDS, "--runs", 10 ** 5, "--chain-length", 10 ** 7, status=2))


def test_a_workbook_that_is_huge_when_unpacked():
    with zipfile.ZipFile("rules.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(600):
                sheet.write(b" " * 10 ** 6)
    assert "600 MB when unpacked; the limit is 500 MB" in quick_refusal(
        "costraster", "--like", "in.tif", "--rules", "rules.xlsx")


def test_a_huge_table():
    with open("sparse.csv", "wb") as file:
        file.truncate(5 * 10 ** 9)
    Path("long.csv").write_text("source,penalty\n" + "line.gpkg,1\n" * 2_000_000)
    for name, words in (("sparse.csv", "5000 MB; the limit is 100 MB"),
                        ("long.csv", "more than 10000 rows")):
        assert words in quick_refusal("costraster", "--like", "in.tif", "--rules", name)


@pytest.mark.parametrize("tool", TOOLS)
def test_no_numeric_option_takes_nan_infinity_or_a_negative(tool):
    options = re.findall(r"^  (--[\w-]+)(?:, \S+?)* ([A-Z]+)\b", run(tool, "--help").stdout, re.M)
    words = {"FILE", "TABLE", "RASTER", "DRIVER", "KEY", "SOURCE", "CRS", "X", "PLACE", "TEXT",
             "NAME"}
    shared = {"--threads", "--memory", "--band", "--nodata"} if tool != "dijkstra" else set()
    numeric = [(name, kind) for name, kind in options if kind not in words and name not in shared]
    assert numeric
    for index, (name, kind) in enumerate(numeric):
        # Starting a tool takes a while, so the spellings take turns.
        values = ["inf"] if name == "--nodata" else [("nan", "inf", "1e999")[index % 3]]
        for value in values + ([] if kind in ("HEIGHT", "VALUE") else ["-1"]):
            assert f"{name}: '{value}' is not" in run(tool, f"{name}={value}", status=2).stderr


def test_a_pairs_id_stays_text():
    label = "=1+1'; DROP TABLE routes; --"
    write_rules([dict(zip(("id", "from_x", "from_y", "to_x", "to_y"),
                          (label, *centre(0, 0), *centre(9, 9))))], "pairs.csv")
    for name, stored in (("out.gpkg", label), ("out.geojson", label), ("out.csv", "'" + label)):
        run("dijkstra", "in.tif", "--pairs", "pairs.csv", "-o", name)
        assert read_layer(name)[0]["pair_id"] == stored


@pytest.mark.parametrize("label", ['=HYPERLINK("x", "y")', "'; DROP TABLE layer; --",
                                   '<b>"a",\\b</b>'])
def test_a_label_stays_text(label):
    write_layer("area.gpkg", [(rectangle(0, 0, 10, 5), {"kind": label})], name=f"a {label}")
    rule = {"name": label, "source": "area.gpkg", "layer": f"a {label}", "penalty": 2,
            "where": "kind = '{}'".format(label.replace("'", "''"))}
    assert f" 50            0  {label}\n" in costraster("--rules", write_rules([rule])).stderr
    words = ["cost.tif", "line.gpkg", "--rules", "rules.csv", "--format"]
    report = json.loads(run("stats", *words, "json", "--crossings", "crossings.csv").stdout)
    assert json.dumps(label) in json.dumps(report)
    for text in (Path("crossings.csv").read_text(), run("stats", *words, "csv").stdout):
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert not any(cell.startswith("=") for cell in cells)
    assert any(cell in (label, "'" + label) for row in csv.reader(open("crossings.csv"))
               for cell in row)
