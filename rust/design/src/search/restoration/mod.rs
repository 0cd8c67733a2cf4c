//! The search for designs that survive failures by rerouting.
//!
//! To narrow one wide link, thousands of detours must move. So options are searched first against a `pool` of rows
//! that every design meets, such as "this cut holds its traffic without its widest link". That takes microseconds.
//! Only a move that passes them is routed, and a routing that fails yields another row.
//!
//! | file | job |
//! |---|---|
//! | `pool` | the rows |
//! | `learning`, `growing`, `guessing` | how they are found: in trees and limits, by growing a set, and from stalls |
//! | `sizing`, `moves` | an option for each link, and the moves over options |
//! | `loads`, `state` | the load of each channel in each failure; the routes and detours that cause them |
//! | `router`, `negotiation` | the routes of one transport; rerouting until nothing is overloaded |
//! | `stages` | a *sketch* anneals on the rows alone, and is then routed |
//! | `annealing` | the moves of the design that this gives |
//! | `ledger` | which moves get the work, and the margin that the rows leave |
//! | `tidying` | few and short detours for the final design |

mod annealing;
mod growing;
mod guessing;
mod learning;
mod ledger;
mod loads;
mod moves;
mod negotiation;
mod pool;
mod router;
mod settings;
mod sizing;
mod stages;
mod state;
#[cfg(test)]
mod tests;
mod tidying;

pub use stages::RestorationSearch;
