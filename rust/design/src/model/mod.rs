//! The problem with each of its rules: what a hop costs and takes, what a link can buy, what a design is.

mod availability;
mod charges;
pub(crate) mod cut;
mod delay_cache;
mod doubling;
mod failures;
pub(crate) mod figures;
pub(crate) mod index_set;
mod least_delays;
mod listing;
mod modules;
mod nearness;
pub(crate) mod network;
mod options;
pub(crate) mod partition;
mod ports;
pub(crate) mod problem;
mod reach;
pub(crate) mod routing;
pub(crate) mod rules;
mod settings;
pub(crate) mod traffic;
pub(crate) mod workspace;

pub use charges::{Charge, WorstLoad};
pub use network::{Link, LinkOption, Network, Site, Transport};
pub use problem::Problem;
pub use routing::Routing;
