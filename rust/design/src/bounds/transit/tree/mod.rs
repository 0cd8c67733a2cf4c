//! Branching on the transit relaxation. To tell them from the tree's, the network's nodes are *sites* here.

mod best_first;
mod branching;
mod leaves;
mod node;
mod snapshot;

pub use best_first::TransitBound;
