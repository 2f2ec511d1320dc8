"""ASCII grids as R, NumPy and GRASS write them. GDAL alone reads their voids as free ground."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from costs import costs, refusal
from support import at, read_layer, run

X = np.inf
ESRI = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 2199980\ncellsize 10\n"
GRASS = "north: 2200000\nsouth: 2199980\neast: 500030\nwest: 500000\nrows: 2\ncols: 3\n"


def values_of(name):
    return costs("--like", name, "--base", 0, "--layer", f"{name}=@value", "--scale", "open")


@pytest.mark.parametrize("header, void", [
    (ESRI + "NODATA_value -9999\n", "-9999"), (ESRI + "NODATA_value -9999\n", "nan"),
    (ESRI + "NODATA_value nan\n", "nan"), (ESRI + "NODATA_value NA\n", "NA"),
    (ESRI + "NODATA_value null\n", "null"), (ESRI + "NODATA_value void\n", "void"),
    (ESRI, "NA"), (ESRI, "inf"), (ESRI, "#N/A"), (ESRI, "-1.#IND00"), (ESRI, "-nan(ind)"),
    (GRASS, "*"), (GRASS + "null: *\n", "*")])
@pytest.mark.parametrize("rows, expected", [
    ("1 {0} 3\n4 0 6\n", [[1, X, 3], [4, 0, 6]]),
    ("{0} 2.5 3\r\n4 0 {0}", [[X, 2.5, 3], [4, 0, X]])], ids=["whole", "decimal"])
def test_voids_may_be_words(header, void, rows, expected):
    Path("in.asc").write_text(header + rows.format(void))
    assert values_of("in.asc").tolist() == expected


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("void", """nan NaN NAN Nan +nan -nan -NaN -nan(ind) nan(1) 1.#QNAN 1.#qnan
                                    -1.#QNAN0 1.#SNAN -1.#ind null NULL""".split())
def test_no_spelling_of_a_void_is_free_ground(void, named):
    """Each version of GDAL knows some of them, in a grid of decimals."""
    Path("in.asc").write_text(ESRI + f"NODATA_value {void}\n" * named + f"1.5 {void} 3\n4 0 1\n")
    expected = [[1.5, X, 3], [4, 0, 1]]
    assert values_of("in.asc").tolist() == expected

    gdal.BuildVRT("in.vrt", ["in.asc"]).FlushCache()
    try:
        assert values_of("in.vrt").tolist() == expected
    except AssertionError:
        assert f"'{void}' would be misread" in refusal("--dem", "in.vrt")


@pytest.mark.parametrize("text, expected", [
    (ESRI + "1.5 2 3\n4 5 6D1\n", [[1.5, 2, 3], [4, 5, 60]]),
    (ESRI + "NODATA_value 1d2\n1.5 1 3\n4 5 100\n", [[1.5, 1, 3], [4, 5, X]]),
    (ESRI + "1 2\n3 4\n5 6\n\x1a", [[1, 2, 3], [4, 5, 6]]),
    (ESRI + "1,5 2 3\n4 5 6e1\n", [[1.5, 2, 3], [4, 5, 60]]),
    (ESRI + "1, 2, 3\n4, 5, 6\n", [[1, 2, 3], [4, 5, 6]]),
    (ESRI + "1 2 4294967296\n4 5 6\n", [[1, 2, 2 ** 32], [4, 5, 6]]),
    (ESRI + "NODATA_value -1\n1 -1 *\n4 5 6\n", [[1, X, X], [4, 5, 6]]),
    (GRASS + "null: *\n1 0 3\n4 5 6\n", [[1, 0, 3], [4, 5, 6]])])
def test_numbers_in_any_layout(text, expected):
    Path("in.asc").write_text(text)
    assert values_of("in.asc").tolist() == expected


def test_a_route_goes_round_a_star():
    Path("in.asc").write_text(GRASS + "1 * 1\n1 1 1\n")
    run("dijkstra", "in.asc", "--from", at(0, 0), "--to", at(2, 0), "-o", "r.gpkg")
    assert read_layer("r.gpkg")[0]["cost"] == pytest.approx(20 * 2 ** 0.5)


@pytest.mark.parametrize("text, words", [
    (ESRI + "1 2 3\n4 5O 6\n", "'5O', at column 1, row 1, is not a number"),
    (ESRI + "1 2 3 9\n4 5 6 9\n", "more values than the 3 x 2"),
    (ESRI + "1 2 3\n4 5\n", "cut short in row 2"),
    (GRASS + "multiplier: 2\n1 2 3\n4 5 6\n", "multiplier")])
def test_what_has_no_right_reading_is_refused(text, words):
    Path("in.asc").write_text(text)
    assert words in refusal("--dem", "in.asc")


def test_a_mosaic_hides_no_misread_tile():
    Path("tile.asc").write_text(ESRI + "1.5 nan 3\n4 5 6\n")
    gdal.BuildVRT("inner.vrt", ["tile.asc"]).FlushCache()
    gdal.BuildVRT("outer.vrt", ["inner.vrt"]).FlushCache()
    assert values_of("outer.vrt").tolist() == [[1.5, X, 3], [4, 5, 6]]
    Path("tile.asc").write_text(ESRI + "1.5 NA 3\n4 5 6\n")
    assert "tile.asc: 'NA' would be misread" in refusal("--dem", "outer.vrt")
