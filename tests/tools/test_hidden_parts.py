"""What an archive, a folder of tiles, a VRT or an attribute table could hide."""
import gzip
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from costs import blank_grid, cells, costraster, costs, rectangle, refusal, touched
from pytest import approx
from support import CELL, NORTH, WEST, at, gdal, read_raster, run, write_layer, write_raster

RAMP = np.tile(10.0 * np.arange(5), (5, 1))  # 45 degrees, in metres
SLOPE = "--slope-weight", 1, "--elevation-weight", 0


def from_column(column):
    return WEST + column * CELL, CELL, 0, NORTH, 0, -CELL


def zipped(path, *patterns):
    with zipfile.ZipFile(path, "w") as archive:
        for member in sorted(found for pattern in patterns for found in Path().glob(pattern)):
            archive.write(member)
    return path


def test_the_other_members_of_a_zip_are_named():
    write_layer("wood.shp", [rectangle(0, 0, 1, 1)], driver="ESRI Shapefile")
    write_layer("pond.geojson", [rectangle(2, 2, 3, 3)], driver="GeoJSON")
    Path("readme.txt").write_text("Surveyed in spring\n")
    rules = [{"source": "all.zip", "penalty": 5}]
    zipped("all.zip", "wood.*", "readme.txt")
    assert "warning" not in costraster(rules=rules).stderr
    zipped("all.zip", "wood.*", "pond.*")
    assert "also holds pond.geojson" in costraster(rules=rules).stderr


def test_a_zipped_geodatabase_is_one_dataset():
    gdal.VectorTranslate("wood.gdb", write_layer("wood.gpkg", [rectangle(1, 0, 2, 1)]),
                         format="OpenFileGDB", geometryType="POLYGON")
    assert cells(touched(zipped("data.zip", "wood.gdb/*"))) == {(1, 0)}


@pytest.mark.parametrize("name", ["all.zip", "/vsizip/all.zip/dem.tif", "tiles"])
def test_a_wrong_checksum_is_refused(name):
    write_raster("dem.tif", np.full((5, 5), 77))
    sound = Path(zipped("all.zip", "dem.tif")).read_bytes()
    os.mkdir("tiles")
    for path in "all.zip", "tiles/a.zip":
        Path(path).write_bytes(sound.replace(np.float32(77).tobytes(), np.float32(7).tobytes()))
    assert "checksum" in refusal("--dem", name)


def test_a_wrong_checksum_of_a_table_is_refused():
    write_layer("wood.gpkg", [rectangle(0, 0, 1, 1)])
    text = b"source,penalty\nwood.gpkg,7\n"
    Path("rules.csv").write_bytes(text)
    Path("rules.csv.gz").write_bytes(gzip.compress(text, 0))
    for path in Path(zipped("rules.zip", "rules.csv")), Path("rules.csv.gz"):
        path.write_bytes(path.read_bytes().replace(b"gpkg,7", b"gpkg,1"))
        assert path.name in refusal("--rules", path)


def test_a_mask_among_the_tiles_does_not_hide_them():
    os.makedirs("dem/AUXFILES")
    write_raster("dem/N19_DEM.tif", RAMP)
    write_raster("dem/AUXFILES/N19_WBM.tif", np.ones((5, 5)))
    assert "N19_WBM.tif is a mask" in costraster("--dem", "dem", *SLOPE).stderr
    assert read_raster("cost.tif")[2, 2] == approx(46)
    os.rename("dem/AUXFILES/N19_WBM.tif", "dem/AUXFILES/other.tif")
    assert "cover the same ground" in costraster("--dem", "dem").stderr


def test_tiles_may_spell_their_crs_differently():
    os.mkdir("dem")
    for name, west in ("dem/a.tif", 4321000), ("b.tif", 4321050):
        write_raster(name, RAMP, crs="EPSG:3035", transform=(west, 10, 0, 3210000, 0, -10))
    gdal.Translate("dem/b.asc", "b.tif")
    assert costs("--dem", "dem").shape == (5, 10)


@pytest.mark.parametrize("dtype", [np.float32, np.int16])
def test_a_gap_stays_impassable_through_any_number_of_vrts(dtype):
    os.mkdir("inner")
    tiles = [write_raster(f"inner/{x}.tif", np.full((3, 2), 5), dtype=dtype,
                          transform=from_column(x)) for x in (0, 5)]
    gdal.BuildVRT("inner/all.vrt", tiles)
    gdal.BuildVRT("outer.vrt", ["inner/all.vrt"])
    gdal.Translate("clip.vrt", "outer.vrt", srcWin=[0, 0, 7, 2])
    run("dijkstra", "clip.vrt", "--from", at(0, 0), "--accumulated", "total.tif")
    assert read_raster("total.tif")[0].tolist() == [0, 50] + [np.inf] * 5
    gdal.Warp("warped.vrt", "inner/all.vrt", dstNodata=-1)
    assert "has gaps" in costraster("--dem", "warped.vrt").stderr


def tile_in(unit, name, column=0):
    write_raster(name, RAMP, transform=from_column(column))
    raster = gdal.Open(name, gdal.GA_Update)
    raster.GetRasterBand(1).SetUnitType(unit)
    return name


def test_the_unit_of_the_tiles_holds_behind_a_vrt():
    gdal.BuildVRT("feet.vrt", [tile_in("ft", "a.tif")])
    gdal.BuildVRT("outer.vrt", ["feet.vrt"])
    assert costs("--dem", "outer.vrt", *SLOPE)[2, 2] == approx(1 + np.degrees(np.arctan(0.3048)))
    gdal.BuildVRT("mixed.vrt", ["a.tif", tile_in("m", "b.tif", 5)])
    assert "differ in the unit" in refusal("--dem", "mixed.vrt")


def write_classes(path, values, column=0, **table):
    write_raster(path, [values], transform=from_column(column))
    stored = gdal.RasterAttributeTable()
    usages = {"low": gdal.GFU_Min, "high": gdal.GFU_Max}
    for index, (name, rows) in enumerate(table.items()):
        stored.CreateColumn(name, gdal.GFT_String if isinstance(rows[0], str) else gdal.GFT_Integer,
                            usages.get(name, gdal.GFU_Generic))
        for row, value in enumerate(rows):
            stored.SetValueAsString(row, index, str(value))
    raster = gdal.Open(path, gdal.GA_Update)
    raster.GetRasterBand(1).SetDefaultRAT(stored)
    return path


def columns_of(source, name):
    return sorted(x for x, _ in cells(touched(source, *blank_grid(4, 1), values=name)))


def test_classes_are_found_under_any_column_names():
    write_classes("cover.tif", [1, 2, 3, 2], Count=[9, 3, 1], klasse=[1, 2, 3],
                  cover=["water", "forest", "town"])
    assert columns_of("cover.tif", "forest") == [1, 3]


def test_a_shared_end_belongs_to_the_earlier_class():
    write_classes("slope.tif", [5, 10, 20, 25], low=[10, 0, 20], high=[20, 10, 30],
                  name=["steep", "gentle", "cliff"])
    assert [columns_of("slope.tif", name) for name in ("gentle", "steep", "cliff")] == [
        [0], [1, 2], [3]]


def test_every_tile_gives_its_classes():
    os.mkdir("cover")
    tiles = [write_classes("cover/a.tif", [1, 1], id=[1], name=["water"]),
             write_classes("cover/b.tif", [1, 2], 2, id=[1, 2], name=["water", "forest"])]
    gdal.BuildVRT("cover.vrt", tiles)
    assert columns_of("cover", "forest") == columns_of("cover.vrt", "forest") == [3]
    write_classes("cover/a.tif", [1, 1], id=[1], name=["forest"])
    assert "one set of codes" in refusal(rules=[{"source": "cover", "values": "forest",
                                                 "penalty": 5}])


def write_netcdf(xs, unit, values, **attributes):
    file = gdal.GetDriverByName("netCDF").CreateMultiDimensional("cost.nc")
    root, real = file.GetRootGroup(), gdal.ExtendedDataType.Create(gdal.GDT_Float64)
    axes = [root.CreateDimension(name, None, None, len(places))
            for name, places in (("y", range(len(values))), ("x", xs))]
    for axis, places in zip(axes, (np.arange(len(values)), xs)):
        array = root.CreateMDArray(axis.GetName(), [axis], real)
        array.Write(np.array(places, float))
        array.SetUnit(unit)
        array.CreateAttribute("axis", [], gdal.ExtendedDataType.CreateString()).Write(
            axis.GetName().upper())
    cost = root.CreateMDArray("cost", axes, real)
    cost.SetNoDataValueDouble(-1)
    for name, value in attributes.items():
        cost.CreateAttribute(name, [], real).Write(value)
    cost.Write(np.array(values, float))


def test_netcdf_has_two_marks_of_voids_and_kilometres_that_are_no_longitudes():
    write_netcdf([200, 201, 202, 203], "km", [[1, 1, 999, 1]] * 2, missing_value=999)
    run("dijkstra", "cost.nc", "--from", "200,0", "--accumulated", "total.tif")
    assert read_raster("total.tif")[1].tolist() == [0, 1000, np.inf, np.inf]
