"""Runs the quick start as on a system without apt."""
import os
import shutil
import subprocess
import sys

from support import BUILD, ROOT


def call(*command, status=0, **environment):
    result = subprocess.run(list(map(str, command)), env={**os.environ, **environment}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    assert result.returncode == status, result.stdout
    return " ".join(result.stdout.split())


def without_apt(folder):
    """Makes a checkout that is built already, and has only the programs in path/."""
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "build").mkdir()
    (folder / "build" / "bin").symlink_to(BUILD / "bin")
    path = folder / "path"
    path.mkdir()
    for name in "bash dirname nproc mkdir cp sed make".split():
        (path / name).symlink_to(shutil.which(name))
    for name in "c++ cmake ninja pkg-config".split():
        (path / name).write_text("#!/bin/sh\n")
        (path / name).chmod(0o755)
    return lambda status=0, python=sys.executable: call(
        folder / "scripts" / "quickstart.sh", status=status, PATH=str(path), PYTHON=python, CXX="")
