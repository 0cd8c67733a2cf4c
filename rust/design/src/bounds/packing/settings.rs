//! Costs, sizes and delays are in typical ones.

crate::settings::settings! { "packing";
    /// The step of the capacity multipliers, relative to that of the linking multipliers.
    capacity_step: f64 = 0.2,
    /// The most overload that counts in a subgradient, in the link's room. Multipliers fall slowly, and the first routes
    /// of a large network overload links many times over.
    max_overload: f64 = 2.0,
    /// The weight of each new point in their running mean.
    mean_blend: f64 = 0.25,
    /// Without a design the multipliers may rise for ever, and scaling them up by this gets to a proof at once.
    ray_factor: f64 = 16.0,
    /// A link that holds more than this has no knapsack.
    max_whole_sizes: f64 = 30.0,
    /// Past this many nodes a knapsack falls back on the bound with one item split.
    max_knapsack_nodes: u64 = 2_000,
    /// Of a longer range of options only the extremes are listed, and the link has no knapsack.
    max_listed: usize = 2_000,
    /// The work of an evaluation, beside its searches.
    ticks_per_arc: u64 = 2,
    ticks_per_multiplier: u64 = 5,
    ticks_per_link: u64 = 14,
    /// Below this many arcs in all corridors, waking other threads costs more than it saves.
    parallel_arcs: usize = 4_000,
    /// An evaluation is cut into this many pieces for each thread, so that none idles for long.
    pieces_per_thread: usize = 4,

    /// A corridor is sized as if its routes had this many more hops, so that short ones have a choice too.
    spare_hops: usize = 4,
    /// The range of a corridor's width: its arcs for each linking multiplier above zero, and half those for each hop.
    least_width: f64 = 2.0,
    most_width: f64 = 8.0,
    /// Corridors widen if a pass takes back more than this part of what was gained within them, and narrow if not.
    widening_loss: f64 = 0.35,
    /// The factor by which they do so.
    widening: f64 = 1.25,
    /// A loss of this part of the bound counts as none.
    negligible_loss: f64 = 1e-5,
    /// Added to the arcs of one route of a pair, in their mean weight, to find arcs for the other.
    partner_weight: f64 = 2.0,
    /// The arcs for each hop in the corridors of guides and dives, which serve to find designs.
    search_arcs_per_hop: usize = 6,
    /// The part of its cost at which a guide weighs a link that the design opens.
    guide_built_share: f64 = 0.05,
    /// The same for any other link.
    guide_unbuilt_share: f64 = 0.5,
    /// The part of that which is taken off if the relaxation opens the link.
    guide_open_discount: f64 = 0.8,

    /// The iterations of a node's ascent between two looks at its progress. A dive makes so many on each side.
    node_window: u64 = 20,
    /// The ascent goes on while a window gains this part of what the bound still lacks of the cutoff.
    node_least_gain: f64 = 0.5,
    /// Its first step, for each root of the cost that it lacks.
    node_step_length: f64 = 0.07,
    /// The range of that step.
    least_node_step: f64 = 0.01,
    most_node_step: f64 = 0.08,
    /// The factor from each step to the next.
    node_step_decay: f64 = 0.967,
    /// The weight of the newest subgradient in the direction.
    node_blend: f64 = 0.07,
    /// After fixing, one transport may keep this many times its share of the arcs that a tree may have.
    max_corridor_share: usize = 8,
    /// The first guess at what branching on a transport's arcs adds to the bound, for each typical size.
    first_transport_rise: f64 = 0.03,
    /// An ascent stops at the cutoff, so a pruned node's rise is taken as this many times what it needed.
    pruned_rise: f64 = 4.0,

    /// A link that costs more than this is dear.
    dear_cost: f64 = 4.0,
    /// It is in doubt unless its openness is this near to 0 or 1.
    least_doubt: f64 = 0.1,
    /// The most sides of splits that are kept for later dives.
    max_sides: usize = 32,
}
