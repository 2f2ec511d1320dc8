"""Builds the release's tests/consumer, and gives each side the programs that use its library."""
import re
import shlex
import subprocess
from pathlib import Path


def call(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def cached(build: Path, name: str) -> str:
    text = (build / "CMakeCache.txt").read_text()
    return str(re.findall(f"^{name}:.*?=(.*)", text, re.MULTILINE)[0])


def install(build: Path, source: Path, folder: Path) -> Path:
    """Installs a build in `folder`, compiles `source` against it, and returns its libraries."""
    call("cmake", "--install", build, "--prefix", folder / "prefix")
    call("cmake", "-S", source, "-B", folder / "consumer", "-G", "Ninja",
         f"-DCMAKE_PREFIX_PATH={folder / 'prefix'}", "-DCMAKE_SKIP_RPATH=ON",
         *(f"-D{name}={cached(build, name)}" for name in ("CMAKE_CXX_COMPILER", "CMAKE_CXX_FLAGS")))
    call("cmake", "--build", folder / "consumer")
    return folder / "prefix" / cached(build, "CMAKE_INSTALL_LIBDIR")


def write_programs(release: Path, today: Path, old: Path, new: Path) -> None:
    """Without a run path, a consumer finds only the library that it is given."""
    source = Path(cached(release, "CMAKE_HOME_DIRECTORY")) / "tests" / "consumer"
    for build, folder in (release, old), (today, new):
        try:
            libraries = shlex.quote(str(install(build, source, folder)))
        except subprocess.CalledProcessError as error:
            raise SystemExit(f"{error.output}The release's consumer does not build with {build}")
        start = f"env LD_LIBRARY_PATH={libraries} "
        for name, command in {
                "consumer-recompiled": start + shlex.quote(f"{folder}/consumer/consumer"),
                "consumer-as-released": start + shlex.quote(f"{old}/consumer/consumer"),
                "library-symbols": f"nm -D --defined-only -j {libraries}/libcorridor.so"}.items():
            (folder / name).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            (folder / name).chmod(0o755)
