//! The tuning that the searches share. A tick is about the time that a search takes to scan one arc.

crate::settings::settings! { "search";
    /// How fast the dual price of delay rises with the total, in typical costs and delays.
    delay_stiffness: f64 = 0.007,
    /// With more transports than this the total wanders further, so the price rises more gently.
    stiff_up_to: f64 = 200.0,
    /// The step of the delay multiplier, relative to the stiffness.
    delay_step_length: f64 = 0.04,
    /// An overload counts as this many typical sizes more than it is, so that a tiny one is not free.
    base_overload: f64 = 0.3,
    /// No weight of a penalty grows beyond this, or it would swamp the costs in a sum.
    max_weight: f64 = 1e5,
    /// What a port costs that a site does not have, in typical costs.
    missing_port: f64 = 1e3,
    /// How many times a move tries to relieve what it has overloaded.
    relief_rounds: usize = 2,
    /// What a hop weighs, in typical costs, where hops are free and a path should still be short.
    hop_weight: f64 = 0.002,

    /// The draws after which a move gives up finding a link or a transport.
    max_draws: usize = 30,
    /// The chance that a random walk from link to link ends at each step.
    walk_end: f64 = 0.6,
    /// A link above this option is closed at once less often, and may be narrowed by two options.
    few_options: usize = 4,
    /// How often it then is.
    double_narrowing: f64 = 0.3,
    /// The most transports that one move reshuffles.
    max_reshuffled: usize = 4,

    /// For each node, the link core has so many of its cheapest links.
    cheapest_links: usize = 4,
    /// It also has so many drawn by their rank, and as many shortcuts of routes.
    drawn_links: usize = 2,
    /// And so many that are an open link with one end moved on.
    slides: usize = 3,
    /// For each of its links, the ticks of moves until the core is drawn anew.
    core_life: u64 = 1800,

    /// The ticks for a move, beside its searches.
    move_ticks: u64 = 200,
    /// The ticks for putting a route on a link, or for taking it off.
    hop_ticks: u64 = 10,
    /// The ticks for looking at one load in one failure, or at one cut.
    lookup_ticks: u64 = 4,
    /// The ticks for an arc that has to be weighed before it is scanned.
    weighing_ticks: u64 = 3,
    /// The ticks between two looks at the clock.
    ticks_between_polls: u64 = 10_000,
}
