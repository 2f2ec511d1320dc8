"""Rasters as planners have them give the clean file's answer, as costs and as heights."""
import gzip
import re
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal

from costs import blank_grid, block, cells, costraster, costs, rectangle, refusal, touched
from support import (CELL, NORTH, UTM, WEST, at, read_layer, read_raster, run, write_layer,
                     write_raster)

INF = np.inf
GEOD = pyproj.Geod(ellps="WGS84")
CLEAN = np.array([[2, 3, INF, 5, 7],
                  [90, 4, 6, 8, 90]])
# The cheapest way along the top row steps down round the void and up again.
CLEAN_COST = CELL * ((2 + 3) / 2 + (3 + 6) / 2 * 2 ** 0.5 + (6 + 5) / 2 * 2 ** 0.5 + (5 + 7) / 2)
VOID = np.isinf(CLEAN)


def route(raster, start, end, *arguments):
    run("dijkstra", raster, "--from", start, "--to", end, *arguments, "--overwrite", "-o", "r.gpkg")
    return read_layer("r.gpkg")[0]


def heights(dem, *arguments):
    return costs("--dem", dem, "--base", 0, "--elevation-weight", 1, "--elevation-base", 0,
                 *arguments)


def stored(void, dtype=np.float32, values=CLEAN, **options):
    return write_raster("in.tif", np.where(VOID, void, values), dtype=dtype, **options)


def clean():
    return stored(-9999, nodata=-9999)


def translated(name, **options):
    gdal.Translate(name, clean(), **options)
    return name


def scaled():
    raster = gdal.Open(stored(-1, np.int16, (CLEAN - 10) * 4, nodata=-1), 1)
    band = raster.GetRasterBand(1)
    band.SetScale(0.25)
    band.SetOffset(10)
    return raster.GetDescription()


def stored_signed(void, values, **options):
    if hasattr(gdal, "GDT_Int8"):
        return stored(void, np.int8, values, **options)
    return stored(void % 256, np.uint8, values % 256, options=["PIXELTYPE=SIGNEDBYTE"], **options)


def signed_bytes():
    name = stored_signed(-128, CLEAN.clip(0, 99) - 100, nodata=-128)
    raster = gdal.Open(name, 1)
    raster.GetRasterBand(1).SetOffset(100)
    return name


def half_floats(void):
    """A nodata of -9999 is stored as -10000 or as -9992, depending on the writer."""
    return stored(void, nodata=-9999, options=["NBITS=16"])


def masked(void=0, **options):
    raster = gdal.Open(stored(void, **options), 1)
    raster.CreateMaskBand(gdal.GMF_PER_DATASET)
    raster.GetRasterBand(1).GetMaskBand().WriteArray(np.where(VOID & (void == 0), 0, 255))
    return "in.tif"


def mosaic():
    """The void is a gap between sources, none of which has a nodata value."""
    parts = [write_raster(f"{left}{top}.tif", CLEAN[top:, left:right], dtype=np.uint8,
                          transform=(WEST + left * CELL, CELL, 0, NORTH - top * CELL, 0, -CELL))
             for left, right, top in ((0, 2, 0), (2, 3, 1), (3, 5, 0))]
    gdal.BuildVRT("in.vrt", parts)
    return "in.vrt"


def warped():
    gdal.Warp("in.vrt", clean(), format="VRT")
    return "in.vrt"


def zipped():
    with zipfile.ZipFile("in.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(clean(), "download/in.tif")
    return "in.zip"


def gzipped():
    Path("in.tif.gz").write_bytes(gzip.compress(Path(clean()).read_bytes()))
    return "in.tif.gz"


def tarred():
    with tarfile.open("in.tar.gz", "w:gz") as archive:
        archive.add(clean(), "download/in.tif")
    return "in.tar.gz"


def vrt_with_a_long_nodata():
    gdal.Translate("in.vrt", stored(-9999.9))
    text = Path("in.vrt").read_text()
    Path("in.vrt").write_text(text.replace("<Simple", "<NoDataValue>-9999.9</NoDataValue><Simple"))
    return "in.vrt"


FORMS = {
    **{kind.__name__: lambda kind=kind: stored(99, kind, nodata=99) for kind in (
        np.uint8, np.uint16, np.int16, np.uint32, np.int32, np.uint64, np.int64, np.float64)},
    "signed bytes": signed_bytes,
    "half floats, rounded": lambda: half_floats(-10000),
    "half floats, truncated": lambda: half_floats(-9992),
    "scale and offset": scaled,
    "nodata 0": lambda: stored(0, np.uint8, nodata=0),
    "nodata 255": lambda: stored(255, np.uint8, nodata=255),
    "nodata NaN": lambda: stored(np.nan, nodata=np.nan),
    "nearly the lowest float": lambda: stored(np.finfo("f").min, nodata=-3.4028230607370965e38),
    "NaN under a number": lambda: stored(np.nan, nodata=-9999),
    "infinite": lambda: stored(-INF),
    "nodata that no float is": vrt_with_a_long_nodata,
    "mask": masked,
    "nodata under a mask": lambda: masked(77, nodata=77),
    "alpha": lambda: write_raster("in.tif", [np.where(VOID, 0, CLEAN), np.where(VOID, 0, 255)],
                                  dtype=np.uint8, options=["ALPHA=YES"]),
    "COG": lambda: translated("cog.tif", format="COG"),
    "ASCII grid": lambda: translated("in.asc"),
    "mosaic": mosaic,
    "warped VRT": warped,
    "zip": zipped,
    "gzip": gzipped,
    "tar": tarred,
    "netCDF": lambda: translated("in.nc"),
    "ENVI": lambda: translated("in.dat", format="ENVI"),
    "compound CRS": lambda: stored(np.nan, crs=UTM + "+5703"),
    "CRS without a code": lambda: stored(
        np.nan, crs="+proj=tmerc +lon_0=-99 +k=0.9996 +x_0=500000 +ellps=WGS84"),
    "south-up": lambda: write_raster("in.tif", CLEAN[::-1],
                                     transform=(WEST, CELL, 0, NORTH - 2 * CELL, 0, CELL)),
    "turned a quarter": lambda: write_raster("in.tif", CLEAN.T,
                                             transform=(WEST, 0, CELL, NORTH, -CELL, 0)),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_answer(form):
    name = FORMS[form]()
    before = Path(name).read_bytes()
    assert heights(name, *blank_grid(5, 2)) == pytest.approx(CLEAN, rel=1e-6)
    assert route(name, at(0, 0), at(4, 0))["cost"] == pytest.approx(CLEAN_COST, rel=1e-12)
    assert Path(name).read_bytes() == before


@pytest.mark.skipif(not hasattr(gdal, "GDT_Float16"), reason="Float16 needs GDAL 3.11")
@pytest.mark.parametrize("name", ["half.tif", "half.vrt"])
def test_float16_keeps_its_voids(name):
    gdal.Translate("half.tif", clean(), outputType=gdal.GDT_Float16)
    gdal.BuildVRT("half.vrt", ["half.tif"])
    assert (heights(name) == CLEAN).all()


def test_the_half_floats_beyond_nodata_are_values():
    write_raster("in.tif", [[9984, 9992, 10000, 10008]], nodata=9999, options=["NBITS=16"])
    assert heights("in.tif").tolist() == [[9984, INF, INF, 10008]]


@pytest.mark.parametrize("form", ["uint8", "signed bytes"])
def test_bytes_draw_no_warning(form):
    assert "warning" not in costraster("--dem", FORMS[form]()).stderr


def test_a_signed_byte_may_be_named_by_its_bits():
    name = stored_signed(-1, CLEAN.clip(0, 99))
    assert route(name, at(0, 0), at(4, 0), "--nodata", 255)["cost"] == pytest.approx(CLEAN_COST)


@pytest.mark.parametrize("options", [["BLOCKYSIZE=1"], ["BLOCKYSIZE=7", "COMPRESS=LZW"],
                                     ["BLOCKYSIZE=1100", "COMPRESS=DEFLATE"],
                                     ["TILED=YES", "BLOCKXSIZE=48", "BLOCKYSIZE=80"]])
@pytest.mark.parametrize("memory", ["1M", "4G"])
def test_any_block_layout(options, memory):
    values = np.random.default_rng(1).integers(100, 200, (1100, 300))
    values[:, 290] = 1
    write_raster("in.tif", values, options=options)
    assert (heights("in.tif", "--threads", 3, "--memory", memory) == values).all()
    assert route("in.tif", at(290, 0), at(290, 1099), "--memory", memory)["cost"] == 1099 * CELL


def test_a_band_must_be_chosen():
    write_raster("in.tif", [np.ones_like(CLEAN), CLEAN])
    assert route("in.tif", at(0, 0), at(4, 0), "--band", 2)["cost"] == pytest.approx(CLEAN_COST)
    assert "has 2 bands" in refusal("--dem", "in.tif")


@pytest.mark.parametrize("crs, transform, metres", [
    (UTM, (WEST, 10, 0, NORTH, 0, -30), (10, 30)),
    (UTM, (WEST, 8, 6, NORTH, 6, -8), (10, 10)),
    ("EPSG:2263", (1e6, 100, 0, 2e5, 0, -100), (120000 / 3937,) * 2),
], ids=["oblong", "rotated", "US feet"])
def test_lengths_and_slopes_are_in_metres(crs, transform, metres):
    ends = ["{},{}".format(*gdal.ApplyGeoTransform(transform, at, at)) for at in (0.5, 5.5)]
    write_raster("in.tif", np.full((6, 6), 2), crs=crs, transform=transform)
    assert route("in.tif", *ends)["cost"] == pytest.approx(2 * 5 * np.hypot(*metres))
    y, x = np.indices((6, 6))
    write_raster("dem.tif", 0.3 * x * metres[0] + 0.4 * y * metres[1], crs=crs, transform=transform)
    assert costs("--dem", "dem.tif", "--base", 0, "--elevation-weight", 0,
                 "--slope-weight", 1) == pytest.approx(np.degrees(np.arctan(0.5)), rel=1e-5)


@pytest.mark.parametrize("crs, transform", [
    ("EPSG:4326", (10, 0.001, 0, 60.05, 0, -0.001)),
    ("EPSG:4326", (350, 0.001, 0, 60.05, 0, -0.001)),
    ("EPSG:3857", (1113000, 100, 0, 8405000, 0, -100))], ids=["degrees", "past 180", "Mercator"])
def test_lengths_and_slopes_agree_with_geodesics_at_60_north(crs, transform):
    y, x = np.indices((100, 100)) + 0.5
    east, north = transform[0] + x * transform[1], transform[3] + y * transform[5]
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    longitude, latitude = to_degrees.transform(east, north)
    write_raster("in.tif", np.ones((100, 100)), crs=crs, transform=transform)
    distances = GEOD.inv(np.full_like(x, longitude[0, 0]), np.full_like(x, latitude[0, 0]),
                         longitude, latitude)[2]
    for end in ((0, 99), (99, 0), (99, 99)):
        found = route("in.tif", f"{east[0, 0]},{north[0, 0]}", f"{east[end]},{north[end]}")
        assert found["length_m"] == pytest.approx(distances[end], rel=1e-3)
    write_raster("cone.tif", distances / 4, dtype=np.float64, crs=crs, transform=transform)
    slopes = costs("--dem", "cone.tif", "--base", 0, "--elevation-weight", 0, "--slope-weight", 1)
    assert slopes[30:-1, 30:-1] == pytest.approx(np.degrees(np.arctan(0.25)), rel=1e-3)


def test_no_route_wraps_round_the_world():
    values = np.ones((3, 360))
    values[:, 180] = np.nan
    write_raster("in.tif", values, crs="EPSG:4326", transform=(0, 1, 0, 1.5, 0, -1))
    run("dijkstra", "in.tif", "--from", "0.5,0", "--to", "359.5,0", "-o", "r.gpkg", status=3)


def test_a_source_from_0_to_360_serves_a_grid_across_greenwich():
    write_raster("dem.tif", np.tile(np.arange(360), (3, 1)), crs="EPSG:4326",
                 transform=(0, 1, 0, 3, 0, -1))
    assert heights("dem.tif", "-te", -2, 1, 2, 2).tolist() == [[358, 359, 0, 1]]


@pytest.mark.parametrize("crs, unit, arguments, metres", [
    ("EPSG:26914+6360", "", [], 1200 / 3937), (UTM, "ft", [], 0.3048),
    (UTM, "US survey foot", [], 1200 / 3937), (UTM, "", ["--dem-unit", "ft"], 0.3048),
    (UTM, "mm", [], 0.001), (UTM, "Decimetres", [], 0.1), (UTM, "km", [], 1000)])
def test_heights_in_feet_and_other_units(crs, unit, arguments, metres):
    raster = gdal.Open(write_raster("dem.tif", [[1000, 2000]], crs=crs), 1)
    if unit:
        raster.GetRasterBand(1).SetUnitType(unit)
    del raster
    assert heights("dem.tif", *arguments)[0] == pytest.approx([1000 * metres, 2000 * metres], 1e-7)


def test_a_huge_cell_swallows_none_of_the_small_ones():
    write_raster("in.tif", [[1e8] + [1] * 500])
    assert route("in.tif", at(0, 0), at(500, 0))["cost"] == CELL * (1e8 / 2 + 499.5)


def test_a_lake_of_zeros_is_crossed_without_a_loop():
    write_raster("in.tif", np.pad(np.zeros((150, 150)), 1, constant_values=1))
    found = route("in.tif", at(0, 75), at(151, 20))
    assert found["cost"] == CELL and len(set(found["points"])) == len(found["points"])


def test_a_warped_dem_is_exact_inside_and_impassable_outside():
    west, north, size = -99.02, 19.9, 0.0005
    y, x = np.indices((60, 80))
    write_raster("dem.tif", 100 + 2 * x + 3 * y, crs="EPSG:4326",
                 transform=(west, size, 0, north, 0, -size))
    values = heights("dem.tif", *blank_grid(300, 400))
    y, x = np.indices((400, 300)) + 0.5
    longitude, latitude = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(
        WEST + x * CELL, NORTH - y * CELL)
    column, row = (longitude - west) / size, (north - latitude) / size
    assert (np.isfinite(values) == ((column < 80) & (row < 60))).all()
    inner = (column < 79.5) & (row < 59.5)
    assert 0.2 < inner.mean() < 0.8
    assert values[inner] == pytest.approx(97.5 + 2 * column[inner] + 3 * row[inner], abs=1e-3)


def test_classes_are_never_blended():
    write_raster("cover.tif", np.tile([1, 9], (4, 2)), dtype=np.uint8,
                 transform=(WEST - 7, 33, 0, NORTH + 7, 0, -33))
    values = costs("--base", 0, "--layer", "cover.tif=@value")
    assert values[0].tolist() == [1, 1, 1, 9, 9, 9, 1, 1, 1, 9]


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_a_forbidden_class_in_a_finer_raster_survives(crs):
    write_raster("cover.tif", np.pad([[4]], ((32, 67), (71, 28))), dtype=np.uint8,
                 transform=(WEST, 1, 0, NORTH, 0, -1))
    gdal.Warp("warped.tif", "cover.tif", dstSRS=crs)
    values = costs(rules=[{"source": "warped.tif", "values": 4, "penalty": 10}])
    assert cells(np.isinf(values)) == {(7, 3)}


def test_a_much_finer_raster_is_read_in_pieces():
    marks = np.zeros((1500, 1500), np.uint8)
    marks[:, 1234] = 1
    write_raster("cover.tif", marks, dtype=np.uint8, transform=(WEST, 1 / 15, 0, NORTH, 0, -1 / 15))
    assert cells(touched("cover.tif")) == block(8, 0, 9, 10)


@pytest.mark.parametrize("void", [-999, -9999, -32768, 32767, -2147483648])
def test_an_undeclared_void_draws_a_warning(void):
    warning = f"warning: in.tif has heights of {void},.*-a_nodata {void}\\."
    assert re.search(warning, costraster("--dem", stored(void, np.int32)).stderr)
    write_raster("flat.tif", np.ones((2, 5)))
    assert re.search(warning, run("dijkstra", "flat.tif", "--from", at(0, 0), "--to", at(4, 0),
                                  "--dem", "in.tif", "--grade-cost", 1, "-o", "r.gpkg").stderr)


@pytest.mark.parametrize("height, warns", [(-430, False), (8848, False), (14000, True)])
def test_heights_above_any_summit_are_probably_feet(height, warns):
    write_raster("dem.tif", [[0, height]])
    arguments = "--dem", "dem.tif", "--elevation-weight", 1, "--elevation-base", -500
    assert ("--dem-unit ft" in costraster(*arguments).stderr) == warns
    assert "warning" not in costraster(*arguments, "--dem-unit", "ft").stderr


def test_degrees_without_a_crs_draw_a_warning():
    write_raster("in.tif", [[1, 1]], crs=None, transform=(10, 0.001, 0, 60, 0, -0.001))
    assert "in.tif has no CRS, and is probably in degrees" in costraster("--dem", "in.tif").stderr
    write_raster("in.tif", [[1, 1]], crs=None, transform=(0, 1, 0, 1, 0, -1))
    assert "warning" not in costraster("--dem", "in.tif").stderr


@pytest.mark.parametrize("extent, cause", [
    (["-te", -99, 19.8, -98.9, 19.9], "in degrees"),
    (["-te", 19.8, -99.1, 19.9, -98.9, "-t_srs", "EPSG:4326"], "swapped"),
    (["-te", WEST, NORTH - 20, WEST + 50, NORTH, "-t_srs", "EPSG:4326"], "projected")])
def test_an_extent_that_misses_the_dem_gets_the_likely_cause(extent, cause):
    assert re.search(f"--extent misses in.tif.*probably {cause}",
                     refusal("--dem", clean(), *extent))


def test_a_raster_off_the_grid_or_without_a_crs_is_pointed_out():
    write_raster("far.tif", [[1]], transform=(WEST + 9000, 10, 0, NORTH, 0, -10))
    write_raster("bare.tif", [[1]], crs=None)
    gdal.Warp("collar.vrt", write_raster("plain.tif", [[1]]), format="VRT")
    message = costraster("--layer=far.tif=1", "--layer=bare.tif=1", "--layer=collar.vrt=1").stderr
    for words in ("far.tif misses the grid", "bare.tif has no CRS", "does not reach 99 cells",
                  "collar.vrt is warped and has no nodata"):
        assert words in message
    assert "far.tif has no height anywhere" in refusal("--dem", "far.tif", *blank_grid())


def test_a_wall_of_one_metre_is_paid_for_or_stops_the_route():
    grid = blank_grid(9, 9, transform=(WEST, 30, 0, NORTH, 0, -30))
    write_layer("wall.gpkg", [rectangle(12.3, -1, 12.4, 30)])
    ends = f"{WEST + 15},{NORTH - 15}", f"{WEST + 255},{NORTH - 15}"
    costraster(*grid, "--layer", "wall.gpkg=5")
    assert route("cost.tif", *ends)["cost"] == 30 * (8 + 5)
    costraster(*grid, "--layer", "wall.gpkg=10")
    assert np.isinf(read_raster("cost.tif")[:, 4]).all()
    run("dijkstra", "cost.tif", "--from", ends[0], "--to", ends[1], "--corners", "none",
        "-o", "none.gpkg", status=3)
