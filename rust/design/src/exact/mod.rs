//! Branch and bound on the Lagrangean relaxation, with reduced-cost fixing at every node.

mod branching;
mod fixing;
mod history;
mod node;
mod prover;
mod restriction;

pub use prover::Prover;
