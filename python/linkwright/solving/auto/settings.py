"""The tuning of `auto`. That of the split-flow bound is in `highs/settings.py`.

Amounts of budget are seconds or, under a work limit, work for each thread. A *share* is a part of a whole.
"""

from typing import NamedTuple

from msgspec import Struct

Ends = tuple[float, float]
"""A figure at the start and the end of an ascent or a cycle. It moves geometrically in between."""


class ScheduleSettings(Struct, frozen=True):
    """Which methods an instance gets, and how they share the threads."""

    head_start: float = 0.25
    """Small networks are proven within this budget, before any other relaxation is set up."""
    restoration_head_start: float = 0.05
    """What the search has to itself before a tiny network with restoration goes to HiGHS."""
    packing_delay: float = 1e-5
    """For each pair of a transport and a link in a dense network: what some 200 passes over them take."""
    first_ascent_share: float = 0.5
    """The most of the budget that the first ascent takes, so that local search gets its turn."""
    slice: float = 0.004
    """How long a search goes on before it looks whether the round has ended."""
    longest_turn: float = 0.1
    """Between two turns, the threads exchange their designs and the next bound is chosen."""
    turn_share: float = 0.1
    """A bound's turn takes no more than this share of what it has had."""
    branching_search_share: float = 0.5
    """Of the threads, those that search beside branch and bound."""

    tiered_share: float = 0.25
    """A network is tiered if more than this share of its links have upgrades or modules."""
    max_hop_share: float = 0.45
    """Of the cost. Beyond it, hops decide the design, and packing and the search over routes do best."""
    negligible_hop_share: float = 0.02
    """Of the cost. Up to it, the search of a tiered network does not wait for the first ascent."""
    least_gap: float = 0.002
    """Below it, packing stays the only relaxation."""
    least_split_share: float = 0.55
    """Where capacity at its best rate explains less of the bound, the split-flow model is too weak."""

    horizon_factor: float = 8.0
    """A forecast looks no further than this many times what is spent, plus `horizon_base`."""
    horizon_base: float = 20.0
    """What a forecast looks ahead at the start."""
    fading: float = 0.9
    """What a doubling of the work is expected to gain, relative to the last one."""
    trial_share: float = 0.025
    """Of the budget, what branching on a relaxation gets to show how fast it lifts the bound."""
    trial_gap_ratio: float = 1.7
    """A relaxation with more than this many times the best gap gets no such trial."""
    longest_run: float = 100.0
    """A trial is no longer than it would be under this limit."""
    negligible_rise: float = 0.01
    """Work on a bound ends when the budget left would close less than this share of the gap."""


class Cooling(NamedTuple):
    """The course of a cycle over options."""

    temperature: Ends
    """In what the next narrower option saves on the mean link."""
    penalty_weight: Ends


class SearchSettings(Struct, frozen=True):
    """The cycles of the searches over routes and over options."""

    mend_slice: float = 0.002
    """Mending a new routing looks for a design after each such slice. It gets two more than its patience."""
    mend_patience: float = 0.05
    """Once there is a design, mending gets this many times what the ascent has taken so far."""
    last_mend_patience: float = 0.4
    """The same after the first ascent. On large networks no other start comes near its rounding."""
    cycle_growth: float = 2.0
    """The factor on the length from one cycle to the next."""
    last_cycle_share: float = 0.95
    """Of the budget left, what the last cycle takes. It must have cooled down when the run ends."""
    stale_cycles: int = 2
    """A search is stale after so many cycles of each kind in vain."""
    exhausted_cycles: int = 12
    """A search is exhausted after so many cycles in vain, once it has had `exhausted_share`."""
    exhausted_share: float = 0.3
    """Of the run."""

    route_cycle_work: tuple[float, float] = (2e-5, 0.01)
    """For each hop of the design: the first cycle, and the longest. Beyond it, a new one is worth more."""
    route_reserve: float = 2.5
    """A cycle is the last if less than this many times its length is left."""
    route_temperature: Ends = (0.12, 0.015)
    """In what a move has at stake."""
    route_penalty_weight: Ends = (0.05, 0.8)
    """The least penalty on a typical transport's overload, in typical costs."""
    settling_work: float = 5e-4
    """For each hop of the design. A shorter cycle starts cooler, or it could not undo what the heat does."""
    guides_per_cycle: float = 5
    """The most times that a cycle's corridors are renewed."""
    max_guide_share: float = 0.1
    """Of the search's budget, the most that goes into renewing them."""
    dive_cycle_work: float = 5e-4
    """For each hop of the design, the length of a cycle that starts from a dive."""
    dive_reserve: float = 0.25
    """Of the budget, what is left for cycles from the incumbent when dives end."""

    max_option_pairs: int = 1_000_000_000
    """Of transports and links. The search over options keeps a bit for each."""
    least_saving_share: float = 0.2
    """Where the next narrower option saves less of a link's cost, the search over routes does best."""
    option_cycle_work: tuple[float, float] = (4e-5, 1e-3)
    """Like `route_cycle_work`."""
    option_reserve: float = 1.2
    """Like `route_reserve`."""
    least_option_hops: int = 500
    """A design with fewer hops has as many backbones to tell apart, so its cycles are no shorter."""
    afresh: tuple[Cooling, ...] = (
        Cooling((1.0, 0.04), (0.6, 4)),
        Cooling((1.0, 0.04), (1.5, 8)),
        Cooling((0.6, 0.1), (0.9, 5)),
    )
    """Hot enough to forget the backbone. Each is drawn to other backbones, so they take turns."""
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
    least_credits: tuple[float, float, float] = (0.5, 0.2, 0.2)
    """A fresh start that is too short finds nothing."""
    max_credit: float = 2.0
    """Of any kind."""


class RestorationSettings(Struct, frozen=True):
    """The cycles of the search with restoration. Temperatures are in what a narrower option saves."""

    cycle_work: tuple[float, float] = (2e-3, 0.1)
    """For each node: the first cycle, and the longest."""
    cycle_growth: float = 2.5
    """The factor on the length from one cycle to the next."""
    sketch_share: float = 0.3
    """Of a cycle, what goes into a new sketch."""
    routing_share: float = 0.2
    """What routing it may take before it has its full haste."""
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
    haste: Ends = (0.1, 4.0)
    """At the start of routing, and after `routing_share`."""
    routing_patience: float = 3.0
    """Once there is a design, routing is given up after this many times its share."""
    first_margin: float = 0.25
    """The part of a cut's lesser links that the first sketch counts as lost."""
    kept_margin: float = 0.4
    """The part of that margin that the next sketch keeps."""
    margin_per_excess: float = 0.4
    """What it adds for each part that routing has added to the cost of the last."""
    hopeless: float = 1.005
    """A sketch that costs this many times the incumbent is not routed."""
    reserve: float = 0.2
    """Of the budget, what is left for the incumbent alone."""
    tiny_size: int = 3_000
    """In transports times links squared. HiGHS proves so small a model."""


class ConnectivitySettings(Struct, frozen=True):
    """The bound and designs from Steiner trees."""

    max_hop_share: float = 0.1
    """Where hops cost more of a design than this, the packing bound has always been the better one."""
    max_roots: int = 500
    """The most trees, each from a root of its own."""
    max_work: float = 2.0
    """For all trees together."""
    least_bound_share: float = 0.8
    """Of the cost. Below it, capacities or delay limits decide, and a tree knows nothing of them."""


class PackingSettings(Struct, frozen=True):
    """The packing relaxation: its ascents, its branch and bound, and the flow-model fallback."""

    least_bound_share: float = 0.15
    """However hopeless it looks, the bound gets this share of the run, so that every run ends in a proof."""

    first_iterations: int = 300
    """Of the first ascent."""
    first_step_lengths: Ends = (0.3, 0.01)
    """Of the first ascent, in typical costs."""
    refinement: int = 3
    """Each ascent has this many times the iterations of the last, with steps as many times shorter."""
    max_iterations: int = 30_000
    """No ascent follows one of so many."""
    ascent_share: float = 0.4
    """Of the budget left, the most that a later ascent is planned to take."""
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
    leading_share: float = 0.9
    """The dual prices behind a bound below this share of the best say too little to be reported."""

    max_arcs: int = 400_000
    """With more arcs than this left after fixing, a node takes too long for branching to pay."""
    max_gap: float = 40
    """In typical costs. Branching gains about a link's cost, which is lost in a wider gap."""
    longer_trial: float = 5
    """Branching gets a trial this many times as long while it is ahead of its plan, and close."""
    ahead_share: float = 0.65
    """It is ahead if its last stage took less than this share of the planned work."""
    close_gap_ratio: float = 1.2
    """It is close within this many times the best gap."""
    branching_slice: tuple[float, float] = (0.005, 0.1)
    """The least and the most budget between two looks at the other threads' designs."""
    branching_slice_share: float = 0.1
    """Within those, a slice is this share of what branching has had."""
    speed_weight: float = 0.2
    """Of the newest slice, in the mean work for each unit of budget."""

    trivial_work: float = 0.004
    """A stage of less work says nothing about the next."""
    assumed_gap: float = 0.1
    """Of the bound, while there is no design."""
    first_rise: tuple[float, float] = (0.05, 0.2)
    """The first cutoff is no further above the bound than these shares of the gap and of a typical cost."""
    rise_growth: float = 2
    """A stage rises by at most this many times the last rise, and by that much after a trivial one."""
    stage_growth: float = 4.0
    """How many times the work of the last stage the next is planned to take."""
    least_planned_growth: float = 1.2
    """The same for a stage that the budget cuts down."""
    least_measured_growth: float = 1.5
    """A stage that grew by less counts as this, lest its rise seem free."""
    least_measured_work: float = 0.001
    """A stage's growth is measured against no less work than this."""
    leap: float = 25.0
    """The stage that ends the proof may be planned this many times larger: it spares all that follow."""
    leap_overdraft: float = 3
    """By the cautious forecast, that stage may take this many times what is affordable."""
    affordable_share: float = 0.7
    """Of the budget left, the most that a stage is planned to take."""
    caution: float = 0.7
    """Later stages rise by less for each doubling of their work."""

    fallback_after_seconds: float = 3.0
    """What our own methods have to themselves."""
    fallback_pairs: int = 50_000
    """Of transports and links. HiGHS gets nowhere on larger models."""
    fallback_pairs_with_design: int = 2_000
    """The same once there is a design."""
    fallback_gap: float = 0.01
    """With a design, HiGHS helps only with this last bit, which is left where many transports are alike."""
    fallback_tiny_pairs: int = 300
    """HiGHS settles so small a model whatever the gap, as where minute modules slow our own ascents."""
    fallback_seconds: float = 3.0
    """The longest turn with a design."""
    fallback_share: float = 0.25
    """Of the time left, the most that this turn takes."""


class TransitAscent(NamedTuple):
    step_length: Ends
    blend: Ends
    iterations: float
    iterations_per_transport: float
    """Beyond these, even a few dozen nodes of branching gain more."""
    share: float
    """Of the budget left, the most that it takes."""


class TransitSettings(Struct, frozen=True):
    """The transit relaxation."""

    ascents: tuple[TransitAscent, ...] = (
        TransitAscent((0.12, 0.002), (0.08, 0.008), 450, 0, 0.15),
        TransitAscent((0.02, 0.0005), (0.02, 0.006), 500, 1.5, 0.3),
    )
    """At the root, before branching. The first is the relaxation's trial."""
    round: int = 30
    """The iterations between searches for cut-sets."""
    branching_slice: float = 0.03
    """The length of a round of branching."""
    least_rise: float = 0.02
    """Of the gap at the root. Until branching has closed this much, it gets only `least_branching_share`."""
    least_branching_share: float = 0.25
    """Of the run so far."""
    routes_share: float = 0.2
    """Of the budget, the most that the routes get in one node whose links are all settled."""


SCHEDULE = ScheduleSettings()
SEARCH = SearchSettings()
RESTORATION = RestorationSettings()
CONNECTIVITY = ConnectivitySettings()
PACKING = PackingSettings()
TRANSIT = TransitSettings()
