"""Runs a command and records what it used: stopwatch.py RECORD.json SECONDS COMMAND...

This is a process of its own because a child's peak memory starts at its parent's size, and the
harness holds whole instances. The command is killed after SECONDS.
"""

import json
import os
import signal
import sys
import time


def main(record: str, seconds: str, *command: str) -> None:
    started_at, started = time.time(), time.monotonic()
    child = os.posix_spawn(command[0], command, os.environ)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    _, status, usage = os.wait4(child, 0)
    seconds_to_spare, _ = signal.setitimer(signal.ITIMER_REAL, 0)
    used = {
        "started_at": started_at,
        "seconds": time.monotonic() - started,
        "peak_mb": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "exit_code": os.waitstatus_to_exitcode(status),
        "overran": seconds_to_spare == 0,
    }
    with open(record, "w") as file:
        json.dump(used, file)


if __name__ == "__main__":
    main(*sys.argv[1:])
