//! Costs and sizes are in typical ones. A row's step is relative to that of the potentials.

crate::settings::settings! { "transit";
    /// The largest problem, in pairs of a transport and a node or a channel, and the latter with links of more options.
    max_node_pairs: usize = 1_500_000,
    max_link_pairs: usize = 400_000_000,
    max_pairs_with_more_options: usize = 1_000,
    /// Of one link. The last stands for all wider options, at its own cost.
    max_options: usize = 20,

    /// With this many transports for each node, a step of length 1 is a typical cost. With fewer it is more, up to the second.
    usual_transports: f64 = 3.0,
    max_step_unit: f64 = 2.0,
    relay_step: f32 = 0.4,
    delay_step: f32 = 1.0,
    home_step: f32 = 1.5,
    level_step: f32 = 0.4,
    forest_step: f32 = 20.0,
    forest_room_step: f32 = 3.0,
    cut_step: f32 = 8.0,
    /// The most that counts in a subgradient: of a transport's rows for each route, and of the slack of other rows.
    max_subgradient: f32 = 0.8,
    max_slack: f32 = 4.0,

    /// The links that a core has by their reduced costs, for each node.
    core_links: f64 = 4.0,
    /// Of those, it has the options within this part of their cost of the best. It keeps any whose average is above the second.
    core_margin: f64 = 0.02,
    least_average: f64 = 0.003,
    /// About so many iterations lie between two passes, but they get between these multiples of a pass's work.
    pass_interval: f64 = 12.0,
    least_spacing: f64 = 1.0,
    most_spacing: f64 = 6.0,

    /// The search for a knapsack's dual price: its most trials, and how close to the least profit it ends.
    max_price_trials: usize = 32,
    price_tolerance: f32 = 1e-3,
    /// Its first relative change, the growth of that, and its first price, in the mean profit per size.
    price_change: f32 = 0.1,
    price_change_growth: f32 = 3.5,
    first_price: f32 = 0.3,
    /// Options below this capacity take whole transports, where sizes fit the grid and where they do not.
    max_whole_sizes: f32 = 8.0,
    max_rough_sizes: f32 = 3.0,
    /// There, items count only if they earn this part of the dual price, unless they are of so few blocks.
    least_price: f32 = 0.12,
    few_blocks: usize = 5,
    /// Between passes, whole items are taken to cost a knapsack this part of what they last did.
    trust_in_loss: f32 = 0.9,

    /// Random contractions in a search for cut-sets, and the most rows that it adds.
    root_separation_rounds: usize = 3,
    node_separation_rounds: usize = 2,
    max_new_cuts: usize = 50,
    /// A cut-set whose multiplier is zero is dropped once it has had this much slack.
    idle_cut_slack: f32 = 0.05,
    /// The weight of the newest choices in their averages: at most at the root, and at least at a node.
    root_memory: f64 = 0.02,
    node_memory: f64 = 0.015,

    /// The ascent at a node: its iterations, its first step, the part of that left at the end, and its blend.
    node_iterations: usize = 130,
    node_step_length: f64 = 0.025,
    node_step_decay: f64 = 0.05,
    node_blend: f64 = 0.015,
    /// The part of those iterations after which cut-sets are sought.
    node_separation_time: f64 = 0.6,

    /// The work of an iteration: for a block in any loop, and in how many of them a knapsack is packed; for each level
    /// of a link; and for each link of a cut-set.
    ticks_per_step: f64 = 5.0,
    steps_per_packing: usize = 2,
    ticks_per_link: f64 = 20.0,
    ticks_per_cut_entry: f64 = 2.0,
    /// Each thread that branches has its own cell for each node and block, of about half a kilobyte. All together have no more.
    max_cells: usize = 600_000,
    /// Once the snapshots take this much, new nodes start from an ancestor's.
    max_snapshot_bytes: usize = 60 << 20,
    /// Branching ends here, so that a run of hours keeps its memory. Each open node has a domain for each link.
    max_open_nodes: usize = 1_000_000,
    max_open_links: usize = 200_000_000,
    /// With more left after fixing, the routes of a leaf are not searched.
    max_leaf_arcs: usize = 400_000,
}
