"""A cold build of the tools, as the quick start makes it, beside one of the latest release."""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def seconds_to_build(source):
    with tempfile.TemporaryDirectory() as build:
        start = time.perf_counter()
        for words in (["-S", source, "-B", build, "-G", "Ninja", "-DBUILD_TESTING=OFF"],
                      ["--build", build, "--parallel", "2"]):
            subprocess.run(["cmake", *words], check=True, stdout=sys.stderr)
        return time.perf_counter() - start


def main():
    commit = (ROOT / "tests" / "release" / "releases.txt").read_text().split()[-1]
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], check=True,
                                 stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        today, before = seconds_to_build(ROOT), seconds_to_build(release)
    print(f"{today:.0f} s, against {before:.0f} s for the release: {today / before:.2f}")


if __name__ == "__main__":
    main()
