"""Compares today's build with each release. Run it through scripts/check_release.sh."""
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
from losses import Loss, size
from meant import Meant, read_meant
from options import tools_of, unused_options
from releases import RELEASES, build_of

HERE = Path(__file__).resolve().parent
MOST_SHOWN = 6


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(usage="scripts/check_release.sh [OPTION]... [PATTERN]...")
    parser.add_argument("today", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("patterns", nargs="*", metavar="PATTERN",
                        help="run only the cases whose names match this, or begin with it")
    parser.add_argument("--release", choices=RELEASES,
                        help="compare with this release only, and not with each")
    parser.add_argument("--list", action="store_true", help="print the cases, and run none")
    parser.add_argument("--messages", action="store_true",
                        help="show how standard error differs, which is never a failure")
    parser.add_argument("--keep", action="store_true", help="keep every case's files")
    arguments = parser.parse_intermixed_args()
    if os.environ.get("CORRIDOR_RELEASE_BUILD") and not arguments.release:
        parser.error("say with --release which release CORRIDOR_RELEASE_BUILD is")
    return arguments


def is_maker(case: Case) -> bool:
    """The cases named released/ run first in the inputs' folder, so others can read their files."""
    return case.name.startswith("released/")


def select(cases: list[Case], patterns: list[str]) -> list[Case]:
    return [case for case in cases if not is_maker(case)
            and any(fnmatchcase(case.name, pattern + "*") for pattern in patterns or [""])]


class Report:
    def __init__(self, meant: list[Meant], shows_messages: bool) -> None:
        self.explained: dict[Meant, set[str]] = {entry: set() for entry in meant}
        self.losses: dict[Meant, list[Loss]] = defaultdict(list)
        self.additions: dict[str, list[str]] = defaultdict(list)
        self.shows_messages = shows_messages
        self.failures = 0

    def fail(self, text: str) -> None:
        self.failures += 1
        print(f"FAILED {text}", flush=True)

    def add(self, case: Case, result: Comparison, folder: Path) -> bool:
        """Says whether the case passed."""
        faults = [result.fault] if result.fault else []
        for name, loss in result.losses.items():
            entries = [entry for entry in self.explained if entry.allows(case.name, name, loss)]
            for entry in entries:
                self.explained[entry].add(case.name)
                self.losses[entry].append(loss)
            if not entries:
                faults.append(f"{name}: {loss}")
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
                worst = max(self.losses[entry], key=lambda loss: loss.amount, default=None)
                extent = f", worse by up to {size(worst.amount, worst.unit)}" if worst else ""
                print(f"meant: {entry.cases} ({len(explained)} cases{extent}): {entry.reason}")
            elif not any(fnmatchcase(case.name, entry.cases) for case in skipped):
                self.fail(f"meant.txt: {entry.cases} | {entry.facts} explains no difference")


def prepare_inputs(folder: Path, makers: list[Case], release: Path) -> None:
    write_inputs(folder)
    for case in makers:
        status, _, messages = run(case.command, folder, [release / "bin"])
        if status != case.status:
            raise SystemExit(f"{case.name}: the release gives the status {status}: {messages}")


def check(version: str, listed: list[Case], meant: list[Meant],
          arguments: argparse.Namespace) -> int:
    """Compares today's build with one release, and returns the number of failures."""
    release, today = build_of(version), arguments.today.resolve()
    makers = [case for case in listed if is_maker(case)]
    cases, chosen = select(listed, []), select(listed, arguments.patterns)
    print(f"Release {version}, in {release}", flush=True)
    report = Report(meant, arguments.messages)
    for option in unused_options(release, cases):
        report.fail(f"no case uses {option}")
    for program in tools_of(release):
        if not (today / "bin" / program.name).exists():  # or an installed one would stand in
            raise SystemExit(f"{today / 'bin' / program.name} is missing")

    work = Path(tempfile.mkdtemp(prefix=f"corridor-release-{version}-"))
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
    print(f"Release {version}: {len(chosen)} cases, {report.failures} failures")
    if report.failures or arguments.keep:
        print(f"The files are in {work}")
    else:
        shutil.rmtree(work)
    return report.failures


def main() -> int:
    arguments = parse_arguments()
    listed = {version: read_cases(HERE / "cases", version)
              for version in ([arguments.release] if arguments.release else RELEASES)}
    for pattern in arguments.patterns:
        if not any(select(cases, [pattern]) for cases in listed.values()):
            raise SystemExit(f"no case matches {pattern}")
    if arguments.list:
        commands = {case.name: case.command for cases in listed.values()
                    for case in select(cases, arguments.patterns)}
        print(*(f"{name}\n    {command}" for name, command in commands.items()), sep="\n")
        return 0
    meant = read_meant(HERE / "meant.txt")
    failures = {version: check(version, cases, meant[version], arguments)
                for version, cases in listed.items() if select(cases, arguments.patterns)}
    if failed := [version for version, count in failures.items() if count]:
        print(f"FAILED against {' and '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
