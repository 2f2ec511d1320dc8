"""Google Earth files and CAD drawings are read whole, and as they are meant."""
import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from costs import block, cells, costraster, refusal, touched, write_rules
from pytest import approx
from support import (UTM, centre, gdal, line_wkt, ogr, osr, read_layer, run, spatial_reference,
                     write_layer, write_raster)

TO_DEGREES = osr.CoordinateTransformation(spatial_reference(UTM), spatial_reference("WGS84"))


def placemark(*vertices, between=" ", data="", height=""):
    text = between.join("{:.9f},{:.9f}".format(*TO_DEGREES.TransformPoint(*centre(*vertex))[:2])
                        + height for vertex in vertices)
    kind = "Point" if len(vertices) == 1 else "LineString"
    return f"<Placemark>{data}<{kind}><coordinates>{text}</coordinates></{kind}></Placemark>"


def folder(name, *items):
    return f"<Folder><name>{name}</name>{''.join(items)}</Folder>"


def write_kml(path, *items):
    text = f"""<kml xmlns="http://www.opengis.net/kml/2.2">
               <Document><name>Site</name>{"".join(items)}</Document></kml>"""
    if path.endswith("kmz"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", text)
    else:
        Path(path).write_text(text)
    return path


@pytest.mark.parametrize("path", ["map.kml", "map.kmz"])
def test_a_folder_holds_those_inside_it(path, either_kml_driver):
    kind = '<ExtendedData><Data name="kind"><value>bog</value></Data></ExtendedData>'
    write_kml(path, placemark((0, 0)), folder("Roads", placemark((1, 1))),
              folder("Wet", placemark((2, 2)), folder("2020", placemark((3, 3), data=kind))),
              folder("Wet", placemark((4, 4))))
    for layer, wanted in ("", range(5)), ("Site", range(5)), ("wet", [2, 3, 4]), ("2020", [3]):
        assert cells(touched(path, layer=layer)) == {(n, n) for n in wanted}
    assert cells(touched(path, where="kind = 'bog'")) == {(3, 3)}
    assert "no layer 'Dry'" in refusal(rules=[{"source": path, "layer": "Dry", "penalty": 1}])


def test_the_layers_of_a_kmz_from_a_gis_keep_their_fields(either_kml_driver):
    if gdal.GetDriverByName("LIBKML") is None:
        pytest.skip("this GDAL was built without LIBKML")
    for name, column in ("a", 1), ("b", 2):
        write_layer("two.gpkg", [("POINT ({} {})".format(*centre(column, 0)), {name: 7})],
                    name=name)
    gdal.VectorTranslate("two.kmz", "two.gpkg")
    assert cells(touched("two.kmz")) == {(1, 0), (2, 0)}
    assert cells(touched("two.kmz", where="b > 5")) == cells(touched("two.kmz", layer="b"))


def test_every_kind_of_placemark_is_read(either_kml_driver):
    def ring(low, high):
        corners = (low, low), (high, low), (high, high), (low, high), (low, low)
        return placemark(*corners)[11:-12].replace("LineString", "LinearRing")

    def coord(*cell):
        return "<gx:coord>{} {} 5</gx:coord>".format(*TO_DEGREES.TransformPoint(*centre(*cell)))

    shapes = {
        f"<Polygon><outerBoundaryIs>{ring(1, 6)}</outerBoundaryIs>"
        f"<innerBoundaryIs>{ring(2, 5)}</innerBoundaryIs></Polygon>":
            block(1, 1, 7, 7) - block(3, 3, 5, 5),
        ring(1, 3): block(1, 1, 4, 4) - {(2, 2)},
        '<gx:Track xmlns:gx="http://www.google.com/kml/ext/2.2">'
        f"{coord(1, 2)}{coord(4, 2)}</gx:Track>": block(1, 2, 5, 3),
        f"<MultiGeometry>{placemark((8, 8))[11:-12]}"
        f"{placemark((1, 1), (3, 1), height=' , 7')[11:-12]}</MultiGeometry>":
            {(8, 8)} | block(1, 1, 4, 2)}
    for shape, wanted in shapes.items():
        write_kml("map.kml", f"<Placemark>{shape}</Placemark>", "<Placemark/>",
                  "<Placemark><Model><Location/></Model></Placemark>")
        assert cells(touched("map.kml")) == wanted


def test_the_fields_of_placemarks_have_their_types(either_kml_driver):
    def data(name, lanes, use):
        return (f'<name>{name}</name><ExtendedData><Data name="land use"><value>{use}</value>'
                f'</Data><SchemaData schemaUrl="#s"><SimpleData name="lanes">{lanes}</SimpleData>'
                "</SchemaData></ExtendedData>")

    write_kml("map.kml", placemark((1, 1), data=data("A", 2, "R&amp;D")),
              placemark((2, 2), data=data("B", 10, "<![CDATA[a<b]]>")),
              placemark((3, 3), data="<LookAt><altitudeMode>absolute</altitudeMode></LookAt>"),
              placemark((4, 4), data=data("C", 1, "")).replace(
                  "<Point>", "<Point><altitudeMode>absolute</altitudeMode>"),
              '<Schema id="s"><SimpleField name="lanes" type="int"/></Schema>')
    for where, wanted in {"lanes > 3": 2, "Name = 'A'": 1, "land_use = 'R&D'": 1,
                          "land_use = 'a<b'": 2, "lanes IS NULL": 3,
                          "altitudeMode = 'absolute' AND icon IS NULL AND drawOrder IS NULL": 4
                          }.items():
        assert cells(touched("map.kml", where=where)) == {(wanted, wanted)}, where


@pytest.mark.parametrize("kind, text", [("LineString", "-99,19 -99,north -99.1,19"),
                                        ("LineString", "-99,19 -99.2 -99.1,19"), ("Point", "-99")])
def test_damaged_coordinates_are_refused(kind, text):
    write_kml("map.kml", placemark((1, 1)),
              f"<Placemark><{kind}><coordinates>{text}</coordinates></{kind}></Placemark>")
    assert "feature 2 has a vertex that is no place" in refusal(
        rules=[{"source": "map.kml", "penalty": 1}])


def test_links_and_images_are_named():
    write_kml("map.kml", placemark((1, 1)),
              "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>")
    assert "more.kml" in costraster(rules=[{"source": "map.kml", "penalty": 5}]).stderr


@pytest.mark.parametrize("between, height", [(",", ""), (" ,", ""), (", ", ",12"), (",", ",0")])
def test_points_may_be_joined_by_commas(between, height):
    write_kml("map.kml", placemark(*((x, 2) for x in range(6)), between=between, height=height))
    assert cells(touched("map.kml")) == block(0, 2, 6, 3)


@pytest.mark.parametrize("name", ["a]]>b", "<![CDATA[x]]>", "<b>&amp;", "Lot\v12", 'a" b="c'])
def test_text_stays_text_in_kml(name, either_kml_driver):
    write_raster("cost.tif", np.ones((3, 9)))
    write_layer("places.gpkg", [("POINT ({} {})".format(*centre(x, 1)), {"name": text})
                                for x, text in ((0, name), (8, "z"))])
    run("network", "cost.tif", "--places=places.gpkg", "--id-field=name", "-o", "tree.kml")
    stored, node = (ElementTree.parse("tree.kml").findtext(f".//{{*}}SimpleData[@name='{field}']")
                    for field in ("from_id", "id"))
    assert stored == node == name.replace("\v", " ")
    if gdal.GetDriverByName("LIBKML"):  # the other driver reads no fields
        assert read_layer("tree.kml", "routes")[0]["from_id"] == stored


def corners(*vertices):
    return [item for vertex in vertices for pair in zip((10, 20), centre(*vertex)) for item in pair]


def polyline(layer, *vertices, closed=0):
    return [0, "LWPOLYLINE", 8, layer, 90, len(vertices), 70, closed, *corners(*vertices)]


def write_dxf(*entities):
    codes = [0, "SECTION", 2, "ENTITIES", *sum(entities, []), 0, "ENDSEC", 0, "EOF"]
    Path("plan.dxf").write_text("".join(f"{code}\n" for code in codes))
    return "plan.dxf"


SQUARE = (2, 2), (5, 2), (5, 5), (2, 5)
LABEL = [0, "TEXT", 8, "NOTES", *corners((8, 8)), 40, 5, 1, "Pond"]


def test_closed_polylines_are_areas_unless_they_are_among_open_ones():
    write_dxf(polyline("POND", *SQUARE, closed=1), polyline("ROAD", (0, 0), (3, 0)), LABEL)
    assert cells(touched("plan.dxf", where="Layer = 'POND'")) == block(2, 2, 6, 6)
    assert cells(touched("plan.dxf")) == block(2, 2, 6, 6) - block(3, 3, 5, 5) | block(0, 0, 4, 1)
    said = costraster(rules=[{"source": "plan.dxf", "penalty": 5}]).stderr
    assert "taken as outlines" in said and "its text" in said
    assert cells(touched("plan.dxf", where="Layer = 'NOTES'")) == {(8, 8)}


def test_labels_are_no_places():
    write_raster("cost.tif", np.ones((10, 10)))
    write_dxf(LABEL, *([0, "POINT", 8, "MASTS", *corners((x, 1))] for x in (1, 7)))
    run("network", "cost.tif", "--places=plan.dxf", "-o", "tree.gpkg")
    assert [link["cost"] for link in read_layer("tree.gpkg")] == [60]


def test_each_loop_of_a_hatch_is_an_area():
    loops = [[92, 3, 72, 0, 73, 1, 93, 4, *corners(*ring), 97, 0]
             for ring in (SQUARE, [(7, 7), (9, 7), (9, 9), (7, 9)])]
    write_dxf([0, "HATCH", 8, "WET", 2, "SOLID", 70, 1, 71, 0, 91, 2, *sum(loops, []), 75, 0])
    costraster("--rules", write_rules([{"name": "Wet", "source": "plan.dxf", "penalty": 5}]))
    write_layer("line.gpkg", [line_wkt([centre(0, 8), centre(9.4, 8)])])
    rows = json.loads(run("stats", "cost.tif", "line.gpkg", "--rules=rules.csv",
                          "--format=json").stdout)["rules"]
    assert [row["length_m"] for row in rows if row["rule"] == "Wet"] == [approx(20)]


def test_of_two_geometries_the_outline_counts():
    source = ogr.GetDriverByName("SQLite").CreateDataSource("parcels.sqlite")
    layer = source.CreateLayer("parcels", None, ogr.wkbNone)
    shapes = {"marker": "POINT ({} {})".format(*centre(8, 8)),
              "outline": "POLYGON " + f"({line_wkt(centre(*c) for c in SQUARE + SQUARE[:1])[11:]})"}
    for name in shapes:
        layer.CreateGeomField(ogr.GeomFieldDefn(name, ogr.wkbUnknown))
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, wkt in shapes.items():
        feature.SetGeomField(name, ogr.CreateGeometryFromWkt(wkt))
    layer.CreateFeature(feature)
    del layer, source
    assert cells(touched("parcels.sqlite")) == block(2, 2, 6, 6)
    assert "marker is left out" in costraster(
        rules=[{"source": "parcels.sqlite", "penalty": 5}]).stderr
