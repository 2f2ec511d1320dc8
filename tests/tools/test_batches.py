"""Pairs, shards, and the script that runs shards."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from costs import write_rules
from routes import ends, patchy, refusal, route, routes, without_geometry
from support import BUILD, ROOT, centre, read_layer, run, write_raster

ENDS = ends((3, 4), (146, 95))
PAIRS = {"a": ((1, 1), (140, 90)), "b": ((1, 1), (9, 95)), "=c": ((145, 3), (2, 97)),
         "d": ((1, 1), (1, 1)), "e": ((70, 2), (70, 98)), "f": ((5, 50), (145, 50))}


def write_pairs(pairs):
    return write_rules([dict(zip(("id", "from_x", "from_y", "to_x", "to_y"),
                                 (name, *centre(*start), *centre(*end))))
                        for name, (start, end) in pairs.items()], "pairs.csv")


def test_pairs_agree_with_single_runs():
    patchy(1)
    found = routes("dijkstra", "--pairs", write_pairs(PAIRS))
    assert {one["pair_id"]: one["cost"] for one in found} == pytest.approx(
        {name: route(*ends(*pair))["cost"] for name, pair in PAIRS.items()}, rel=1e-12)


def test_a_pair_without_a_route_does_not_stop_the_others():
    write_raster("cost.tif", [[1, 1, np.inf, 1]])
    write_pairs({"cut": ((0, 0), (3, 0)), "fine": ((0, 0), (1, 0)), "off": ((0, 0), (9, 9))})
    message = run("dijkstra", "cost.tif", "--pairs", "pairs.csv", "-o", "out.gpkg", status=3).stderr
    assert "pair cut: no route" in message and "pair off: the end" in message
    assert [(one["pair_id"], one["cost"]) for one in read_layer("out.gpkg")] == [("fine", 10)]
    Path("pairs.csv").write_text("id,from_x,from_y,to_x,to_y\n1,0,0,0,0\n1,0,0,0,0\n")
    assert "row 3, column id" in refusal("dijkstra", "--pairs", "pairs.csv", status=1)


@pytest.mark.parametrize("work", [
    ("dijkstra", "--pairs", "pairs.csv"),
    ("dijkstra", "--pairs", "pairs.csv", "--straighten", "--alternatives", 2),
    ("anneal", *ENDS, "--method", "paper", "--runs", 4),
    ("anneal", *ENDS, "--method", "paper", "--runs", 7, "--routes", 3),
    ("anneal", *ENDS, "--routes", 3, "--effort", 0.1, "--runs", 2)])
def test_merged_shards_equal_the_whole(work):
    patchy(2)
    write_pairs(PAIRS)
    shards = [f"{number}.gpkg" for number in (1, 2, 3)]
    for number, shard in enumerate(shards, 1):
        routes(*work, "--shard", f"{number}/3", output=shard)
    assert without_geometry(routes(*work, "--merge", *reversed(shards))) == without_geometry(
        routes(*work))


def test_shards_that_do_not_belong_together_are_refused():
    costs = patchy(3)
    work = "dijkstra", "--pairs", write_pairs(PAIRS)
    for number in (1, 2):
        routes(*work, "--shard", f"{number}/2", output=f"{number}.gpkg")
    assert "shard 2 of 2 is missing" in refusal(*work, "--merge", "1.gpkg", status=1)
    assert "second time" in refusal(*work, "--merge", "1.gpkg", "1.gpkg", status=1)
    merge = "--merge", "1.gpkg", "2.gpkg"
    assert "not a shard of this" in refusal(*work, "--corners", "both", *merge, status=1)
    write_raster("cost.tif", costs + 1)
    assert "other costs" in refusal(*work, *merge, status=1)
    assert "must fall" in refusal("anneal", *ENDS, "--beta", 1, *merge, status=2)
    for shard in ("0/2", "3/2", "2"):
        assert "--shard" in refusal(*work, "--shard", shard, status=2)


def test_the_script_redoes_only_missing_or_stale_shards():
    def run_shards():
        subprocess.run([ROOT / "tools" / "corridor-shards", "--local", "2", "3",
                        "my routes.gpkg", "corridor-dijkstra", "cost.tif", "--pairs", "pairs.csv"],
                       env={**os.environ, "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"},
                       check=True)
        assert without_geometry(read_layer("my routes.gpkg")) == without_geometry(
            routes("dijkstra", "--pairs", "pairs.csv"))
        Path("my routes.gpkg").unlink()
        return [Path(f"my routes.gpkg.shards/{number}.gpkg").stat().st_mtime_ns
                for number in (1, 2, 3)]

    patchy(4)
    write_pairs(PAIRS)
    first = run_shards()
    Path("my routes.gpkg.shards/2.gpkg").unlink()
    second = run_shards()
    assert [a == b for a, b in zip(first, second)] == [True, False, True]
    patchy(5)
    assert not set(run_shards()) & set(second)
