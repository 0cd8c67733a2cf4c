//! The tuning of the moves for designs with restoration. Weights of arcs are in typical costs.

crate::settings::settings! { "restoration";
    /// The rows that the cut pool holds for each node. A small network counts as one of 64 nodes.
    rows_per_node: usize = 32,
    /// A row is dropped once it has decided nothing for this many moves.
    row_life: u64 = 20_000,
    /// A row remembers so many of its cheapest links, as candidates for mending it.
    remembered_links: usize = 16,
    /// A cut is counted in whole transports of so many different sizes.
    tried_units: usize = 4,
    /// A set grows to at least this power of the number of nodes.
    least_growth: f64 = 0.4,
    /// The most noise in the choice of its next node, relative to the capacity of the link that leads there.
    growing_noise: f64 = 1.5,
    /// The most noise on the capacities, in drawing a spanning tree of wide links.
    tree_noise: f64 = 3.0,
    /// A cut whose traffic takes more than this share of its capacity is nearly full.
    close_fill: f64 = 0.7,
    /// How often a nearly full cut is counted in whole transports.
    close_look: f64 = 0.15,
    /// One round of separation draws a tree, grows so many sets, and tests half as many transports against their delay limits.
    growths_per_round: usize = 4,
    /// A move of a sketch is followed by this many rounds over the temperature, since a late repair is dear.
    rounds_by_temperature: f64 = 0.3,
    /// The rounds before a move of a design is routed.
    rounds_before_routing: usize = 5,
    /// A sketch is routed once so many rounds in a row have found no row. No move gets more than a third of them.
    clean_rounds: usize = 150,

    /// How often a narrowed link is closed at once.
    closing: f64 = 0.4,
    /// How often another link near it is narrowed too.
    further_narrowing: f64 = 0.45,
    /// How often a move that has lost goes on from a link that it has widened.
    further_round: f64 = 0.6,
    /// The most times that it narrows and mends.
    max_rounds: usize = 4,
    /// The most links that one mending widens.
    max_widenings: usize = 8,
    /// The most broken rows that count in the choice of a link to widen.
    weighed_rows: usize = 12,
    /// The candidates for it: so many open ones, so many near the last changes, and half as many cheap ones.
    drawn_links: usize = 4,
    /// The noise on their costs.
    cost_noise: f64 = 0.3,
    /// Above this option, a link is narrowed in steps that double.
    many_options: usize = 20,

    /// The weight of a channel's history, for a typical size that fits.
    history_weight: f64 = 0.4,
    /// A stall adds 1 to the history of a channel that holds up to so many users, and less to a wider one's, so that
    /// each user gets its turn.
    few_users: f64 = 5.0,
    /// The relative noise on the weights of arcs.
    route_noise: f64 = 0.3,
    /// The factor on an overload that even the widest option leaves.
    last_resort: f64 = 1e3,
    /// How often a detour is moved off an overloaded channel, where a usual route could move too.
    detour_share: f64 = 0.4,
    /// How often a usual route is sought as if the same failures would cut it as the one before.
    same_failures: f64 = 0.4,
    /// Beyond this history, divided by the urgency, a row is guessed.
    guessing_history: f32 = 8.0,
    /// Beyond this one, capacity is bought.
    buying_history: f32 = 30.0,
    /// The part of each history that is kept after a move.
    kept_history: f32 = 0.8,
    /// The same after a row has made a sketch wider.
    kept_after_row: f32 = 0.3,
    /// A move is given up after a random number of stalls, from this many for each transport to ten times as many.
    /// Fewer than 100 transports count as 100.
    patience: f64 = 0.3,
    /// For a move that would beat the incumbent, that number grows with this power of its attempts.
    insistence: f64 = 1.5,
    /// The stalls that a move over routes is allowed.
    reshuffle_patience: usize = 4,

    /// The ticks between two reviews of the shares and the margin.
    period_ticks: u64 = 20_000_000,
    /// The part of each kind's savings and work that is remembered from one review to the next.
    remembered_part: f64 = 0.95,
    /// The margin rises by this factor in a period that spends most work on moves that cannot be routed, and else falls.
    margin_factor: f64 = 1.3,
    /// Its range.
    least_margin: f64 = 0.001,
    most_margin: f64 = 0.25,
    /// The least shares of the work for moves over options and over routes. They share another 1 by their savings.
    resize_share: f64 = 0.3,
    reshuffle_share: f64 = 0.05,

    /// The ticks for an arc that is weighed in all failures before it is scanned.
    weighing_ticks: u64 = 12,
}
