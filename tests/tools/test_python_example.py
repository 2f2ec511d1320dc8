"""docs/python.md, and the example's job in Python."""
import os
import re
import shutil
import subprocess
import sys

import geopandas
import pytest
from module import as_in_a_file, corridor, layers_in
from shapely.geometry import LineString
from support import BUILD, ROOT, UTM

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(BUILD / "python"),
               "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}


def output_of(*command, folder):
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def python(*arguments, folder):
    return output_of(sys.executable, "-B", "-W", "error::UserWarning", *arguments, folder=folder)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python") / "example"
    shutil.copytree(ROOT / "scripts" / "example", folder)
    output_of(sys.executable, "-B", "make_landscape.py", folder=folder)
    return folder


def test_the_page_runs_without_a_warning_and_shows_what_it_prints(example):
    page = (ROOT / "docs" / "python.md").read_text()
    code, shown = ("".join(re.findall(f"^```{kind}\n(.*?)^```$", page, re.M | re.S))
                   for kind in ("python", "text"))
    printed = python("-c", code + "assert len(frame) == 3", folder=example)
    ours, theirs = ([float(word) for word in re.findall(r"[\d.]+", text)]
                    for text in (printed, shown))
    # The search is a heuristic, which may get better.
    assert ours[1::3] == pytest.approx(theirs[1::3], rel=0.05) and ours[::3] == theirs[::3]
    in_forest = ours[2::3]
    assert in_forest[-1] < in_forest[0] / 2
    assert (example / "three.dxf").exists()


def test_the_job_finds_the_routes_of_the_makefile(example):
    assert python("job.py", folder=example).count("EUR") == 5
    output_of("make", f"PYTHON={sys.executable}", "routes.gpkg", folder=example)
    assert layers_in(example / "python-routes.gpkg") == layers_in(example / "routes.gpkg")
    page = (example / "python-report.html").read_text()
    assert "Environmental impact" in page and "vsimem" not in page


def test_a_profile_writes_its_sheets_and_terrain(example):
    line = geopandas.GeoSeries([LineString([(485000, 2142000), (487000, 2143000)])], crs=UTM)
    designed = corridor.profile(line, example / "dem.tif", example / "overhead.csv", sheets="s.pdf",
                                output="line.gpkg")
    designed.write("ground.xyz", "terrain")
    assert as_in_a_file(designed.towers) == layers_in("line.gpkg")["towers"]
    assert open("s.pdf", "rb").read(4) == b"%PDF" and "XYZ FILE" in open("ground.xyz").readline()
    assert designed.map_png().startswith(b"\x89PNG")
