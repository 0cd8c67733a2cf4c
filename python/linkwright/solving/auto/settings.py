"""The tuning of `auto`. That of the models on HiGHS is in `highs/settings.py`.

Amounts of budget are seconds or, under a work limit, work for each thread. A *share* is a part of a whole.
A *pair* is a transport and a link.
"""

from typing import NamedTuple

from msgspec import Struct

Ends = tuple[float, float]
"""A figure at the start and the end of an ascent or a cycle. It moves geometrically in between."""


class PortfolioSettings(Struct, frozen=True):
    """The limits and rules of thumb in `portfolio`."""

    max_flow_pairs: int = 50_000
    """With more pairs of a link and a transport, HiGHS needs more memory than all other members together."""

    tiered_share: float = 0.25
    """A network is tiered if more than this share of its links have upgrades or modules."""
    max_hop_share: float = 0.45
    """Where hops are more of the cost than this, packing and the search over routes do best."""
    negligible_hop_share: float = 0.05
    """Where hops are no more of the cost than this, links count as all of it."""
    least_saving_share: float = 0.2
    """Where the next narrower option saves less of a link's cost, the search over routes does best."""
    least_gap: float = 0.002
    """Packing is likely to close a narrower gap than this on its own."""
    least_bulk_share: float = 0.55
    """Where capacity at its best rate explains less of the bound, split flow seldom beats transit."""
    flow_gap: float = 0.01
    """HiGHS is likely to close so narrow a gap on a small model."""
    small_pairs: int = 2_000
    """The flow model is small up to so many pairs."""
    tiny_pairs: int = 300
    """Up to so many pairs, HiGHS is likely to close any gap."""
    tiny_restoration_size: int = 3_000
    """With restoration, HiGHS proves the flow model where transports times links squared are no more."""


class ScheduleSettings(Struct, frozen=True):
    """How the members share the budget and the threads."""

    slice: float = 0.004
    """How long a search goes on before it looks whether the round has ended."""
    longest_turn: float = 0.1
    """Between two turns, the threads exchange their designs and the next bound is chosen."""
    turn_share: float = 0.1
    """A bound's turn takes no more than this share of what it has had."""
    branching_search_share: float = 0.5
    """The share of the threads that search beside branch and bound."""

    head_start: float = 0.25
    """Packing proves small networks within this budget, before any other bound is set up."""
    flow_delay: float = 3.0
    """The most budget that goes by before HiGHS's trial on the flow model, and the most that it takes."""
    first_ascent_share: float = 0.5
    """The most of the budget for the first ascent of packing, or of transit where it stands out."""
    ascent_share: float = 0.35
    """The most of the budget left that a later ascent takes, on packing or on transit."""

    longest_run: float = 100.0
    """Trials and forecasts reckon with no more budget than this, so that they work without a limit."""
    trial_share: float = 0.15
    """The most of the budget that a bound which goes first gets before it is compared with the others."""
    branching_trial_share: float = 0.025
    """What the branching of a bound gets to show how fast it rises."""
    short_trial_share: float = 0.01
    """What a member that does not go first gets to show what it can do."""
    late_share: float = 0.3
    """Those that go first have had their chance once this share of the budget is spent."""
    setup_per_pair: float = 1e-5
    """What some 200 passes take for each pair. No late trial begins before that much is spent."""
    trial_gap_ratio: float = 1.7
    """A bound that leaves more than this many times the best gap gets no trial of its branching."""
    close_gap_ratio: float = 1.2
    """A bound that leaves less than this many times the best gap may go on after a short trial."""

    fading: float = 0.9
    """What a doubling of a bound's work is expected to gain, relative to the last one."""
    negligible_rise: float = 0.015
    """Work that closes less than this share of the gap is not worth a thread."""
    least_bound_share: float = 0.2
    """Even then, a bound that can end in a proof keeps this share of the run."""


class Cooling(NamedTuple):
    """The course of a cycle over options."""

    temperature: Ends
    """In what the next narrower option saves on the mean link."""
    penalty_weight: Ends


class SearchSettings(Struct, frozen=True):
    """The cycles of all searches, then of those over routes and over options."""

    mend_patience: float = 0.4
    """Once there is a design, mending the first ascent's rounding may take this share of that ascent."""
    cycle_growth: float = 2.0
    """The factor on the length from one cycle to the next."""
    incumbent_reserve: float = 0.22
    """The last share of the budget is for cycles from the incumbent, without dives or new sketches."""
    last_cycle_ratio: float = 2.0
    """A cycle is the last if less than this many times its length is left."""
    last_cycle_share: float = 0.95
    """Of the budget left, what the last cycle takes. It must have cooled down when the run ends."""
    stale_cycles: int = 2
    """A search is stale after so many cycles of each kind in vain."""
    exhausted_cycles: int = 12
    """A search is exhausted after so many cycles in vain, once it has had its chance."""

    route_cycle_work: tuple[float, float] = (2e-5, 0.01)
    """For each hop of the design: the first cycle, and the longest. Beyond it, a new one is worth more."""
    route_temperature: Ends = (0.12, 0.015)
    """In what a move has at stake."""
    route_penalty_weight: Ends = (0.05, 0.8)
    """The least penalty on a typical transport's overload, in typical costs."""
    settling_work: float = 5e-4
    """What a cycle needs for each hop to undo its heat. A dive gets that; shorter cycles start cooler."""
    guides_per_cycle: float = 5
    """The most times that a cycle's corridors are renewed."""
    max_guide_share: float = 0.1
    """Of the search's budget, the most that goes into renewing them."""

    option_cycle_work: tuple[float, float] = (4e-5, 3e-3)
    """Like `route_cycle_work`."""
    least_option_hops: int = 500
    """A design with fewer hops has as many backbones to tell apart, so its cycles are no shorter."""
    afresh: tuple[Cooling, ...] = (
        Cooling((1.0, 0.04), (0.6, 4)),
        Cooling((0.25, 0.05), (0.2, 2.5)),
        Cooling((1.0, 0.04), (1.5, 8)),
        Cooling((0.2, 0.04), (0.15, 2.5)),
        Cooling((0.6, 0.1), (0.9, 5)),
    )
    """Hot or lenient enough to forget the backbone. Each is drawn to other backbones, so they take turns."""
    nearby: Cooling = Cooling((0.2, 0.02), (0.8, 8))
    """Cool enough to keep it."""
    max_carried_on: int = 10
    """The most cycles in a row that go on where a stuck one ended, and not from the incumbent."""
    rescaled_until: float = 0.3
    """The first design may be far too wide, so the temperature follows the options up to this progress."""

    first_credits: tuple[float, float, float] = (1.0, 0.5, 0.25)
    """Factors on the length of a cycle afresh, nearby and over routes, where the three take turns."""
    credit_factors: tuple[float, float] = (1.5, 0.7)
    """On a kind's credit after a cycle that finds a better design, and after one that does not."""
    max_credit: float = 2.0
    """No credit rises above this, or falls below its first value divided by this."""


class RestorationSettings(Struct, frozen=True):
    """The cycles of the search with restoration. Temperatures are in what a narrower option saves."""

    cycle_work: tuple[float, float] = (2e-3, 0.1)
    """For each node: the first cycle, and the longest."""
    cycle_growth: float = 2.5
    """Faster than that of the other searches, since a tilted sketch pays only in a long cycle."""
    max_lag: float = 0.02
    """A start whose last design was more than this share dearer than the best sits out the next cycle."""
    kept_lag: float = 0.5
    """The part of that share that still counts after each cycle that it sits out."""
    doubled_sizes: tuple[float, ...] = (1.0, 0.75)
    """Of each doubled problem: the part of its load in a failure that a restored transport takes."""
    doubled_shares: tuple[float, float] = (0.45, 0.15)
    """Of a cycle, what goes into a doubled problem: afresh, and from its best design."""
    doubled_routed_share: float = 0.3
    """What goes into annealing that with detours."""
    sketch_share: float = 0.3
    """Of a cycle, what goes into a new sketch."""
    routing_share: float = 0.2
    """What routing it may take before it has its full urgency."""
    routed_share: float = 0.45
    """What goes into annealing that with routes."""
    nearby_share: float = 0.25
    """What goes into annealing the incumbent."""
    sketch_temperatures: tuple[Ends, ...] = ((0.3, 0.02), (0.7, 0.03))
    """Of one sketch after the other. The hotter ones leave the backbone of the last design."""
    tilts: tuple[float, ...] = (0, 0.3, -0.25)
    """Of one sketch after the other. Above zero they favour narrow links, and below zero wide ones."""
    plain_cycles: int = 3
    """The first sketches are too short to recover from a tilt, and have none."""
    tilted_share: float = 0.6
    """The part of a sketch in which its tilt fades."""
    temperature: Ends = (0.28, 0.02)
    """Of annealing with routes."""
    urgency: Ends = (0.1, 4.0)
    """At the start of routing, and after `routing_share`."""
    routing_patience: float = 3.0
    """Once there is a design, routing is given up after this many times its share."""
    first_margin: float = 0.25
    """The part of a cut's lesser links that the first sketch counts as lost."""
    kept_margin: float = 0.4
    """The next sketch's margin is this part of the last one plus what routing added to its cost."""
    hopeless: float = 1.005
    """A sketch that costs this many times the incumbent is not routed."""


class ConnectivitySettings(Struct, frozen=True):
    """The bound and designs from Steiner trees."""

    max_roots: int = 500
    """The most trees, each from a root of its own."""
    least_bound_share: float = 0.8
    """Of the cost. Below it, capacities or delay limits decide, and a tree knows nothing of them."""


class PackingSettings(Struct, frozen=True):
    """The packing relaxation: its ascents, and its branch and bound."""

    first_iterations: int = 300
    """Of the first ascent."""
    first_step_lengths: Ends = (0.3, 0.01)
    """Of the first ascent, in typical costs."""
    refinement: int = 3
    """Each ascent has this many times the iterations of the last, with steps as many times shorter."""
    blend_scale: float = 2.5
    """The blend at the end of an ascent is this over its iterations."""
    blend_decay: float = 1.3
    """Before the end, the blend is divided by the progress to this power."""
    max_blend: float = 0.6
    """The blend early in an ascent."""
    first_round: int = 10
    """The iterations before the first pass over the whole graph."""
    round_growth: float = 0.2
    """A round gets this many more iterations for each one done."""
    longest_round: int = 50
    """The most iterations between two passes."""

    max_arcs: int = 400_000
    """With more arcs than this left after fixing, a node takes too long for branching to pay."""
    max_gap: float = 40
    """In typical costs. Branching gains about a link's cost, which is lost in a wider gap."""
    ahead_share: float = 0.65
    """Branching is ahead of its plan, and gets a full trial, if a stage takes less than this share of it."""
    speed_weight: float = 0.2
    """Of the newest slice, in the mean work for each unit of budget."""

    trivial_work: float = 0.004
    """A stage of less work says nothing about the next."""
    first_rise: tuple[float, float] = (0.05, 0.2)
    """The first cutoff is no further above the bound than these shares of the gap and of a typical cost."""
    rise_growth: float = 2
    """A stage rises by at most this many times the last rise, and by that much after a trivial one."""
    stage_growth: float = 4.0
    """How many times the work of the last stage the next is planned to take."""
    least_growth: float = 1.4
    """No stage counts as growing by less, lest its rise seem free."""
    leap: float = 25.0
    """The stage that ends the proof may be planned this many times larger: it spares all that follow."""
    leap_overdraft: float = 3
    """By the cautious forecast, that stage may take this many times what is affordable."""
    affordable_share: float = 0.7
    """Of the budget left, the most that a stage is planned to take."""
    caution: float = 0.7
    """Later stages rise by less for each doubling of their work."""


class TransitAscent(NamedTuple):
    step_length: Ends
    blend: Ends
    iterations: float
    iterations_per_transport: float
    """Beyond these, even a few dozen nodes of branching gain more."""


class TransitSettings(Struct, frozen=True):
    """The transit relaxation."""

    ascents: tuple[TransitAscent, ...] = (
        TransitAscent((0.12, 0.002), (0.08, 0.008), 450, 0),
        TransitAscent((0.02, 0.0005), (0.02, 0.006), 500, 1.5),
    )
    """At the root, before branching. The first is the relaxation's trial."""
    head_start: float = 0.25
    """The part of the first ascent that is skipped under ports or carriers, where long steps do more harm."""
    round: int = 30
    """The iterations between searches for cut-sets."""


PORTFOLIO = PortfolioSettings()
SCHEDULE = ScheduleSettings()
SEARCH = SearchSettings()
RESTORATION = RestorationSettings()
CONNECTIVITY = ConnectivitySettings()
PACKING = PackingSettings()
TRANSIT = TransitSettings()
