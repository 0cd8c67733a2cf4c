//! The cheapest route, or disjoint pair of routes, of one transport under limits on delay, hops and downtime.
//!
//! `pathfinder` is the entry. `single` finds one route with `tree`, `labeling`, its `fronts` and `reduce`; `pair` finds two with
//! `flow_pair` and `single`, apart in their `claims`. `corridor` cuts out the subgraphs that most searches run on.
//!
//! Weights are passed beside the graph, one for each arc. They are never negative or NaN, and an
//! infinite weight removes its arc.
//!
//! ```
//! use linkwright_paths::{Arc, Effort, Graph, Query, Pathfinder, Task};
//!
//! let arc = |tail, head, link, delay| Arc { tail, head, link, id: link, delay };
//! let graph = Graph::new(3, vec![arc(0, 1, 0, 4.0), arc(0, 2, 1, 5.0), arc(1, 2, 2, 4.0)]);
//! let query = Query { max_delay: 6.0, ..Query::between(0, 2) };
//! let task = Task { graph: &graph, query, delay_to_target: &[0.0; 3] };
//! let mut pathfinder = Pathfinder::default();
//! // The way round by node 1 is cheaper, but too slow.
//! assert_eq!(pathfinder.route(task, &[1.0, 9.0, 1.0], Effort::THOROUGH).cost, 9.0);
//! assert_eq!(pathfinder.routes.arcs, [1]);
//! ```

mod claims;
mod corridor;
mod downtime;
mod flow_pair;
mod fronts;
mod graph;
mod heap;
mod labeling;
mod pair;
mod reduce;

mod pathfinder;
mod settings;
mod single;
mod stop;
mod task;
mod tree;

pub use claims::{Claim, Claims, Risks};
pub use corridor::{Carver, Corridor};
pub use downtime::{Downtimes, downtime_at, share_down};
pub use graph::{Arc, Direction, Graph, NONE};
pub use heap::Heap;
pub use labeling::Labeling;
pub use reduce::Reducer;

pub use pathfinder::Pathfinder;
pub use settings::Effort;
pub use stop::Stop;
pub use task::{Found, Protection, Query, Routes, Task};
pub use tree::Tree;
