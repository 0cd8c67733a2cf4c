//! Disjointness: what a route *claims*, which the other route of a protected transport may not claim too.

use crate::task::{Protection, Query};

/// Those that rule out the most come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Risk(u32),
    Node(u32),
    Link(u32),
}

/// For each link, the numbers of the things that it fails with, such as a duct. The default has none.
#[derive(Debug, Default)]
pub struct Risks(Vec<Vec<u32>>);

impl Risks {
    pub fn new(by_link: Vec<Vec<u32>>) -> Self {
        Self(if by_link.iter().all(Vec::is_empty) { Vec::new() } else { by_link })
    }

    #[inline]
    pub fn of(&self, link: u32) -> &[u32] {
        self.0.get(link as usize).map_or(&[], Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What a route claims by taking `link` to `head`.
    #[inline]
    pub fn claims(&self, query: Query, link: u32, head: u32) -> impl Iterator<Item = Claim> {
        let node =
            (query.protection == Protection::Node && head != query.target).then_some(Claim::Node(head));
        self.of(link).iter().map(|&risk| Claim::Risk(risk)).chain(node).chain([Claim::Link(link)])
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

    #[inline]
    fn place(claim: Claim) -> usize {
        match claim {
            Claim::Risk(risk) => 3 * risk as usize,
            Claim::Node(node) => 3 * node as usize + 1,
            Claim::Link(link) => 3 * link as usize + 2,
        }
    }
}
