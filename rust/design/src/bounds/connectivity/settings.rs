crate::settings::settings! { "connectivity";
    /// A cut is raised if it has no more arcs than the next, plus one in this many.
    size_tolerance: usize = 4,
    /// A tree weighs an arc at its cost with this much relative noise.
    noise: f64 = 0.1,
    /// It adds this many times the arc's reduced cost.
    residual_weight: f64 = 4.0,
    /// Each search joins one in this many of the missing terminals.
    joined_share: usize = 16,
    /// The links that may be scanned for one tree, which keeps a large graph from taking long.
    max_scans: u64 = 20_000_000,
}
