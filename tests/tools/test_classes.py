"""Penalties that are one over a speed, and classes picked by name."""
import numpy as np
import pytest
from costs import costs, refusal
from osgeo import gdal
from support import write_layer, write_raster

NAMES = {11: "Open Water", 41: "Forest, deciduous", 42: "Forêt", 90: "Wetland"}


def test_one_over_a_speed():
    write_raster("speed.tif", [[0.1, 4, 0, np.nan]])
    found = costs("--like", "speed.tif", "--base", 0,
                  rules=[{"source": "speed.tif", "penalty": "1/@value"}])
    assert found[0, :2] == pytest.approx([10, 0.25]) and not np.isfinite(found[0, 2:]).any()
    write_raster("speed.tif", [[1, -4]])
    assert "negative" in refusal("--like", "speed.tif", "--layer", "speed.tif=1/@value")


def cover(kind):
    write_raster("cover.tif", [list(NAMES)], dtype=np.uint8)
    if kind == "beside":
        write_layer("cover.tif.vat.dbf", [("POINT (0 0)", {"VALUE": value, "Class": name})
                                          for value, name in NAMES.items()],
                    driver="ESRI Shapefile", options=["ENCODING=UTF-8"])
        return
    raster = gdal.Open("cover.tif", gdal.GA_Update)
    if kind == "categories":
        raster.GetRasterBand(1).SetCategoryNames([NAMES.get(value, "") for value in range(91)])
        return
    table = gdal.RasterAttributeTable()
    table.CreateColumn("Code", gdal.GFT_Integer, gdal.GFU_MinMax)
    table.CreateColumn("Class", gdal.GFT_String, gdal.GFU_Name)
    for row, (value, name) in enumerate(NAMES.items()):
        table.SetValueAsInt(row, 0, value)
        table.SetValueAsString(row, 1, name)
    raster.GetRasterBand(1).SetDefaultRAT(table)


@pytest.mark.parametrize("kind", ["table", "categories", "beside"])
def test_classes_by_name(kind):
    cover(kind)
    rules = [{"source": "cover.tif", "values": "forest, Deciduous, FORÊT", "penalty": 2},
             {"source": "cover.tif", "values": "Open Water; 90", "penalty": 5}]
    assert costs("--like", "cover.tif", rules=rules).tolist() == [[6, 3, 3, 6]]


def test_an_unknown_name_is_refused_with_the_likely_one():
    cover("table")
    said = refusal("--like", "cover.tif",
                   rules=[{"source": "cover.tif", "values": "Wetlands", "penalty": 2}])
    assert "row 2, column values: the raster has no class 'Wetlands'. It has 'Wetland'" in said
    assert "attribute table" in refusal(
        rules=[{"source": "like.tif", "values": "Wetland", "penalty": 2}])
