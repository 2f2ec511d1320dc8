"""Compares today's build with the release. Run it through scripts/check_release.sh."""
import argparse
import difflib
import os
import shutil
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

from cases import Case, read_cases
from compare import Comparison, compare, run
from inputs import write_inputs
from library import write_programs
from meant import Meant, read_meant
from options import unused_options

HERE = Path(__file__).resolve().parent
MOST_SHOWN = 6


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(usage="scripts/check_release.sh [OPTION]... [PATTERN]...")
    parser.add_argument("release", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("today", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("patterns", nargs="*", metavar="PATTERN",
                        help="run only the cases whose names match this, or begin with it")
    parser.add_argument("--list", action="store_true", help="print the cases, and run none")
    parser.add_argument("--messages", action="store_true",
                        help="show how standard error differs, which is never a failure")
    parser.add_argument("--keep", action="store_true", help="keep every case's files")
    return parser.parse_intermixed_args()


def select(cases: list[Case], patterns: list[str]) -> list[Case]:
    for pattern in patterns:
        if not any(fnmatchcase(case.name, pattern + "*") for case in cases):
            raise SystemExit(f"no case matches {pattern}")
    return [case for case in cases
            if any(fnmatchcase(case.name, pattern + "*") for pattern in patterns or [""])]


class Report:
    def __init__(self, meant: list[Meant], shows_messages: bool) -> None:
        self.explained: dict[Meant, set[str]] = {entry: set() for entry in meant}
        self.additions: dict[str, list[str]] = defaultdict(list)
        self.shows_messages = shows_messages
        self.failures = 0

    def fail(self, text: str) -> None:
        self.failures += 1
        print(f"FAILED {text}", flush=True)

    def add(self, case: Case, result: Comparison, folder: Path) -> bool:
        """Says whether the case passed."""
        faults = [result.fault] if result.fault else []
        for fact, change in result.differences.items():
            entries = [entry for entry in self.explained if entry.covers(case.name, fact)]
            for entry in entries:
                self.explained[entry].add(case.name)
            if not entries:
                faults.append(f"{fact}: {change}")
        for fact in result.additions:
            self.additions[fact].append(case.name)
        if len(faults) > MOST_SHOWN:
            faults[MOST_SHOWN:] = [f"and {len(faults) - MOST_SHOWN} more"]
        if faults:
            self.fail("\n    ".join([case.name, f"$ {case.command}", f"in {folder}", *faults]))
        if self.shows_messages and result.messages[0] != result.messages[1]:
            old, new = (text.splitlines() for text in result.messages)
            lines = [line for line in difflib.ndiff(old, new) if line[0] in "+-"]
            print(f"messages of {case.name}", *lines, sep="\n    ")
        return not faults

    def finish(self, skipped: set[Case]) -> None:
        for fact, names in sorted(self.additions.items()):
            print(f"added: {fact} ({len(names)} cases, such as {names[0]})")
        for entry, explained in self.explained.items():
            if explained:
                print(f"meant: {entry.cases} ({len(explained)} cases): {entry.reason}")
            elif not any(fnmatchcase(case.name, entry.cases) for case in skipped):
                self.fail(f"meant.txt: {entry.cases} | {entry.facts} explains no difference")


def prepare_inputs(folder: Path, makers: list[Case], release: Path) -> None:
    """The cases named released/ run first in the inputs' folder, so others can read their files."""
    write_inputs(folder)
    for case in makers:
        status, _, messages = run(case.command, folder, [release / "bin"])
        if status != case.status:
            raise SystemExit(f"{case.name}: the release gives the status {status}: {messages}")


def main() -> int:
    arguments = parse_arguments()
    release, today = arguments.release.resolve(), arguments.today.resolve()
    listed = read_cases(HERE / "cases")
    makers = [case for case in listed if case.name.startswith("released/")]
    cases = [case for case in listed if case not in makers]
    chosen = select(cases, arguments.patterns)
    if arguments.list:
        print(*(f"{case.name}\n    {case.command}" for case in chosen), sep="\n")
        return 0
    report = Report(read_meant(HERE / "meant.txt"), arguments.messages)
    for option in unused_options(release, cases):
        report.fail(f"no case uses {option}")
    for program in (release / "bin").glob("corridor-*"):
        if not (today / "bin" / program.name).exists():  # or an installed one would stand in
            raise SystemExit(f"{today / 'bin' / program.name} is missing")

    work = Path(tempfile.mkdtemp(prefix="corridor-release-"))
    prepare_inputs(work / "inputs", makers, release)
    if any(case.name.startswith("library/") for case in chosen):
        write_programs(release, today, work / "release", work / "today")
    programs = [release / "bin", work / "release"], [today / "bin", work / "today"]
    folders = [work / str(number) for number in range(len(chosen))]
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = [pool.submit(compare, case, work / "inputs", folder, *programs)
                   for case, folder in zip(chosen, folders)]
        try:
            for case, result, folder in zip(chosen, results, folders):
                if report.add(case, result.result(), folder) and not arguments.keep:
                    shutil.rmtree(folder)
        finally:
            pool.shutdown(cancel_futures=True)
    report.finish(set(cases) - set(chosen))
    print(f"{len(chosen)} cases, {report.failures} failures")
    if report.failures or arguments.keep:
        print(f"The files are in {work}")
    else:
        shutil.rmtree(work)
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
