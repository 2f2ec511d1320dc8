"""Writes and reads LandXML without the tools' help. Points here are easting, then northing."""
import cmath
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy import special

from support import NORTH, WEST, run, read_layer

START = complex(WEST + 25, NORTH - 555)
# 100 m east, a right angle to the left of radius 200 m between clothoids of 60 m, and 100 m north.
RADIUS, CLOTHOID = 200, 60
ARC = RADIUS * math.pi / 2 - CLOTHOID
LENGTH = 200 + 2 * CLOTHOID + ARC


def road_plan(unit=1.0):
    """The elements of that road, in a unit of so many metres."""
    def point(tag, place):
        return f"<{tag}>{place.imag / unit:.9f} {place.real / unit:.9f}</{tag}>"

    def element(tag, start, end, more="", inner=""):
        return f"<{tag} {more}>{point('Start', start)}{inner}{point('End', end)}</{tag}>"

    def spiral(start, end, *radii):
        return element("Spiral", start, end, 'length="{}" rot="ccw" spiType="clothoid" '
                       'radiusStart="{}" radiusEnd="{}"'.format(CLOTHOID / unit, *radii))

    scale = math.sqrt(math.pi * RADIUS * CLOTHOID)
    across, along = np.multiply(special.fresnel(CLOTHOID / scale), scale)
    a = START + 100
    b = a + complex(along, across)
    middle = b + 1j * RADIUS * cmath.exp(1j * CLOTHOID / RADIUS / 2)
    c = middle + (b - middle) * cmath.exp(1j * ARC / RADIUS)
    d = c + complex(across, along)
    return (element("Line", START, a) + spiral(a, b, "INF", RADIUS / unit)
            + element("Curve", b, c, f'rot="ccw" radius="{RADIUS / unit}"', point("Center", middle))
            + spiral(c, d, RADIUS / unit, "INF") + element("Line", d, d + 100j))


def write_road(path="road.xml", name="meter", unit=1.0, crs=32614):
    """From station 1,000 m it climbs at 2% and falls at 1%, with a parabola of 120 m at 1,250."""
    def place(metres, level):
        return f"{(1000 + metres) / unit} {level / unit}"

    Path(path).write_text(f"""<?xml version="1.0"?>
        <LandXML xmlns="http://www.landxml.org/schema/LandXML-1.1">
        <Units><Metric linearUnit="{name}"/></Units><CoordinateSystem epsgCode="{crs}"/>
        <Alignments><Alignment name="A1" staStart="{1000 / unit}">
        <CoordGeom>{road_plan(unit)}</CoordGeom>
        <Profile><ProfAlign><PVI>{place(0, 100)}</PVI>
        <ParaCurve length="{120 / unit}">{place(250, 105)}</ParaCurve>
        <PVI>{place(LENGTH, 105 - (LENGTH - 250) / 100)}</PVI></ProfAlign></Profile>
        </Alignment></Alignments></LandXML>""")
    return path


def road_level(metres):
    into = np.clip(metres - 190, 0, 120)
    return 100 + 0.02 * metres - 0.03 * (into ** 2 / 240 + np.maximum(metres - 310, 0))


def edited(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))
    return path


def passed_on(path, output, raster="cost.tif"):
    """Has a route written again as it is."""
    run("dijkstra", raster, "--revise", path, "--change-cost", 1e6, "--effort", 0.01, "-o", output)
    return output


def points_read_from(path, raster="cost.tif"):
    [route] = read_layer(passed_on(path, Path(path).name + ".gpkg", raster), "routes")
    return np.array(route["points"])


def alignments(path):
    return ElementTree.parse(path).findall(".//{*}Alignment")


def plan_of(alignment):
    """Each element's kind, its attributes, and its points as complex numbers."""
    return [{"kind": element.tag.split("}")[1], **element.attrib,
             **{point.tag.split("}")[1]: complex(*map(float, point.text.split()[1::-1]))
                for point in element if not point.tag.endswith("Feature")}}
            for element in alignment.find("{*}CoordGeom")]


def profile_of(alignment):
    """The station, level and length of curve of each point."""
    return np.array([[*map(float, point.text.split()), float(point.get("length", 0))]
                     for point in alignment.find(".//{*}ProfAlign") if point.text.strip()])
