"""The program that solves one scenario: a job on standard input, and the result on standard output.

The end of standard input stops the solve. That is how a sweep interrupts its workers, and why none
outlives a sweep that is killed.
"""

import os
import sys
import threading

import msgspec

from linkwright.errors import OUT_OF_MEMORY, LinkwrightError, is_lack_of_memory
from linkwright.scenarios.job import Job
from linkwright.solving.solve import solve


def main(size: int, default_threads: int) -> None:
    answer = open(os.dup(1), "wb")  # noqa: SIM115 (closed once the result is in it)
    os.dup2(2, 1)  # whatever a library prints must not end up in the result
    job = msgspec.msgpack.decode(sys.stdin.buffer.read(size), type=Job)
    stop = threading.Event()

    def stop_at_end_of_input() -> None:
        os.read(0, 1)
        stop.set()

    if sys.platform == "win32":
        # There, loading a compiled module hangs while another thread waits on standard input.
        import highspy  # noqa: F401
        import numpy.random  # noqa: F401
    threading.Thread(target=stop_at_end_of_input, daemon=True).start()
    job.threads = job.threads or default_threads
    result = solve(**job.arguments(), stop=stop)
    with answer:
        answer.write(msgspec.msgpack.encode(result))
    # A method may still be winding down, and a normal exit would wait for it.
    os._exit(0)


if __name__ == "__main__":
    try:
        main(*map(int, sys.argv[1:]))
    except Exception as error:
        if is_lack_of_memory(error):
            sys.exit(OUT_OF_MEMORY)
        if isinstance(error, LinkwrightError):
            sys.exit("; ".join(str(error).splitlines()))
        raise
