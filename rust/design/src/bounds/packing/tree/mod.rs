//! Branch and bound on the Lagrangean relaxation, with reduced-cost fixing at every node.

mod branch_and_bound;
mod branching;
mod dive;
mod fixing;
mod node;
mod restriction;

pub use branch_and_bound::BranchAndBound;
pub use dive::Dives;
