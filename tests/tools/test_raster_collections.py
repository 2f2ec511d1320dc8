"""Rasters that share a file, and tiles that share a folder, wherever a raster is taken."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy.io import netcdf_file

from costs import blank_grid, cells, costraster, costs, rectangle, refusal, touched
from routes import ends, route, routes
from support import CELL, NORTH, WEST, read_raster, run, write_layer, write_raster

X = np.inf
HEIGHTS = "--base", 0, "--elevation-weight", 1, "--elevation-base", 0
Y, COLUMNS = np.indices((6, 8))
RASTERS = {"slope": 1 + COLUMNS, "dem": 100 + Y, "mask": 1 * (Y < 2)}


def in_geopackage():
    write_layer("data/all.gpkg", [rectangle(0, 0, 1, 1)], name="parks")
    for name, values in RASTERS.items():
        gdal.Translate("data/all.gpkg", write_raster("one.tif", values),
                       creationOptions=[f"RASTER_TABLE={name}", "APPEND_SUBDATASET=YES"])
    return "data/all.gpkg|layername={}"


def in_netcdf():
    with netcdf_file("data/all.nc", "w") as file:
        for axis, values in (("x", WEST + 5 + CELL * COLUMNS[0]),
                             ("y", NORTH - 5 - CELL * Y[:, 0])):
            file.createDimension(axis, len(values))
            variable = file.createVariable(axis, "d", (axis,))
            variable[:] = values
            variable.standard_name = f"projection_{axis}_coordinate"
        for name, values in RASTERS.items():
            file.createVariable(name, "f", ("y", "x"))[:] = values
    return "data/all.nc|layername={}"


def tile(path, values, column=0, row=0, size=CELL, **options):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    return write_raster(path, values, **options,
                        transform=(WEST + column * CELL, size, 0, NORTH - row * CELL, 0, -size))


def in_folders():
    for name, values in RASTERS.items():
        tile(f"data/{name}/west.tif", values[:, :3])
        tile(f"data/{name}/more/east.tif", values[:, 3:], 3)
    return "data/{}"


@pytest.fixture(params=[in_geopackage, in_netcdf, in_folders])
def path_of(request, in_scratch_folder):
    Path("data").mkdir()
    return request.param().format


def test_as_costs_heights_mask_and_tradeoff(path_of):
    slope = path_of("slope")
    assert route(*ends((0, 0), (7, 0)), "--corridor", path_of("mask"), "--dem", path_of("dem"),
                 "--max-grade", 5, raster=slope)["cost"] == 10 * (36 - 4.5)
    run("dijkstra", slope, *ends((0, 0), (0, 5)), "--corridor", path_of("mask"), "-o", "r.gpkg",
        status=1)
    assert routes("dijkstra", *ends((0, 0), (7, 0)), "--tradeoff", path_of("dem"),
                  raster=slope)[0]["other_cost"] == 7000
    run("buffer", "routes.gpkg", "--width", 5, "--like", slope, "-o", "strip.tif")
    assert read_raster("strip.tif").shape == (6, 8)
    run("stats", slope, "routes.gpkg", "--corridor", path_of("mask"), "--html", "page.html")


def test_in_rules_and_in_the_recipe(path_of):
    file, _, layer = path_of("slope").partition("|layername=")
    Path("out").mkdir()
    costraster("--like", path_of("mask"),
               rules=[{"source": file, "layer": layer, "penalty": "@value"}])
    assert (read_raster("cost.tif") == 1 + RASTERS["slope"]).all()
    run("costraster", "--dem", path_of("dem"), *HEIGHTS, "--rules", "rules.csv", "--layer",
        path_of("mask") + "=3", "-o", "out/cost.tif")
    assert (read_raster("out/cost.tif") == RASTERS["dem"] + RASTERS["slope"] + 3 * (Y < 2)).all()
    route(*ends((0, 0), (7, 5)), raster="out/cost.tif")
    said = run("stats", "cost.tif", "../routes.gpkg", "--rules", "../rules.csv", cwd="out")
    assert "(elevation)" in said.stdout
    assert "add up" not in said.stderr and "gone" not in said.stderr


@pytest.mark.parametrize("make", [in_geopackage, in_netcdf])
def test_the_rasters_of_a_file_are_listed(make):
    Path("data").mkdir()
    path_of = make().format
    file = path_of("").partition("|")[0]
    for option in ("--dem", "--like"):
        said = refusal(option, file)
        assert "several rasters: slope, dem, mask" in said and "georeferencing" not in said
    assert "no raster 'dme'. It has: slope, dem, mask" in refusal("--dem", path_of("dme"))
    assert costs("--dem", path_of("DEM"), *HEIGHTS)[0, 0] == 100
    run("costraster", "--dem", path_of("dem"), "--overwrite", "-o", file, status=1)


def test_a_lone_raster_has_a_name_too_and_layers_keep_theirs():
    Path("data").mkdir()
    assert cells(touched(in_geopackage().format("parks"))) == {(0, 0)}
    gdal.Translate("a.gpkg", "one.tif", creationOptions=["RASTER_TABLE=b", "RASTER_IDENTIFIER=c"])
    gdal.Translate("a.nc", "one.tif")
    for path in ("a.gpkg|layername=b", "a.nc|layername=Band1"):
        assert (costs("--dem", path, *HEIGHTS) == RASTERS["mask"]).all()
    assert "It is one raster" in refusal("--dem", "one.tif|layername=b")


def test_no_message_gives_a_false_cause():
    gdal.Translate("a.nc", write_raster("a.tif", [[1, 1], [1, 1]]))
    write_layer("a.gpkg", [rectangle(0, 0, 1, 1)])
    assert "a.nc has no such part" in refusal("--dem", 'NETCDF:"a.nc":depth')
    assert "a.gpkg holds map layers" in refusal("--dem", "a.gpkg")
    assert "a.tif is a raster" in run("stats", "a.tif", "a.tif", status=1).stderr


def test_gaps_are_voids_and_each_tile_is_decoded_by_itself():
    tile("t/a.tif", [[5, -9]], dtype=np.int16, nodata=-9)
    tile("t/b.tif", [[0.5, 0]], 3)
    scaled = gdal.Open(tile("t/c.tif", [[30, 40]], 1, 1, dtype=np.uint8), gdal.GA_Update)
    scaled.GetRasterBand(1).SetScale(0.25)
    scaled = None
    gdal.Translate("t/d.asc", tile("d.tif", [[7]], 4, 1))
    gdal.BuildVRT("t/index.vrt", ["t/a.tif"]).FlushCache()
    gdal.Open("t/a.tif").BuildOverviews(overviewlist=[2])
    gdal.GetDriverByName("PNG").CreateCopy("t/preview.png",
                                           gdal.GetDriverByName("MEM").Create("", 2, 2))
    write_layer("t/index.shp", [rectangle(0, 0, 1, 1)], driver="ESRI Shapefile")
    Path("t/readme.txt").write_text("Synthetic tiles")
    assert "preview.png has no georeferencing" in costraster("--dem", "t/", *HEIGHTS).stderr
    assert read_raster("cost.tif").tolist() == [[5, X, X, 0.5, 0], [X, 7.5, 10, X, 7]]


def test_the_finest_tile_with_a_value_counts():
    tile("t/a.tif", [[9, 9]], size=2 * CELL)
    tile("t/b.tif", [[1, np.nan]])
    assert costs("--dem", "t", *HEIGHTS).tolist() == [[1, 9, 9, 9], [9, 9, 9, 9]]


def test_more_tiles_than_stay_open():
    values = np.arange(100.0).reshape(10, 10)
    for (row, column), value in np.ndenumerate(values):
        tile(f"t/{value}.tif", [[value]], column, row)
    assert (costs("--dem", "t", *HEIGHTS) == values).all()


def test_tiles_on_both_sides_of_180_degrees():
    Path("t").mkdir()
    for west, values in ((179, [[1, 2]]), (-180, [[3, 4]])):
        write_raster(f"t/{west}.tif", values, crs="EPSG:4326", transform=(west, 0.5, 0, 9, 0, -0.5))
    assert costs("--dem", "t", *HEIGHTS).tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize("make, cause", [
    (lambda: tile("t/b.tif", [[1]], 1, crs="EPSG:32615"),
     "differ in CRS: t/a.tif has WGS 84 / UTM"),
    (lambda: tile("t/b.tif", [[1]], 1, crs=None), "t/b.tif has no CRS"),
    (lambda: tile("t/b.tif", np.ones((3, 1, 1)), 1),
     "number of bands: t/a.tif has 1, and t/b.tif has 3"),
    (lambda: Path("t/b.tif").write_bytes(b""), "t/b.tif: cannot be opened"),
    (lambda: Path("t/a.tif").unlink(), "t is a folder with no raster")])
def test_tiles_that_do_not_belong_together(make, cause):
    tile("t/a.tif", [[1]])
    make()
    assert cause in refusal("--dem", "t", *blank_grid())


def test_tiles_are_inputs_and_a_result_among_them_is_no_tile():
    tile("t/b.tif", [[5]])
    assert "also an input" in run("costraster", "--dem", "t", "--overwrite", "-o", "t/b.tif",
                                  status=1).stderr
    run("costraster", "--dem", "t", "-o", "t/a.tif")
    assert "t/a.tif was made by Corridor" in costraster("--dem", "t", *HEIGHTS).stderr
    assert read_raster("cost.tif").tolist() == [[5]]


@pytest.mark.parametrize("name", ["b.zip", "b.gpkg", "b.asc", "b.hgt", "b.bil"])
def test_a_tile_that_cannot_be_read_is_refused_in_any_format(name):
    tile("tiles/a.tif", np.ones((4, 4)))
    write_layer("tiles/index.gpkg", [rectangle(0, 0, 1, 1)])
    costraster("--dem", "tiles")
    Path("tiles", name).write_text("<html>Not found</html>")
    assert name in costraster("--dem", "tiles", status=1).stderr
