"""The tuning of the models on HiGHS. The margins that keep their bounds valid stand beside their rows."""

from msgspec import Struct


class HighsSettings(Struct, frozen=True):
    """The scale of every model."""

    design_cost: float = 2.0**17
    """HiGHS's tolerances are absolute, so costs are put in a unit in which a design costs about this."""
    max_cost: float = 2.0**30
    """No column costs more, in that unit."""


class FlowModelSettings(Struct, frozen=True):
    """The flow model (3)."""

    max_size: int = 1_500_000
    """The most variables that `mip` takes."""
    capacity_columns_per_flow: int = 8
    """Each linking row lists all base options of its link, so this many columns weigh like one more flow."""
    rescale_factor: float = 16
    """The search runs again if its design shows the unit of cost to be off by this factor."""
    radix_on_grid: int = 1024
    """A module's column counts less than this, since HiGHS's tolerance on a cost grows with the range."""
    radix_off_grid: int = 32
    """Each piece of a column gains from being rounded up, so a module off the grid is counted in fewer."""
    start_trials: int = 1000
    """Of the search for the modules of a start, which need not be the cheapest."""


class CutSettings(Struct, frozen=True):
    """The split-flow model with or without its flows: its cut-sets, and branching on it."""

    max_columns: int = 120_000
    """A larger model is not built."""
    max_cost_ratio: float = 2
    """No column costs more than this many times the incumbent."""
    max_capacity: float = 1024
    """Sizes are in units of the median capacity, or in larger ones that keep the widest within this."""

    separation_rounds: int = 2
    """Of the core's search for broken cut-sets, after each linear program without flows."""
    separation_rounds_with_flows: int = 30
    """These linear programs take far longer, so a thorough search between them pays."""
    max_new_rows: int = 150
    """The most cut-sets added at once."""
    stall_rounds: int = 5
    """Branching begins when so many rounds of cut-sets together close less than `least_gain`."""
    least_gain: float = 0.003
    """A share of the gap."""
    root_life: int = 5
    """Before our own tree branches, a cut-set is dropped once so many rounds have given it no dual."""
    life: int = 50
    """The same elsewhere, where a dropped cut-set is likelier to be needed again."""
    round_work: float = 6e-3
    """The work that is counted for Python's part in a round of cut-sets."""

    first_pseudo_cost: float = 0.2
    """What a branch is expected to add to the bound before any is tried, as a share of the cost at stake."""
    pseudo_cost_memory: int = 6
    """A pseudo-cost is about the mean of so many branches."""
    max_open_nodes: int = 200_000
    """Our own tree ends at this size, to bound its memory."""

    max_module_count: int = 2**14
    """Beyond it HiGHS does not branch, since its tolerance on a cost would pass our margin."""
    tight_slack: float = 0.02
    """Cut-sets with more slack are not passed to HiGHS's branching."""
    mip_promise: float = 0.35
    """The share of the gap that HiGHS's branching is hoped to close, until it has had `mip_share`."""
    mip_share: float = 0.3
    """Of the budget left when it begins."""
    patience_seconds: float = 2.0
    """HiGHS's branching is ended once it has had no turn for this long."""


HIGHS = HighsSettings()
FLOW_MODEL = FlowModelSettings()
CUTS = CutSettings()
