//! The transit relaxation, for networks where links are nearly all of the cost.
//!
//! The packing relaxation lets a node relay traffic over fractions of links that add up to one, which a real leaf
//! cannot. Here each node has a *home*, one of its widest links. A route that passes through uses two links there,
//! so one of them is not the home. A *level* is a range of capacities.
//!
//! Each transport is one or more of the `commodities`. Where carriers must be diverse, the links of the first carrier
//! and those of the others are two *layers*. A node has a home in each too, for the commodities that keep to it there.
//!
//! For commodity k, node v and level l, these rows are relaxed:
//!
//! | row | | multipliers in |
//! |---|---|---|
//! | conservation | k's routes leave v as often as they enter it, its ends aside. The multiplier is a *potential* | `node_rows` |
//! | relay | k's hops at v on the home <= those on other links, unless its only route ends at v | `node_rows` |
//! | home | a node with traffic has a home | `node_rows` |
//! | level | k's hops at v on links of level l or above <= (1 or 2 for each route) * (the home of v is of such a level) | `node_rows` |
//! | port | the open links at v that take ports <= the ports of its router | `site_rows` |
//! | visit | k's hops at an inner v, with those of a route that must avoid it <= 2 * (the router has ports for them) | `site_rows` |
//! | forest | the links of each level and above hold a spanning forest, and narrower ones join its trees | `forest_rows` |
//! | cut-set | the rounded capacities across a cut hold its traffic | `cut_rows` |
//! | total delay | the delays of all routes <= the limit | `relaxation` |
//!
//! What is left falls apart:
//!
//! | subproblem | solved in |
//! |---|---|
//! | for each link, an option and the ends that it is home to | `link_choice` |
//! | for each such choice, a knapsack of commodities | `fractional_knapsack`, and `whole_knapsack` where few fit |
//! | for each node, a router | `site_rows` |
//! | for each level, a minimum spanning forest, and one without each carrier | `forest_rows` |
//!
//! `relaxation` adds them up, `step` moves the multipliers, and `tree` branches. Limits on delay and hops only rule
//! out links, and risks and availability count for nothing. In return, sixteen commodities share each operation
//! (`lanes`, `blocks`, `layout`), and most iterations look only at the `link_core`.

mod blocks;
mod commodities;
mod cut_rows;
mod domain;
mod forest_rows;
mod fractional_knapsack;
mod lanes;
mod layout;
mod link_choice;
mod link_core;
mod node_rows;
mod ranks;
mod relaxation;
mod settings;
mod site_rows;
mod step;
#[cfg(test)]
mod tests;
mod tree;
mod whole_knapsack;

pub use tree::TransitBound;
