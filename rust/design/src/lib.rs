//! All transports at once: the model, the bounds on it, and the searches for designs.
//!
//! Bounds and searches both read the model, and meet only in the [`Guide`].

mod bounds;
mod guide;
mod model;
mod search;
mod settings;
#[cfg(test)]
mod test_networks;

pub use bounds::cut_sets::{CutSet, Supply};
pub use bounds::packing::{Ascent, BranchAndBound, Dives};
pub use bounds::paper::{Priced, Pricer};
pub use bounds::transit::TransitBound;
pub use guide::Guide;
pub use linkwright_paths::Protection;
pub use model::{Charge, Link, LinkOption, Network, Problem, Routing, Site, Transport, WorstLoad};
pub use search::{OptionSearch, RestorationSearch, RouteSearch, Search};

/// `Arc` is taken by the graph.
pub type Shared<T> = std::sync::Arc<T>;
