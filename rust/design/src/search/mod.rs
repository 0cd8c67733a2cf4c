//! Two searches by simulated annealing: over the routes, and over the links' options.

mod delay_charge;
mod finder;
mod options;
mod routes;
mod straightening;

pub use options::OptionSearch;
pub use routes::RouteSearch;
