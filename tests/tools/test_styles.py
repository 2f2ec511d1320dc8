"""The QGIS styles that outputs carry. scripts/check_qgis.sh draws them in QGIS itself."""
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from osgeo import ogr
from pytest import approx
from support import at, run, write_raster


def query(statement):
    with closing(sqlite3.connect("project.gpkg")) as database, database:
        return database.execute(statement).fetchall()


def route(*options):
    run("dijkstra", "cost.tif", "--from", at(0, 0), "--to", at(4, 4), "-o", "project.gpkg",
        *options)


def test_each_layer_keeps_one_style_through_updates():
    write_raster("cost.tif", np.ones((5, 5)))
    route()
    Path("best.gpkg").write_bytes(Path("project.gpkg").read_bytes())
    run("buffer", "best.gpkg", "--width", 20, "-o", "project.gpkg", "--update")
    route("--update")

    source = ogr.Open("project.gpkg")
    assert [layer.GetName() for layer in source] == ["routes", "corridor", "layer_styles"]
    styles = query("SELECT f_table_name, f_table_schema, f_geometry_column, useAsDefault, styleQML "
                   "FROM layer_styles ORDER BY 1")
    assert [style[:4] for style in styles] \
        == [("corridor", "", "geom", 1), ("routes", "", "geom", 1)]
    assert [ElementTree.fromstring(style[4]).find(".//symbol").get("type") for style in styles] \
        == ["fill", "line"]


def test_the_users_own_style_stays_the_default():
    write_raster("cost.tif", np.ones((5, 5)))
    route()
    query("UPDATE layer_styles SET useAsDefault = 0")
    query("INSERT INTO layer_styles (f_table_name, styleName, useAsDefault) "
          "VALUES ('routes', 'Mine', 1)")
    route("--update")
    assert query("SELECT styleName, useAsDefault FROM layer_styles ORDER BY 1") \
        == [("Corridor", 0), ("Mine", 1)]


def test_a_cost_raster_gets_a_ramp_but_never_in_place_of_the_users():
    write_raster("dem.tif", np.tile(np.arange(11), (4, 1)))
    for base in (1, 5):
        run("costraster", "--dem", "dem.tif", "--base", base, "-o", "cost.tif", "--overwrite")
        stops = [float(item.get("value")) for item in ElementTree.parse("cost.qml").iter("item")]
        assert stops == approx(np.linspace(base, base + 1, 5))
    Path("cost.qml").write_text("<qgis/>")
    run("costraster", "--dem", "dem.tif", "-o", "cost.tif", "--overwrite")
    assert Path("cost.qml").read_text() == "<qgis/>"
