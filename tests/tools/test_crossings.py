"""Crossing lines: their rules, their charges and limits in the searches, and their check."""
import csv
import heapq
import json
import math
import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from costs import make_site
from geometry import angle_between, check_crossings, crossings_of, pairs_of
from routes import ends, patchy, refusal, route, routes
from scipy import optimize
from shapely.geometry import LineString, box
from support import (CELL, NORTH, ROOT, WEST, centre, line_wkt, needs_data, read_layer, read_raster,
                     run, write_layer, write_raster)

LINES = "--crossing-lines", "lines.gpkg"


def write_lines(*lines, **usual):
    """Each line is cells, or cells and its own fields."""
    Path("lines.gpkg").unlink(missing_ok=True)
    lines = [line if isinstance(line, tuple) else (line, {}) for line in lines]
    write_layer("lines.gpkg", [
        (line_wkt(centre(*cell) for cell in cells),
         {"crossing_cost": 1000.0, "min_angle": 0.0, "approach": 0.0, **usual, **fields})
        for cells, fields in lines])


def figures(path, *options):
    return json.loads(run("stats", "cost.tif", path, *options, "--format", "json").stdout)


def drawn(cells, *options):
    Path("drawn.gpkg").unlink(missing_ok=True)
    write_layer("drawn.gpkg", [line_wkt(centre(*cell) for cell in cells)])
    return figures("drawn.gpkg", *LINES, *options)["routes"][0]


def plain_totals(costs, start, moves):
    """Dijkstra's algorithm, with each step tested against each edge by Shapely."""
    edges = [(LineString(edge), line) for line in read_layer("lines.gpkg")
             for edge in pairs_of(line["points"])]
    totals, queue = {}, [(0, start)]
    while queue:
        total, (x, y) = heapq.heappop(queue)
        if (x, y) in totals:
            continue
        totals[x, y] = total
        for dx, dy in moves:
            to = x + dx, y + dy
            if to in totals or not (0 <= to[0] < costs.shape[1] and 0 <= to[1] < costs.shape[0]):
                continue
            shares = (np.arange(4) + 0.5) / 4
            under = costs[(y + 0.5 + dy * shares).astype(int), (x + 0.5 + dx * shares).astype(int)]
            cost, step = under.mean() * CELL * math.hypot(dx, dy), [centre(x, y), centre(*to)]
            segment = LineString(step)
            for edge, line in edges:
                if segment.intersects(edge):
                    too_sharp = angle_between(step, edge.coords[:]) < line["min_angle"]
                    cost += math.inf if too_sharp else line["crossing_cost"]
            if cost < math.inf:
                heapq.heappush(queue, (total + cost, to))
    return totals


@pytest.mark.parametrize("seed", range(6))
def test_the_grid_search_equals_a_plain_dijkstra(seed):
    random = np.random.default_rng(seed)
    columns, rows = (36, 9) if seed % 2 else (9, 36)
    costs = random.uniform(1, 5, (rows, columns))
    write_raster("cost.tif", costs, dtype=np.float64)

    def vertices():
        """None is in an outermost cell, from which an end would be joined to the edge."""
        drawn = random.uniform(-2, (columns + 1, rows + 1), (3, 2))
        return (drawn - (drawn < 0.5) + (drawn > (columns - 1.5, rows - 1.5))).tolist()

    write_lines(*[(vertices(),
                   {"crossing_cost": random.uniform(5, 200),
                    "min_angle": random.choice([0.0, 40, 65]).item()}) for _ in range(4)])
    neighbours = (4, 8, 16)[seed % 3]
    moves = [(dx, dy) for dx in range(-2, 3) for dy in range(-2, 3)
             if dx * dx + dy * dy in {4: (1,), 8: (1, 2), 16: (1, 2, 5)}[neighbours]]
    totals = plain_totals(costs, (1, 1), moves)
    end = max(totals, key=totals.get)
    found = route(*ends((1, 1), end), *LINES, "--neighbours", neighbours, "--accumulated", "a.tif")
    assert found["objective"] == pytest.approx(totals[end], rel=1e-12)
    charges = sum(one.fields["crossing_cost"] for one in check_crossings(found, "lines.gpkg"))
    assert found["objective"] == pytest.approx(found["cost"] + charges, rel=1e-12)
    expected = [[totals.get((x, y), math.inf) for x in range(columns)] for y in range(rows)]
    np.testing.assert_allclose(read_raster("a.tif"), expected, rtol=1e-12)


@pytest.mark.parametrize("options", [(), ("--neighbours", 32), ("--straighten",),
                                     ("--max-turn", 45)])
@pytest.mark.parametrize("lines, count", [
    ([[(20, -5), (20, 25)]], 1),
    ([[(5, -5), (35, 25)]], 1),
    ([[(20.5, -5), (20.5, 10), (12, 25)]], 1),
    ([[(20, -5), (20, 10)], [(20, 25), (20, 10)]], 1),
    ([[(20.3, -5), (20.3, 10)], [(20.3, 10), (20.3, 25)]], 1),
    ([[(20.3, -5), (22, 25)]] * 2, 1),
    ([[(20.3, -5), (20.3, 25)], [(20.3, 25), (20.3, 3), (20.3, -5)]], 1),
    ([[(15, -5), (15, 10), (25, 10), (25, 25)]], 1),
    ([[(10, -5), (30, 25)], [(30, -5), (10, 25)]], 2),
    ([([(20.3, -5), (20.3, 25)], {"rule": rule}) for rule in ("road", "pipe")], 2)])
def test_a_line_is_paid_once_however_it_is_met(lines, count, options):
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines(*lines)
    found = route(*ends((2, 10), (38, 10)), *LINES, *options)
    assert (found["cost"], found["objective"], found["crossings"]) \
        == (360, pytest.approx(360 + 1000 * count), count)
    assert drawn([(2, 10), (38, 10)])["crossings_cost"] == 1000 * count


def test_following_a_line_is_no_way_round_its_charge_or_its_angle():
    costs = np.full((21, 41), 5.0)
    costs[:, 20] = 0
    write_raster("cost.tif", costs)
    write_lines([(20, -5), (20, 25)])
    found = route(*ends((18, 0), (22, 20)), *LINES)
    assert (found["cost"], found["objective"]) == (150, 1150)
    write_lines([(20, -5), (20, 25)], min_angle=30.0)
    found = route(*ends((18, 0), (22, 20)), *LINES)
    assert sum(x == centre(20, 0)[0] for x, _ in found["points"]) == 1


@pytest.mark.parametrize("cells, count, cost", [
    ([(10, 2), (20, 8), (30, 2)], 1, 1000), ([(10, 2), (20, 8), (10, 14)], 1, 1000),
    ([(30, 2), (20, 8), (30, 14)], 1, 1000), ([(10, 2), (20, 2), (20, 14), (30, 14)], 1, 1000),
    ([(10, 2), (30, 8), (10, 14)], 2, 2000), ([(10, 2), (19.99, 8), (10, 14)], 0, 0),
    ([(20, 8), (30, 8)], 1, 500)])
def test_drawn_routes_that_touch_or_follow(cells, count, cost):
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines([(20, -5), (20, 25)])
    found = drawn(cells)
    assert (found["crossings"], found["crossings_cost"]) == (count, cost)
    assert found["objective"] == pytest.approx(found["cost"] + cost)


def test_stats_names_the_line_whose_angle_or_approach_is_missed():
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines([(20, -5), (20, 25)], min_angle=60.0, approach=50.0, rule="Rail", label="Main")
    assert drawn([(10, 2), (15, 5), (25, 5), (30, 9)])["feasible"]
    assert drawn([(18, 5), (30, 5)])["feasible"]  # an end is no bend
    found = drawn([(10, 0), (30, 20)])
    assert found["smallest_angle_deg"] == pytest.approx(45)
    assert "crosses Rail, Main at 45 degrees" in found["reason"]
    assert "crosses Rail, Main 40 m from a bend" in drawn([(10, 2), (16, 5), (30, 5)])["reason"]


@pytest.mark.parametrize("bearing, angle, approach", [(90, 60, 50), (71, 75, 120), (52, 60, 80)])
def test_an_alignment_crosses_a_railway_as_worked_out_by_hand(bearing, angle, approach):
    """The best has a leg across at just the angle, and runs straight to and from it."""
    write_raster("cost.tif", np.ones((300, 300)))
    middle, bend = np.array([150.2, 150.3]), 20
    way = np.array([math.cos(math.radians(bearing)), math.sin(math.radians(bearing))])
    across = np.array([-way[1], way[0]])
    write_lines([middle - 400 * way, middle + 400 * way], min_angle=float(angle),
                approach=float(approach))
    start, end = (np.round(middle + side * (125 * way + 35 * across)) for side in (-1, 1))
    slant = way * math.cos(math.radians(angle)) + across * math.sin(math.radians(angle))

    def length(shift):
        first, last = (middle + shift * way + side * slant * approach / CELL for side in (-1, 1))
        return CELL * (math.dist(start, first) + math.dist(last, end)) + 2 * approach

    def with_one_bend(near, far):
        hit = near + slant * ((middle - near) @ across) / (slant @ across)
        last = hit + np.sign((far - near) @ across) * slant * approach / CELL
        return CELL * (math.dist(near, last) + math.dist(last, far)) + bend

    least = 1000 + min(optimize.minimize_scalar(length).fun + 2 * bend,
                       with_one_bend(start, end), with_one_bend(end, start))
    found = route(*ends(start, end), *LINES, "--straighten", "--bend-cost", bend)
    assert len(check_crossings(found, "lines.gpkg")) == 1
    assert 1 - 1e-9 <= (found["objective"] - 1000) / (least - 1000) <= 1.005


def test_limits_that_leave_no_route_are_named():
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines([(20.3, -5), (31, 25)], min_angle=85.0)
    message = refusal("dijkstra", *ends((2, 10), (38, 10)), *LINES, status=3)
    assert "keeps to --crossing-lines min_angle 85" in message and "min_angle 70." in message
    write_lines([(20.3, -5), (31, 25)], approach=30.0)
    assert "--straighten" in refusal("anneal", *ends((2, 10), (38, 10)), *LINES, status=2)


def test_a_cost_corridor_and_a_trade_off_count_the_charges():
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines([(20.3, 3.5), (20.3, 25)])
    places = ends((2, 10), (38, 10))
    run("buffer", "--cost", "cost.tif", *places, *LINES, "--within", "1%", "-o", "near.tif")
    assert list(np.flatnonzero(read_raster("near.tif")[:, 21])) <= [3, 4]
    write_raster("other.tif", np.ones((21, 41)))
    found = routes("dijkstra", *places, *LINES, "--tradeoff", "other.tif")
    assert [one["crossings"] for one in found] == [0, 1]
    assert (found[1]["objective"], found[1]["other_cost"]) == (1360, 360)


def test_shards_are_matched_by_their_lines():
    patchy(1, 40, 30, lakes=False)
    write_lines([(20.3, -5), (20.3, 35)])
    options = *ends((2, 10), (38, 10)), *LINES, "--routes", 2, "--effort", 0.02
    for shard in (1, 2):
        run("anneal", "cost.tif", *options, "--shard", f"{shard}/2", "-o", f"{shard}.gpkg")
    merged = routes("anneal", *options, "--merge", "1.gpkg", "2.gpkg")
    assert [one["crossings"] for one in merged] == [1, 1]
    write_lines([(20.3, -5), (20.3, 35)], crossing_cost=999.0)
    assert "other costs" in refusal("anneal", *options, "--merge", "1.gpkg", "2.gpkg", status=1)


def make_costs(table, *options, status=0):
    write_raster("like.tif", np.ones((21, 41)))
    Path("rules.csv").write_text(table)
    return run("costraster", "--like", "like.tif", "--rules", "rules.csv", *options, "--overwrite",
               "-o", "cost.tif", status=status).stderr


@pytest.fixture
def layers():
    write_layer("roads.gpkg", [
        (line_wkt([centre(x, -5), centre(x, 25)]), {"ref": ref, "price": price})
        for x, ref, price in [(8.3, "=A1", 700.0), (12.3, "B2", 50.0)]])
    write_layer("farms.gpkg", [
        (box(WEST + left, NORTH - 300, WEST + left + 60, NORTH + 100).wkt, {"owner": owner})
        for left, owner in [(200, "West"), (260, "East"), (260, "East")]])


@pytest.mark.usefixtures("layers")
def test_rules_make_the_lines_and_the_schedule_calls_them_by_their_labels():
    assert "warning" not in make_costs(
        "name,source,penalty,crossing_cost,min_angle,approach,label\n"
        "Roads,roads.gpkg,,@price,60,0.02km,ref\nFarms,farms.gpkg,0,300,,,owner\n", *LINES)
    assert (read_raster("cost.tif") == 1).all()
    assert [[line[key] for key in ("rule", "label", "crossing_cost", "min_angle", "approach")]
            for line in read_layer("lines.gpkg", "crossing_lines")] == [
        ["Roads", "=A1", 700, 60, 20], ["Roads", "B2", 50, 60, 20], ["Farms", "West", 150, 0, 0],
        ["Farms", "East", 150, 0, 0], ["Farms", "East", 150, 0, 0]]
    found = route(*ends((2, 10), (38, 10)), *LINES, "--straighten")
    assert (found["objective"], found["crossings"]) == (pytest.approx(360 + 750 + 600), 6)

    for options in (), ("--rules", "rules.csv"):
        tables = figures("routes.gpkg", *LINES, *options, "--crossings", "s.gpkg", "--overwrite")
        schedule = [entry for entry in read_layer("s.gpkg") if entry["crossing_cost"] is not None]
        assert [entry["crossing_cost"] for entry in schedule] == [700, 50, 150, 150, 150, 150]
        assert [entry["label"] for entry in schedule] \
            in (["=A1", "B2", "West", *both, "East"] for both in permutations(["West", "East"]))
        assert [row["crossings_cost"] for row in tables["rules"][-2:]] == [750, 600]


@pytest.mark.usefixtures("layers")
def test_a_raster_without_its_lines_draws_a_warning():
    assert "--crossing-lines" in make_costs("source,crossing_cost\nroads.gpkg,5\n")
    places = ends((2, 10), (38, 10))
    for tool, *options in [("dijkstra", "cost.tif", *places, "-o", "r.gpkg"),
                           ("anneal", "cost.tif", *places, "--routes", 1, "-o", "a.gpkg"),
                           ("buffer", "r.gpkg", "--cost", "cost.tif", "--within", 0, "-o", "b.tif"),
                           ("stats", "cost.tif", "r.gpkg")]:
        assert "was made with crossing rules (roads)" in run(tool, *options).stderr
    assert "warning" not in run("bfs", "cost.tif", *places, "-o", "f.gpkg").stderr
    write_lines([(20.3, -5), (20.3, 25)], rule="road")
    assert "the right file" in run("stats", "cost.tif", "r.gpkg", *LINES).stderr


def test_the_gain_over_a_baseline_counts_its_crossings():
    write_raster("cost.tif", np.ones((21, 41)))
    write_lines([(20.3, 3.5), (20.3, 25)])
    route(*ends((2, 10), (38, 10)), output="blind.gpkg")
    found = route(*ends((2, 10), (38, 10)), *LINES)
    tables = figures("routes.gpkg", *LINES, "--baseline", "blind.gpkg")
    assert tables["routes"][0]["gain"] == pytest.approx(1 - found["cost"] / 1360)


@pytest.mark.usefixtures("layers")
@pytest.mark.parametrize("row, cause", [
    ("roads.gpkg,,,91,,", "row 2, column min_angle"), ("roads.gpkg,,-1,,,", "column crossing_cost"),
    ("roads.gpkg,,,,near,", "row 2, column approach"), ("like.tif,1,5,,,", "row 2: like.tif is a"),
    ("roads.gpkg,,@cost,,,", "no field 'cost'"), ("roads.gpkg,,@ref,,,", "feature 1, field ref"),
    ("roads.gpkg,,,,,", "row 2, column penalty"), ("roads.gpkg,,5,,,set", "the mode needs one")])
def test_bad_rules_are_refused_with_their_row(row, cause):
    table = f"source,penalty,crossing_cost,min_angle,approach,mode\n{row}\n"
    assert cause in make_costs(table, *LINES, status=1)
    assert not Path("cost.tif").exists() and not Path("lines.gpkg").exists()


@pytest.mark.usefixtures("layers")
def test_an_older_table_with_its_own_labels_still_opens():
    assert "no field 'Main roads'" in make_costs("source,penalty,label\nroads.gpkg,2,Main roads\n")
    assert "'level' is not used" in make_costs("source,penalty,level\nroads.gpkg,2,high\n")


def test_any_line_layer_with_such_fields_serves():
    write_raster("cost.tif", np.ones((21, 41)))
    line = line_wkt([centre(20.3, -5), centre(20.3, 25)])
    places = ends((2, 10), (38, 10))
    write_layer("cut.shp", [(line, {"crossing_c": 7})], driver="ESRI Shapefile")
    assert route(*places, "--crossing-lines", "cut.shp")["objective"] == 367
    write_layer("none.gpkg", [(line, {"cost": 7})])
    assert "has none of the fields" in refusal("dijkstra", *places, "--crossing-lines", "none.gpkg",
                                               status=1)
    write_layer("bad.gpkg", [(line, {"min_angle": 120})])
    assert "feature 1, field min_angle" in refusal("dijkstra", *places, "--crossing-lines",
                                                   "bad.gpkg", status=1)


@pytest.mark.parametrize("name", ["pipeline", "power-line"])
def test_a_template_works_with_the_options_that_it_names(name):
    text = (ROOT / "scripts" / "templates" / f"{name}.csv").read_text()
    assert "illustration" in text.splitlines()[0]
    rows = list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
    fields = {"name": "a", "ref": "b", "owner": "c"}
    for source in {row["source"] for row in rows}:
        write_layer(source, [(line_wkt([centre(x, -5), centre(x, 25)]), {**fields, "class": kind})
                             for x, kind in [(900, "motorway"), (20.3, "river")]
                             if x == 900 or source == "waterways.shp"], driver="ESRI Shapefile")
    making, searching = (re.search(rf"{words} (.*?)( \(.*)?\.$", text, re.M)[1]
                         .replace("FILE", "lines.gpkg").split()
                         for words in ("Use it with", "search with"))
    make_costs(text, "--dem", "like.tif", *making)
    [river] = [row for row in rows if row["name"] == "Rivers"]
    found = route(*ends((2, 10), (38, 10)), *searching)
    assert found["objective"] == pytest.approx(found["cost"] + float(river["crossing_cost"]))


@needs_data
def test_five_alignments_on_spearfish_keep_every_angle_and_approach():
    make_site("spearfish", *LINES, rules="spearfish-crossings")
    found = routes("anneal", "--from", "591015,4926975", "--to", "607995,4915005", *LINES,
                   "--straighten", "--bend-cost", 100, "--separation", 300, "--effort", 0.1)
    assert len(found) == 5
    for one in found:
        assert len(check_crossings(one, "lines.gpkg")) > 3
    blind = route("--from", "591015,4926975", "--to", "607995,4915005", "--straighten", "--effort",
                  0.1)
    assert min(one.angle for one in crossings_of(blind["points"], "lines.gpkg")) < 60
