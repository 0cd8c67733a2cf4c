//! The tuning of the path searches.

pub(crate) struct Settings {
    /// Up to this many labels an arc, labeling at once is faster than reducing the graph first.
    pub easy_labels_per_arc: usize,
    /// Beyond this many labels a node, another move of local search is worth more than a lazy search.
    pub lazy_labels_per_node: usize,
    pub labels_between_polls: u32,
    /// The most updates of the delay multiplier, and the most rounds of reductions, in one search.
    pub multiplier_updates: usize,
    pub reduction_rounds: usize,
    /// Sweeps give way to Dijkstra's algorithm after this many, which bounds their worst case.
    pub max_sweeps: usize,
    /// With more nodes than this for each arc wanted, a corridor is sought only near the cheapest path.
    pub nodes_per_near_arc: usize,
    /// The work for a node taken off the heap, where one arc of a sweep is one tick.
    pub heap_ticks: u64,
    /// The work for an arc: of a residual graph, and copied to a subgraph.
    pub residual_ticks: u64,
    pub subgraph_ticks: u64,
    /// The work for extending a label, beside its arcs, and the factor on all labeling within a `Pathfinder`.
    pub label_ticks: u64,
    pub labeling_factor: u64,
}

pub(crate) const SETTINGS: Settings = Settings {
    easy_labels_per_arc: 4,
    lazy_labels_per_node: 12,
    labels_between_polls: 4096,
    multiplier_updates: 12,
    reduction_rounds: 4,
    max_sweeps: 10,
    nodes_per_near_arc: 2,
    heap_ticks: 40,
    residual_ticks: 4,
    subgraph_ticks: 16,
    label_ticks: 5,
    labeling_factor: 4,
};

/// The limits that keep a search within bounded time and memory.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub labels: usize,
    /// How many clashes between the two routes of a pair may be branched on.
    pub clashes: usize,
}

impl Effort {
    /// For local search, where another move is worth more than a proof.
    pub const HASTY: Self = Self { labels: 5_000, clashes: 6 };
    /// For searches that are repeated in every iteration.
    pub const ROUTINE: Self = Self { labels: 100_000, clashes: 60 };
    /// At most about 100 MB of labels.
    pub const THOROUGH: Self = Self { labels: 2_000_000, clashes: 2_000 };
}
