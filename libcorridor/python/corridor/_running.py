"""Runs the library on another thread, so that this one can hear Ctrl-C and tell of progress."""
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from types import FrameType
from typing import TypeVar

from ._core import Mailbox

Made = TypeVar("Made")
Progress = Callable[[str, float], object]

SECONDS_BETWEEN_LOOKS = 0.05
MOST_CALLS_AT_ONCE = 1024


class CorridorWarning(UserWarning):
    """What a tool would print as a warning."""
    __module__ = "corridor"


def _start_workers() -> None:
    global _workers
    _workers = ThreadPoolExecutor(MOST_CALLS_AT_ONCE, "corridor")


# Threads are kept, since each new one has to open PROJ's database again.
_workers = ThreadPoolExecutor(MOST_CALLS_AT_ONCE, "corridor")
os.register_at_fork(after_in_child=_start_workers)


def _await(work: Callable[[], Made], mailbox: Mailbox, progress: Progress | None) -> Made:
    try:
        future = _workers.submit(work)
    except RuntimeError:  # the main thread has ended, and there is no Ctrl-C to hear
        return work()
    try:
        is_done = False
        while not is_done:
            is_done = bool(wait([future], SECONDS_BETWEEN_LOOKS).done)
            if progress and (latest := mailbox.take_progress()):
                progress(*latest)
    except BaseException:
        mailbox.stop()
        wait([future])
        raise
    try:
        return future.result()
    finally:
        del future  # or an error's traceback would hold itself, and the call's arrays


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    levels = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, levels = frame.f_back, levels + 1
    return levels


def run(work: Callable[[], Made],
        mailboxes: Sequence[Mailbox],
        notes: list[str],
        progress: Progress | None = None) -> Made:
    """Does `work`, which heeds the first mailbox. Passes on the warnings and notes of all."""
    try:
        return _await(work, mailboxes[0], progress)
    finally:
        for mailbox in mailboxes:
            for is_warning, text in mailbox.take_messages():
                if is_warning:
                    warnings.warn(text, CorridorWarning, stacklevel=_levels_to_caller())
                else:
                    notes.append(text)
