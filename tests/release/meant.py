"""The differences from the release that are meant."""
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path


@dataclass(frozen=True)
class Meant:
    cases: str
    facts: str
    reason: str

    def covers(self, case: str, fact: str) -> bool:
        return fnmatchcase(case, self.cases) and fnmatchcase(fact, self.facts)


def read_meant(path: Path) -> list[Meant]:
    entries = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            parts = [part.strip() for part in line.split("|", 2)]
            if len(parts) != 3 or not all(parts):
                raise SystemExit(f"{path}:{number}: write CASES | WHAT MAY DIFFER | REASON")
            entries.append(Meant(*parts))
    return entries
