//! The tuning of the search over options. A link's *stake* is what its next wider option adds to its cost.

crate::settings::settings! { "options";
    /// Each move's share of the work. The first two narrow a link, with each relief.
    spare_share: f64 = 2.0,
    detour_share: f64 = 3.0,
    rebuild_share: f64 = 2.2,
    mend_share: f64 = 1.0,
    tidy_share: f64 = 1.0,
    /// In typical sizes: no smaller overload costs a whole stake.
    least_span: f64 = 0.5,
    /// On any overload, in stakes, so that a tiny one is not free.
    base_penalty: f64 = 0.01,
    /// What using up room costs, relative to overload. It keeps routes short, and off links that are often full.
    room_rate: f64 = 0.1,
    /// The same on a link with one option, where it is all that drains a dear link until that can close.
    sole_room_rate: f64 = 1.0,
    /// The moves between two reviews of the penalty weights, for each near link.
    review_period: f64 = 0.2,
    /// A review's factor on the weight of a link with overload and of one without, and the most it reaches.
    weight_rise: f64 = 1.2,
    weight_fall: f64 = 0.988,
    max_weight: f64 = 1e5,
    /// While the search is stuck the pressure rises by this part, times the square of the least weight. Otherwise it
    /// falls by the second factor.
    pressure_rise: f64 = 0.02,
    pressure_fall: f64 = 0.9,
    /// How often a narrowed link is closed at once, with each relief.
    close_by_detour: f64 = 0.6,
    close_by_spare: f64 = 0.2,
    /// Above this option a link is closed less often, and goes down by two with the chance that follows.
    few_options: usize = 4,
    double_narrowing: f64 = 0.3,
    /// The links near a widened one that a move tries to narrow.
    follow_ups: usize = 5,
    /// The part of a link's cost that they are hoped to win back.
    follow_up_hope: f64 = 0.7,
    /// How often a follow-up tries spare capacity first.
    follow_up_by_spare: f64 = 0.6,
    /// The chance that the walk to such a link ends at each one.
    walk_end: f64 = 0.6,
    /// The draws after which a move gives up finding a link.
    pick_tries: usize = 40,
    /// The routes that one move tidies.
    tidied: usize = 8,
    /// The relief of a link ends once this many users in a row have found nothing better.
    patience: usize = 14,
    /// How often a move goes over the links that it has overloaded.
    relief_rounds: usize = 2,
    /// The users that leave a closed link between two estimates of the move's rise.
    vacated_between_checks: usize = 8,
    /// The most detours bought for one narrowed link.
    max_detours: usize = 2,
    /// How often an overload that stays gets a detour.
    mend_by_detour: f64 = 0.5,
    /// How far a detour's estimate may be off, in what the move saves, and how many times that in vacating.
    estimate_slack: f64 = 0.25,
    vacating_slacks: f64 = 3.0,
    /// The most users whose routes go into that estimate.
    max_sampled: usize = 400,
    /// How often a detour stands for more of a route than the one link.
    long_detour: f64 = 0.3,
    /// On the cost of each link of a detour: relative, and as a part of that in typical costs.
    max_noise: f64 = 0.5,
    added_noise: f64 = 0.1,
    /// In typical costs, on each hop of a detour, so that free ones are short.
    detour_hop_cost: f64 = 1e-3,
    /// In a dense network, how often a detour opens links only at the nodes that the link's users pass.
    local_detour: f64 = 0.7,
    /// How often an overload is mended by moving a whole branch, and the branches that a follow-up tries to move.
    mend_by_feeder: f64 = 0.3,
    feeder_follow_ups: usize = 3,
    /// For each node, the core has its cheapest links, so many drawn by their rank, and so many of either other kind.
    cheapest_links: usize = 4,
    ranked_links: usize = 2,
    shortcuts: f64 = 1.5,
    slides: f64 = 3.0,
    /// The chance that a slide ends at each step.
    slide_end: f64 = 0.6,
    /// Drawing a core is this much work for each link, and moves then get the second times that work.
    core_link_ticks: u64 = 30,
    core_life: u64 = 20,
    /// The work for a move, beside its searches, and for each hop that it lays or lifts.
    move_ticks: u64 = 150,
    hop_ticks: u64 = 3,
    /// Its searches weigh each arc as they go, and take this many times as long as those over given weights.
    tick_factor: u64 = 3,
}
