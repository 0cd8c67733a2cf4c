//! What the packing and the transit relaxation have in common. Costs and sizes are in typical ones.

crate::settings::settings! { "bounds";
    /// A flow or an option with less than this share of the averaged solution counts as unused.
    negligible_share: f64 = 0.003,
    /// Added to the cost or size by which a multiplier's step is scaled, so that none stands still.
    least_step_scale: f64 = 0.05,
    /// The newest subgradient counts this many times as much in the step as in the direction, which damps swings.
    lead: f64 = 2.2,
    /// The most carriers whose failures are looked at.
    max_carriers: usize = 4,
    /// The first guess at what branching on a link adds to the bound, as a part of the cost at stake.
    first_link_rise: f64 = 0.2,
    /// The weight of such a guess beside a subject's past branchings.
    trust_in_guess: f64 = 0.6,
    /// The weight that those keep at each new branching.
    pseudo_cost_fade: f64 = 0.9,
}
