//! The one state of a design that all searches change: paths, options, loads and costs, with an undo journal.
//!
//! `design` holds it and answers questions, `marginal_cost` says what more load would cost, and `changes`
//! makes and undoes changes. The other files are its parts.

mod changes;
mod channel;
mod delay_penalty;
mod design;
mod failure_loads;
mod marginal_cost;
mod open_graph;
mod paths;
mod ports;
#[cfg(test)]
mod tests;
mod users;

pub(super) use channel::{Channel, Penalty};
pub(super) use design::{Change, Policy, State, Touched};
pub(super) use failure_loads::Scenario;
pub(super) use paths::{Detour, Paths};
pub(super) use users::RouteId;
