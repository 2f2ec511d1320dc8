"""Runs a tool, and relays its progress and messages."""
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import Qt

# The log leaves out such a word whole. The tools mask their own messages more finely.
MAY_HOLD_A_SECRET = re.compile(r"://|password|pwd|^-+config=|(oci|odbc):", re.IGNORECASE)


def find_tool(name: str) -> str:
    """Prefers the tools that were installed with this plugin."""
    prefix = Path(__file__).resolve().parents[:6][-1]
    found = shutil.which(name, path=prefix / "bin") or shutil.which(name)
    if found is None:
        raise QgsProcessingException(f"{name} was not found. Install Corridor, or add its folder "
                                     "to PATH under Settings, Options, System.")
    return found


def run_tool(name: str, arguments: list[str], feedback: QgsProcessingFeedback) -> None:
    shown = ("***" if MAY_HOLD_A_SECRET.search(word) or before.endswith("-config") or
             earlier.endswith("-config") and "=" not in before else word
             for earlier, before, word in zip(["", "", *arguments], ["", *arguments], arguments))
    feedback.pushCommandInfo(shlex.join([name, *shown]))
    errors = []
    with subprocess.Popen([find_tool(name), "--progress", *arguments], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                          errors="replace") as process:
        def stop() -> None:
            process.terminate()

        # This thread waits for the next line, so the signal must act in the one that sends it.
        feedback.canceled.connect(stop, Qt.ConnectionType.DirectConnection)
        if feedback.isCanceled():
            stop()
        stage = ""
        for line in (raw.rstrip() for raw in process.stdout or ()):
            if line.startswith(f"{name}: error: "):
                errors.append(line)
            elif line.startswith(f"{name}: warning: "):
                feedback.pushWarning(line)
            elif progress := re.fullmatch(r"([^:]+): (\d+)%", line):
                if progress[1] != stage:
                    stage = progress[1]
                    feedback.setProgressText(stage.capitalize())
                feedback.setProgress(int(progress[2]))
            else:
                feedback.pushConsoleInfo(line)
        feedback.canceled.disconnect(stop)
    if process.returncode != 0:
        ending = "was cancelled" if feedback.isCanceled() else f"ended with {process.returncode}"
        raise QgsProcessingException("\n".join(errors) or f"{name} {ending}.")
