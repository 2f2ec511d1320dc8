"""The differences from each release that are meant. meant.txt explains its own syntax."""
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from losses import Loss
from releases import RELEASES

BOUND = re.compile(r"(?:(.+) )?worse by at most (\d+(?:\.\d+)?) ?(%|route|place)s?")


@dataclass(frozen=True)
class Meant:
    cases: str
    facts: str
    reason: str

    def covers(self, case: str, fact: str) -> bool:
        return fnmatchcase(case, self.cases) and fnmatchcase(fact, self.facts)

    def allows(self, case: str, name: str, loss: Loss) -> bool:
        bound = BOUND.fullmatch(self.facts)
        return (bound is not None and fnmatchcase(case, self.cases)
                and fnmatchcase(name, bound[1] or "*")
                and loss.unit == bound[3] and loss.amount <= float(bound[2]))


def read_meant(path: Path) -> dict[str, list[Meant]]:
    entries: dict[str, list[Meant]] = {release: [] for release in RELEASES}
    release = ""
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        parts = [part.strip() for part in line.split("|", 2)]
        if heading := re.fullmatch(r"release (\S+)", line):
            release = heading[1]
        elif len(parts) != 3 or not all(parts):
            raise SystemExit(f"{path}:{number}: write CASES | WHAT MAY DIFFER | REASON")
        elif release not in entries:
            raise SystemExit(f"{path}:{number}: put this under a line `release VERSION`, for one "
                             f"of {', '.join(RELEASES)}")
        elif "worse" in parts[1] and not BOUND.fullmatch(parts[1]):
            raise SystemExit(f"{path}:{number}: state a bound, as in `worse by at most 0.1%`")
        else:
            entries[release].append(Meant(*parts))
    return entries
