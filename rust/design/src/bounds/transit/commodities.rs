//! The flows that stand for the transports.
//!
//! A transport is one *commodity*, unless its carriers must be diverse. Where two carriers leave a protected transport
//! no choice, it is two: a route without the one, and a route without the other. Any other diverse transport has a
//! *shadow* for each carrier beside its own commodity, which is the route or detour that is left without that carrier.
//! Shadows are not all there at once, so they pay for no hops and take no room, but they need links that they fit.
//! Where restored diverse traffic prevails, it is the other way round: see `is_in_failure`.

use linkwright_paths::Protection;

use crate::model::partition::Partition;
use crate::model::rules::Rules;
use crate::{Problem, Transport};

/// What the commodities of a block have in common.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    /// The carrier that they do without.
    pub without: Option<u32>,
    pub is_shadow: bool,
    /// Unless it is none, the next block has their *twins*: the other routes, which are disjoint from these in this way.
    pub twins: Protection,
    /// The part of their sizes that takes room.
    pub weight: f64,
}

impl Default for Kind {
    fn default() -> Self {
        Self { without: None, is_shadow: false, twins: Protection::None, weight: 1.0 }
    }
}

impl Kind {
    pub fn shares_visits(&self) -> bool {
        self.twins == Protection::Node
    }

    pub fn route_count(&self, transport: &Transport) -> usize {
        if self.without.is_some() { 1 } else { transport.route_count() }
    }

    /// The rules that every path of such a commodity keeps, apart from avoiding its carrier.
    pub fn rules<'a>(&self, problem: &'a Problem, transport: usize) -> Rules<'a> {
        let usual = problem.route_rules(transport);
        if !self.is_shadow || problem.network.transports[transport].restoration == Protection::None {
            return usual;
        }
        let mut either = problem.detour_rules(transport, &[]);
        either.query.max_delay = either.query.max_delay.max(usual.query.max_delay);
        either.query.max_hops = either.query.max_hops.max(usual.query.max_hops);
        either
    }
}

/// Transports by rising size, each of which has a commodity of each kind.
pub(crate) struct Group {
    pub transports: Vec<usize>,
    pub kinds: Vec<Kind>,
}

/// The groups of the transports that travel.
pub(crate) fn group(problem: &Problem, carriers: &[u32]) -> Vec<Group> {
    let (transports, links) = (&problem.network.transports, &problem.network.links);
    let first_two = &carriers[..carriers.len().min(2)];
    let others =
        || links.iter().filter(|link| link.carrier.is_none_or(|carrier| !first_two.contains(&carrier)));
    let mut by_others = Partition::new(problem.network.node_count);
    others().for_each(|link| _ = by_others.join(link.source, link.target));
    let total = |counts: fn(&Transport) -> bool| {
        transports.iter().filter(|transport| counts(transport)).map(|transport| transport.size).sum::<f64>()
    };
    // With two carriers and no other links, a link may as well be loaded as in the failure of the other carrier.
    let is_in_failure = carriers.len() == 2
        && others().next().is_none()
        && total(|transport| transport.diverse_carriers && transport.restoration != Protection::None)
            > total(|transport| !transport.diverse_carriers);
    let [whole, split, shadow] =
        if is_in_failure { [0.0, problem.failure_share, problem.failure_share] } else { [1.0, 1.0, 0.0] };
    let own = Kind { weight: whole, ..Kind::default() };
    let shadow = |&carrier| Kind { without: Some(carrier), is_shadow: true, weight: shadow, ..own };
    let pair = |twins: Protection| {
        let route = |(&carrier, twins)| Kind { without: Some(carrier), twins, weight: split, ..own };
        first_two.iter().zip([twins, Protection::None]).map(route).collect()
    };
    let mut groups =
        [vec![own], carriers.iter().map(shadow).collect(), pair(Protection::Link), pair(Protection::Node)]
            .map(|kinds| Group { transports: Vec::new(), kinds });
    let mut order: Vec<usize> = (0..transports.len()).collect();
    order.sort_by_key(|&transport| problem.size(transport).to_bits());
    for index in order {
        let Transport { source, target, protection, diverse_carriers, .. } = transports[index];
        // If one route could do without both carriers, the other could use both.
        let splits = first_two.len() == 2 && by_others.find(source) != by_others.find(target);
        let places: &[usize] = match protection {
            _ if source == target => &[],
            _ if !diverse_carriers => &[0],
            Protection::Link if splits => &[2],
            Protection::Node if splits => &[3],
            _ => &[0, 1],
        };
        places.iter().for_each(|&place| groups[place].transports.push(index));
    }
    groups.into()
}
