//! Two searches by simulated annealing: over the routes, and over the links' options.
//!
//! Both relax the total delay limit by `delay_penalty`. `straightening` polishes the final design.

mod delay_penalty;

mod options;
mod routes;
mod settings;
mod straightening;

pub use options::OptionSearch;
pub use routes::RouteSearch;
