"""Uncertain weights, against sums by hand and the other tools run with the drawn weights."""
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle, write_rules
from routes import ends, route, routes
from shapely import vectorized
from shapely.geometry import LineString
from stats_support import figures, through
from support import at, centre, read_raster, run, write_layer, write_raster

RULES = "--rules", "rules.csv"
LINES = "--crossing-lines", "lines.gpkg"


def make(rules, *options, output="cost.tif"):
    write_rules(rules)
    run("costraster", "--dem", "dem.tif", *RULES, "--scale", "open", *options, "--overwrite",
        "-o", output)


def two_routes(*more, **columns):
    """Route 1 is 500 m with 100 m of wood; route 2 is 700 m in the open."""
    write_raster("dem.tif", np.zeros((40, 60)))
    write_layer("wood.gpkg", [rectangle(20, 15, 30, 25)])
    write_layer("road.gpkg", [through((40.2, 0), (40.2, 14))])
    write_layer("routes.gpkg", [through((2, 20), (52, 20)),
                                through((2, 20), (2, 10), (52, 10), (52, 20))])
    make([{"name": "Wood", "source": "wood.gpkg", "penalty": 1.6, **columns}, *more],
         *(LINES if more else ()))


def test_chances_regrets_and_break_even_by_hand():
    # 500 + 160 f is 700 at f = 1.25, and ln f is even between -ln 2 and ln 2.
    two_routes()
    said = figures("cost.tif", "routes.gpkg", *RULES, "--uncertainty", "100%", "--draws", 20000)
    chance = (1 + np.log2(1.25)) / 2
    assert [one["chance"] for one in said["routes"]] == pytest.approx([chance, 1 - chance],
                                                                      abs=0.01)
    assert [one["worst_regret"] for one in said["routes"]] \
        == pytest.approx([820 / 700 - 1, 700 / 580 - 1], abs=0.001)
    assert said["break_even"] == [{
        "rule": "Wood", "uncertainty": 1, "lower_factor": None, "lower_route_id": None,
        "upper_factor": pytest.approx(1.25), "upper_route_id": 2}]


def test_crossing_costs_vary_and_a_column_overrides_the_share():
    # With the wood fixed at 300: 800 against 700 + 150 f, which are equal at f = 2/3.
    two_routes({"name": "Road", "source": "road.gpkg", "crossing_cost": 150, "uncertainty": "200%"},
               penalty=3, uncertainty=0)
    said = figures("cost.tif", "routes.gpkg", *RULES, *LINES, "--uncertainty", 0.1, "--draws",
                   20000)
    assert said["routes"][1]["chance"] == pytest.approx(np.log(2) / np.log(9), abs=0.01)
    wood, road = said["break_even"]
    assert (wood["upper_factor"], road["lower_factor"]) == pytest.approx((350 / 300, 2 / 3))
    assert (road["lower_route_id"], road["upper_factor"]) == (2, None)


def test_routes_that_tie_share_the_draws():
    two_routes()
    write_layer("same.gpkg", [through((2, 20), (52, 20)), through((52, 20), (2, 20))])
    said = figures("cost.tif", "same.gpkg", *RULES, "--uncertainty", 1)
    assert [(one["chance"], one["worst_regret"]) for one in said["routes"]] \
        == [pytest.approx((0.5, 0))] * 2


def landscape(factors, output):
    def weight(name):
        return factors.get(name, 1)

    make([{"name": "Cover", "source": "cover.tif", "penalty": "@value", "weight": weight("Cover")},
          {"name": "Lake", "source": "lake.gpkg", "penalty": "forbidden"},
          {"name": "Wood", "source": "wood.gpkg", "penalty": 1.5, "mode": "multiply",
           "weight": weight("Wood")},
          {"name": "Dam", "source": "dam.gpkg", "penalty": 2, "mode": "set",
           "weight": weight("Dam")},
          {"name": "Road", "source": "road.gpkg", "penalty": 1, "weight": weight("Road"),
           "crossing_cost": 90 * weight("Road"), "min_angle": 40}],
         "--elevation-weight", 0.02 * weight("(elevation)"),
         "--slope-weight", 0.05 * weight("(slope)"),
         "--crossing-lines", Path(output).with_suffix(".gpkg"), output=output)
    return output, "--crossing-lines", Path(output).with_suffix(".gpkg")


@pytest.mark.parametrize("shape", [(), ("--straighten", "--bend-cost", 9, "--row-width", 25)])
def test_draws_equal_the_other_tools_run_with_their_weights(shape):
    random = np.random.default_rng(2)
    rows, columns = np.indices((70, 300))
    write_raster("dem.tif", 30 * np.sin(rows / 9) * np.cos(columns / 17))
    write_raster("cover.tif", np.kron(random.integers(0, 3, (7, 30)), np.ones((10, 10))))
    write_layer("lake.gpkg", [rectangle(100, 10, 120, 62)])
    write_layer("dam.gpkg", [rectangle(95, 32, 125, 39)])
    write_layer("wood.gpkg", [rectangle(150, 20, 220, 55)])
    write_layer("road.gpkg", [through((250.3, 12), (262.6, 69))])
    stops = *ends((3, 35), (295, 30)), "--via", at(60, 40)
    usual = landscape({}, "cost.tif")
    routes("dijkstra", *usual[1:], *stops, *shape, "--alternatives", 3, "--separation", 90)
    words = (*usual, "routes.gpkg", *RULES, "--uncertainty", 3, "--draws", 4, "--seed", 7,
             "--likelihood", "likelihood.tif", "--overwrite")
    drawn = figures(*words, "--table", "draws", "--threads", 1)["draws"]
    assert figures(*words, "--table", "draws", "--threads", 2)["draws"] == drawn
    said = figures(*words)["routes"]

    near, extras = [], []
    for number in range(1, 5):
        own = [row for row in drawn if row["draw"] == number]
        factors = {row["rule"]: row["factor"] for row in own}
        assert len(set(factors.values())) == 6 and all(1 / 4 <= f <= 4 for f in factors.values())
        raster, *lines = landscape(factors, "drawn.tif")
        best = route(*lines, *stops, raster=raster, output="best.gpkg")
        assert own[0]["optimum"] == pytest.approx(best["objective"], rel=1e-7)
        near.append(vectorized.contains(LineString(best["points"]).buffer(45, 256),
                                        *centre(columns, rows)))
        extras.append([one["extra"] for one in figures(raster, *lines, "routes.gpkg")["routes"]])
        assert own[0]["best_route_id"] == 1 + np.argmin(extras[-1])
    assert read_raster("likelihood.tif") == pytest.approx(np.mean(near, 0))
    assert [one["worst_regret"] for one in said] == pytest.approx(np.max(extras, 0), abs=1e-6)


def test_the_likelihood_has_every_pair():
    two_routes()
    write_layer("pairs.gpkg", [(through((2, row), (52, row)), {"pair_id": str(row)})
                               for row in (3, 35)])
    figures("cost.tif", "pairs.gpkg", *RULES, "--uncertainty", 1, "--draws", 5, "--likelihood",
            "likelihood.tif")
    assert np.flatnonzero(read_raster("likelihood.tif")[:, 30] == 1).tolist() \
        == [2, 3, 4, 34, 35, 36]


def test_notes_in_an_older_column_of_that_name_count_only_when_they_are_needed():
    two_routes(uncertainty="high")
    words = "stats", "cost.tif", "routes.gpkg", *RULES
    run(*words)
    assert "rules.csv, row 2, column uncertainty" \
        in run(*words, "--uncertainty", 1, status=1).stderr


def test_rules_that_did_not_make_the_raster_are_refused():
    two_routes()
    write_rules([{"source": "wood.gpkg", "penalty": 2}])
    assert "cannot vary" in run("stats", "cost.tif", "routes.gpkg", *RULES, "--uncertainty", 1,
                                status=1).stderr


@pytest.mark.parametrize("options, words", [
    (("--uncertainty", 1), "--rules"), (("--draws", 5), "--uncertainty"),
    (("--likelihood", "a.tif"), "--uncertainty"), (("--table", "refusals"), "--refusal"),
    (("--refusal", 0), "above 0"), ((*RULES, "--uncertainty", "50"), "--uncertainty")])
def test_refused_by_name(options, words):
    assert words in run("stats", "cost.tif", "routes.gpkg", *options, status=2).stderr


def test_any_route_is_priced_on_another_raster():
    two_routes()
    other = np.full((40, 60), 3.0)
    other[10, 30] = np.nan
    write_raster("other.tif", other)
    words = "cost.tif", "routes.gpkg", "--other-cost", "other.tif"
    assert [one["other_cost"] for one in figures(*words)["routes"]] == [1500, None]
    done = run("stats", *words, "--other-name", "Harm", "--unit", "EUR")
    assert "route 2 crosses impassable" in done.stderr and "Cost EUR     Harm" in done.stdout
