//! The tuning that the searches share.

crate::settings::settings! { "search";
    /// How fast the dual price of delay rises with the total, in typical costs and delays.
    delay_stiffness: f64 = 0.007,
    /// With more transports than this the total wanders further, so the price rises more gently.
    stiff_up_to: f64 = 200.0,
    /// Of the delay multiplier, relative to the stiffness.
    delay_step_length: f64 = 0.04,
    /// The work between two looks at the clock.
    ticks_between_polls: u64 = 10_000,
    /// The work reported when there is no move to make, so that a work limit still comes to an end.
    idle_work: f64 = 1e-3,
    /// In straightening, what a typical delay weighs in typical costs: enough to break a tie, and no more.
    delay_weight: f64 = 1e-7,
    /// What a hop weighs there, in typical delays.
    hop_weight: f64 = 1e-4,
    /// The work of straightening, for each tick of its searches.
    straightening_ticks: u64 = 2,
}
