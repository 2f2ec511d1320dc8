"""What the benchmarks share: whole-process timing, synthetic surfaces and the peers."""
import argparse
import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "tools"))
import support  # noqa: E402

BENCH = ROOT / "tests" / "benchmarks"
STARTED_IN = Path.cwd()
command = support.command
OUT = "--overwrite", "-q", "-o"


def arguments(description, add=lambda parser: None):
    """Parses the command line, and moves into the work folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--work", type=Path, help="keep the inputs here, to reuse them")
    parser.add_argument("--yardstick", type=float, metavar="SECONDS",
                        help="take this for S, scikit-image's time, instead of measuring it")
    add(parser)
    options = parser.parse_args()
    if options.work is None:
        options.work = Path(tempfile.mkdtemp(prefix="corridor-benchmark-"))
        atexit.register(shutil.rmtree, options.work)
    options.work.mkdir(parents=True, exist_ok=True)
    os.chdir(options.work)
    sys.stdout.reconfigure(line_buffering=True)
    return options


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str
    release: "Timing | None" = None
    messages: str = ""


def median(runs):
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def timed(words, repeats=1, environment=None, timeout=None):
    """The median of some runs of a command, from its start to its exit."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        limit = ["timeout", str(timeout)] if timeout else []
        done = subprocess.run([*limit, "/usr/bin/time", "-f", "%M", *map(str, words)], text=True,
                              env={**os.environ, **(environment or {})}, capture_output=True,
                              check=False)
        seconds = time.perf_counter() - start
        if timeout and done.returncode == 124:
            raise subprocess.TimeoutExpired(words, timeout)
        if done.returncode != 0:
            sys.exit(f"{words} failed:\n{done.stderr}")
        runs.append(Timing(seconds, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout,
                           messages=done.stderr))
    return median(runs)


@cache
def release_build(*version):
    return Path(subprocess.run([ROOT / "tests" / "release" / "build.sh", *version], cwd=STARTED_IN,
                               stdout=subprocess.PIPE, text=True, check=True).stdout.strip())


def in_release(words, *version):
    """A command line for the tool of a release, by default the latest."""
    return [release_build(*version) / "bin" / Path(words[0]).name, *words[1:]]


def beside_release(words, repeats, environment=None):
    """Times a tool and its release in turns. Today's runs last, so the files left are its own."""
    old, new = [], []
    turns = [(old, in_release(words)), (new, words)]
    for left in reversed(range(repeats)):
        for runs, line in turns[::-1] if left % 2 else turns:
            runs.append(timed(line, environment=environment))
    return replace(median(new), release=median(old))


def row(what, took, *results):
    beside = "| | " if took.release is None else (
        f"| {took.release.seconds:.3f} | {took.seconds / took.release.seconds:.2f} ")
    memory = f"{took.release.megabytes:.0f}" if took.release else ""
    print(f"| {what} | {took.seconds:.3f} {beside}| {took.megabytes:.0f} | {memory} "
          f"| {'; '.join(filter(None, results))} |")


def share(took, base, of):
    return base and f"{took.seconds / base.seconds:.2f} of {of}"


def surface(kind, columns, rows, seed=1):
    """A synthetic cost raster and its two ends."""
    path = Path(f"{kind}-{columns}x{rows}-{seed}.tif")
    ends = path.with_suffix(".ends")
    if not ends.exists():
        ends.write_text(timed([sys.executable, BENCH / "make_surface.py",
                               kind, columns, rows, seed, path]).output)
    return (path, *ends.read_text().split())


def grass_cost(raster, start, end, *flags):
    """Times r.cost alone, all in memory, on a raster already imported; the output is the cost."""
    location = Path(raster).with_suffix(".grass")
    grass = ["grass", location / "PERMANENT", "--exec"]
    if not location.exists():
        timed(["grass", "-c", raster, location, "-e"])
        timed([*grass, "r.in.gdal", f"input={raster}", "output=cost"])
    timed([*grass, "/usr/bin/time", "-f", "%e %M", "-o", "grass.time", "r.cost", *flags,
           "input=cost", "output=total", f"start_coordinates={start}", f"stop_coordinates={end}",
           "memory=16000", "--overwrite", "--quiet"])
    seconds, kilobytes = map(float, Path("grass.time").read_text().split())
    total = timed([*grass, "r.what", "map=total", f"coordinates={end}"]).output.split("|")[-1]
    cell = support.gdal.Open(str(raster)).GetGeoTransform()[1]  # r.cost counts lengths in cells
    return Timing(seconds, kilobytes * 1024 / 1e6, str(float(total) * cell))


def scikit_image_cost(raster, start, end):
    return timed([sys.executable, Path(__file__).with_name("scikit_image_route.py"),
                  raster, start, end])


def yardstick(options):
    """S: what scikit-image needs for one route on the 6727 x 5341 terrain."""
    seconds = options.yardstick or scikit_image_cost(*surface("terrain", 6727, 5341)).seconds
    print(f"S is {seconds:.1f} s{', as given' if options.yardstick else ''}.")
    return seconds
