"""Tables for pipelines, brute forces for their stations and drills, and a check of pressure."""
from functools import cache
from itertools import product

import numpy as np
from fluids import friction_factor
from support import read_layer, run
from towers import sampler

WATER = dict(bore=0.4, roughness_mm=0.1, flow=0.15, density=1000, viscosity_cst=1.3,
             max_pressure=16, min_pressure=0.5, inlet_pressure=2, outlet_pressure=1)
STATIONS = dict(station_cost=500000, power_cost=2000, efficiency=0.75, reducer_cost=80000)
DRILLS = dict(drill_cost=900, drill_setup=40000, drill_min_length=60, drill_max_length=500)


def write_pipeline(path="pipe.csv", **figures):
    with open(path, "w") as table:
        table.write("name,value\nkind,pipeline\n")
        table.writelines(f"{name},{value}\n" for name, value in figures.items()
                         if value is not None)
    return path


def laid(*options, line="line.gpkg", out="laid.gpkg", **more):
    result = run("profile", line, "--dem=dem.tif", "--facility=pipe.csv", "-o", out, "--overwrite",
                 *options, **more)
    return result.stderr if result.returncode else read_layer(out, "routes")[0]


def gradient(pipe):
    """The head that is lost in a metre, by the package fluids."""
    speed = pipe["flow"] / (np.pi * pipe["bore"] ** 2 / 4)
    factor = friction_factor(speed * pipe["bore"] / (pipe["viscosity_cst"] * 1e-6),
                             pipe["roughness_mm"] / 1000 / pipe["bore"])
    return factor * speed ** 2 / (2 * 9.80665 * pipe["bore"])


def head_of(pipe, name):
    return pipe[name] * 1e5 / (9.80665 * pipe["density"])


def cheapest_stations(ground, step, is_open, pipe):
    """Tries no station, a pump and a reducer at each open site, and then every level that a limit
    suggests for the head after each. The ground is even from one site to the next."""
    least, most, inlet, outlet = (head_of(pipe, f"{name}_pressure")
                                  for name in ("min", "max", "inlet", "outlet"))
    lost = gradient(pipe) * np.r_[0, np.cumsum(np.hypot(step, np.diff(ground)))]
    power = (pipe.get("power_cost", 0) * pipe["density"] * 9.80665 * pipe["flow"] / 1000
             / pipe.get("efficiency", 1))
    prices = {"p": pipe.get("station_cost"), "r": pipe.get("reducer_cost")}
    last = len(ground) - 1

    @cache
    def bounds(first, end, kind):
        """Of the head plus all that was lost before it."""
        heights, losses = ground[first:end + 1], lost[first:end + 1]
        low = max(max(heights + losses) + least, heights[-1] + losses[-1] + outlet * (end == last))
        high = min(heights + losses) + most
        if kind != "p":
            high = min(high, min(heights) + most + losses[0])
        is_too_deep = max(np.maximum.accumulate(heights) - heights) + least > most
        return (np.inf if is_too_deep else low), high

    best = np.inf
    for kinds in product(*(["-"] + [kind for kind in "pr" if site and prices[kind] is not None]
                           for site in is_open[:-1])):
        starts = [(site, kind) for site, kind in enumerate(kinds) if kind != "-"]
        fixed = sum(prices[kind] for _, kind in starts)
        if fixed >= best:
            continue
        starts = starts if kinds[0] != "-" else [(0, "inlet"), *starts]
        ends = [site for site, _ in starts[1:]] + [last]
        limits = [bounds(site, end, kind) for (site, kind), end in zip(starts, ends)]
        if any(low > high + 1e-9 for low, high in limits):
            continue
        levels = np.r_[ground[0] + inlet, np.ravel(limits)]
        costs = np.where(levels == levels[0], 0, np.inf)
        rises = levels - levels[:, None]
        for (_, kind), (low, high) in zip(starts, limits):
            allowed = {"p": rises >= 0, "r": rises <= 0, "inlet": rises == 0}[kind]
            costs = np.min(np.where(allowed, costs[:, None] + power * np.maximum(rises, 0),
                                    np.inf), axis=0)
            costs[(levels < low - 1e-9) | (levels > high + 1e-9)] = np.inf
        best = min(best, fixed + min(costs))
    return best


def cheapest_drills(trench, step, is_pit, pipe):
    """Tries every way to cut a leg into drills and reaches of trench, which cost `trench`."""
    def from_station(first):
        if first == len(trench):
            return 0
        costs = [trench[first] + from_station(first + 1)] if trench[first] < np.inf else []
        for end in range(first + 1, len(trench) + 1):
            length = step * (end - first)
            if (pipe["drill_min_length"] <= length <= pipe["drill_max_length"] and is_pit[first]
                    and is_pit[end]):
                costs.append(pipe["drill_setup"] + pipe["drill_cost"] * length + from_station(end))
        return min(costs, default=np.inf)
    return from_station(0)


def check_pressure(path, pipe, dem="dem.tif"):
    """Asserts the limits on every metre of each route, in flow and at rest."""
    height_at = sampler(dem)
    least, most, inlet, outlet = (head_of(pipe, f"{name}_pressure")
                                  for name in ("min", "max", "inlet", "outlet"))
    doubt = 0.02
    for route in read_layer(path, "routes"):
        points = np.array(route["points"])[:, :2]
        vertices = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        stations = [
            row for row in read_layer(path, "pumps") if row["route_id"] == route["route_id"]
        ]
        cuts = [0, *(row["chainage_m"] for row in stations), vertices[-1]]
        level = height_at(points[0])[0] + inlet
        for station, start, end in zip([None, *stations], cuts, cuts[1:]):
            is_pump = station and station["kind"] == "pump"
            level += 0 if not station else station["head_m"] * (1 if is_pump else -1)
            if start == end:
                continue
            metres = np.unique(np.r_[np.arange(start, end), end, np.clip(vertices, start, end)])
            ground = height_at(np.c_[tuple(np.interp(metres, vertices, axis) for axis in points.T)])
            levels = level - gradient(pipe) * np.r_[0, np.cumsum(np.hypot(np.diff(metres),
                                                                          np.diff(ground)))]
            assert least - doubt < min(levels - ground) and max(levels - ground) < most + doubt
            at_rest = np.maximum(np.maximum.accumulate(ground) + least, 0 if is_pump else level)
            assert max(at_rest - ground) < most + doubt
            level = levels[-1]
        assert level - ground[-1] > outlet - doubt
