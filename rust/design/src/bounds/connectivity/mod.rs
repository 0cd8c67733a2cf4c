//! A bound and a design from connectivity, for undirected networks whose cost is mostly that of their links.

mod arborescence;
mod spanning;

pub(crate) use spanning::Partition;
