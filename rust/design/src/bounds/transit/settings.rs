//! Costs and sizes are in typical ones.

crate::settings::settings! { "transit";
    /// The largest problem, in pairs of a transport and a node.
    max_node_pairs: usize = 1_500_000,
    /// The same in pairs of a transport and a channel.
    max_link_pairs: usize = 400_000_000,
    /// In a dense network, only a hop limit up to this rules out links.
    max_dense_hops: u32 = 3,
    /// The most options of one link. The last stands for all wider options, at its own cost.
    max_options: usize = 20,
    /// That weakens the bound, so a problem with more options may have only this many pairs of a transport and a channel.
    max_pairs_with_more_options: usize = 1_000,

    /// With this many transports for each node, a step of length 1 is a typical cost. With fewer it is more.
    usual_transports: f64 = 3.0,
    /// Steps relative to that of the potentials: of the relay, level and visit rows, which count a transport's hops,
    hop_row_step: f32 = 0.4,
    /// of a port row, over the ports of the largest router,
    port_step: f32 = 1.0,
    /// of the rows that tie a forest to the open links,
    forest_step: f32 = 20.0,
    /// of the row on the room between a forest's trees,
    forest_room_step: f32 = 3.0,
    /// and of the cut-sets.
    cut_step: f32 = 8.0,
    /// The weight of the newest choices in their averages: at most at the root, and at least at a node.
    memory: f64 = 0.02,
    /// Random contractions in a search for cut-sets.
    separation_rounds: usize = 2,

    /// The links that a core has by their reduced costs, for each node.
    core_links: f64 = 4.0,
    /// Of those, it has the options within this part of their cost of the best.
    core_margin: f64 = 0.02,
    /// About so many iterations lie between two passes.
    pass_interval: f64 = 12.0,
    /// Their work is at most this many times that of a pass.
    most_spacing: f64 = 6.0,

    /// The most trials in the search for a knapsack's dual price.
    max_price_trials: usize = 32,
    /// It ends within this part of the least bound on the profit.
    price_tolerance: f32 = 1e-3,
    /// Its first relative change of the price.
    price_change: f32 = 0.1,
    /// The factor from each change to the next, until the price is bracketed.
    price_change_growth: f32 = 3.5,
    /// Options below this capacity take whole transports.
    max_whole_sizes: f32 = 8.0,
    /// The same where sizes must be rounded to fit the grid.
    max_rough_sizes: f32 = 3.0,
    /// Whole items count only if they earn this part of the dual price.
    least_price: f32 = 0.12,

    /// The iterations of the ascent at a node.
    node_iterations: usize = 130,
    /// Its first step.
    node_step_length: f64 = 0.025,
    /// Its last step, as a part of the first.
    node_step_decay: f64 = 0.05,
    /// The weight of the newest subgradient in its direction.
    node_blend: f64 = 0.015,

    /// The work of an iteration: for a block in any loop, for each level of a link, and for each link of a cut-set.
    ticks_per_step: f64 = 5.0,
    ticks_per_link: f64 = 20.0,
    ticks_per_cut_entry: f64 = 2.0,
    /// Packing a knapsack counts as this many loops over its blocks.
    steps_per_packing: usize = 2,
    /// Each thread that branches has a cell for each node and block, of about half a kilobyte. All together have no more.
    max_cells: usize = 600_000,
    /// Once the snapshots take this much, new nodes start from an ancestor's.
    max_snapshot_bytes: usize = 60 << 20,
    /// Branching ends at so many open nodes, so that a run of hours keeps its memory.
    max_open_nodes: usize = 1_000_000,
    /// It also ends once they have so many domains of links in all.
    max_open_links: usize = 200_000_000,
    /// With more left after fixing, the routes of a leaf are not searched.
    max_leaf_arcs: usize = 400_000,
}
