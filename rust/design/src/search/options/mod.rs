//! Simulated annealing over the links' options, for networks where links are nearly all of the cost.
//!
//! Dropping a wide link moves hundreds of routes and makes several other links grow. So a move here decides
//! on capacity first, pushes traffic off whatever is overloaded, and only then is judged.
//!
//! `annealing` draws and judges the `moves`. These reroute demands through `mover` and buy a `detour`, all on
//! one `state`, which keeps each `channel` and the open graph up to date and can roll back. They open only
//! links of the `link_core`.

mod annealing;
mod channel;
mod detour;
mod link_core;
mod mover;
mod moves;
mod settings;
mod state;
#[cfg(test)]
mod tests;

pub use annealing::OptionSearch;
