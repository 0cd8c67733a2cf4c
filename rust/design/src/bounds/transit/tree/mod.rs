//! Branching on the transit relaxation.

mod best_first;
mod branching;
mod leaves;
mod node;
mod snapshot;

pub use best_first::TransitBound;
