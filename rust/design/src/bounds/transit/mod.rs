//! The transit relaxation, for networks where links are nearly all of the cost.
//!
//! The packing relaxation lets a node relay traffic over fractions of links that add up to one, which a real leaf
//! cannot. Here each node has a *home*, one of its widest links. A route that passes through uses two links there,
//! so it can *mark* a hop that is not on the home. A *level* is a range of capacities.
//!
//! For transport k, link e, node v and level l, with f for a route's use of a link, m for its mark, and p for
//! "k is in the knapsack of e", these rows are relaxed:
//!
//! | row | | multipliers in |
//! |---|---|---|
//! | linking | f(k,e) <= p(k,e) | `channel_rows` |
//! | mark | m(k,e,v) <= p(k,e), and 0 if e is the home of v | `channel_rows` |
//! | capacity | the sizes routed over e <= the capacity of its option | `channel_rows` |
//! | home | a node with traffic has a home | `home_rows` |
//! | level | k's hops at v on links of level l or above <= (1 or 2) * (the home of v is of such a level) | `home_rows` |
//! | forest | the links of each level and above hold a spanning forest, and narrower ones join its trees | `forest_rows` |
//! | cut-set | the rounded capacities across a cut hold its traffic | `cut_rows` |
//! | total delay | the delays of all routes <= the limit | `relaxation` |
//!
//! What is left falls apart:
//!
//! | subproblem | solved in |
//! |---|---|
//! | for each transport, a shortest path with its marks | `shortest_paths` |
//! | for each link, an option and the ends that it is home to | `link_choice` |
//! | for each such choice, a knapsack of transports | `fractional_knapsack`, and `whole_knapsack` where few fit |
//! | for each level, a minimum spanning forest | `forest_rows` |
//!
//! `relaxation` adds them up, `step` moves the multipliers, and `tree` branches. A delay limit only rules out
//! links, and protection is only twice the traffic. In return, sixteen transports share each operation (`lanes`,
//! `layout`) on the whole graph, so that every iteration gives a valid bound.

mod channel_rows;
mod cut_rows;
mod domain;
mod forest_rows;
mod fractional_knapsack;
mod home_rows;
mod lanes;
mod layout;
mod link_choice;
mod ordering;
mod relaxation;
mod settings;
mod shortest_paths;
mod step;
#[cfg(test)]
mod tests;
mod tree;
mod whole_knapsack;

pub use tree::TransitBound;
