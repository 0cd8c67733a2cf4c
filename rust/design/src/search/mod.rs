//! Two searches by simulated annealing: over the routes, and over the links' options.
//!
//! Both run the loop of `annealing` and pay a `delay_penalty`. `straightening` polishes the final design.

mod annealing;
mod delay_penalty;
mod link_set;
mod options;
mod routes;
mod settings;
mod straightening;

pub use options::OptionSearch;
pub use routes::RouteSearch;
