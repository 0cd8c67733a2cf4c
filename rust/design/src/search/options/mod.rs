//! Moves over the links' options, for networks where links are nearly all of the cost.
//!
//! Dropping a wide link moves hundreds of routes and makes several other links grow. So a move here decides
//! on capacity first, pushes traffic off whatever is overloaded, and only then is judged.
//!
//! `annealing` draws and judges the `moves`, and adapts the `penalties`. Moves change routes through `mover`,
//! buy a `bypass`, and open only links of the link core.

mod annealing;
mod bypass;
mod mover;
mod moves;
mod penalties;
mod settings;
#[cfg(test)]
mod tests;

pub use annealing::OptionSearch;
