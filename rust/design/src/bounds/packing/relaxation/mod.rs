//! The relaxation on some domains, laid out flat for fast evaluation.

mod averages;
mod evaluation;
mod layout;
mod reduced_costs;

pub(crate) use evaluation::{PathSubproblem, Relaxation};
