"""What corridor-shards asks of Slurm, seen by stand-ins. check_slurm.sh uses a real one."""
import os
import shlex
import subprocess
from pathlib import Path

import pytest

from support import ROOT

STAND_INS = {
    "sbatch": '[[ ! -e refuse-merge || $* != *merge.sh ]] || exit 1\n'
              'echo "${@@Q}" >>submitted\nwc -l <submitted',
    "squeue": "[[ ! -e busy ]] || echo running",
    "scontrol": 'echo "MaxArraySize            = $(<size)"',
    "tool": 'echo "$@" >>ran'}


@pytest.fixture(autouse=True)
def slurm(in_scratch_folder, monkeypatch):
    Path("bin").mkdir()
    for name, text in STAND_INS.items():
        Path("bin", name).write_text(f"#!/usr/bin/env bash\n{text}\n")
        Path("bin", name).chmod(0o755)
    Path("size").write_text("1001")
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}:{os.environ['PATH']}")


def submit(count, *words, status=0):
    """The options of every sbatch so far, with the script and its arguments under `script`."""
    result = subprocess.run([ROOT / "tools" / "corridor-shards", str(count), "o.gpkg",
                             "tool", "cost.tif", *words], capture_output=True, text=True,
                            check=False)
    assert result.returncode == status, result.stderr
    calls = map(shlex.split, Path("submitted").read_text().splitlines())
    return [{**dict(zip(call, call[1:])), "script": call[call.index("--output") + 2:]}
            for call in calls]


def indices(call):
    ranges = [list(map(int, part.split("-"))) for part in call["--array"].split(",")]
    return [index for ends in ranges for index in range(ends[0], ends[-1] + 1)]


@pytest.mark.parametrize("size, count, step", [(1001, 2500, 1), (4, 7, 1), (40000, 3000, 2)])
def test_arrays_keep_within_slurms_limits(size, count, step):
    Path("size").write_text(str(size))
    submit(count)
    wanted = range(1, count + 1, step)
    for number in set(range(1, count + 1)) - set(wanted):
        Path(f"o.gpkg.shards/{number}.gpkg").touch()
    earlier = len(Path("submitted").read_text().splitlines())
    *arrays, merge = submit(count)[earlier:]
    assert all(len(call["--array"]) < 4096 and max(indices(call)) < size for call in arrays)
    assert [int(call["script"][1]) + index for call in arrays
            for index in indices(call)] == [*wanted]
    assert merge["--dependency"].split(":") == [
        "afterok", *(str(earlier + 1 + job) for job in range(len(arrays)))]
    subprocess.run(["bash", *arrays[-1]["script"]], check=True,
                   env={**os.environ, "SLURM_ARRAY_TASK_ID": str(indices(arrays[-1])[-1])})
    assert f"--shard {wanted[-1]}/{count} " in Path("ran").read_text()


@pytest.mark.parametrize("words, processors", [((), "1"), (("--threads", "6"), "6"),
                                               (("--threads=3",), "3")])
def test_a_job_asks_for_its_threads(words, processors):
    assert {call["--cpus-per-task"] for call in submit(2, *words)} == {processors}


def test_a_refused_merge_is_submitted_alone():
    Path("refuse-merge").touch()
    Path("busy").touch()
    submit(3, status=1)
    Path("refuse-merge").unlink()
    array, merge = submit(3)
    assert (array["--array"], merge["--dependency"]) == ("1-3", "afterok:1")
    assert len(submit(3, status=1)) == 2


@pytest.mark.parametrize("word, file", [("tiles", "tiles/a.tif"), ("a.gpkg|layername=b", "a.gpkg")])
def test_a_newer_tile_or_table_makes_a_shard_stale(word, file):
    Path("tiles").mkdir()
    Path(file).touch()
    submit(1, word)
    Path("o.gpkg.shards/1.gpkg").touch()
    assert len(submit(1, word)) == 3
    os.utime(file, (4e9, 4e9))
    assert submit(1, word)[3]["--array"] == "1"
