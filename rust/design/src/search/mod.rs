//! Simulated annealing on one `state` of a design, by three families of moves: over `routes`, over the links'
//! `options`, and for designs with `restoration`. `polish` finishes the best design.

mod annealing;
mod draws;
mod exits;
mod link_core;
mod options;
mod polish;
mod restoration;
mod routes;
mod settings;
mod state;
#[cfg(test)]
mod tests;

pub use annealing::Search;
pub use options::OptionSearch;
pub use restoration::RestorationSearch;
pub use routes::RouteSearch;
