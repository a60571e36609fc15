"""Steering this Python process, and starting a second one that sees the same packages."""

import atexit
import gc
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn


def collect_seldom() -> None:
    """For a command, which makes millions of objects and few cycles, and is soon over."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)  # Nor need they be gone through once more at the end.


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, for work that makes many objects and keeps them all."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@contextmanager
def collector_paused_for_command() -> Iterator[None]:
    """Pauses the garbage collector for a whole command, and spares its objects afterwards too."""
    with collector_paused():
        try:
            yield
        finally:
            # This makes them old, and old objects are looked at seldom.
            gc.freeze()
            gc.unfreeze()


def start_python(module: str, descriptors: Sequence[int]) -> "subprocess.Popen[bytes]":
    """Runs the module's `main`, with the open files as arguments and a pipe as standard input.

    That pipe closes however this process ends, so `main` can `exit_with_parent`.
    """
    code = f"from {module} import main; main()"
    return subprocess.Popen(
        [_interpreter(), "-P", "-c", code, *map(str, descriptors)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        pass_fds=descriptors,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,  # Ctrl+C is for the parent.
    )


def exit_with_parent(status: int) -> NoReturn:
    """In a process of `start_python`: waits until its parent is gone, and then ends all threads."""
    os.read(0, 1)  # Returns when the parent's end of standard input closes.
    os._exit(status)


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Kills a process that `start_python` started, and waits for it."""
    process.kill()
    process.wait()
    if process.stdin:
        process.stdin.close()


def _interpreter() -> str:
    """The path of Python. Servers that embed it name themselves as the executable."""
    if Path(sys.executable).name.lower().startswith("python"):
        return sys.executable
    return str(Path(sys.prefix, "bin", "python3"))
