"""The tuning of the two models on HiGHS. The margins that keep their bounds valid stand beside their rows."""

from msgspec import Struct


class FlowModelSettings(Struct, frozen=True):
    """The flow model (3)."""

    max_size: int = 1_500_000
    """The most variables that `mip` takes."""
    capacity_columns_per_flow: int = 8
    """Each linking row lists all base options of its link, so this many columns weigh like one more flow."""
    design_cost: float = 2.0**17
    """HiGHS's tolerances are absolute, so costs are put in a unit in which a design costs about this."""
    max_cost: float = 2.0**30
    """Of a column, in that unit."""
    rescale_factor: float = 16
    """The search runs again if its design shows that unit to be off by this factor."""
    radix_on_grid: int = 1024
    """A module's column counts less than this, since HiGHS's tolerance on a cost grows with the range."""
    radix_off_grid: int = 32
    """Each piece of a column gains from being rounded up, so a module off the grid is counted in fewer."""
    start_trials: int = 1000
    """Of the search for the modules of a start, which need not be the cheapest."""


class SplitFlowSettings(Struct, frozen=True):
    """The split-flow relaxation, and its turns in `auto`."""

    max_flows: int = 120_000
    """A larger model is not built."""
    design_cost: float = 2.0**14
    """Costs are put in a unit in which the incumbent costs about this."""
    max_cost_ratio: float = 2
    """No column costs more than this many times the incumbent."""
    max_capacity: float = 1024
    """Sizes are in units of the median capacity, or in larger ones that keep the widest within this."""

    separation_rounds: int = 30
    """Of the core's search for cut-sets, after each linear program."""
    cut_sets_per_round: int = 150
    """The most rows added at once."""
    stall_rounds: int = 3
    """Cutting ends when so many rounds together close less than `least_gain`."""
    least_gain: float = 0.003
    """Of the gap."""
    lp_slice: float = 0.1
    """The work on the linear program in one turn."""
    trial_share: float = 0.1
    """Of the budget, the most that cutting gets before it is compared with the other relaxations."""

    max_module_count: int = 2**14
    """No branching beyond it: HiGHS's tolerance on a cost grows with the range, and would pass our margin."""
    tight_slack: float = 0.02
    """Cut-sets with more slack are dropped before branching."""
    promise: float = 0.35
    """The share of its gap that branching is hoped to close, until it has had `branching_share`."""
    branching_share: float = 0.3
    """Of the budget left when branching begins."""
    turn_seconds: float = 0.1
    """How long a turn waits for HiGHS's branching."""
    patience_seconds: float = 2.0
    """HiGHS cannot be paused, so it is ended once it has had no turn for this long."""


class CutTreeSettings(Struct, frozen=True):
    """Branch and cut on cut-sets alone, and its turns in `auto`."""

    max_links: int = 20_000
    """A larger model is not built."""
    root_separation: tuple[int, int] = (3, 300)
    """The core's rounds in a search for cut-sets at the root, and the most rows added."""
    separation: tuple[int, int] = (2, 40)
    """The same at any other node."""
    stall_rounds: int = 6
    """The root ends when so many rounds together gain next to nothing."""
    root_life: int = 5
    """A cut-set is dropped once so many linear programs in a row have given it no dual."""
    life: int = 50
    """The same after the root."""
    first_rise: float = 0.2
    """The first pseudo-costs, in the cost at stake."""
    least_rise: float = 1e-3
    memory: int = 6
    """The branchings that a pseudo-cost is the mean of."""
    max_open: int = 200_000
    node_work: float = 6e-3
    """Beside that of HiGHS and the core."""
    turn: float = 0.05
    trial_share: float = 0.25
    """Of the budget, the most that the root gets before it is compared with the other relaxations."""


CUT_TREE = CutTreeSettings()
FLOW_MODEL = FlowModelSettings()
SPLIT_FLOW = SplitFlowSettings()
