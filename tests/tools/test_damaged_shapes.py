"""A layer with a damaged shape is refused, unless --skip-damaged leaves that shape out."""
import re
import sqlite3
import struct
from pathlib import Path

import numpy as np
import pytest

from costs import blank_grid, cells, costraster, places, rectangle, refusal
from routes import ends
from support import WEST, at, read_raster, run, write_layer, write_raster

LINES = [(f"LINESTRING ({places((x + 0.5, 0.5), (x + 0.5, 1.5))})", {"kind": "a"})
         for x in range(3)]
DRIVERS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "sqlite": "SQLite", "geojson": "GeoJSON",
           "gml": "GML", "fgb": "FlatGeobuf"}


def damaged(kind, features=LINES):
    """A layer whose second shape is damaged."""
    path = write_layer(Path(f"a.{kind}"), features, name="a", driver=DRIVERS[kind],
                       options=["SPATIAL_INDEX=NO"] * (kind in ("gpkg", "fgb")))
    data = bytearray(path.read_bytes())
    if kind in ("gpkg", "sqlite"):
        column = "geom" if kind == "gpkg" else "geometry"
        database = sqlite3.connect(path)
        database.executescript(f"UPDATE a SET {column} = substr({column}, 1, length({column}) - 9) "
                               "WHERE rowid = 2")
        database.close()
        return path
    if kind == "shp":  # it claims more points than it holds
        data[100 + 8 + 2 * struct.unpack(">i", data[104:108])[0] + 48] = 200
    elif kind == "fgb":
        data[data.index(struct.pack("<d", WEST + 15)) - 4] = 200
    else:
        data = re.sub(rb"500015(\.0)?, ?2199985(\.0)?", b"500015", data)
        data = data.replace(b" 500015 2199985<", b" 1<")
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("where", ["", "kind = 'a'"])
@pytest.mark.parametrize("kind, name", [
    ("shp", "feature 1"), ("gpkg", "feature 2"), ("sqlite", "feature 2"), ("geojson", "feature 1"),
    ("gml", "feature number 2 in the file"), ("fgb", "feature number 2 in the file")])
def test_it_is_refused_or_named(kind, name, where):
    rules = [{"source": damaged(kind), "penalty": 5, "where": where}]
    said = refusal(rules=rules)
    assert f"a.{kind}: {name} has a damaged shape" in said and "--skip-damaged" in said
    assert "quotes" not in said
    said = costraster("--skip-damaged", rules=rules).stderr
    assert f"a.{kind}: {name} has a damaged shape, and is left out" in said
    assert cells(read_raster("cost.tif") == 6) == {(0, 0), (0, 1), (2, 0), (2, 1)}


@pytest.mark.parametrize("tool, arguments", [
    ("dijkstra", ("cost.tif", "--from", "a.shp", "--to", at(9, 9))),
    ("bfs", ("cost.tif", *ends((0, 0), (9, 9)), "--corridor", "a.gpkg")),
    ("buffer", ("a.shp", "--width", 20)),
    ("anneal", ("cost.tif", "--initial", "a.shp", "--routes", 1, "--effort", 0.01)),
    ("stats", ("cost.tif", "a.shp"))])
def test_in_every_tool(tool, arguments):
    write_raster("cost.tif", np.ones((10, 10)))
    damaged("shp", LINES[:2])
    damaged("gpkg", [rectangle(0, 0, 10, 10)] * 2)
    output = "-o", "out.csv" if tool == "stats" else "out.gpkg"
    assert "--skip-damaged" in run(tool, *arguments, *output, status=1).stderr
    assert "is left out" in run(tool, *arguments, *output, "--skip-damaged").stderr


def test_an_unreadable_place_in_a_csv_file():
    Path("a.csv").write_text(f"x,y\n5OOO15,2199995\n{at(3, 4)}\n")
    assert "--skip-damaged" in refusal("--layer", "a.csv=5")
    assert "row 2, column x" in costraster("--layer", "a.csv=5", "--skip-damaged").stderr
    assert cells(read_raster("cost.tif") == 6) == {(3, 4)}


@pytest.mark.parametrize("kind, part", [("shp", "dbf"), ("fgb", "fgb"), ("geojson", "geojson")])
def test_a_file_that_is_cut_short_is_refused_even_so_and_its_filter_is_not_blamed(kind, part):
    write_layer(f"a.{kind}", LINES * 20, driver=DRIVERS[kind])
    whole = Path(f"a.{part}").read_bytes()
    Path(f"a.{part}").write_bytes(whole[:len(whole) * 3 // 4])
    said = refusal("--skip-damaged", *blank_grid(),
                   rules=[{"source": f"a.{kind}", "penalty": 1, "where": "kind = 'a'"}])
    assert f"a.{kind}" in said and "quotes" not in said
