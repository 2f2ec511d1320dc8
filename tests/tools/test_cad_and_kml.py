"""Routes as drawings, which ezdxf reads, and for globes."""
import json
import math
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from pytest import approx

from landxml import LENGTH, passed_on, points_read_from, write_road
from routes import ends
from stats_support import figures, read_csv
from support import centre, run, write_layer, write_raster

COSTS = np.pad(np.full((23, 20), np.inf), ((15, 22), (5, 35)), constant_values=1)


@pytest.fixture(autouse=True)
def ground(in_scratch_folder):
    write_raster("cost.tif", COSTS)


def drawing(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.has_errors and not auditor.has_fixes
    return document


def on_layer(document, kind, layer):
    return document.modelspace().query(f'{kind}[layer=="CORRIDOR-{layer}"]')


@pytest.mark.parametrize("crs, unit, code", [("EPSG:32614", 1, 6), ("EPSG:2222", 0.3048, 2)])
def test_a_drawing_has_true_arcs_in_its_unit(crs, unit, code):
    cell = 10 / unit
    write_raster("cost.tif", COSTS, crs=crs, transform=(7e5, cell, 0, 6e5, 0, -cell))
    for name in "route.gpkg", "route.dxf":
        run("dijkstra", "cost.tif", f"--from={7e5 + 2.5 * cell},{6e5 - 55.5 * cell}",
            f"--to={7e5 + 30.5 * cell},{6e5 - 3.5 * cell}", "--min-radius", "60m",
            "--straighten", "--effort", 0.05, "-o", name)
    [plain], [drawn] = (figures("cost.tif", name)["routes"] for name in ("route.gpkg", "route.dxf"))
    assert drawn == approx(plain, rel=1e-7)
    document = drawing("route.dxf")
    [line] = on_layer(document, "LWPOLYLINE", "ROUTES")
    radii = [part.dxf.radius for part in line.virtual_entities() if part.dxftype() == "ARC"]
    assert radii and radii == approx([60 / unit] * plain["bends"])
    assert document.header["$INSUNITS"] == code


def test_a_drawing_has_levels_and_stations():
    document = drawing(passed_on(write_road(), "road.dxf"))
    [solid] = on_layer(document, "POLYLINE", "ROUTES-3D")
    assert np.array([*solid.points()]) == approx(points_read_from("road.xml"), abs=1e-6)
    assert points_read_from("road.dxf") == approx(np.array([*solid.points()]), abs=1e-6)
    assert [text.dxf.text for text in on_layer(document, "TEXT", "STATIONS")] == [
        f"1+{hundreds}00" for hundreds in range(6)]
    assert len(on_layer(document, "LWPOLYLINE", "STATIONS")) == math.ceil(LENGTH / 20)


def test_a_drawing_is_read_as_it_was_edited():
    document = drawing(passed_on(write_road(), "road.dxf"))
    [line] = on_layer(document, "LWPOLYLINE", "ROUTES")
    line[0] = line[0][0] - 15, line[0][1]
    document.saveas("edited.dxf")
    result = run("stats", "cost.tif", "edited.dxf", "--bends", "bends.csv", "--format", "json")
    assert "no longer lies under its 3D line" in result.stderr
    assert json.loads(result.stdout)["routes"][0]["length_m"] == approx(LENGTH + 15, abs=0.01)
    radii = [float(bend["radius_m"] or 0) for bend in read_csv("bends.csv")]
    assert [radius for radius in radii if radius > 0] == approx([200])


def test_text_stays_text_in_a_drawing():
    name = "Ä\n0\nEOF; %%d=\\P"
    write_layer("places.gpkg", [("POINT ({} {})".format(*centre(x, 1)), {"name": text})
                                for x, text in ((0, name), (8, "z"))])
    run("network", "cost.tif", "--places=places.gpkg", "--id-field=name", "-o", "tree.dxf")
    assert len(on_layer(drawing("tree.dxf"), "POINT", "NODES")) == 2
    [link] = ElementTree.parse(passed_on("tree.dxf", "tree.xml")).findall(".//*[@label='from_id']")
    assert link.get("value") == name


def placemarks(path):
    file = Path(path)
    if path.endswith("z"):
        file = zipfile.Path(path, "layers/routes.kml")
        file = file if file.exists() else zipfile.Path(path, "doc.kml")
    return ElementTree.fromstring(file.read_bytes()).findall(".//{*}Placemark")


@pytest.mark.parametrize("kind", ["kml", "kmz"])
def test_placemarks_are_named_and_styled_at_their_heights(kind, either_kml_driver):
    road = placemarks(passed_on(write_road(), f"road.{kind}"))[0]
    assert road.findtext(".//{*}altitudeMode") == "absolute"
    assert float(road.findtext(".//{*}coordinates").split()[0].split(",")[2]) == approx(100)

    run("dijkstra", "cost.tif", *ends((2, 55), (30, 3)), "--alternatives", 2, "-o", f"two.{kind}")
    both = placemarks(f"two.{kind}")
    assert [one.findtext("{*}name") for one in both] == ["Route 1", "Route 2"]
    assert len({one.findtext(".//{*}LineStyle/{*}color") for one in both}) == 2
    assert "absolute" not in [one.findtext(".//{*}altitudeMode") for one in both]
