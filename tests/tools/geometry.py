"""Measures crossings and curves of written routes with Shapely and NumPy."""
import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry import LineString, Point

from support import read_layer


@dataclass
class Crossing:
    fields: dict
    chainage: float
    angle: float


def pairs_of(points):
    return list(zip(points, points[1:]))


def angle_between(first, second):
    """From 0 to 90 degrees, between two segments."""
    a, b = (np.subtract(*segment) for segment in (first, second))
    return math.degrees(math.acos(min(abs(a @ b) / np.hypot(*a) / np.hypot(*b), 1)))


def crossings_of(points, path):
    """Where a route meets the lines of a file, none of which runs through its vertices."""
    route, found = LineString(points), []
    for line in read_layer(path):
        if not route.intersects(LineString(line["points"])):
            continue
        for edge in pairs_of(line["points"]):
            for leg in pairs_of(points) if route.intersects(LineString(edge)) else []:
                place = LineString(leg).intersection(LineString(edge))
                if not place.is_empty:
                    found.append(Crossing(line, route.project(place), angle_between(leg, edge)))
    return sorted(found, key=lambda crossing: crossing.chainage)


def turns_of(points):
    """The degrees to the left at each inner vertex."""
    steps = np.diff(np.array(points), axis=0)
    return (np.diff(np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))) + 180) % 360 - 180


def check_crossings(found, path):
    """Asserts a route's count, angles and approaches, and returns its crossings."""
    points = found["points"]
    crossings = crossings_of(points, path)
    assert found["crossings"] == len(crossings)
    bends = [LineString(points).project(Point(point))
             for point, turn in zip(points[1:], turns_of(points)) if abs(turn) > 1e-6]
    for crossing in crossings:
        assert crossing.angle >= crossing.fields["min_angle"] - 1e-6
        assert all(abs(bend - crossing.chainage) >= crossing.fields["approach"] - 1e-6
                   for bend in bends)
    return crossings


def smallest_radius(points):
    """Of the circles through each three vertices in a row."""
    line = np.array(points)
    sines = np.abs(np.sin(np.radians(turns_of(points))))
    return min(np.hypot(*(line[2:] - line[:-2]).T) / (2 * np.maximum(sines, 1e-300)),
               default=math.inf)


def arc(centre, radius, first, last, steps):
    """From one bearing to another, in degrees from the east."""
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))
            for angle in np.radians(np.linspace(first, last, steps + 1))]
