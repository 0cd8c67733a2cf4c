//! How a node is split: by a link's options, or by a transport's arcs.

use linkwright_paths::Protection;

use super::restriction::Restriction;
use crate::Problem;
use crate::bounds::packing::settings::SETTINGS;
use crate::bounds::packing::{Domains, OptionRange, PathSubproblem, Relaxation, RouteDomain};
use crate::bounds::pseudo_costs::{Probe, PseudoCosts};
use crate::bounds::settings::SETTINGS as SHARED;

/// Together they cover the domains, and the likeliest comes last.
pub(super) type Children = Vec<(Restriction, Option<Probe>)>;

/// The subjects are the links, then the transports.
pub(super) fn first_pseudo_costs(problem: &Problem) -> PseudoCosts {
    let guesses =
        [SHARED.first_link_rise, SETTINGS.first_transport_rise].map(|rise| rise * problem.typical_cost);
    PseudoCosts::new(problem.link_count() + problem.transport_count(), &guesses)
}

/// The best split of `domains`, which is the relaxation's own after fixing. There is none if nothing is left to
/// branch on but protected transports whose search was cut short.
pub(super) fn choose(
    problem: &Problem,
    relaxation: &Relaxation,
    domains: &Domains,
    pseudo_costs: &PseudoCosts,
) -> Option<Children> {
    let mut best: Option<(f64, Children)> = None;
    let mut consider = |subject: usize, cuts: [f64; 2], restrictions: &dyn Fn() -> [Restriction; 2]| {
        let (kind, stake) = match subject.checked_sub(problem.link_count()) {
            None => (0, problem.opening_cost(subject) / problem.typical_cost),
            Some(transport) => (1, problem.size(transport) / problem.typical_size),
        };
        let probes = Probe::both_sides(subject, kind, stake, cuts);
        let score = pseudo_costs.score(probes);
        if best.as_ref().is_none_or(|best| score > best.0) {
            let [first, second] = restrictions();
            let mut children = vec![(first, Some(probes[0])), (second, Some(probes[1]))];
            if cuts[0] < cuts[1] {
                children.reverse();
            }
            best = Some((score, children));
        }
    };
    for (link, &OptionRange { lowest, highest }) in domains.options.iter().enumerate() {
        if lowest == highest {
            continue;
        }
        let (option, above) = relaxation.most_doubtful(link, OptionRange { lowest, highest });
        let ranges = [OptionRange { lowest, highest: option }, OptionRange { lowest: option + 1, highest }];
        consider(link, [above, 1.0 - above], &|| ranges.map(|range| Restriction::Options { link, range }));
    }
    let mut exits = Vec::new();
    for path in &relaxation.paths {
        let (RouteDomain::Open(corridor), transport) = (&domains.routes[path.transport], path.transport)
        else {
            continue;
        };
        let task = corridor.task();
        if task.query.protection != Protection::None {
            continue;
        }
        // A simple route leaves a node at most once: by the favourite arc, or not by it.
        let arcs = path.corridor.arcs().iter().enumerate();
        let flows = arcs.map(|(index, arc)| (arc.id, relaxation.flow(path, index)));
        let flowing: Vec<(u32, f64)> = flows.filter(|entry| entry.1 > SHARED.negligible_share).collect();
        let flow = |hop: u32| flowing.iter().find(|entry| entry.0 == hop).map_or(0.0, |entry| entry.1);
        let mut node = task.query.source;
        for _ in 0..task.graph.node_count() {
            exits.clear();
            exits.extend(
                corridor.arcs()[task.graph.leaving(node)].iter().map(|arc| (flow(arc.id), arc.id, arc.head)),
            );
            exits.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
            let Some((favourite, others)) = exits.split_first() else { break };
            if !others.is_empty() {
                let cuts = [favourite.0, others.iter().map(|exit| exit.0).sum()];
                let avoid = |exits: &[(f64, u32, u32)]| Restriction::Avoid {
                    transport,
                    hops: exits.iter().map(|exit| exit.1).collect(),
                };
                consider(problem.link_count() + transport, cuts, &|| [avoid(&[*favourite]), avoid(others)]);
            }
            node = favourite.2;
        }
    }
    best.map(|(_, children)| children).or_else(|| split_pair(relaxation, domains))
}

/// A protected transport either keeps its current pair or avoids one of its hops. A pair that holds all of
/// them and more is no better in any respect.
fn split_pair(relaxation: &Relaxation, domains: &Domains) -> Option<Children> {
    let doubt = |path: &&PathSubproblem| {
        path.routes.arcs.iter().map(|&arc| 1.0 - relaxation.flow(path, arc as usize)).fold(0.0, f64::max)
    };
    let valid = relaxation.paths.iter().filter(|path| path.valid);
    let open = valid.filter(|path| matches!(domains.routes[path.transport], RouteDomain::Open(_)));
    let path = open.max_by(|one, other| doubt(one).total_cmp(&doubt(other)))?;
    let (transport, mut routes) = (path.transport, path.routes.clone());
    routes.rename(path.corridor.task().graph);
    let RouteDomain::Open(corridor) = &domains.routes[transport] else { return None };
    if !routes.arcs.iter().all(|&hop| corridor.arcs().iter().any(|arc| arc.id == hop)) {
        // Fixing has removed part of the pair, so the narrower domains need a look of their own.
        return Some(vec![(Restriction::None, None)]);
    }
    let mut children: Vec<_> =
        routes.arcs.iter().map(|&hop| (Restriction::Avoid { transport, hops: vec![hop] }, None)).collect();
    children.push((Restriction::Settle { transport, routes }, None));
    Some(children)
}
