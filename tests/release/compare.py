"""Runs one case under both builds, and says how today's outcome differs from the release's."""
import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cases import Case
from facts import Order, folder_facts
from losses import Loss, find_losses

MOST_SECONDS = 120


@dataclass
class Comparison:
    differences: dict[str, str] = field(default_factory=dict)
    losses: dict[str, Loss] = field(default_factory=dict)
    additions: set[str] = field(default_factory=set)
    messages: tuple[str, str] = ("", "")
    fault: str = ""  # in the case itself


def run(command: str, folder: Path, programs: list[Path]) -> tuple[int, bytes, str]:
    path = os.pathsep.join([*map(str, programs), os.environ["PATH"]])
    result = subprocess.run(
        ["timeout", str(MOST_SECONDS), "bash", "-o", "pipefail", "-c", command], cwd=folder,
        env={**os.environ, "PATH": path}, stdin=subprocess.DEVNULL, capture_output=True)
    return result.returncode, result.stdout, result.stderr.decode(errors="replace")


def outcome(case: Case, inputs: Path, folder: Path,
            programs: list[Path]) -> tuple[dict[str, Any], str]:
    folder.mkdir(parents=True)
    for source in inputs.iterdir():
        (folder / source.name).symlink_to(source)
    status, output, messages = run(case.command, folder, programs)
    (folder / "stdout").write_bytes(output)
    return {"status": status, **folder_facts(folder)}, messages


def agree(old: Any, new: Any) -> bool:
    if isinstance(old, Order):
        return [name for name in old if name in new] == [name for name in new if name in old]
    return repr(old) == repr(new)


def change(old: Any, new: Any) -> str:
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        index = next(index for index in range(len(old)) if not agree(old[index], new[index]))
        return f"item {index + 1} of {len(old)} {change(old[index], new[index])}"
    return f"was {old!r:.200}, is {new!r:.200}"


def compare(case: Case, inputs: Path, folder: Path, release: list[Path],
            today: list[Path]) -> Comparison:
    old, old_messages = outcome(case, inputs, folder / "release", release)
    if old["status"] != case.status:
        return Comparison(fault=f"the release gives the status {old['status']}, and not "
                                f"{case.status}: {old_messages.strip()}")
    new, new_messages = outcome(case, inputs, folder / "today", today)
    result = Comparison(losses=dict(find_losses(old, new)), messages=(old_messages, new_messages))
    if new["status"] != old["status"]:  # all else follows from that
        result.differences["status"] = \
            f"{change(old['status'], new['status'])}. {new_messages.strip()[-300:]}"
        return result
    for key, value in old.items():
        if key not in new:
            result.differences[key] = "is gone"
        elif not agree(value, new[key]):
            result.differences[key] = change(value, new[key])
    result.additions = {re.sub(r"\[\d+\]", "[]", key) for key in new.keys() - old.keys()}
    return result
