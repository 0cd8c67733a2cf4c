//! Ruin and recreate: moves take some transports off their routes, and route them again at marginal cost.
//!
//! `construction` makes the first routing. `annealing` draws `moves`, judges them and adapts the
//! `penalties`. Moves and their `follow_ups` work through `mover` on one `state`, which keeps each link's
//! `marginal_cost` up to date and can roll back.

mod annealing;
mod construction;
mod follow_ups;
mod marginal_cost;
mod mover;
mod moves;
mod penalties;
mod settings;
mod state;

pub use annealing::RouteSearch;
