"""Synthetic ground for roads, and a plain linear programme for their profiles."""
from pathlib import Path

import numpy as np
from scipy import optimize, sparse
from support import NORTH, WEST, line_wkt, read_layer, run, write_layer, write_raster

ROAD = dict(width=8, cut_slope=1, fill_slope=1.5, max_grade=6, k_crest=11, k_sag=18, cut_cost=12,
            fill_cost=8)
HAUL = dict(borrow_cost=9, waste_cost=5, haul_cost=6, fill_factor=0.9)
BRIDGE = dict(bridge_cost=3000, pier_cost=40, abutment_cost=20000)
TUNNEL = dict(tunnel_cost=5000, portal_cost=30000, min_cover=8)


def write_facility(path="road.csv", **figures):
    with open(path, "w") as table:
        table.write("name,value\nkind,road\n")
        table.writelines(f"{name},{value}\n" for name, value in figures.items())
    return path


def write_ground(path, value_at, east, south, cell=10):
    """The centre of its first cell is at place(0, 0)."""
    x, y = np.meshgrid(np.arange(0, east + 1, cell), np.arange(0, south + 1, cell))
    return write_raster(path, value_at(x, y) + 0 * x, dtype=np.float64, nodata=-1,
                        transform=(WEST - cell / 2, cell, 0, NORTH + cell / 2, 0, -cell))


def place(east, south):
    return WEST + east, NORTH - south


def ends(start, end):
    return "--from={},{}".format(*place(*start)), "--to={},{}".format(*place(*end))


def write_line(*points, path="line.gpkg"):
    Path(path).unlink(missing_ok=True)
    return write_layer(path, [line_wkt(place(*point) for point in points)])


def write_level_sections(heights, step):
    """A DEM that changes only eastward, and a line along it with a station on each height."""
    length = step * (len(heights) - 1)
    write_ground("dem.tif", lambda x, y: np.asarray(heights)[x // step], length, 400, step)
    write_line((0, 200), (length, 200))


def profile(*options, line="line.gpkg", out="profile.gpkg"):
    run("profile", line, "--dem=dem.tif", "--facility=road.csv", "-o", out, "--overwrite", *options)
    return read_layer(out, "routes")[0]


def column(path, field):
    return np.array([row[field] for row in read_layer(path, "stations")])


def linear_programme(ground, step, road, structures=None, depths=np.linspace(0, 1, 25) ** 2 * 30):
    """The least cost of a road over level cross-sections, by HiGHS; infinite if it has none.

    Its levels are those of a quadratic spline with a knot halfway between each two stations. The
    areas are linear between `depths`. `structures` has a letter for each station: e, b or t.
    """
    count, slices = len(ground), len(depths) - 1
    kinds = np.array(list(structures or "e" * count))
    lengths = np.r_[step / 2, np.full(count - 2, step), step / 2]
    one, nothing = sparse.eye(count, format="csr"), sparse.csr_matrix((count, count))
    grades = (one[1:] - one[:-1]) / step
    changes = grades[1:] - grades[:-1]
    levels = one + sparse.vstack([nothing[0], changes * step / 8, nothing[0]])
    widths = [road["width"] + road[name] * (depths[1:] + depths[:-1])
              for name in ("cut_slope", "fill_slope")]
    cut, fill = (sparse.kron(sparse.diags(lengths), width) for width in widths)
    depth = sparse.kron(one, np.ones(slices))
    carried = sparse.eye(count, count - 1) - sparse.eye(count, count - 1, -1)
    earth, bridge, tunnel = (kinds == letter for letter in "ebt")
    factor = road.get("fill_factor", 1)
    formation = ground + road.get("pavement_depth", 0)
    # The unknowns: vertical points, slices of cut and of fill, haul each way, waste and borrow.
    rows = sparse.bmat([[levels, depth, -depth, None, None, None, None],
                        [None, cut, -fill / factor, -carried, carried, -one, one / factor],
                        [grades] + [None] * 6, [changes] + [None] * 6, [levels] + [None] * 6])
    steepest = np.full(count - 1, road["max_grade"] / 100)
    crest, sag = (np.full(count - 2, step / 100 / max(road[k], 1e-9)) for k in ("k_crest", "k_sag"))
    lowest = np.where(earth, formation - road.get("max_cut", np.inf),
                      np.where(bridge, ground, -np.inf))
    highest = np.where(earth, ground + road.get("max_fill", np.inf),
                       np.where(tunnel, ground - road.get("min_cover", 0), np.inf))
    lowest[[0, -1]] = highest[[0, -1]] = ground[[0, -1]]
    piers = road.get("pier_cost", 0) * lengths * bridge
    haul = np.full(2 * count - 2, road.get("haul_cost", 0) * step / 1000)
    thickness = np.outer(earth, np.diff(depths)).ravel()
    result = optimize.milp(
        np.r_[levels.T @ piers, road["cut_cost"] * np.ones(count) @ cut,
              road["fill_cost"] * np.ones(count) @ fill, haul,
              np.repeat([road.get("waste_cost", 0), road.get("borrow_cost", 0)], count)],
        constraints=optimize.LinearConstraint(
            rows, np.r_[np.where(earth, formation, -np.inf), np.zeros(count), -steepest, -crest,
                        lowest],
            np.r_[np.where(earth, formation, np.inf), np.zeros(count), steepest, sag, highest]),
        bounds=optimize.Bounds(np.r_[np.full(count, -np.inf), np.zeros(rows.shape[1] - count)],
                               np.r_[np.full(count, np.inf), thickness, thickness,
                                     np.full(4 * count - 2, np.inf)]))
    if not result.success:
        return np.inf
    fixed = sum(road.get(metre, 0) * lengths[has].sum() + road.get(end, 0) * np.diff(has).sum()
                for has, metre, end in ((bridge, "bridge_cost", "abutment_cost"),
                                        (tunnel, "tunnel_cost", "portal_cost")))
    return result.fun - piers @ ground + fixed


def rolling_ground(count, step, seed, relief=1):
    random = np.random.default_rng(seed)
    metres = np.arange(count) * step
    return 200 + relief * sum(
        length / 170 * np.sin(2 * np.pi * metres / length + random.uniform(0, 7))
        for length in random.uniform(0.7, 1.3, 5) * [90, 200, 450, 900, 2000])
