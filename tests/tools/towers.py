"""Synthetic ground for overhead lines, a brute force for their towers, and a check of them."""
import csv
from functools import cache

import numpy as np
from scipy import ndimage, optimize
from support import gdal, read_layer, run

LINE = dict(hot_catenary=1400, cold_catenary=2200, clearance=7, min_span=80)
COLUMNS = "name", "kind", "height", "max_angle", "max_span", "cost"
FAMILY = [("S15", "suspension", 15, 0, 400, 40000), ("S27", "suspension", 27, 2, 450, 63000),
          ("A15", "tension", 15, 20, 450, 70000), ("A27", "tension", 27, 20, 600, 110000),
          ("C21", "tension", 21, 60, 450, 160000), ("T15", "terminal", 15, 0, 450, 128000),
          ("T27", "terminal", 27, 0, 450, 200000)]


def write_overhead(family=FAMILY, path="overhead.csv", **figures):
    with open("towers.csv", "w", newline="") as table:
        csv.writer(table).writerows([COLUMNS, *family])
    with open(path, "w") as table:
        table.write("name,value\nkind,overhead\ntowers,towers.csv\n")
        table.writelines(f"{name},{value}\n" for name, value in {**LINE, **figures}.items()
                         if value is not None)
    return path


def spotted(*options, line="line.gpkg", out="spotted.gpkg", **more):
    result = run("profile", line, "--dem=dem.tif", "--facility=overhead.csv", "-o", out,
                 "--overwrite", *options, **more)
    return result.stderr if result.returncode else read_layer(out, "towers")


def sampler(path, order=1, missing=np.inf):
    """A raster's values at rows of x and y: between the centres, or with order 0 by the cell."""
    raster = gdal.Open(str(path))
    band = raster.GetRasterBand(1)
    values = np.where(band.GetMaskBand().ReadAsArray() == 0, missing, band.ReadAsArray())
    inverse = np.reshape(gdal.InvGeoTransform(raster.GetGeoTransform()), (2, 3))

    def at(places):
        columns, rows = inverse[:, :1] + inverse[:, 1:] @ np.atleast_2d(places).T
        if order == 0:
            return values[(rows + 1e-7).astype(int), (columns + 1e-7).astype(int)]
        return ndimage.map_coordinates(values.astype(float), [rows - 0.5, columns - 0.5], order=1,
                                       mode="nearest")
    return at


def lowest_point(span, rise, constant):
    """Its distance from the first attachment, found by bisection."""
    return optimize.brentq(lambda x: constant * (np.cosh((span - x) / constant)
                                                 - np.cosh(x / constant)) - rise,
                           -5 * constant, 5 * constant, xtol=1e-10)


def wire(span, rise, constant, metres):
    lowest = lowest_point(span, rise, constant)
    return constant * (np.cosh((metres - lowest) / constant) - np.cosh(lowest / constant))


def section(start, end, top, width=0, spacing=1):
    """Distances along a span, and the highest of its centre and its sides at each."""
    span = np.hypot(*(end - start))
    metres = np.linspace(0, span, int(span / spacing) + 2)
    places = start + np.outer(metres / span, end - start)
    left = np.array([start[1] - end[1], end[0] - start[0]]) / span
    return metres, np.max([top(places + left * aside) for aside in {-width / 2, 0, width / 2}], 0)


def least_clearance(metres, highest, levels, constant):
    return np.min(levels[0] + wire(metres[-1], levels[1] - levels[0], constant, metres) - highest)


def turn(before, here, after):
    a, b = here - before, after - here
    return abs(np.degrees(np.arctan2(a[0] * b[1] - a[1] * b[0], a @ b)))


def brute_force(vertices, step, family, figures, ground, site_cost, crossings=(), width=0):
    """The least cost of any sequence of towers at the stations; infinite if none keeps the rules.

    `crossings` are pairs of a chainage and a clearance.
    """
    vertices = np.array(vertices, float)
    stations = [(0, vertices[0], None)]  # a chainage, a place, and the angle that a bend has
    for leg, (start, end) in enumerate(zip(vertices, vertices[1:])):
        length, before = np.hypot(*(end - start)), stations[-1][0]
        stations += [(before + metres, start + (end - start) * metres / length, None)
                     for metres in np.arange(step, length - 1e-3, step)]
        stations.append((before + length, end, turn(*vertices[leg:leg + 3])
                         if leg + 2 < len(vertices) else 0))
    last = len(stations) - 1

    sites = [site_cost(station[1]) for station in stations]
    heights = ground([station[1] for station in stations])

    @cache
    def under(at, to):
        return section(stations[at][1], stations[to][1], ground, width, 0.2)

    @cache
    def offers(at):
        return [tower for tower in family if (tower[1] == "terminal" if at in (0, last)
                                              else tower[3] >= (stations[at][2] or 0))]

    @cache
    def cold_lowest(at, height, to, other_height):
        """Its chainage, or None if the hot wire is too low."""
        (first, start, _), (second, end, _) = stations[at], stations[to]
        span, levels = second - first, (heights[at] + height, heights[to] + other_height)
        hot, rise = figures["hot_catenary"], levels[1] - levels[0]
        for metres, clearance in crossings:
            if first <= metres <= second and levels[0] + wire(span, rise, hot, metres - first) < (
                    ground(start + (end - start) * (metres - first) / span)[0] + clearance):
                return None
        if least_clearance(*under(at, to), levels, hot) < figures["clearance"]:
            return None
        return first + lowest_point(span, rise, figures.get("cold_catenary") or hot)

    @cache
    def onward(at, tower, behind, anchored):
        own = tower[5] + sites[at]
        if at == last or own == np.inf:
            return own
        if tower[1] != "suspension":
            anchored, behind = stations[at][0], -np.inf
        least = np.inf
        for to in range(at + 1, last + 1):
            if stations[to][0] - anchored > (figures.get("max_section") or np.inf) + 1e-6:
                break
            for other in offers(to):
                span = stations[to][0] - stations[at][0]
                if not figures["min_span"] - 1e-6 <= span <= min(tower[4], other[4]) + 1e-6:
                    continue
                lowest = cold_lowest(at, tower[2], to, other[2])
                if lowest is not None and (lowest >= behind or not figures.get("cold_catenary")):
                    free = other[1] == "suspension"
                    least = min(least, onward(to, other, lowest if free else 0,
                                              anchored if free and figures["max_section"] else 0))
            if stations[to][2] is not None:
                break
        return own + least

    return min(onward(0, tower, 0, 0) for tower in offers(0))


def check_towers(path, dem="dem.tif", family=FAMILY, figures=LINE, footprint=None, obstacles=None,
                 width=0):
    """Asserts the rules of each route. Returns the least clearance of any wire, by the metre."""
    ground = sampler(dem)
    above = sampler(obstacles, 0, 0) if obstacles else lambda places: 0
    types = {tower[0]: dict(zip(COLUMNS, tower)) for tower in family}
    least = np.inf
    for route in read_layer(path, "routes"):
        rows = [row for row in read_layer(path, "towers") if row["route_id"] == route["route_id"]]
        places = np.array([row["points"][0][:2] for row in rows])
        towers = [types[row["name"]] for row in rows]
        levels = ground(places) + [tower["height"] for tower in towers]
        spans = np.hypot(*np.diff(places, axis=0).T)
        assert towers[0]["kind"] == towers[-1]["kind"] == "terminal"
        assert abs(spans.sum() - route["length_m"]) < 1e-3
        for vertex in route["points"]:
            assert np.hypot(*(places - vertex[:2]).T).min() < 1e-3
        sites = sampler(footprint, 0)(places).sum() if footprint else 0
        assert np.isclose(route["facility_cost"], sum(tower["cost"] for tower in towers) + sites)
        unanchored = 0
        for at, span in enumerate(spans):
            assert figures["min_span"] - 1e-3 <= span <= 1e-3 + min(
                tower["max_span"] for tower in towers[at:at + 2])
            unanchored = span + (unanchored if towers[at]["kind"] == "suspension" else 0)
            assert unanchored <= (figures.get("max_section") or np.inf) + 1e-3
            least = min(least, least_clearance(
                *section(*places[at:at + 2], lambda places: ground(places) + above(places), width),
                levels[at:at + 2], figures["hot_catenary"]))
            if at > 0:
                assert turn(*places[at - 1:at + 2]) <= towers[at]["max_angle"] + 0.01
            if at > 0 and towers[at]["kind"] == "suspension":
                lowest = [lowest_point(spans[k], levels[k + 1] - levels[k],
                                       figures["cold_catenary"]) for k in (at - 1, at)]
                assert spans[at - 1] - lowest[0] + lowest[1] > -1e-3
    return least
