//! Disjointness: what a route *claims*, which the other route of a protected transport may not claim too.

use crate::graph::Arc;
use crate::task::{Protection, Query};

/// Those that rule out the most come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Carrier(u32),
    Risk(u32),
    Node(u32),
    Link(u32),
}

/// For each link, the numbers of the things that it fails with, such as a duct, and of its carrier. The default has none.
#[derive(Debug, Default)]
pub struct Risks {
    by_link: Vec<Vec<u32>>,
    carriers: Vec<Option<u32>>,
}

impl Risks {
    pub fn new(by_link: Vec<Vec<u32>>, carriers: Vec<Option<u32>>) -> Self {
        Self { by_link: if by_link.iter().all(Vec::is_empty) { Vec::new() } else { by_link }, carriers }
    }

    #[inline]
    pub fn carrier(&self, link: u32) -> Option<u32> {
        self.carriers.get(link as usize).copied().flatten()
    }

    #[inline]
    pub fn of(&self, link: u32) -> &[u32] {
        self.by_link.get(link as usize).map_or(&[], Vec::as_slice)
    }

    /// Whether links and nodes are all that the query's routes can have in common.
    pub fn are_none_for(&self, query: &Query) -> bool {
        self.by_link.is_empty() && !query.diverse_carriers
    }

    /// What a route claims by taking `link` to `head`.
    #[inline(always)]
    pub fn claims(&self, query: Query, link: u32, head: u32) -> impl Iterator<Item = Claim> {
        let node =
            (query.protection == Protection::Node && head != query.target).then_some(Claim::Node(head));
        let carrier = query.diverse_carriers.then(|| self.carrier(link).map(Claim::Carrier)).flatten();
        let risks = self.of(link).iter().map(|&risk| Claim::Risk(risk));
        carrier.into_iter().chain(risks).chain(node).chain([Claim::Link(link)])
    }
}

/// A set of claims that is quick to ask and to refill.
#[derive(Default)]
pub struct Claims {
    held: Vec<usize>,
    is_held: Vec<bool>,
}

impl Claims {
    pub fn set(&mut self, claims: impl Iterator<Item = Claim>) {
        self.held.drain(..).for_each(|place| self.is_held[place] = false);
        claims.map(Self::place).for_each(|place| {
            self.is_held.resize(self.is_held.len().max(place + 1), false);
            self.is_held[place] = true;
            self.held.push(place);
        });
    }

    #[inline]
    pub fn holds(&self, claim: Claim) -> bool {
        self.is_held.get(Self::place(claim)) == Some(&true)
    }

    /// Whether a route would claim any of them by taking an arc.
    #[inline(always)]
    pub fn clash_with(&self, risks: &Risks, query: &Query, arc: &Arc) -> bool {
        risks.claims(*query, arc.link, arc.head).any(|claim| self.holds(claim))
    }

    #[inline]
    fn place(claim: Claim) -> usize {
        match claim {
            Claim::Carrier(carrier) => 4 * carrier as usize,
            Claim::Risk(risk) => 4 * risk as usize + 1,
            Claim::Node(node) => 4 * node as usize + 2,
            Claim::Link(link) => 4 * link as usize + 3,
        }
    }
}
