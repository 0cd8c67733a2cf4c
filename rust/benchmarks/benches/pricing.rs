//! Labeling beside plain Dijkstra, and pricing on one and two threads, on an invented network of 500 nodes.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use linkwright_design::{Link, LinkOption, Network, Pricer, Problem, Shared, Site, Transport};
use linkwright_paths::{Arc, Direction, Effort, Graph, Pathfinder, Query, Task, Tree};

const SIDE: u32 = 25;
const NODES: u32 = 500;
const TRANSPORTS: usize = 200;
/// A delay limit is this many times the fastest route's delay, so that most cheapest routes are too slow.
const SLACK: f64 = 1.15;

/// A grid with diagonals, which has about three links a node.
fn links(rng: &mut Rng) -> Vec<Link> {
    let ends = (0..NODES).flat_map(|node| [1, SIDE, SIDE + 1].map(|offset| (node, node + offset)));
    let mut link = |(source, target)| {
        let options = vec![LinkOption { capacity: 100.0, cost: 100.0 }];
        Link {
            source,
            target,
            delay: 2.0 + 36.0 * rng.f64(),
            unit_cost: 10.0 * rng.f64(),
            protocols: [true; 2],
            options,
            ..Link::default()
        }
    };
    ends.filter(|&(_, target)| target < NODES).map(&mut link).collect()
}

fn graph_of(links: &[Link]) -> Graph {
    let both_ways = |(link, index): (&Link, u32)| {
        [(link.source, link.target), (link.target, link.source)].map(|(tail, head)| Arc {
            tail,
            head,
            link: index,
            id: index,
            delay: link.delay,
        })
    };
    Graph::new(NODES as usize, links.iter().zip(0..).flat_map(both_ways).collect())
}

/// Random queries, each with its delays to the target.
fn queries(graph: &Graph, rng: &mut Rng) -> Vec<(Query, Vec<f32>)> {
    let delays: Vec<f64> = graph.arcs().iter().map(|arc| arc.delay).collect();
    let mut tree = Tree::default();
    let mut query = || {
        let (source, target) = (rng.u32(..NODES), rng.u32(..NODES));
        tree.grow(graph, &delays, target, Direction::To);
        let max_delay = SLACK * tree.distance[source as usize];
        (Query { max_delay, ..Query::between(source, target) }, tree.compact_distances())
    };
    (0..TRANSPORTS).map(|_| query()).collect()
}

fn one_path(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    let links = links(&mut rng);
    let graph = graph_of(&links);
    let weights: Vec<f64> =
        graph.arcs().iter().map(|arc| 80.0 + 10.0 * links[arc.link as usize].unit_cost).collect();
    let queries = queries(&graph, &mut rng);
    let (mut tree, mut pathfinder, mut turns) =
        (Tree::default(), Pathfinder::default(), queries.iter().cycle());
    criterion.bench_function("one path/dijkstra", |bencher| {
        bencher.iter(|| {
            turns.next().map(|(query, _)| tree.connect(&graph, &weights, query.source, query.target))
        });
    });
    criterion.bench_function("one path/labeling", |bencher| {
        bencher.iter(|| {
            let task = turns.next().map(|(query, delay_to_target)| Task {
                graph: &graph,
                query: *query,
                delay_to_target,
            });
            task.map(|task| pathfinder.route(task, &weights, Effort::THOROUGH))
        });
    });
}

fn pricing(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    let links = links(&mut rng);
    let transport = |(index, (query, _)): (usize, &(Query, Vec<f32>))| {
        let max_delay = if index % 2 == 0 { query.max_delay } else { f64::INFINITY };
        Transport {
            secure: index % 3 == 0,
            max_delay,
            ..Transport::between(query.source, query.target, 10.0)
        }
    };
    let network = Network {
        node_count: NODES as usize,
        sites: vec![Site::default(); NODES as usize],
        directed: false,
        max_total_delay: f64::INFINITY,
        max_utilisation: 1.0,
        max_failure_utilisation: 1.0,
        protocol_cost: [80.0, 120.0],
        protocol_delay: [0.0; 2],
        transports: queries(&graph_of(&links), &mut rng).iter().enumerate().map(transport).collect(),
        links,
    };
    let capacity_prices: Vec<f64> = network.links.iter().map(|_| rng.f64()).collect();
    for threads in [1, 2] {
        let mut pricer = Pricer::new(Shared::new(
            Problem::new(network.clone(), threads, f64::INFINITY, || false).unwrap(),
        ));
        criterion.bench_function(&format!("pricing/{threads} threads"), |bencher| {
            bencher.iter(|| black_box(pricer.price(&capacity_prices, 0.1, &[])));
        });
    }
}

criterion_group!(benches, one_path, pricing);
criterion_main!(benches);
