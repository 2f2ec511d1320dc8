"""Sets of routes by every method, and the paper's annealing."""
import itertools

import numpy as np
import pyproj
import pytest
from shapely.geometry import LineString, MultiLineString

from routes import (ends, legs_and_turns, overlap, patchy, refusal, route, routes, steps_of,
                    without_geometry)
from stats_support import figures, read_csv, through
from support import UTM, centre, line_wkt, read_layer, run, write_layer, write_raster

ENDS = ends((3, 4), (146, 95))
METHODS = {"guided": ("anneal", "--effort", 0.2, "--routes"),
           "penalty": ("dijkstra", "--method", "penalty", "--alternatives"),
           "gateway": ("dijkstra", "--method", "gateway", "--alternatives")}


def alternatives(method, count, *arguments):
    return routes(*METHODS[method], count, "--separation", 40, *arguments)


def assert_sound(found, *options):
    assert [one["route_id"] for one in found] == list(range(1, len(found) + 1))
    objectives = [one.get("objective", one["cost"]) for one in found]
    assert objectives == sorted(objectives)
    assert all(LineString(one["points"]).is_simple for one in found)
    assert all(overlap(a, b, 40) <= 0.5 + 1e-3 for a, b in itertools.combinations(found, 2))
    for one, afresh in zip(found, figures("cost.tif", "routes.gpkg", *options)["routes"]):
        assert afresh["feasible"] and afresh["cost"] == pytest.approx(one["cost"], rel=1e-9)


def test_annealing_gains_on_a_very_long_route():
    patchy(1, 4000, 40, lakes=False)
    along = ends((3, 20), (3996, 20))
    by_penalty = alternatives("penalty", 3, *along)
    found = routes("anneal", "--routes", 3, "--separation", 40, *along)
    assert_sound(found)
    extra, before = (sum(one["extra"] for one in some) for some in (found, by_penalty))
    assert len(found) == 3 and extra < 0.9 * before


def test_very_long_alignments_beat_the_grid():
    patchy(1, 4000, 40, lakes=False)
    along = *ends((3, 20), (3996, 20)), "--bend-cost", 200, "--max-turn", 45
    on_grid = route(*along)["objective"]
    found = alternatives("guided", 3, *along, "--straighten")
    assert_sound(found)
    assert len(found) == 3 and found[0]["objective"] < on_grid


@pytest.mark.parametrize("seed", [1, 2])
def test_each_method_keeps_the_limits_and_guided_is_cheapest(seed):
    patchy(seed)
    optimum = route(*ENDS)["cost"]
    totals = {}
    for method in METHODS:
        found = alternatives(method, 4, *ENDS)
        assert_sound(found)
        assert len(found) == 4 and {one["method"] for one in found} == {method}
        assert [one["stretch"] for one in found] == [one["cost"] / optimum for one in found]
        assert found[0]["cost"] == optimum
        totals[method] = sum(one["cost"] for one in found)
    assert totals["guided"] < min(totals["penalty"], totals["gateway"])


@pytest.mark.parametrize("method", METHODS)
def test_three_valleys_give_three_routes_and_no_padding(method):
    costs = np.full((41, 100), np.inf)
    costs[:, :2] = costs[:, -2:] = 1
    costs[0:2], costs[20:22], costs[39:41] = 1.1, 1, 1.2
    write_raster("cost.tif", costs)
    result = run(METHODS[method][0], "cost.tif", *METHODS[method][1:], 5, "--separation", 40,
                 *ends((0, 20), (99, 20)), "-o", "routes.gpkg")
    assert "only 3 of the 5" in result.stderr and "--separation" in result.stderr
    middles = [one["points"][len(one["points"]) // 2][1] for one in read_layer("routes.gpkg")]
    assert middles == [centre(0, row)[1] for row in (20, 1, 39)]
    capped = alternatives(method, 5, *ends((0, 20), (99, 20)), "--max-stretch", "52%")
    assert len(capped) == 2 and capped[1]["stretch"] <= 1.52


def test_guided_routes_depend_on_the_seed_alone(monkeypatch):
    costs = patchy(3)
    first = without_geometry(alternatives("guided", 4, *ENDS, "--threads", 1))
    monkeypatch.setenv("CORRIDOR_SIMD", "portable")
    assert without_geometry(alternatives("guided", 4, *ENDS, "--threads", 2)) == first
    monkeypatch.delenv("CORRIDOR_SIMD")
    lines = [one["points"] for one in first]
    assert [one["points"] for one in alternatives("guided", 4, *ENDS, "--seed", 2)] != lines
    write_raster("cost.tif", costs * 1024)  # a power of two rounds nothing
    assert [one["points"] for one in alternatives("guided", 4, *ENDS)] == lines


@pytest.mark.parametrize("method", ["guided", "penalty"])
@pytest.mark.parametrize("shape", [
    ["--straighten"], ["--neighbours", 16], ["--max-turn", 45, "--min-leg", 50],
    ["--straighten", "--max-turn", 50, "--min-leg", 60, "--row-width", 25]])
def test_shaped_alternatives_still_differ(method, shape):
    patchy(4)
    found = alternatives(method, 4, *ENDS, *shape)
    limits = [word for word in shape if word not in ("--straighten", "--neighbours", 16)]
    assert len(found) == 4
    assert_sound(found, *limits)
    for one in found if limits else []:
        legs, turns = legs_and_turns(one["points"])
        assert turns.max() <= limits[1] + 1e-6 and legs.min() >= limits[3] - 1e-6


def test_a_drawn_route_starts_the_same_run_in_any_form():
    write_raster("cost.tif", np.ones((30, 40)))
    a, b, c = (centre(*cell) for cell in [(2.2, 3.1), (30.3, 3.3), (30.1, 20.4)])
    to_degrees = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True)
    write_layer("degrees.gpkg", [line_wkt(to_degrees.itransform([a, b, c]))], crs="EPSG:4326")
    write_layer("parts.gpkg", [MultiLineString([[a, b], [c, b]]).wkt])
    write_layer("reversed.gpkg", [line_wkt([c, b, a])])
    for name in ("degrees", "parts", "reversed"):
        [found] = routes("anneal", "--initial", f"{name}.gpkg", "--method", "paper",
                         "--chain-length", 1, "--trace", "trace.csv")
        assert float(read_csv("trace.csv")[0]["cost"]) == 10 * (28 + 17)
        assert {found["points"][0], found["points"][-1]} == {centre(2, 3), centre(30, 20)}


def test_drawn_routes_are_starting_points():
    patchy(5, lakes=False)
    write_layer("drawn.gpkg", [through((3.2, 4.1), (20.7, 80), (146, 95)),
                               through((146, 95), (120, 10), (3, 4))])
    found = routes("anneal", "--initial", "drawn.gpkg", "--method", "paper", "--runs", 2,
                   "--trace", "trace.csv")
    assert {(one["points"][0], one["points"][-1]) for one in found} == {
        (centre(3, 4), centre(146, 95))}
    starts = [float(row["cost"]) for row in read_csv("trace.csv") if row["step"] == "0"]
    drawn = [one["cost"] for one in figures("cost.tif", "drawn.gpkg")["routes"]]
    assert starts[0] != starts[1] and all(1 <= a / b < 1.45 for a, b in zip(starts, drawn))
    assert_sound(alternatives("guided", 3, "--initial", "drawn.gpkg"))

    write_layer("astray.gpkg", [through((3, 4), (-9, 50), (146, 95))])
    assert "leaves the raster" in refusal("anneal", "--initial", "astray.gpkg", status=1)
    write_layer("two.gpkg", [through((3, 4), (146, 95)), through((3, 4), (100, 95))])
    assert "route 2 does not run" in refusal("anneal", "--initial", "two.gpkg", status=1)


def test_the_papers_method():
    patchy(6)
    optimum = route(*ENDS, output="best.gpkg")["cost"]
    run("buffer", "best.gpkg", "--width", 300, "-o", "corridor.gpkg")
    inside = ("--corridor", "corridor.gpkg")
    [blind] = routes("bfs", *ENDS, *inside, "--neighbours", 4, output="initial.gpkg")
    arguments = ("anneal", "--method", "paper", "--initial", "initial.gpkg", *inside, "--runs", 3)
    found = routes(*arguments, "--keep-chain", "--trace", "trace.csv", "--threads", 2)
    assert sorted(one["run"] for one in found) == [1, 2, 3]
    assert all(optimum <= one["cost"] < 0.82 * blind["cost"] for one in found)
    assert all(one["feasible"] for one in figures("cost.tif", "routes.gpkg", *inside)["routes"])

    chain, trace = read_layer("routes.gpkg", "chain"), read_csv("trace.csv")
    assert len(chain) == len(trace) == 3 * 452
    assert chain[0]["points"] == blind["points"]
    assert float(trace[451]["temperature"]) == pytest.approx(0.9 * 0.98**450)
    for link, row in zip(chain, trace):
        assert len(set(link["points"])) == len(link["points"]) and abs(steps_of(link)).max() == 1
        assert link["cost"] == pytest.approx(float(row["cost"]), rel=1e-9)
    for one in found:
        assert one["cost"] <= min(link["cost"] for link in chain if link["run"] == one["run"])
    assert without_geometry(routes(*arguments, "--threads", 1)) == without_geometry(found)


def test_a_hot_chain_climbs_and_the_best_is_kept():
    patchy(7)
    best = route(*ENDS, output="best.gpkg")
    [found] = routes("anneal", "--method", "paper", "--initial", "best.gpkg", "--t0", 1000,
                     "--tf", 500, "--trace", "trace.csv")
    assert float(read_csv("trace.csv")[-1]["cost"]) > 1.1 * best["cost"]
    assert found["cost"] == pytest.approx(best["cost"])


@pytest.mark.parametrize("arguments, named", [
    (["--method", "paper", "--max-turn", 45], "--max-turn"), (["--keep-chain"], "--keep-chain"),
    (["--beta", 1], "--beta"), (["--t0", 1e-9], "--t0"), (["--runs", 10**9], "--runs"),
    (["--max-stretch", 0.2], "1.2"), (["--max-overlap", 50], "--max-overlap"),
    (["--step-cost", "cell", "--straighten"], "--straighten"), (["--max-grade", 5], "--dem")])
def test_what_cannot_work_is_refused_by_name(arguments, named):
    patchy(1)
    assert named in refusal("anneal", *ENDS, *arguments, status=2)
