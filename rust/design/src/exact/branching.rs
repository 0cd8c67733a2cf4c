//! How a node is split: by a link's options while the relaxation mixes them, then by a transport's arcs.

use linkwright_paths::{Protection, Routes};

use crate::bound::{Choice, OptionRange, Relaxation, Scope};
use crate::network::link_of;
use crate::{Problem, Shared};

/// What a child adds to its parent's scope.
pub(super) enum Restriction {
    None,
    Options { link: usize, range: OptionRange },
    Avoid { transport: usize, hops: Vec<u32> },
    Settle { transport: usize, routes: Routes },
}

impl Restriction {
    pub fn apply(&self, parent: &Scope) -> Scope {
        let mut scope = parent.clone();
        match self {
            Self::None => {}
            Self::Options { link, range } => {
                scope.options[*link] = *range;
                if range.highest == 0 {
                    scope.choices.iter_mut().for_each(|choice| avoid(choice, |hop| link_of(hop) == *link));
                }
            }
            Self::Avoid { transport, hops } => avoid(&mut scope.choices[*transport], |hop| hops.contains(&hop)),
            Self::Settle { transport, routes } => scope.choices[*transport] = Choice::Settled(Shared::new(routes.clone())),
        }
        scope
    }
}

/// A settled route needs nothing here: the relaxation refuses one that uses a closed link.
fn avoid(choice: &mut Choice, banned: impl Fn(u32) -> bool) {
    if let Choice::Open(corridor) = choice
        && corridor.arcs().iter().any(|arc| banned(arc.id))
    {
        *choice = Choice::within(corridor.retaining(|_, arc| !banned(arc.id)));
    }
}

/// What was branched on, which way, and how much of the averaged solution that cut off.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// A link, or the link count plus a transport.
    subject: usize,
    side: usize,
    cut: f64,
}

/// For each subject and side, the rise of the bound per unit cut off, averaged over past branchings.
#[derive(Clone)]
pub(super) struct History {
    /// (sum of rises, sum of cuts)
    sums: Vec<[(f64, f64); 2]>,
    /// The same for all links and for all transports, with cuts weighted by `weights`.
    overall: [[(f64, f64); 2]; 2],
    /// A guess at each subject's importance, for use until it has a history.
    weights: Vec<f64>,
    link_count: usize,
}

impl History {
    pub fn new(problem: &Problem) -> Self {
        let links = (0..problem.link_count()).map(|link| 0.01 + problem.options(link)[1].cost / problem.typical_cost);
        let transports = problem.network.transports.iter().map(|transport| 0.01 + transport.size / problem.typical_size);
        let weights: Vec<f64> = links.chain(transports).collect();
        let first_guess = |share: f64| [(share * problem.typical_cost, 1.0); 2];
        Self { sums: vec![Default::default(); weights.len()], overall: [first_guess(0.3), first_guess(0.03)], weights, link_count: problem.link_count() }
    }

    pub fn record(&mut self, probe: Probe, rise: f64) {
        let own = &mut self.sums[probe.subject][probe.side];
        let fade = knob!("fade", 0.95);
        *own = (fade * own.0 + rise, fade * own.1 + probe.cut);
        let overall = &mut self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        *overall = (overall.0 + rise, overall.1 + probe.cut * self.weights[probe.subject]);
    }

    fn expected_rise(&self, probe: Probe) -> f64 {
        const TRUST_IN_GUESS: f64 = 0.3;
        let overall = self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        let guess = self.weights[probe.subject] * overall.0 / overall.1;
        let own = self.sums[probe.subject][probe.side];
        probe.cut * (own.0 + TRUST_IN_GUESS * guess) / (own.1 + TRUST_IN_GUESS)
    }

    fn score(&self, subject: usize, cuts: [f64; 2]) -> f64 {
        (0..2).map(|side| self.expected_rise(Probe { subject, side, cut: cuts[side] })).product()
    }
}

pub(super) struct Split {
    pub score: f64,
    pub children: Vec<(Restriction, Option<Probe>)>,
}

/// The `count` best splits of `scope`, which is the relaxation's own after fixing. The children of each cover
/// the scope, and the likeliest comes last. There is none if no transport can be branched on.
pub(super) fn choose(relaxation: &Relaxation, scope: &Scope, history: &History, count: usize) -> Vec<Split> {
    let mut splits: Vec<Split> = Vec::new();
    let mut consider = |subject: usize, cuts: [f64; 2], restrictions: &dyn Fn() -> [Restriction; 2]| {
        let cuts = cuts.map(|cut| cut.max(1e-3));
        let score = history.score(subject, cuts) * if subject >= history.link_count { knob!("t_bias", 0.2) } else { 1.0 };
        let place = splits.partition_point(|split| split.score >= score);
        if place < count {
            let probe = |side: usize| Some(Probe { subject, side, cut: cuts[side] });
            let [first, second] = restrictions();
            let mut children = vec![(first, probe(0)), (second, probe(1))];
            if cuts[0] < cuts[1] {
                children.reverse();
            }
            splits.insert(place, Split { score, children });
            splits.truncate(count);
        }
    };
    for (link, &OptionRange { lowest, highest }) in scope.options.iter().enumerate() {
        let balance = |option: u32| (relaxation.share_above(link, option) - 0.5).abs();
        let Some(option) = (lowest..highest).min_by(|&one, &other| balance(one).total_cmp(&balance(other))) else { continue };
        let above = relaxation.share_above(link, option);
        let ranges = [OptionRange { lowest, highest: option }, OptionRange { lowest: option + 1, highest }];
        consider(link, [above, 1.0 - above], &|| ranges.map(|range| Restriction::Options { link, range }));
    }
    let mut exits = Vec::new();
    for lane in &relaxation.lanes {
        let (Choice::Open(corridor), transport) = (&scope.choices[lane.transport], lane.transport) else { continue };
        let task = corridor.task();
        if task.query.protection != Protection::None {
            continue;
        }
        // A simple route leaves a node at most once: by the favourite arc, or not by it.
        let flowing: Vec<(u32, f64)> =
            lane.corridor.arcs().iter().enumerate().map(|(index, arc)| (arc.id, relaxation.flow(lane, index))).filter(|entry| entry.1 > 0.01).collect();
        let flow = |hop: u32| flowing.iter().find(|entry| entry.0 == hop).map_or(0.0, |entry| entry.1);
        let mut node = task.query.source;
        for _ in 0..task.graph.node_count() {
            exits.clear();
            exits.extend(corridor.arcs()[task.graph.leaving(node)].iter().map(|arc| (flow(arc.id), arc.id, arc.head)));
            exits.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
            let Some((favourite, others)) = exits.split_first() else { break };
            if !others.is_empty() {
                let cuts = [favourite.0, others.iter().map(|exit| exit.0).sum()];
                let avoid = |exits: &[(f64, u32, u32)]| Restriction::Avoid { transport, hops: exits.iter().map(|exit| exit.1).collect() };
                consider(history.link_count + transport, cuts, &|| [avoid(&[*favourite]), avoid(others)]);
            }
            node = favourite.2;
        }
    }
    if splits.is_empty() {
        splits.extend(split_pair(relaxation, scope));
    }
    splits
}

/// A protected transport either keeps its current pair or avoids one of its hops. A pair that holds all of
/// them and more is no better in any respect.
fn split_pair(relaxation: &Relaxation, scope: &Scope) -> Option<Split> {
    let doubt = |lane: &&crate::bound::Lane| lane.routes.arcs.iter().map(|&arc| 1.0 - relaxation.flow(lane, arc as usize)).fold(0.0, f64::max);
    let open = relaxation.lanes.iter().filter(|lane| lane.valid && matches!(scope.choices[lane.transport], Choice::Open(_)));
    let lane = open.max_by(|one, other| doubt(one).total_cmp(&doubt(other)))?;
    let (transport, mut routes) = (lane.transport, lane.routes.clone());
    routes.rename(lane.corridor.task().graph);
    let Choice::Open(corridor) = &scope.choices[transport] else { return None };
    if !routes.arcs.iter().all(|&hop| corridor.arcs().iter().any(|arc| arc.id == hop)) {
        // Fixing has removed part of the pair, so the narrower scope needs a look of its own.
        return Some(Split { score: 0.0, children: vec![(Restriction::None, None)] });
    }
    let mut children: Vec<_> = routes.arcs.iter().map(|&hop| (Restriction::Avoid { transport, hops: vec![hop] }, None)).collect();
    children.push((Restriction::Settle { transport, routes }, None));
    Some(Split { score: 0.0, children })
}
