//! Moves for designs that survive failures by rerouting.
//!
//! To narrow one wide link, thousands of detours must move. So the search follows Benders decomposition. A
//! *master problem* chooses the options against a pool of rows that every design meets, such as "this cut holds its
//! traffic without its widest link", which takes microseconds. Only a move that meets them is routed, and a
//! routing that fails yields another row. A solution of the master problem that is not yet routed is a *sketch*.
//! The caller may also load a design of the doubled problem, which is routed in the same way.
//!
//! | file | job |
//! |---|---|
//! | `cut_pool` | the rows |
//! | `separation`, `path_rows` | the broken rows of a cut, and of a transport's delay limits |
//! | `growing`, `tree_cuts` | which cuts are worth that look |
//! | `master`, `master_moves` | the master problem, and its move |
//! | `mover`, `overloads`, `negotiation` | the paths of one transport, and rerouting until nothing is overloaded |
//! | `stages` | from a sketch to a design |
//! | `annealing`, `pacing` | the moves of a design, and which of them get the work |

mod annealing;
mod cut_pool;
mod growing;
mod master;
mod master_moves;
mod mover;
mod negotiation;
mod overloads;
mod pacing;
mod path_rows;
mod separation;
mod settings;
mod stages;
#[cfg(test)]
mod tests;
mod tree_cuts;

pub use stages::RestorationSearch;
