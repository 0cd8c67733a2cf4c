//! The tuning of the search over routes. A penalty weight is in typical costs per typical size.

crate::settings::settings! { "routes";
    /// The share of the work that shrinks links, reshuffles transports, and reroutes single ones.
    shrink_share: f64 = 4.0,
    reshuffle_share: f64 = 2.5,
    reroute_share: f64 = 0.3,
    /// While a limit is broken, this share of the moves goes into mending it.
    urgency: f64 = 0.2,
    urgency_without_design: f64 = 0.98,
    /// Without a design, the corridors may hold none, so this share of the moves searches the whole graph.
    whole_graph_share: f64 = 0.3,
    /// An overload counts as this many typical sizes more than it is, so that a tiny one is not free.
    base_overload: f64 = 0.3,
    /// The first penalty weight. Without dual prices it must be steep to give a design.
    blind_penalty: f64 = 100.0,
    guided_penalty: f64 = 0.3,
    /// The least penalty weight in a descent.
    descent_weight: f64 = 1.0,
    /// The moves between two updates of the penalties, and the links that add one to them.
    penalty_period: u64 = 27,
    links_per_penalty_move: u64 = 20,
    /// An update's factor on each overloaded link, and on all links if none is.
    penalty_rise: f64 = 1.13,
    penalty_rise_without_design: f64 = 1.3,
    penalty_fall: f64 = 0.89,
    /// Once a weight passes the first, all are cut by the second, so that they do not swamp the sums.
    penalty_range: f64 = 1e5,
    penalty_cut: f64 = 0.1,
    /// In construction, what a link's cost is cut by when the relaxation opens it fully: others will share it.
    open_discount: f64 = 0.95,
    /// In typical costs per typical delay, for as long as the total delay limit has no multiplier.
    cautious_delay_price: f64 = 0.3,
    /// Construction orders by size times this plus a random number up to 1.
    order_base: f64 = 0.5,
    /// How often removed transports are routed largest first, and not in random order.
    largest_first: f64 = 0.5,
    /// How often a move cuts option costs, and by how much at most.
    cost_bias: f64 = 0.65,
    max_cost_cut: f64 = 0.8,
    /// How often it adds noise.
    noise_bias: f64 = 0.9,
    /// How often it takes overload to be cheaper than it is, and the least factor.
    lenient_share: f64 = 0.15,
    min_penalty_factor: f64 = 0.05,
    /// The draws after which a move gives up finding a link.
    pick_tries: usize = 30,
    /// A drawn link's chance: to close, less its openness, and to narrow.
    shrink_appeal: f64 = 1.2,
    narrow_appeal: f64 = 0.3,
    /// A link is shrunk less often the more transports beyond this many it would have to lose.
    easy_evictions: f64 = 6.0,
    /// A link with about this few users may go down several options at once.
    few_users: f64 = 2.0,
    /// The most transports in a reshuffle, and the draws for each.
    max_reshuffled: usize = 4,
    reshuffle_tries: usize = 3,
    /// The part of a link's cost that a follow-up is hoped to win back.
    follow_up_hope: f64 = 0.3,
    /// A link is offered to transports until this many have turned it down.
    max_refusals: usize = 10,
    /// The most overloaded links that a move clears.
    max_eviction_rounds: usize = 2,
    /// The moves between two exact sums of the totals.
    moves_between_recounts: u64 = 5_000,
    /// The work for a move, for putting a transport on a link or taking it off, and for weighing an arc.
    move_ticks: u64 = 100,
    hop_ticks: u64 = 10,
    arc_ticks: u64 = 2,
}
