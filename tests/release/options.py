"""Finds the release's options that no case uses."""
import re
import shlex
import subprocess
from pathlib import Path

from cases import Case

# These tools list the options that every tool has, but have no use for some.
ALWAYS_REFUSED = {"corridor-costraster --update", "corridor-costraster -update", *(
    f"corridor-stats {spelling}" for spelling in
    ("--of", "-of", "-f", "--co", "-co", "--lco", "-lco", "--update", "-update"))}


def tools_of(build: Path) -> list[Path]:
    if tools := sorted((build / "bin").glob("corridor-*")):
        return tools
    raise SystemExit(f"found no tools in {build / 'bin'}")


def offered(program: Path) -> set[str]:
    text = subprocess.run([program, "--help"], check=True, capture_output=True, text=True).stdout
    heads = re.findall(r"^  (--[\w-]+(?:, -[\w-]+)*)", text, re.MULTILINE)
    heads += re.findall(r"^usage: \S+ \[(--[\w-]+)", text)  # all the help that a script has
    if not heads:
        raise SystemExit(f"found no options in {program} --help")
    return {f"{program.name} {spelling}" for head in heads for spelling in head.split(", ")}


def used(case: Case) -> set[str]:
    found = set()
    tool = ""
    for word in shlex.split(case.command):
        if word.startswith("corridor-") or word in ("|", "&&"):
            tool = word
        found.add(f"{tool} {word.partition('=')[0]}")
    return found


def unused_options(build: Path, cases: list[Case]) -> list[str]:
    """An option counts only where it works, since an unknown one is a usage error too."""
    wanted = set().union(*map(offered, tools_of(build)))
    return sorted(wanted.difference(*(
        used(case) if case.status == 0 else used(case) & ALWAYS_REFUSED for case in cases)))
