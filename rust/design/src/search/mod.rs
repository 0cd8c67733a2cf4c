//! Local search: ruin and recreate under simulated annealing.

mod annealer;
mod construction;
mod delay_charge;
mod draft;
mod follow_ups;
mod guide;
mod mix;
mod mover;
mod moves;
mod penalties;
mod tariff;

pub use annealer::Annealer;
pub use guide::Guide;
