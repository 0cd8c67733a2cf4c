//! The packing relaxation: the paper's (4), with a knapsack on each link. It knows no restoration or routers.
//!
//! For transport k and channel e, with f for a route's use of it and p for "k is in the knapsack of e", these rows
//! are relaxed. Their multipliers are in `multipliers`.
//!
//! | row | |
//! |---|---|
//! | linking (4d) | f(k,e) <= p(k,e) |
//! | capacity (4b) | the sizes routed over e <= the capacity of its link's option |
//! | total delay (4c) | the delays of all routes <= the limit |
//!
//! | subproblem | solved in |
//! |---|---|
//! | for each transport, the cheapest valid routes in its corridor (7) | `linkwright_paths` |
//! | for each link, an option (8) | `link_choice` |
//! | for each option and channel, a knapsack of transports | `knapsack` |
//!
//! `relaxation` adds them up within a `domain`, `subgradient` moves the multipliers, `ascent` renews the
//! `corridors` and the bound, and `tree` branches. `rounding`, `guidance` and the tree's dives serve the search over routes.

mod ascent;
mod corridors;
mod domain;
mod guidance;
mod knapsack;
mod link_choice;
mod multipliers;
mod relaxation;
mod rounding;
mod settings;
mod subgradient;
mod tree;

pub use ascent::Ascent;
pub(crate) use domain::{Domains, OptionRange, RouteDomain};
pub(crate) use multipliers::Multipliers;
pub(crate) use relaxation::{PathSubproblem, Relaxation};
pub(crate) use subgradient::SubgradientMethod;
pub use tree::{BranchAndBound, Dives};
