"""Runs `linkwright` as a process of its own, for what only a real process shows."""

import subprocess
import sys
import time
from contextlib import contextmanager

PROGRAM = [sys.executable, "-m", "linkwright"]
PATIENCE_SECONDS = 60


def run(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*PROGRAM, *map(str, arguments)], timeout=PATIENCE_SECONDS, **options)


@contextmanager
def running(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    with subprocess.Popen([*PROGRAM, *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
