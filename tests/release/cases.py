"""Reads the lists of command lines.

A line `NAME = WORDS` defines $NAME for the lines after it, in that file and in later ones.
A line `STATUS NAME COMMAND` is a case: a bash command, and the exit status that the release gives.
Where releases differ, a STATUS of `2,0.2.0:0` means 2 at first, and 0 from release 0.2.0 on.
A line `since VERSION` keeps the cases after it, in that file, from the releases before that one.
`{a | b}` makes one case of each choice, and adds the choice to its name.
An indented line continues the one before it.
"""
import itertools
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Iterator

from releases import rank


@dataclass(frozen=True)
class Case:
    name: str
    status: int
    command: str


def label(choice: str) -> str:
    return "_".join(word.lstrip("$") for word in choice.split()) or "plain"


def expand(name: str, command: str) -> Iterator[tuple[str, str]]:
    pieces = re.split(r"\{(.*?)\}", command)
    for choices in itertools.product(*(piece.split("|") for piece in pieces[1::2])):
        pieces[1::2] = (choice.strip() for choice in choices)
        yield "/".join([name, *map(label, choices)]), "".join(pieces)


def status_in(release: str, statuses: str) -> int:
    status, *changes = statuses.split(",")
    for since, later in (change.split(":") for change in changes):
        if rank(since) <= rank(release):
            status = later
    return int(status)


def read_cases(folder: Path, release: str) -> list[Case]:
    words: dict[str, str] = {}
    cases = []
    for path in sorted(folder.glob("*.txt")):
        applies = True
        for line in re.sub(r"\n +", " ", path.read_text()).splitlines():
            if not line or line.startswith("#"):
                continue
            if line.startswith("since "):
                applies = rank(line.removeprefix("since ")) <= rank(release)
                continue
            first, second, rest = line.split(maxsplit=2)
            if second == "=":
                words[first] = Template(rest).substitute(words)
            elif applies:
                status = status_in(release, first)
                cases += [Case(name, status, Template(command).substitute(words))
                          for name, command in expand(second, rest)]
    for name, count in Counter(case.name for case in cases).items():
        if count > 1:
            raise SystemExit(f"{count} cases are named {name}")
    return cases
