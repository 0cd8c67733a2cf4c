//! Branch and bound on the Lagrangean relaxation, with reduced-cost fixing at every node.

mod branching;
mod fixing;
mod node;
mod prover;

pub use prover::Prover;
