//! Local search: ruin and recreate under simulated annealing.

mod annealer;
mod delay_charge;
mod draft;
mod guide;
mod mix;
mod moves;
mod tariff;

pub use annealer::Annealer;
pub use guide::Guide;
