//! Moves over routes: they take some transports off their routes, and route them again at marginal cost. Each link
//! always has the option that its load needs.
//!
//! `construction` makes the first routing. `annealing` draws `moves`, judges them and adapts the `penalties`.
//! Moves and their `follow_ups` work through `mover`, which weighs arcs with a `bias`.

mod annealing;
mod bias;
mod construction;
mod follow_ups;
mod mover;
mod moves;
mod penalties;
mod settings;
#[cfg(test)]
mod tests;

pub use annealing::RouteSearch;
