"""The installed tree, moved to another prefix. scripts/check_packages.sh goes further."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from interface import TOOLS
from support import BUILD, ROOT, centre, write_raster

CONSUMER = ROOT / "tests" / "consumer"


def output_of(*command, **environment):
    return subprocess.run(list(map(str, command)), env={**os.environ, **environment}, text=True,
                          stdout=subprocess.PIPE, check=True).stdout


def cached(name):
    return re.search(f"^{name}:.*?=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[1]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def assert_finds_a_route(program, **environment):
    write_raster("cost.tif", np.full((3, 5), 2))
    assert output_of(program, "cost.tif", *centre(0, 1), *centre(4, 1), **environment) == "80\n"


@pytest.mark.parametrize("name", [f"corridor-{tool}" for tool in TOOLS])
def test_each_tool_comes_with_its_page_and_completion(prefix, name):
    assert output_of(prefix / "bin" / name, "--version").startswith(name)
    for path in (f"man/man1/{name}.1", f"bash-completion/completions/{name}",
                 f"zsh/site-functions/_{name}"):
        assert (prefix / "share" / path).stat().st_size > 0
    libraries = output_of("ldd", prefix / "bin" / name)
    assert str(prefix) in libraries
    assert ("libcairo" in libraries) == (name in ("corridor-stats", "corridor-profile"))


def test_the_example_and_the_plugin_are_whole(prefix):
    for source, folder, extra in (("scripts/example", "corridor", set()),
                                  ("tools/qgis/corridor_processing", "qgis/python/plugins",
                                   {"metadata.txt"})):
        source = ROOT / source
        assert set(os.listdir(prefix / "share" / folder / source.name)) \
            == set(os.listdir(source)) - {"__pycache__"} | extra


def test_the_conda_recipe_has_this_version():
    recipe = (ROOT / "packaging" / "conda" / "recipe.yaml").read_text()
    assert f"\n  version: {cached('CMAKE_PROJECT_VERSION')}\n" in recipe


def test_qgis_finds_a_plugin_under_usr_local(tmp_path):
    searched = tmp_path / "root" / "usr" / "share" / "qgis" / "python" / "plugins"
    install = "cmake", "--install", BUILD, "--prefix", "/usr/local"
    assert "QGIS_PLUGINPATH" in output_of(*install, DESTDIR=str(tmp_path / "root"))
    searched.mkdir(parents=True)
    output_of(*install, DESTDIR=str(tmp_path / "root"))
    plugin = os.readlink(searched / "corridor_processing")
    assert plugin == "/usr/local/share/qgis/python/plugins/corridor_processing"
    assert "qgisMaximumVersion=4.99" in (tmp_path / f"root{plugin}" / "metadata.txt").read_text()


def test_cmake_finds_the_library(prefix):
    output_of("cmake", "-S", CONSUMER, "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}",
              CXX=cached("CMAKE_CXX_COMPILER"), CXXFLAGS=cached("CMAKE_CXX_FLAGS"))
    output_of("cmake", "--build", "build")
    assert_finds_a_route("build/consumer")

    road = (prefix / "share" / "corridor" / "templates" / "road-facility.csv").read_text()
    Path("road.csv").write_text(road.replace("max_grade,7", "max_grade,2"))
    printed = {"route": [], "bend": [], "level": []}
    for kind, *numbers in map(str.split,
                              output_of("build/designs", "road.csv", "m.png").splitlines()):
        printed[kind].append(list(map(float, numbers)))
    assert len(printed["route"]) == 5 and 0 < np.abs(printed["bend"]).max() <= 30
    steps = np.diff(printed["level"], axis=0)
    assert 0.019 < np.abs(steps[:, 2] / np.hypot(steps[:, 0], steps[:, 1])).max() < 0.02001
    assert Path("m.png").read_bytes().startswith(b"\x89PNG")


def test_python_finds_the_module_and_the_module_its_libraries(prefix):
    if not (BUILD / "python").is_dir():
        pytest.skip("this build has no Python module")
    [package] = prefix.glob("lib/python3*/*-packages/corridor")
    assert {"py.typed", "_core.pyi", "_tools.pyi"} <= set(os.listdir(package))
    loaded = output_of(sys.executable, "-Bc",
                       "import corridor; print(open('/proc/self/maps').read())",
                       PYTHONPATH=str(package.parent))
    assert {Path(path).parent for path in re.findall(r"\S*libcorridor\S*", loaded)} \
        == {prefix / cached("CMAKE_INSTALL_LIBDIR")}


def test_pkg_config_finds_the_library(prefix):
    libraries = prefix / cached("CMAKE_INSTALL_LIBDIR")
    flags = output_of("pkg-config", "--cflags", "--libs", "corridor",
                      PKG_CONFIG_PATH=str(libraries / "pkgconfig"))
    output_of(cached("CMAKE_CXX_COMPILER"), "-std=c++20", CONSUMER / "main.cpp", "-o", "consumer",
              *shlex.split(f"{cached('CMAKE_CXX_FLAGS')} {flags}"))
    assert_finds_a_route("./consumer", LD_LIBRARY_PATH=str(libraries))
