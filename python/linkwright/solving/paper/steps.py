"""What `ld` and `cg` choose from on each link: its purchases, modules included, as a list of steps."""

import numpy as np

from linkwright.errors import UnsupportedError
from linkwright.solving.network_arrays import Steps
from linkwright.solving.run import Run

MAX_STEPS = 2_000_000
"""Of all links together."""
_THINNING_PASSES = 64


def listed_steps(run: Run) -> Steps:
    """The steps that a linear relaxation can use, each with the most load that it holds.

    Raises `UnsupportedError` for an instance that one load and one list of steps a link cannot describe.
    """
    method, advice = run.settings.method, "use method auto or mip"
    if any(link.duplex for link in run.numbered.links):
        raise UnsupportedError(f"method {method} does not take duplex links; {advice}")
    if (listed := run.problem.list_options(MAX_STEPS)) is None:
        raise UnsupportedError(
            f"method {method} takes at most {MAX_STEPS:,} steps of capacity, "
            f"and the links' modules and upgrades make more; {advice}"
        )
    start, capacity, cost = listed
    return thinned(Steps(np.array(start, np.int64), np.array(capacity, float), np.array(cost, float)))


def thinned(steps: Steps) -> Steps:
    """Drops steps that a mix of their neighbours matches, since no price of capacity makes one the best.

    Of the thousands of steps that modules make, this leaves a handful.
    """
    for _ in range(_THINNING_PASSES):
        wider, dearer = np.diff(steps.capacity), np.diff(steps.cost)
        kept = np.ones(len(steps.cost), bool)
        kept[1:-1] = dearer[:-1] * wider[1:] < dearer[1:] * wider[:-1]
        kept[steps.first] = kept[steps.last] = True
        if kept.all():
            break
        start = np.concatenate([[0], np.cumsum(kept)])[steps.start]
        steps = Steps(start, steps.capacity[kept], steps.cost[kept])
    return steps
