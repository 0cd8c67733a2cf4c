//! A second Lagrangean bound, for networks where links are nearly all of the cost.
//!
//! The first one lets a site relay traffic over fractions of links that add up to one, which a real leaf cannot.
//! This one gives each site a *home* link. A transport that passes through the site *marks* one of its two hops
//! there, and only a link that is not the home can honour a mark. Rows on the links' options come on top:
//! rounded cut-sets, and a spanning forest for each level of capacity.
//!
//! It drops what keeps the first one exact: a delay limit only rules out links, and protection is only twice the traffic. In return it
//! works on sixteen transports at a time, on the whole graph, so that every iteration gives a valid bound.

mod branching;
mod climb;
mod cut_rows;
mod filling;
mod forests;
mod homes;
mod lanes;
mod leaves;
mod model;
mod node;
mod ordering;
mod packing;
mod rows;
mod seating;
mod seats;
mod snapshot;
mod sweeps;
mod tree;

pub use tree::TransitBound;
