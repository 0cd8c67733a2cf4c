"""What `ld` and `cg` choose from on each link: a list of its options, modules included."""

import numpy as np

from linkwright.errors import UnsupportedError
from linkwright.solving.network_arrays import Options
from linkwright.solving.paper.settings import LD
from linkwright.solving.run import Run


def listed_options(run: Run) -> Options:
    """The options that a linear relaxation can use, each with the most load that it holds.

    Raises `UnsupportedError` if there are too many to list.
    """
    if (listed := run.problem.list_options(LD.max_options)) is None:
        raise UnsupportedError(
            f"method {run.settings.method} takes at most {LD.max_options:,} options, "
            "and the links' modules and upgrades make more; use method auto or mip"
        )
    start, capacity, cost = listed
    return thinned(Options(np.array(start, np.int64), np.array(capacity, float), np.array(cost, float)))


def thinned(options: Options) -> Options:
    """Drops options that a mix of their neighbours matches, since no capacity multiplier makes one the best.

    Of the thousands of options that modules make, this leaves a handful.
    """
    for _ in range(LD.thinning_passes):
        wider, dearer = np.diff(options.capacity), np.diff(options.cost)
        kept = np.ones(len(options.cost), bool)
        kept[1:-1] = dearer[:-1] * wider[1:] < dearer[1:] * wider[:-1]
        kept[options.first] = kept[options.last] = True
        if kept.all():
            break
        start = np.concatenate([[0], np.cumsum(kept)])[options.start]
        options = Options(start, options.capacity[kept], options.cost[kept])
    return options
