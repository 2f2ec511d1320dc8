"""Files that release 0.1.0 wrote, on synthetic ground, open whole. They are never made again."""
import shutil

import pytest
from osgeo import gdal

from costs import costs
from routes import refusal, route
from stats_support import figures
from support import ROOT, read_raster

X = float("inf")
CELLS = [[1, 1, 1, 1, 1], [1, X, X, X, 1], [1, 2, 2, 2, 1]]
NORTH_WAY, SOUTH_WAY = 20 + 20 * 2 ** 0.5, 40 + 30 * 2 ** 0.5
ENDS = "--from", "5,15", "--to", "45,15"


@pytest.fixture(autouse=True)
def stored(in_scratch_folder):
    shutil.copytree(ROOT / "tests" / "format-1", ".", dirs_exist_ok=True)


def test_the_rules_give_the_stored_raster():
    assert read_raster("cost.tif").tolist() == CELLS
    assert costs("--like", "cover.asc", "--rules", "rules.csv").tolist() == CELLS


def test_the_routes_keep_their_costs_and_their_corridor():
    found = figures("cost.tif", "routes.gpkg", "--corridor", "corridor.gpkg", "--rules",
                    "rules.csv")["routes"]
    assert [(one["method"], one["cost"]) for one in found] == [
        ("penalty", pytest.approx(NORTH_WAY)), ("penalty", pytest.approx(SOUTH_WAY))]
    assert route(*ENDS, "--corridor", "corridor.gpkg")["cost"] == pytest.approx(NORTH_WAY)


def test_a_later_format_is_refused():
    gdal.Open("cost.tif", gdal.GA_Update).SetMetadataItem("CORRIDOR_FORMAT_VERSION", "2")
    assert "Upgrade Corridor" in refusal("dijkstra", *ENDS, status=1)
