//! The tuning of the moves over routes. A penalty weight is in typical costs per typical size.

crate::settings::settings! { "routes";
    /// The shares of the work that narrow links, reshuffle transports, and reroute single ones.
    narrow_share: f64 = 4.0,
    reshuffle_share: f64 = 2.5,
    reroute_share: f64 = 0.3,
    /// While a limit is broken, this share of the moves goes into mending it. Without a design, all do.
    mend_share: f64 = 0.2,
    /// Without a design, the corridors may hold none, so this share of the moves searches the whole graph.
    whole_graph_share: f64 = 0.3,

    /// The first penalty weight without dual prices. It must be steep to give a design.
    blind_penalty: f64 = 100.0,
    /// The first penalty weight on top of dual prices.
    guided_penalty: f64 = 0.3,
    /// The least number of moves between two updates of the penalties.
    penalty_period: u64 = 27,
    /// The period is one move longer for so many links that can be overloaded.
    links_per_penalty_move: u64 = 20,
    /// An update's factor on the weight of each overloaded link. Without a design it is applied twice.
    penalty_rise: f64 = 1.13,
    /// The factor on all weights once one has grown too large.
    penalty_cut: f64 = 0.1,

    /// In construction, what a link's cost is cut by when the relaxation opens it fully: others will share it.
    open_discount: f64 = 0.95,
    /// In typical costs per typical delay, for as long as the total delay limit has no multiplier.
    cautious_delay_price: f64 = 0.3,
    /// How often a move takes options to be cheaper than they are.
    discount_share: f64 = 0.65,
    /// The most that it then takes off.
    max_discount: f64 = 0.8,
    /// How often a move takes overload to be cheaper than it is.
    lenient_share: f64 = 0.15,
    /// The least factor that it then puts on the penalties.
    min_penalty_factor: f64 = 0.05,

    /// A drawn link's chance to be closed is this, less how far the relaxation opens it.
    close_appeal: f64 = 1.2,
    /// Its chance to be narrowed, if it has a narrower option.
    narrow_appeal: f64 = 0.3,
    /// Both chances fall with the transports beyond this many that it would have to lose.
    easy_evictions: f64 = 6.0,
    /// A link with about this few users may go down several options at once.
    few_users: f64 = 2.0,
    /// The part of a link's cost that a follow-up is hoped to win back.
    follow_up_hope: f64 = 0.3,
    /// A new link is offered to transports until this many have turned it down.
    max_refusals: usize = 10,
}
