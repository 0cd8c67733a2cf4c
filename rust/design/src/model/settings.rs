crate::settings::settings! { "model";
    /// The work on listing options: for all links, and the least and the most for one, which is about 0.2 s.
    listing_allowance: usize = 20_000_000,
    least_allowance: usize = 4_000,
    most_allowance: usize = 3_000_000,
    /// Options that repeat are still listed up to this many, since looking one up is quicker than working it out.
    least_listed: usize = 128,
    /// A module is held against only this many narrower ones, so that the work does not grow with their square.
    max_compared: usize = 100,
    /// Where options are estimated, the most that stay listed. The estimates divide all traffic into the second.
    most_before_estimates: usize = 512,
    estimate_parts: f64 = 65_536.0,
    /// Counts of modules that the exact price of a load may try, which takes some milliseconds.
    max_trials: u32 = 400_000,
    /// The check of a design could take minutes to confirm the cheapest of more kinds of module.
    max_kinds: usize = 40,
    /// A figure this many times the median stands for "never", and is not typical.
    outlier_factor: f64 = 100.0,
    /// 256 MB. Trees of least delays beyond it are grown again whenever they are needed.
    max_stored_delays: usize = 64 << 20,
    /// Short pieces, so that no thread is left with a long tail while the others idle.
    pieces_per_thread: usize = 16,
    /// A network with more links than this for each node is dense. There, each node has so many near links.
    dense_links: usize = 8,
    near_links: usize = 6,
    /// Transports get graphs of their own if each is this many times smaller, with no more arcs in all than the second.
    own_graph_factor: usize = 4,
    max_own_arcs: usize = 4_000_000,
}
