//! The Lagrangean bound of `auto`: the paper's relaxation, with a knapsack on each link.

mod ascent;
mod climber;
mod corridors;
mod guidance;
mod knapsack;
mod link_choice;
mod multipliers;
mod relaxation;
mod rounding;
mod scope;
mod tree;

pub use ascent::Ascent;
pub(crate) use climber::Climber;
pub(crate) use multipliers::Multipliers;
pub(crate) use relaxation::{Lane, Relaxation};
pub(crate) use scope::{Choice, OptionRange, Scope};
pub use tree::BranchAndBound;
