//! A bound and a design from connectivity, for undirected networks whose cost is mostly that of their links.
//!
//! The rows: a link leads into each set of nodes that holds a terminal but not the root. `arborescence` raises
//! their multipliers, and `spanning` improves the tree that they suggest.

mod arborescence;
mod settings;
mod spanning;
