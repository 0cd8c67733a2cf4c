//! All transports at once: parallel pricing, the Lagrangean bounds, cut-sets, local search and branching.

mod bound;
mod connectivity;
mod cut_sets;
mod delay_cache;
mod exact;
mod fastest;
mod ladder;
mod limit_prices;
mod modules;
mod network;
mod pricer;
mod problem;
mod routing;
mod search;
mod traffic;
mod transit;
mod workspace;

pub use bound::Ascent;
pub use cut_sets::{CutSet, Supply};
pub use exact::Prover;
pub use linkwright_paths::Protection;
pub use network::{Link, Network, Step, Transport};
pub use pricer::{Priced, Pricer};
pub use problem::Problem;
pub use routing::Charge;
pub use routing::Routing;
pub use search::{Annealer, Guide, Sizer};
pub use transit::TransitBound;

/// `Arc` is taken by the graph.
pub type Shared<T> = std::sync::Arc<T>;
