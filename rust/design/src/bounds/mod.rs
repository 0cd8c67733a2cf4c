//! Lower bounds on the cost of any design, with a folder for each.

pub(crate) mod connectivity;
pub(crate) mod cut_sets;
pub(crate) mod packing;
pub(crate) mod paper;
mod pseudo_costs;
mod settings;
pub(crate) mod transit;
