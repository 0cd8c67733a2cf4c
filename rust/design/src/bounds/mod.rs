//! Lower bounds on the cost of any design, with a folder for each.

mod carriers;
pub(crate) mod connectivity;
pub(crate) mod cut_sets;
pub(crate) mod packing;
pub(crate) mod paper;
mod pseudo_costs;
mod routers;
mod settings;
#[cfg(test)]
mod tests;
pub(crate) mod transit;
