//! Simulated annealing over the links' options, for networks where links are nearly all of the cost.
//!
//! Dropping a wide link moves hundreds of routes and makes several other links grow. So a move here decides
//! on capacity first, pushes traffic off whatever is overloaded, and only then is judged.

mod channel;
mod moves;
mod open_graph;
mod plan;
mod purchase;
mod rerouting;
mod sizer;

pub use sizer::OptionSearch;
