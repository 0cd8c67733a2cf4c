crate::settings::settings! { "cut_sets";
    /// A row is kept if it lacks this much, and its set is improved if it is filled no more than the second.
    least_violation: f64 = 0.002,
    max_filled: f64 = 1.4,
    /// How much fuller than 1 a cut counts whose sure capacity carries nothing.
    sure_slack_weight: f64 = 0.3,
    /// The most work for one contraction, on average.
    round_ticks: u64 = 600_000,
    /// The work of moving a node across a cut, beside that on its links and partners.
    ticks_per_flip: u64 = 30,
    /// The search tells this many capacities apart, and overlooks less of one than the second.
    max_capacities: usize = 64,
    least_amount: f64 = 1e-3,
    /// Of the contractions, those that go by dual prices, with the second added. The others go by capacity.
    by_price_share: f64 = 0.4,
    least_price: f64 = 0.01,
    /// Their weights are multiplied by this plus a random number up to 1.
    least_noise: f64 = 0.3,
    /// A row's step is this negative power of its squared coefficients in use, or of the second.
    step_power: f64 = 0.7,
    least_spread: f64 = 0.02,
}
