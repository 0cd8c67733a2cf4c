//! Ruin and recreate: moves take some transports off their routes, and route them again at marginal cost.

mod annealer;
mod construction;
mod draft;
mod follow_ups;
mod mix;
mod mover;
mod moves;
mod penalties;
mod tariff;

pub use annealer::RouteSearch;
