"""One total wherever a person reads it, and the short comparison on a terminal."""
import os
import pty
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from costs import write_rules
from stats_support import through
from support import at, centre, command, run, write_layer, write_raster


def on_a_terminal(tool, *arguments):
    reader, writer = pty.openpty()
    with subprocess.Popen(command(tool, *arguments), stdout=writer, stderr=writer) as process:
        os.close(writer)
        text = b""
        try:
            while chunk := os.read(reader, 4096):
                text += chunk
        except OSError:  # as Linux says that the other end has closed
            pass
    os.close(reader)
    assert process.returncode == 0, text
    return re.sub(r"\r?\x1b\[K(\[[#.]+\] +\d+% [a-z ]+)?|\r", "", text.decode())  # the progress bar


@pytest.fixture
def job():
    """500 m straight, and 250 + 100 + 250 m with two bends, at 100 a metre and 7000 a bend."""
    write_raster("cost.tif", np.full((40, 60), 100))
    write_layer("routes.gpkg", [
        (through((2, 20), (22, 5), (32, 5), (52, 20)), {"name": "By the old railway " * 9}),
        (through((2, 20), (52, 20)), {"name": "Direct"})])
    return "cost.tif", "routes.gpkg", "--bend-cost=7000"


def test_a_terminal_gets_a_short_comparison_and_a_pipe_the_tables(job):
    text = on_a_terminal("stats", *job)
    assert text == run("stats", *job, "--format=brief").stdout
    assert len(text.splitlines()) <= 12 and max(map(len, text.splitlines())) <= 100
    assert re.search(r"Total += Ground +\+ Bends", text)
    assert re.search(r"74,000 +60,000 +14,000 +\+48.00%", text)
    assert "which leads route 1 by 24,000" in text and "--format table" in text
    tables = run("stats", *job).stdout
    assert tables == on_a_terminal("stats", *job, "--format=table") and "Objective" in tables
    assert on_a_terminal("stats", *job, "--table=routes").startswith("Routes")


def test_a_search_tells_a_terminal_the_total(job):
    search = ("dijkstra", "cost.tif", "--from", at(2, 20), "--via", at(27, 20), "--to", at(27, 5),
              "--straighten", "--bend-cost=7000", "--overwrite", "-o", "best.gpkg")
    assert re.search(r"cost [\d.]+, objective", run(*search).stderr)
    told = on_a_terminal(*search)
    total = re.search(r"total ([\d,]+\d)", told)[1]
    assert "objective" not in told
    assert total in run("stats", "cost.tif", "best.gpkg", "--format=brief").stdout.split()


def test_a_baseline_that_beats_the_recommended_route_is_not_passed_over(job):
    write_layer("north.gpkg", [through((2, 20), (22, 5), (32, 5), (52, 20))])
    text = run("stats", "cost.tif", "north.gpkg", "--bend-cost=7000", "--baseline=routes.gpkg",
               "--format=brief", "--html=report.html").stdout
    assert "-48.0%" in text and "The baseline comes to 50,000, and is feasible." in text
    assert re.search(r"keeps the limits too, and costs 24\D+000 less",
                     Path("report.html").read_text())


def test_the_crossings_of_a_network_are_a_part_of_its_total():
    write_raster("grid.tif", np.ones((40, 60)))
    write_layer("road.gpkg", [through((30.2, -5), (30.2, 45))])
    write_rules([{"name": "Road", "source": "road.gpkg", "crossing_cost": 30000}])
    lines = "--crossing-lines=lines.gpkg"
    run("costraster", "--like=grid.tif", "--rules=rules.csv", "--scale=open", "--base=100", lines,
        "-o", "cost.tif")
    write_layer("wells.gpkg", ["POINT ({} {})".format(*centre(x, 20)) for x in (5, 20, 55)])
    run("network", "cost.tif", "--places=wells.gpkg", lines, "-o", "network.gpkg")
    text = run("stats", "cost.tif", "network.gpkg", lines, "--format=brief").stdout
    assert "+ Crossings" in text and re.search("80,000 +50,000 +30,000", text)


def test_a_fault_is_told_to_a_client_without_options_and_with_its_unit(job):
    run("stats", *job, "--min-leg=120", "--max-turn=30", "--html=report.html")
    summary = Path("report.html").read_text().split('id="summary"')[1].split("</section>")[0]
    assert "--" not in summary and re.search("least leg of 120 m|greatest turn of 30°", summary)
