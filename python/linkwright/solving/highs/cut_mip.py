"""HiGHS's own branching on the split-flow model, from the cut-sets of its root."""

import threading
from contextlib import suppress

from linkwright.errors import LinkwrightError
from linkwright.solving.highs.adapter import MipReport
from linkwright.solving.highs.cut_lp import CutLp
from linkwright.solving.highs.mip_process import Program, search
from linkwright.solving.highs.settings import CUTS
from linkwright.solving.run import Run

_MIP_MARGIN = 1e-7
"""The share of its bound that HiGHS's tolerances may have added."""


class CutMip:
    """HiGHS cannot be paused, so it runs on a thread of its own, which ends when it gets no more turns."""

    def __init__(self, run: Run, lp: CutLp) -> None:
        self._run, self._lp = run, lp
        self._thread = threading.Thread(target=self._search)
        self._last_turn = 0.0
        self.bound = lp.root_bound
        """In the model's unit of cost."""

    @property
    def done(self) -> bool:
        return self._thread.ident is not None and not self._thread.is_alive()

    def advance(self, seconds: float) -> None:
        self._last_turn = self._run.seconds
        if self._thread.ident is None:
            self._thread.start()
        self._thread.join(seconds)

    def _search(self) -> None:
        run, lp = self._run, self._lp

        def take(report: MipReport) -> None:
            self.bound = max(self.bound, report.bound * (1 - _MIP_MARGIN))
            run.raise_bound(self.bound * lp.model.cost_unit, "split-flow")

        def is_abandoned() -> bool:
            return run.finished or run.seconds > self._last_turn + CUTS.patience_seconds

        # The other members go on without it if HiGHS fails.
        with suppress(LinkwrightError, MemoryError):
            # Presolve has proved too much on such models, where sizes are far below the capacities.
            rows, seed = lp.rows_for_branching(), run.settings.seed
            search(
                Program(lp.columns, rows, None, seed, run.seconds_left, presolve=False), take, is_abandoned
            )
