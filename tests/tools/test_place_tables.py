"""Tables of places, and the units that headings name."""
import gzip
from pathlib import Path

import numpy as np
import pytest
from costs import cells, costs, refusal
from designs import found, level_ground
from pytest import approx
from support import at, centre, gdal, line_wkt, read_layer, run, write_layer, write_raster

WELLS = f"name,x,y\na,{at(10, 9)}\nb,{at(90, 9)}\n"


def links(*arguments, **options):
    run("network", "cost.tif", *arguments, "--overwrite", "-o", "tree.gpkg", **options)
    return read_layer("tree.gpkg")


@pytest.mark.parametrize("name, content", [
    ("wells.csv", f"Wells of phase 2,,\n,,\n{WELLS},,\n".encode()),
    ("wells.txt", WELLS.replace(",", "\t").encode("utf-16")),
    ("wells.csv", WELLS.replace(",", ";").replace(".", ",").encode()),
    ("wells.csv", WELLS.replace("x,y", "Easting (m),Northing (m)").encode()),
    ("wells.csv", WELLS.replace(",", ";").replace(".", ",").replace("500", "500\xa0").encode()),
    ("wells.csv.gz", gzip.compress(WELLS.encode(), mtime=0)), ("wells.xlsx", None),
    ("wells.ods", None), ("-", WELLS.encode())])
def test_places_take_any_form_that_rules_do(name, content):
    level_ground()
    Path("plain.csv").write_text(WELLS)
    if content is None:
        gdal.VectorTranslate(name, "plain.csv")
    elif name != "-":
        Path(name).write_bytes(content)
    (link,) = links("--places", name, "--id-field=name", input=WELLS)
    assert (link["from_id"], link["to_id"], link["cost"]) == ("a", "b", approx(800))


@pytest.mark.parametrize("column", ["geom", "Geometry", "the_geom", "wkb_geometry"])
def test_a_column_of_geometry_serves_where_there_is_no_other_place(column):
    level_ground()
    points = [f"POINT ({at(x, 9).replace(',', ' ')})" for x in (10, 50)]
    Path("alone.csv").write_text(f"name,{column}\na,{points[0]}\nb,{points[1]}\n")
    assert links("--places=alone.csv")[0]["cost"] == approx(400)
    Path("both.csv").write_text(f"{column},x,y\nround,{at(10, 9)}\nsquare,{at(90, 9)}\n")
    assert links("--places=both.csv")[0]["cost"] == approx(800)


def in_degrees():
    write_raster("cost.tif", np.ones((100, 100)), crs="EPSG:4326",
                 transform=(-11, 0.01, 0, 47, 0, -0.01))


@pytest.mark.parametrize("latitude, longitude", [
    ('"46°30\'18""N"', '"10°15\'18""W"'), ("N 46 30 18", "W10°15.3′"), ("46:30:18", "-10:15:18"),
    ("46d30m18s", "10d15m18sW"), ("46.505°", "10.255 W")])
def test_degrees_minutes_and_seconds(latitude, longitude):
    in_degrees()
    Path("wells.csv").write_text(f"lat,lon\n{latitude},{longitude}\n46.1,-10.9\n")
    assert links("--places=wells.csv")[0]["points"][0] == approx((-10.255, 46.505))
    Path("pairs.csv").write_text(f"from_y,from_x,to_y,to_x\n{latitude},{longitude},46.1,-10.9\n")
    assert found("--pairs=pairs.csv")["points"][0] == approx((-10.255, 46.505))


@pytest.mark.parametrize("latitude", ["10°15'W", "46°75'N"])
def test_a_wrong_angle_is_refused_with_its_row(latitude):
    in_degrees()
    Path("wells.csv").write_text(f"lat,lon\n46.1,-10.9\n{latitude},-10.2\n")
    assert "row 3, column latitude" in run("network", "cost.tif", "--places=wells.csv", "-o",
                                           "tree.gpkg", status=1).stderr


def test_a_latitude_has_no_thousands():
    in_degrees()
    Path("wells.csv").write_text("Latitude (N);Longitude (E)\n46.505;-10.255\n46.105;-10.905\n")
    assert links("--places=wells.csv")[0]["points"][0] == approx((-10.255, 46.505))


def test_points_crs_serves_a_table_that_has_none():
    level_ground()
    shifted = "+proj=tmerc +lon_0=-99 +k=0.9996 +x_0=0 +datum=WGS84 +units=ft"
    rows = "".join(f"{(x - 500000) / 0.3048},{y / 0.3048}\n"
                   for x, y in (centre(10, 9), centre(90, 9)))
    Path("feet.csv").write_text("x (ft),y (ft)\n" + rows)
    assert links("--places=feet.csv", "--points-crs", shifted)[0]["cost"] == approx(800)
    assert "is in ft" in run("network", "cost.tif", "--places=feet.csv", "-o", "no.gpkg",
                             status=1).stderr
    Path("own.csv").write_text(WELLS)  # which lies on the raster only as it is
    assert links("--places=own.csv", "--points-crs=EPSG:4326")[0]["cost"] == approx(800)


def write_road():
    return write_layer("road.gpkg", [line_wkt([centre(0, -5), centre(0, 15)])])


@pytest.mark.parametrize("heading, cell", [("buffer (ft)", 100), ("Buffer [km]", 0.0305),
                                           ("buffer_ft", 100), ("buffer in feet", "31m")])
def test_a_length_takes_the_unit_of_its_heading(heading, cell):
    rule = {"source": write_road(), "penalty": 5, heading: cell}
    assert max(cells(costs(rules=[rule]) > 1))[0] == 3


def test_a_price_takes_it_too_but_a_factor_does_not():
    rules = [{"source": write_road(), "penalty (EUR/km)": 4000},
             {"source": "road.gpkg", "penalty (EUR/km)": 2, "mode": "multiply"}]
    assert costs("--scale=open", rules=rules)[0, 0] == approx((1 + 4) * 2)


@pytest.mark.parametrize("heading, remedy", [("bufer (ft)", "Name it buffer (ft)"),
                                             ("buffer (chains)", "Convert its figures"),
                                             ("crossing_cost (kEUR)", "Convert its figures")])
def test_no_remedy_throws_a_unit_away(heading, remedy):
    assert remedy in refusal(rules=[{"source": write_road(), "penalty": 5, heading: 3}])


@pytest.mark.parametrize("heading, steepest", [("grade (degrees)", 45), ("grade (ratio)", 1),
                                               ("Grade %", 100)])
def test_a_grade_takes_the_unit_of_its_heading(heading, steepest):
    write_raster("cost.tif", np.ones((1, 3)))
    write_raster("dem.tif", [[0, 5, 10]])
    Path("grades.csv").write_text(f"{heading},factor\n0,1\n{steepest},3\n")
    assert found("--dem=dem.tif", "--grade-table=grades.csv", "--from", at(0, 0),
                 "--to", at(2, 0))["objective"] == approx(2 * 20)
