//! Costs, sizes and delays are in typical ones. A row's step is relative to that of the linking multipliers.

crate::settings::settings! { "packing";
    capacity_step: f64 = 0.2,
    /// The most overload that counts in a subgradient, in the link's room. Multipliers fall slowly, and the first routes
    /// of a large network overload links many times over.
    max_overload: f64 = 2.0,
    delay_step: f64 = 1.0,
    /// The delay's step counts on no more hops a route than this, times the root of the number of nodes.
    most_hops: f64 = 3.0,
    /// The weight of each new point in their running mean.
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
    pieces_per_thread: usize = 4,

    /// A corridor has its width times: an arc for each linking multiplier above zero, two for each hop, and some spare.
    spare_arcs: usize = 8,
    least_width: f64 = 2.0,
    most_width: f64 = 8.0,
    /// It widens if a pass takes back more than the first part of what was gained within corridors, and narrows below the second.
    widening_loss: f64 = 0.5,
    narrowing_loss: f64 = 0.2,
    widening: f64 = 1.3,
    narrowing: f64 = 0.85,
    /// A loss of this part of the bound counts as none.
    negligible_loss: f64 = 1e-5,
    /// Added to the arcs of one route of a pair, in their mean weight, to find arcs for the other.
    partner_weight: f64 = 2.0,

    /// Each of the two parts of a guide's corridor has this many arcs for each hop, and for a few hops more.
    guide_arcs_per_hop: usize = 6,
    guide_spare_hops: usize = 4,
    /// The part of its cost at which a link is weighed there, and the discount if the relaxation opens it.
    guide_built_share: f64 = 0.05,
    guide_unbuilt_share: f64 = 0.5,
    guide_open_discount: f64 = 0.8,

    /// A node's ascent goes on, a window of iterations at a time, while each closes this part of what it lacks.
    node_least_gain: f64 = 0.5,
    node_window: u64 = 20,
    /// Its first step where it lacks a cost of 1, and the power of what it lacks. Close to the cutoff, a long
    /// step would lose more of the parent's bound than there is to gain.
    node_step_length: f64 = 0.07,
    least_node_step: f64 = 0.01,
    most_node_step: f64 = 0.08,
    node_step_decay: f64 = 0.967,
    node_blend: f64 = 0.07,
    /// After fixing, one transport may keep this many times its share of the arcs that a tree may have.
    max_corridor_share: usize = 8,

    /// A link that costs this many typical ones is dear. It is in doubt unless its openness is this near to 0 or 1.
    dear_cost: f64 = 4.0,
    least_doubt: f64 = 0.1,
    /// The ascent on each side of a dive's split, as at a node.
    /// The arcs of a dive's corridor for each hop, and the most sides that are kept for later dives.
    dive_arcs_per_hop: usize = 8,
    max_sides: usize = 32,

    /// The first guess at what branching on a transport's arcs adds to the bound, for each typical size.
    first_transport_rise: f64 = 0.03,
    /// An ascent stops at the cutoff, so a pruned node's rise is taken as this many times what it needed.
    pruned_rise: f64 = 4.0,
}
