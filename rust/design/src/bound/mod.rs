//! The Lagrangean bound of `auto`: the paper's relaxation, with a knapsack on each link.

mod ascent;
mod climber;
mod knapsack;
mod link_choice;
mod multipliers;
mod relaxation;
mod scope;


pub use ascent::Ascent;
pub(crate) use multipliers::Multipliers;
pub(crate) use relaxation::{Lane, Relaxation};
pub(crate) use scope::{Choice, OptionRange, Scope};
pub(crate) use climber::Climber;
