"""Whatever goes wrong, the old output survives whole and the exit status tells the truth."""
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

from costs import blank_grid, rectangle
from roads import ROAD, write_facility
from support import (NORTH, UTM, WEST, at, centre, command, line_wkt, read_layer, read_raster, run,
                     write_layer, write_raster)

ENDS = ["--from", at(0, 0), "--to", at(39, 39)]
# For each tool: its input, the arguments round it, and a name for its output.
TOOLS = {
    "costraster": ("in.tif", ["--dem", "{}"], "out.tif"),
    "dijkstra": ("in.tif", ["{}", *ENDS], "out.gpkg"),
    "buffer": ("line.gpkg", ["{}", "--width", 100], "out.gpkg"),
    "bfs": ("in.tif", ["{}", *ENDS], "out.gpkg"),
    "anneal": ("in.tif", ["{}", *ENDS, "--method", "paper", "--chain-length", 1], "out.gpkg"),
    "network": ("in.tif", ["{}", "--places", "places.gpkg"], "out.gpkg"),
    "profile": ("in.tif", ["line.gpkg", "--dem", "{}", "--facility", "road.csv"], "out.gpkg"),
    "stats": ("in.tif", ["{}", "line.gpkg", "--format", "json"], "out.json"),
}
OLD = b"the old output"
every_tool = pytest.mark.parametrize("tool", TOOLS)


@pytest.fixture(autouse=True)
def inputs(in_scratch_folder):
    write_raster("in.tif", np.random.default_rng(1).uniform(1, 9, (40, 40)))
    write_layer("line.gpkg", [line_wkt([centre(0, 0), centre(39, 39)])])
    write_layer("places.gpkg", ["POINT ({} {})".format(*centre(x, x)) for x in (0, 39)])
    write_facility(**ROAD, wall_cost=500)


def arguments(tool, source=None, output=None):
    usual_source, words, usual_output = TOOLS[tool]
    return [*(str(word).format(source or usual_source) for word in words),
            "-o", output or usual_output]


def folder():
    return {path.name: path.is_file() and path.read_bytes() for path in Path().iterdir()}


def with_old_output(tool):
    Path(TOOLS[tool][2]).write_bytes(OLD)
    return folder()


def start(tool, *words, **options):
    return subprocess.Popen(command(tool, *words), stderr=subprocess.PIPE, text=True, **options)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def heed_signals():
    """Undoes nohup, and a shell that ran the tests in the background."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def disk_of(size):
    """Options for `run`. Given a TMPDIR, ThreadSanitizer would fill it before the tool starts."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
            "env": {**os.environ, "TMPDIR": "absent"}}


def test_the_scratch_file_is_not_kept_in_memory():
    kinds = subprocess.run(["stat", "-f", "-c", "%T", "/dev/shm", "/var/tmp"], text=True,
                           capture_output=True, check=False).stdout.split()
    if kinds[0] != "tmpfs" or "tmpfs" in kinds[1:]:
        pytest.skip("this needs /dev/shm in memory and /var/tmp on a disk")
    if b"libasan" in (libraries := subprocess.check_output(["ldd", command("bfs")[0]])) or (
            b"libtsan" in libraries):
        pytest.skip("a sanitizer has its own use for pages and for TMPDIR")
    options = disk_of(1 << 20)
    options["env"]["TMPDIR"] = "/dev/shm"
    write_raster("small.tif", [[1, 1]])
    assert "/var/tmp: cannot grow the scratch file" in run(
        "bfs", "small.tif", "--from", at(0, 0), "--to", at(1, 0), "--memory", "1M", "-o", "r.gpkg",
        status=1, **options).stderr


@every_tool
def test_a_disk_that_fills_at_any_point(tool):
    output = Path(TOOLS[tool][2])
    run(tool, *arguments(tool), "--overwrite")
    size = output.stat().st_size
    before = with_old_output(tool)
    for room in (0, size // 2, size - 1):
        result = run(tool, *arguments(tool), "--overwrite", status=1, **disk_of(room))
        assert output.name in result.stderr and folder() == before


@pytest.mark.parametrize("tool, name", [
    ("costraster", "out.asc"), ("costraster", "out.img"), ("costraster", "out.gpkg"),
    *(("dijkstra", f"out.{kind}") for kind in ("shp", "geojson", "kml", "csv", "fgb", "dxf"))])
def test_other_formats_are_not_cut_short_either(tool, name):
    run(tool, *arguments(tool, output=name))
    size = max(path.stat().st_size for path in Path().glob("out.*") if path.suffix != ".qml")
    before = folder()
    run(tool, *arguments(tool, output=name), "--overwrite", status=1, **disk_of(size - 20))
    assert folder() == before


@every_tool
def test_a_truncated_input(tool):
    source = Path(TOOLS[tool][0])
    source.write_bytes(source.read_bytes()[:source.stat().st_size // 2])
    before = with_old_output(tool)
    assert source.name in run(tool, *arguments(tool), "--overwrite", status=1).stderr
    assert folder() == before


@every_tool
def test_an_existing_output_or_an_input_is_refused(tool):
    before = with_old_output(tool)
    assert "--overwrite" in run(tool, *arguments(tool), status=1).stderr
    assert folder() == before
    source, _, output = TOOLS[tool]
    Path(output).unlink()
    Path(output).symlink_to(source)
    assert "also an input" in run(tool, *arguments(tool), "--overwrite", status=1).stderr
    assert Path(source).read_bytes() == before[source]


@every_tool
def test_a_closed_pipe_or_a_full_device(tool):
    reader, writer = os.pipe()
    os.close(reader)
    for stream in (writer, os.open("/dev/full", os.O_WRONLY)):
        process = start(tool, *arguments(tool, output="-"), stdout=stream)
        os.close(stream)
        assert "standard output: cannot write" in process.communicate()[1]
        assert process.returncode == 1


@every_tool
def test_a_read_only_folder(tool):
    user = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
    if subprocess.run(["test", "-x", command(tool)[0]], check=False, **user).returncode != 0:
        pytest.skip("an unprivileged user cannot reach the build")
    with_old_output(tool)
    with tempfile.TemporaryDirectory() as shut:
        shutil.copytree(".", shut, dirs_exist_ok=True)
        os.chmod(shut, 0o555)
        result = run(tool, *arguments(tool), "--overwrite", status=1, cwd=shut, **user)
        assert "Permission denied" in result.stderr
        assert Path(shut, TOOLS[tool][2]).read_bytes() == OLD


@every_tool
def test_an_interrupted_tool_cleans_up(tool):
    before = with_old_output(tool)
    with start(tool, *arguments(tool, source="-"), "--overwrite", stdin=subprocess.PIPE) as process:
        wait_for(lambda: list(Path().glob(".out.*")))
        process.terminate()
        assert process.wait() == -signal.SIGTERM
    assert folder() == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL,
                                    signal.SIGUSR1, signal.SIGALRM])
def test_a_signal_in_mid_write(number):
    before = with_old_output("costraster")
    with start("costraster", "-te", WEST, NORTH - 9e4, WEST + 9e4, NORTH, "-tr", 1, "-t_srs", UTM,
               "--overwrite", "-o", "out.tif", preexec_fn=heed_signals) as process:
        wait_for(lambda: any(path.stat().st_size for path in Path().glob(".out.tif.*/out.tif")))
        process.send_signal(number)
        assert process.wait() == -number
    assert Path("out.tif").read_bytes() == OLD
    if number != signal.SIGKILL:
        assert folder() == before
    run("costraster", *arguments("costraster"), "--overwrite")
    assert not list(Path().glob(".*"))


@pytest.mark.parametrize("overwrite, statuses, cost",
                         [([], [0, 1], 3), (["--overwrite"], [0, 0], 7)])
@pytest.mark.parametrize("name", ["out.tif", "out.asc"])
def test_two_writers_of_one_output(overwrite, statuses, cost, name):
    writers = [start("costraster", "--like", "-", "--base", base, *overwrite, "-o", name,
                     stdin=subprocess.PIPE) for base in (3, 7)]
    wait_for(lambda: len(list(Path().glob(".out.*"))) == 2)
    for writer in writers:
        writer.stdin.buffer.write(Path("in.tif").read_bytes())
        writer.communicate()
    assert [writer.returncode for writer in writers] == statuses
    assert (read_raster(name) == cost).all() and not list(Path().glob(".*"))


def test_stale_statistics_and_overviews_go():
    run("costraster", *blank_grid(), "--base", 3, "-o", "out.tif")
    old = gdal.Open("out.tif")
    old.BuildOverviews("NEAREST", [2])
    old.GetRasterBand(1).ComputeStatistics(False)
    del old
    assert Path("out.tif.ovr").exists() and Path("out.tif.aux.xml").exists()
    run("costraster", *blank_grid(), "--base", 7, "--overwrite", "-o", "out.tif")
    new = gdal.Open("out.tif")
    assert (new.ReadAsArray(buf_xsize=5, buf_ysize=5) == 7).all()
    assert new.GetRasterBand(1).GetStatistics(False, True)[:2] == [7, 7]


def test_a_side_car_replaces_no_other_files():
    write_layer("roads.shp", [rectangle(0, 0, 1, 1)], crs="EPSG:32615", driver="ESRI Shapefile")
    before = folder()
    words = ["--like", "in.tif", "-o", "roads.asc"]
    assert "roads.prj, a part of roads.asc, already" in run("costraster", *words, status=1).stderr
    assert "also an input" in run("costraster", *words, "--layer", "roads.shp=1", "--overwrite",
                                  status=1).stderr
    assert folder() == before


def test_updates_keep_other_layers_even_when_they_come_at_once():
    write_layer("project.gpkg", [(rectangle(0, 0, 1, 1), {"owner": "county"})], name="parcels")
    for process in [start(tool, *arguments(tool, output="project.gpkg"), "--update")
                    for tool in ("dijkstra", "buffer")]:
        assert process.communicate() and process.returncode == 0
    run("bfs", *arguments("bfs", output="project.gpkg"), "--update")
    assert {layer.GetName() for layer in ogr.Open("project.gpkg")} >= {"parcels", "corridor"}
    assert [route["method"] for route in read_layer("project.gpkg", "routes")] == ["bfs"]
    assert read_layer("project.gpkg", "parcels")[0]["owner"] == "county"
    before = folder()
    run("bfs", *arguments("bfs", output="project.gpkg"), "--update", status=1,
        **disk_of(len(before["project.gpkg"]) // 2))
    assert folder() == before


def test_a_geopackage_that_is_open_for_editing_is_not_updated():
    write_layer("project.gpkg", [rectangle(0, 0, 1, 1)], name="parcels")
    words = *arguments("bfs", output="project.gpkg"), "--update"
    editor = sqlite3.connect("project.gpkg")
    editor.execute("PRAGMA journal_mode=WAL")  # as QGIS does
    editor.execute("SELECT count(*) FROM parcels").fetchall()
    assert "open in another program" in run("bfs", *words, status=1).stderr
    editor.close()
    run("bfs", *words)
    assert {layer.GetName() for layer in ogr.Open("project.gpkg")} >= {"parcels", "routes"}


def test_a_layer_that_another_program_adds_during_an_update_survives():
    write_layer("project.gpkg", [rectangle(0, 0, 1, 1)], name="parcels")
    os.mkfifo("bends.csv")  # holds the commit back until it is read
    with start("dijkstra", *arguments("dijkstra", output="project.gpkg"), "--update",
               "--bends", "bends.csv", env={**os.environ, "TMPDIR": "."}) as process:
        wait_for(lambda: list(Path().glob(".stream.*/stream.csv")))
        write_layer("project.gpkg", [rectangle(0, 0, 1, 1)], name="wells")
        reader = os.open("bends.csv", os.O_RDONLY | os.O_NONBLOCK)
        assert "changed by another program" in process.communicate()[1]
        os.close(reader)
    assert process.returncode == 1
    assert [layer.GetName() for layer in ogr.Open("project.gpkg")] == ["parcels", "wells"]


@pytest.mark.parametrize("name", ["in.tif", "in.asc", "in.prj"])
def test_a_file_deep_in_a_mosaic_is_an_input(name):
    gdal.Translate("in.asc", "in.tif")
    gdal.BuildVRT("inner.vrt", ["in.tif", "in.asc"]).FlushCache()
    gdal.BuildVRT("outer.vrt", ["inner.vrt"]).FlushCache()
    before = folder()
    assert "also an input" in run("costraster", "--dem", "outer.vrt", "--of", "GTiff", "-o", name,
                                  "--overwrite", status=1).stderr
    assert folder() == before


def test_a_file_that_is_no_geopackage_is_not_updated():
    before = with_old_output("bfs")
    assert "not a GeoPackage" in run("bfs", *arguments("bfs"), "--update", status=1).stderr
    assert folder() == before


def test_one_failed_output_holds_back_the_others():
    write_raster("in.tif", np.ones((40, 40)))
    before = folder()
    run("dijkstra", *arguments("dijkstra"), "--accumulated", "/dev/full", status=1)
    assert folder() == before
