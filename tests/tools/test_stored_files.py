"""Files that the releases wrote, on synthetic ground, open whole. They are never made again."""
import math
import shutil

import pytest
from osgeo import gdal, ogr

from costs import costs
from routes import refusal, route, routes
from stats_support import figures, read_csv
from support import ROOT, line_wkt, read_layer, read_raster, run, write_layer, write_raster

X = float("inf")


class TestRelease010:
    CELLS = [[1, 1, 1, 1, 1], [1, X, X, X, 1], [1, 2, 2, 2, 1]]
    NORTH_WAY, SOUTH_WAY = 20 + 20 * 2 ** 0.5, 40 + 30 * 2 ** 0.5
    ENDS = "--from", "5,15", "--to", "45,15"

    @pytest.fixture(autouse=True)
    def stored(self, in_scratch_folder):
        shutil.copytree(ROOT / "tests" / "format-1", ".", dirs_exist_ok=True)

    def test_the_rules_give_the_stored_raster(self):
        assert read_raster("cost.tif").tolist() == self.CELLS
        assert costs("--like", "cover.asc", "--rules", "rules.csv").tolist() == self.CELLS

    def test_the_routes_keep_their_costs_and_their_corridor(self):
        found = figures("cost.tif", "routes.gpkg", "--corridor", "corridor.gpkg", "--rules",
                        "rules.csv")["routes"]
        assert [(one["method"], one["cost"]) for one in found] == [
            ("penalty", pytest.approx(self.NORTH_WAY)), ("penalty", pytest.approx(self.SOUTH_WAY))]
        best = route(*self.ENDS, "--corridor", "corridor.gpkg")
        assert best["cost"] == pytest.approx(self.NORTH_WAY)

    def test_a_later_format_is_refused(self):
        gdal.Open("cost.tif", gdal.GA_Update).SetMetadataItem("CORRIDOR_FORMAT_VERSION", "2")
        assert "Upgrade Corridor" in refusal("dijkstra", *self.ENDS, status=1)


def about(value):
    """An arc is written as chords of under 5 degrees, which are up to 1 in 3,000 shorter."""
    return pytest.approx(value, abs=0.011)


class TestRelease020:
    """The only way runs 80 m east and then 60 m south, with an arc of 10 m radius between.

    Its first 40 m climb at 5%, for which the grade table adds 2 a metre; the way down is free.
    It crosses a road for 500 and a stream for 120, and a bend of over 30 degrees costs 250.
    """
    CELLS = [[2, 2, 5, 5, 2, 2, 2, 2, 2], *[[X] * 8 + [2]] * 2, [X] * 5 + [2] * 4,
             *[[X] * 8 + [2]] * 3]
    ARC = 10 * math.pi / 2
    LENGTH = 70 + ARC + 50
    COST = 2 * LENGTH + 3 * 20
    DOWN = COST + 500 + 120 + 250
    UP = DOWN + 2 * 40
    LINES = "--crossing-lines", "lines.gpkg"
    DESIGN = (*LINES, "--straighten", "--min-radius", 10, "--bend-cost", "30:100,120:250",
              "--max-turn", 95, "--min-leg", 50, "--row-width", 4, "--dem", "dem.asc",
              "--max-grade", 6, "--grade-table", "grades.csv")
    MERGE = "--pairs", "pairs.csv", "--merge", "shard-1.gpkg", "shard-2.gpkg"

    @pytest.fixture(autouse=True)
    def stored(self, in_scratch_folder):
        shutil.copytree(ROOT / "tests" / "format-1-0.2.0", ".", dirs_exist_ok=True)

    def studied(self, path="routes.gpkg", dem="dem.asc"):
        """No limit or price of the design is given, so each comes from the file's record."""
        [only] = figures("cost.tif", path, *self.LINES, "--dem", dem)["routes"]
        return only

    def test_the_rules_give_the_stored_raster_and_lines(self):
        assert read_raster("cost.tif").tolist() == self.CELLS
        assert costs("--like", "cover.asc", "--base", 2, "--rules", "rules.csv",
                     "--crossing-lines", "new.gpkg").tolist() == self.CELLS
        for path in "lines.gpkg", "new.gpkg":
            assert [(one["label"], one["crossing_cost"], one["min_angle"], one["approach"],
                     one["points"]) for one in read_layer(path, "crossing_lines")] == [
                ("High Street", 500, 60, 15, [(47, 55), (57, 75)]),
                ("Mill Brook", 120, 0, 0, [(75, 18), (95, 18)])]

    def test_the_recipe_in_the_raster_splits_the_cost_by_rule(self):
        found = figures("cost.tif", "routes.gpkg", *self.LINES, "--rules", "rules.csv")["rules"]
        assert {row["rule"]: (row["cost"], row["crossings_cost"]) for row in found} == {
            "(base)": (about(2 * self.LENGTH), None), "Synthetic lake": (0, 0),
            "Synthetic wood": (pytest.approx(3 * 20), 0), "Synthetic road": (0, 500),
            "Synthetic stream": (0, 120)}

    def test_the_lines_are_crossed_where_they_were(self):
        run("stats", "cost.tif", "routes.gpkg", *self.LINES, "--crossings", "schedule.csv")
        assert [(row["label"], float(row["chainage_m"]), float(row["angle_deg"]))
                for row in read_csv("schedule.csv")] == [
            ("High Street", about(52 - 5), about(math.degrees(math.atan(2)))),
            ("Mill Brook", about(70 + self.ARC + 55 - 18), about(90))]

    def test_the_arc_is_read_as_one_bend(self):
        found = self.studied()
        assert (found["feasible"], found["bends"]) == (True, 1)
        assert [found[key] for key in ("length_m", "smallest_radius_m", "sharpest_turn_deg",
                                       "shortest_leg_m")] == about([self.LENGTH, 10, 90, 60])

    def test_the_recorded_prices_split_the_objective(self):
        found = self.studied()
        assert [found[key] for key in ("ground_cost", "crossings_cost", "bends_cost", "grade_cost",
                                       "objective")] == about([self.COST, 620, 250, 80, self.UP])

    @pytest.mark.parametrize("points, fault", [
        ([(5, 65), (85, 65), (85, 5)], "--min-radius 10"),
        ([(5, 65), (45, 65)], "--min-leg 50"),
        ([(5, 65), (88, 65), (82.5, 22)], "--max-turn 95"),
        ([(5, 61), (75, 61)], "--row-width 4")])
    def test_a_redrawn_route_is_held_to_the_recorded_limits(self, points, fault):
        source = ogr.Open("routes.gpkg", 1)
        layer = source.GetLayerByName("routes")
        feature = layer.GetNextFeature()
        feature.SetGeometry(ogr.CreateGeometryFromWkt(line_wkt(points)))
        layer.SetFeature(feature)
        del feature, layer, source
        assert fault in self.studied()["reason"]
        assert self.studied(write_layer("bare.gpkg", [line_wkt(points)], crs=None))["feasible"]

    def test_steeper_ground_breaks_the_recorded_grade_and_is_priced_by_the_recorded_table(self):
        write_raster("steep.tif", 1.5 * read_raster("dem.asc"), crs=None,
                     transform=(0, 10, 0, 70, 0, -10))
        found = self.studied(dem="steep.tif")
        assert not found["feasible"] and "--max-grade 6" in found["reason"]
        assert found["grade_cost"] == pytest.approx(3 * 40)

    def test_the_bends_are_as_they_are_written_today(self):
        route("--from", "5,65", "--to", "85,5", *self.DESIGN, "--bends", "new.gpkg")
        for path in "bends.gpkg", "new.gpkg":
            [bend] = read_layer(path, "bends")
            assert (bend["points"], bend["turn"], bend["class"]) == ([(85, 65)], "right", 2)
            assert [bend[key] for key in ("cost", "deflection_deg", "radius_m", "start_chainage_m",
                                          "chainage_m", "end_chainage_m")] == about(
                [250, 90, 10, 70, 70 + self.ARC / 2, 70 + self.ARC])

    def test_the_network_keeps_its_totals(self):
        """A spur of 30 m leaves the way, whose bend is a corner here."""
        [found] = figures("cost.tif", "network.gpkg", *self.LINES, "--corners", "both")["networks"]
        assert found == {"file": "network.gpkg", "feasible": True, "links": 3, "junctions": 1,
                         "length_m": 170, "cost": 2 * 170 + 3 * 20, "crossings": 2,
                         "objective": 400 + 500 + 120, "other_cost": None}

    def test_the_networks_nodes_serve_as_places(self):
        found = routes("dijkstra", "--from", "network.gpkg|layername=nodes", "--id-field", "id",
                       "--each", "from", "--to", "75,65", "--corners", "both")
        assert {one["from_id"]: one["cost"] for one in found} == {
            "West": 2 * 70 + 3 * 20, "J1": 2 * 40, "Spur": 2 * 70, "South": 2 * 70}

    def test_the_shards_merge(self):
        assert sorted((one["pair_id"], one["length_m"], one["objective"])
                      for one in routes("dijkstra", *self.DESIGN, *self.MERGE)) == [
            ("down", about(self.LENGTH), about(self.DOWN)),
            ("up", about(self.LENGTH), about(self.UP))]

    @pytest.mark.parametrize("given, other", [
        (10, 11), ("30:100,120:250", "30:100,120:251"), ("grades.csv", "other.csv")])
    def test_the_shards_belong_to_no_other_design(self, given, other):
        with open("other.csv", "w", encoding="utf-8") as table:
            table.write("grade,factor,add\n-10,1,0\n0,1,0\n10,1,5\n")
        design = [other if word == given else word for word in self.DESIGN]
        assert "is not a shard of this" in refusal("dijkstra", *design, *self.MERGE, status=1)
