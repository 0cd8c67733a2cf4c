"""Turns Ctrl-C, SIGTERM and a closed terminal into a request to stop, so that the design is kept."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A repeat within this time is taken as the same request: process managers often signal twice.
_PATIENCE_SECONDS = 2.0


class Interruption:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.abrupt = True
        """While there is nothing to lose, a signal raises `KeyboardInterrupt` as well."""
        self._first: float | None = None

    def _handle(self, *_signal: object) -> None:
        if self._first is None:
            self._first = time.monotonic()
            self.stop.set()
            if self.abrupt:
                raise KeyboardInterrupt
        elif time.monotonic() - self._first > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    @contextmanager
    def listening(self) -> Iterator[None]:
        numbers = [signal.SIGINT, signal.SIGTERM]
        hangup = getattr(signal, "SIGHUP", None)
        if hangup is not None and signal.getsignal(hangup) != signal.SIG_IGN:  # as under nohup
            numbers.append(hangup)
        if threading.current_thread() is not threading.main_thread():
            numbers = []
        earlier = {number: signal.signal(number, self._handle) for number in numbers}
        try:
            yield
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler)
