"""The releases of releases.txt, and their builds."""
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = [line.split()[0] for line in (HERE / "releases.txt").read_text().splitlines()
            if line[:1].isdigit()]


def rank(release: str) -> int:
    """Later releases rank higher."""
    if release not in RELEASES:
        raise SystemExit(f"releases.txt has no release {release}")
    return RELEASES.index(release)


def build_of(release: str) -> Path:
    done = subprocess.run([HERE / "build.sh", release], stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise SystemExit(f"there is no build of {release}")
    return Path(done.stdout.strip())
