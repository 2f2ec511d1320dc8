"""One settings file serves every tool."""
from pathlib import Path

import numpy as np
import pytest
from designs import ENDS, TOWERS, found, judged, level_ground
from interface import TOOLS, options_of
from stats_support import through
from support import at, centre, read_layer, read_raster, run, write_layer, write_raster

JOB = f"""# A line
from = {at(2, 30)}
to = {at(97, 30)}   # the substation
straighten = yes
min-leg = 100
bend-cost = 60:500
"""


def settings(text, path="job.ini", encoding="utf-8"):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_bytes(text.encode(encoding))
    return "--settings", path


def fields(route):
    return {key: value for key, value in route.items() if key != "geometry"}


@pytest.fixture(autouse=True)
def block(in_scratch_folder):
    level_ground((48, 52, 22, 45))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_settings_are_the_options_as_windows_saves_them(encoding):
    text = ("; Zürich\n" + JOB).replace("\n", "\r\n").rstrip()
    assert fields(found(*settings(text, encoding=encoding))) == fields(found(*ENDS, *TOWERS))


def test_the_command_line_outranks_a_section_and_that_the_top():
    job = settings(JOB + f"via = {at(20, 50)}\n[Dijkstra]\nbend-cost = 3\nvia = {at(20, 10)}\n"
                   f"via = {at(80, 10)}\n[corridor-anneal]\nbend-cost = 4\n")
    route = found(*job)
    assert "bend-cost=3;" in route["design"] and len(route["via_m"].split()) == 2
    route = found(*job, "--bend-cost", 5, "--via", at(50, 5))
    assert "bend-cost=5;" in route["design"] and centre(50, 5) in route["points"]
    assert len(route["via_m"].split()) == 1
    assert "design" not in found(*settings(f"{JOB}[dijkstra]\nstraighten = no\nmin-leg = 0\n"
                                           .replace("bend-cost = 60:500\n", "")))


def test_paths_start_at_the_folder_of_the_file():
    Path("job/my places").mkdir(parents=True)
    write_layer("job/my places/a#1.gpkg", ["POINT ({} {})".format(*centre(5, 5))], name="start")
    write_layer("job/b #2.gpkg", ["POINT ({} {})".format(*centre(9, 5))])
    job = settings('from = my places\\a#1.gpkg|layername=start\nto = "b #2.gpkg"\n'
                   'output = out.gpkg\n', "job/job.ini")
    run("dijkstra", "cost.tif", *job)
    assert read_layer("job/out.gpkg")[0]["cost"] == 40


def test_every_tool_passes_over_what_it_has_no_use_for():
    write_raster("dem.tif", np.zeros((60, 100)))
    write_layer("road.gpkg", [through((10.3, -1), (10.3, 61))])
    write_layer("wells.gpkg", ["POINT ({} {})".format(*centre(*cell)) for cell in ((5, 5), (9, 9))])
    Path("rules.csv").write_text("name,source,crossing_cost\nRoad,road.gpkg,100\n")
    job = settings(JOB + "dem = dem.tif\ndem-unit = m\nrules = rules.csv\nneighbours = 16\n"
                   "crossing-lines = lines.gpkg\nseparation = 50\nmethod = guided\nseed = 4\n"
                   "effort = 0.05\nroutes = 2\nchange-cost = 2\nrefusal = 300\ntitle = A job\n"
                   "snap = 20\nwidth = 400\ncost = cost.tif\nplaces = wells.gpkg\noverwrite = on\n")
    for tool, *words in (("costraster", "-o", "made.tif"),
                         ("dijkstra", "made.tif", "-o", "best.gpkg"),
                         ("dijkstra", "made.tif", "--revise", "best.gpkg", "-o", "again.gpkg"),
                         ("dijkstra", "made.tif", "--accumulated", "reach.tif"),
                         ("buffer", "best.gpkg", "-o", "strip.gpkg"),
                         ("buffer", "--within", "1%", "-o", "near.tif"),
                         ("bfs", "made.tif", "-o", "blind.gpkg"),
                         ("anneal", "made.tif", "--initial", "best.gpkg", "-o", "set.gpkg"),
                         ("network", "made.tif", "-o", "tree.gpkg"),
                         ("stats", "made.tif", "tree.gpkg"), ("stats", "made.tif", "set.gpkg")):
        assert "warning" not in run(tool, *words, *job).stderr, tool
    assert [route["objective"] for route in read_layer("set.gpkg")][0] == pytest.approx(1050)
    assert read_raster("reach.tif")[30, 12] == pytest.approx(200)


@pytest.mark.parametrize("line, words, needed", [
    ("max-grade = 5", (), "--dem"), ("min-radius = 50", (), "--straighten"),
    ("max-turn = 50", ("--accumulated", "reach.tif"), "--accumulated")])
def test_no_limit_is_passed_over_to_make_a_search_run(line, words, needed):
    said = run("dijkstra", "cost.tif", *ENDS, *settings(line), *words, "-o", "r.gpkg",
               status=2).stderr
    assert "(job.ini, line 1)" in said and needed in said


def test_a_shared_line_never_has_the_planners_own_layer_replaced():
    write_layer("own.gpkg", [(through((10.3, -1), (10.3, 61)), {"crossing_cost": 5.0})])
    before = Path("own.gpkg").read_bytes()
    write_layer("road.gpkg", [through((20.3, -1), (20.3, 61))])
    Path("rules.csv").write_text("name,source,crossing_cost\nRoad,road.gpkg,100\n")
    said = run("costraster", "--like", "cost.tif", "--rules", "rules.csv", "--overwrite",
               *settings("crossing-lines = own.gpkg"), "-o", "made.tif").stderr
    assert Path("own.gpkg").read_bytes() == before and "cannot hold the crossings" in said


@pytest.mark.parametrize("text, said", [
    ("\n\nmax_turn = 30", "line 3: no tool has the option 'max_turn'. Did you mean max-turn?"),
    ("[anneal]\nwidth = 3", "line 2: corridor-anneal has no option 'width'"),
    ("[aneal]", "line 1: there is no tool for the section [aneal]. Did you mean anneal?"),
    ("straighten", "line 1 is neither"), ("[anneal", "line 1 is neither"),
    ("straighten = maybe", "line 1: straighten: 'maybe' is not yes or no"),
    ("max-turn = 400", "line 1: max-turn: '400' is not from 0 to 180"),
    ("max-turn =", "line 1: max-turn: it needs a value"),
    ("corners = three", "line 1: corners: 'three' is not one of"),
    ("min-leg = 1\nmin-leg = 2", "line 2: min-leg is given twice"),
    ("settings = other.ini", "line 1: settings belongs on the command line")])
def test_a_bad_line_is_refused_with_its_number(text, said):
    assert "job.ini, " + said in run("dijkstra", "cost.tif", *ENDS, *settings(text), "-o", "r.gpkg",
                                     status=2).stderr


def test_each_tool_knows_the_options_of_all():
    own = {"settings", "help", "version", "completion"}
    text = "".join(f"[{tool}]\n" + "".join(f"{spellings[0][2:]} = 1\n"
                                           for spellings in options_of(tool)
                                           if spellings[0][2:] not in own)
                   for tool in TOOLS if tool != "bfs")
    assert found(*ENDS, *settings(text), tool="bfs")["method"] == "bfs"


def test_a_design_in_settings_is_what_routes_are_checked_against():
    write_layer("drawn.gpkg", [through((2, 30), (50, 10), (97, 30))])
    (route,) = judged("drawn.gpkg", *settings(JOB + f"via = {at(50, 5)}\n"))[0]["routes"]
    assert route["bends_cost"] == 500 and "misses via place 1" in route["reason"]


def test_the_file_is_an_input():
    run("dijkstra", "cost.tif", *ENDS, "--settings", "none.ini", "-o", "r.gpkg", status=1)
    write_layer("drawn.gpkg", [through((2, 10), (97, 10))])
    run("stats", "cost.tif", "drawn.gpkg", *settings("unit = EUR", "job.txt"), "--overwrite",
        "-o", "job.txt", status=1)
    assert Path("job.txt").read_text() == "unit = EUR"


def test_a_network_is_held_to_the_limits_in_settings():
    level_ground()
    Path("places.csv").write_text(f"x,y\n{at(2, 30)}\n{at(12, 30)}\n")
    Path("line.ini").write_text("min-leg = 300\n")
    run("network", "cost.tif", "--places=places.csv", "--settings=line.ini", "-o", "tree.gpkg")
    assert judged("tree.gpkg", "--settings=line.ini")[0]["routes"][0]["feasible"] is False
