//! The problem as it is handed over. Numbers are finite and not negative; a missing limit is infinite.

use linkwright_paths::Protection;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub capacity: f64,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub source: u32,
    pub target: u32,
    pub delay: f64,
    pub unit_cost: f64,
    /// Whether it offers the insecure and the secure protocol.
    pub protocols: [bool; 2],
    /// At least one, rising in capacity and in cost.
    pub steps: Vec<Step>,
}

impl Link {
    /// The cost of the first step that is not free.
    pub(crate) fn first_price(&self) -> f64 {
        self.steps.iter().map(|step| step.cost).find(|&cost| cost > 0.0).unwrap_or(0.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Transport {
    pub source: u32,
    pub target: u32,
    pub size: f64,
    pub secure: bool,
    pub max_delay: f64,
    pub protection: Protection,
}

impl Transport {
    pub fn route_count(&self) -> usize {
        if self.protection == Protection::None { 1 } else { 2 }
    }
}

#[derive(Clone, Debug)]
pub struct Network {
    pub node_count: usize,
    pub directed: bool,
    pub max_total_delay: f64,
    /// Insecure, then secure.
    pub protocol_cost: [f64; 2],
    pub protocol_delay: [f64; 2],
    pub links: Vec<Link>,
    pub transports: Vec<Transport>,
}

/// A hop is `4 * link + 2 * (against the link's direction) + (secure protocol)`. It is the id of its arc.
pub(crate) fn hop(link: usize, reversed: bool, protocol: usize) -> u32 {
    (4 * link + 2 * usize::from(reversed) + protocol) as u32
}

#[inline]
pub(crate) fn link_of(hop: u32) -> usize {
    hop as usize / 4
}

#[inline]
pub(crate) fn protocol_of(hop: u32) -> usize {
    hop as usize % 2
}

pub(crate) fn is_reversed(hop: u32) -> bool {
    hop & 2 != 0
}

impl Network {
    /// The tail and the head of a hop.
    pub(crate) fn ends(&self, hop: u32) -> (u32, u32) {
        let link = &self.links[link_of(hop)];
        if is_reversed(hop) { (link.target, link.source) } else { (link.source, link.target) }
    }
}
