//! Searches by simulated annealing: over the routes, over the links' options, and for designs with restoration.
//!
//! All run the loop of `annealing`. The first two pay a `delay_penalty`, and the last two keep an `open_graph`.
//! `straightening` polishes the final design.

mod annealing;
mod delay_penalty;
mod exits;
mod open_graph;
mod options;
mod restoration;
mod routes;
mod settings;
mod straightening;

pub use options::OptionSearch;
pub use restoration::RestorationSearch;
pub use routes::RouteSearch;
