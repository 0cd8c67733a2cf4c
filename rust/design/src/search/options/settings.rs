//! The tuning of the moves over options. A link's *stake* is what its next wider option adds to its cost.

crate::settings::settings! { "options";
    /// Each move's share of the work. The first two narrow a link, with each relief.
    spare_share: f64 = 2.0,
    bypass_share: f64 = 3.0,
    rebuild_share: f64 = 2.2,
    /// Only where links take ports.
    rehome_share: f64 = 1.0,
    /// That of mending an overload, and again that of shortening routes.
    upkeep_share: f64 = 1.0,

    /// In typical sizes: no smaller overload costs a whole stake.
    least_span: f64 = 0.5,
    /// On any overload, in stakes, so that a tiny one is not free.
    base_penalty: f64 = 0.01,
    /// What using up room costs, relative to overload. It keeps routes short, and off links that are often full.
    /// A link with one option pays in full, since nothing else drains it until it can close.
    room_rate: f64 = 0.1,
    /// The moves between two updates of the penalty weights, for each near link.
    penalty_period: f64 = 0.2,
    /// An update's factor on the weight of a link with overload.
    weight_rise: f64 = 1.2,
    /// The same for a link without.
    weight_fall: f64 = 0.988,
    /// While the search is stuck the pressure rises by this part, times the square of the least weight.
    pressure_rise: f64 = 0.02,
    /// The factor on the pressure otherwise.
    pressure_fall: f64 = 0.9,

    /// How often a narrowed link is closed at once, with each relief.
    close_by_bypass: f64 = 0.6,
    close_by_spare: f64 = 0.2,
    /// The follow-ups of each of the two kinds that a rebuild tries.
    follow_ups: usize = 4,
    /// The part of a link's cost that they are hoped to win back.
    follow_up_hope: f64 = 0.7,
    /// How often an overload is mended by moving a whole branch.
    mend_by_feeder: f64 = 0.3,
    /// The routes that are moved between two looks at the objective.
    batch: usize = 8,
    /// The relief of a link ends once this many users in a row have found nothing better.
    patience: usize = 14,

    /// How far the estimate of a bypass may be off, in what the move saves.
    estimate_slack: f64 = 0.25,
    /// The same for the estimate while a closed link is vacated.
    vacating_slack: f64 = 0.75,
    /// The most users whose routes go into the estimate of a bypass.
    max_sampled: usize = 400,
    /// How often a bypass stands for more of a route than the one link.
    long_bypass: f64 = 0.3,
    /// The most relative noise on the cost of each link of a bypass.
    max_noise: f64 = 0.5,
    /// Noise that free links get too, as a part of that, in typical costs.
    added_noise: f64 = 0.1,
    /// In a dense network, how often a bypass opens links only at the nodes that the link's users pass.
    local_bypass: f64 = 0.7,
}
