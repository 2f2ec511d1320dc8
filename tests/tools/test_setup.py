"""What the quick start says where there is no apt, and what CMake accepts."""
import sys
from pathlib import Path

import pytest

from quickstart import call, without_apt
from support import ROOT, write_layer


@pytest.fixture
def quickstart():
    return without_apt(Path.cwd())


def test_without_apt_a_missing_program_is_named(quickstart):
    Path("path/ninja").unlink()
    assert quickstart(status=1).endswith("Install these, and run this again: - ninja")


def test_without_apt_a_missing_module_is_named(quickstart):
    assert "osgeo.gdal, for /bin/false (PYTHON names" in quickstart(status=1, python="/bin/false")


def find_leaflet(*files, status=0):
    Path("dist").mkdir()
    for name in ("leaflet.css", *files):
        Path("dist", name).touch()
    Path("find.cmake").write_text(f'cmake_minimum_required(VERSION 3.25)\n'
                                  f'include("{ROOT}/cmake/leaflet.cmake")\n'
                                  'message("${leaflet_script}")\n')
    return call("cmake", f"-DCORRIDOR_LEAFLET_DIR={Path.cwd()}/dist", "-P", "find.cmake",
                status=status)


@pytest.mark.parametrize("files", [["leaflet.js"], ["leaflet.js", "leaflet.min.js"]])
def test_leaflet_is_found_as_it_or_debian_ships_it(files):
    assert find_leaflet(*files).endswith(f"dist/{files[-1]}")


def test_a_missing_leaflet_has_a_remedy():
    assert "-DCORRIDOR_LEAFLET_DIR" in find_leaflet(status=1)


@pytest.mark.parametrize("version, status", [("3.5.3", 1), ("3.6.0", 0), ("3.10.3", 0)])
def test_gdal_is_accepted_from_3_6(version, status):
    Path("GDALConfig.cmake").touch()
    Path("GDALConfigVersion.cmake").write_text(f"set(PACKAGE_VERSION {version})\n")
    said = call("cmake", f"-DGDAL_DIR={Path.cwd()}", "-P", ROOT / "cmake" / "gdal.cmake",
                status=status)
    assert ("Install 3.6 or later" in said) == bool(status)


@pytest.mark.parametrize("end, cost, words", [
    ("1 1", 2.0, "are the same"), ("1 1.0000000000000002", 2.0, "in vertices"),
    ("1 1", 2.0000000000000004, "in cost")])
def test_the_check_of_systems_sees_the_last_bit(end, cost, words):
    for folder, route in (("a", ("LINESTRING (0 0, 1 1)", {"cost": 2.0})),
                          ("b", (f"LINESTRING (0 0, {end})", {"cost": cost}))):
        Path(folder).mkdir()
        for name in ("best", "initial", "routes"):
            write_layer(f"{folder}/{name}.gpkg", [route], name="routes")
    assert words in call(sys.executable, ROOT / "tests" / "systems" / "same_routes.py", "a", "b",
                         status=int(words != "are the same"))
