//! The problem as it is handed over. Numbers are finite and not negative; a missing limit is infinite.

use linkwright_paths::{Arc, NONE, Protection};

#[derive(Clone, Copy, Debug)]
pub struct LinkOption {
    pub capacity: f64,
    pub cost: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Link {
    pub source: u32,
    pub target: u32,
    pub delay: f64,
    pub unit_cost: f64,
    /// Whether it offers the insecure and the secure protocol.
    pub protocols: [bool; 2],
    /// Its base options: at least one, rising in capacity and in cost.
    pub options: Vec<LinkOption>,
    /// Any number of each may be added to one of those. Their capacities are above zero.
    pub modules: Vec<LinkOption>,
    /// Whether each direction has the whole capacity.
    pub duplex: bool,
    /// The two routes of a protected transport share none.
    pub risks: Vec<u32>,
    /// Its number, from 0. It is a risk to the transports with `diverse_carriers`.
    pub carrier: Option<u32>,
    /// Minus the logarithm of its availability.
    pub downtime: f64,
    /// Whether using it takes a port at each end. It does not if it has those anyway, or if both ends have plenty.
    pub takes_ports: bool,
}

/// The rules at one node.
#[derive(Clone, Debug)]
pub struct Site {
    /// Whether routes and detours may pass through it.
    pub transit: bool,
    pub downtime: f64,
    /// What its router costs with none, one, two and so on of the links that take ports. It has no more ports than
    /// that. The first is zero, and they never fall. If the list is empty, ports are free and without a limit.
    pub port_costs: Vec<f64>,
}

impl Default for Site {
    fn default() -> Self {
        Self { transit: true, downtime: 0.0, port_costs: Vec::new() }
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
    /// The failures that it has detours for. It is not protected as well.
    pub restoration: Protection,
    pub max_detour_delay: f64,
    /// Of each route and of each detour, or `u32::MAX`.
    pub max_hops: u32,
    pub max_detour_hops: u32,
    /// Whether it must survive the failure of a carrier too.
    pub diverse_carriers: bool,
    /// It is zero without a target.
    pub min_availability: f64,
}

impl Transport {
    /// One route without limits.
    pub fn between(source: u32, target: u32, size: f64) -> Self {
        Self {
            source,
            target,
            size,
            secure: false,
            max_delay: f64::INFINITY,
            protection: Protection::None,
            restoration: Protection::None,
            max_detour_delay: f64::INFINITY,
            max_hops: NONE,
            max_detour_hops: NONE,
            diverse_carriers: false,
            min_availability: 0.0,
        }
    }

    pub fn route_count(&self) -> usize {
        if self.protection == Protection::None { 1 } else { 2 }
    }

    /// The failures that it is still carried in, by its second route or by detours.
    pub(crate) fn survival(&self) -> Protection {
        if self.restoration == Protection::None { self.protection } else { self.restoration }
    }
}

#[derive(Clone, Debug)]
pub struct Network {
    pub node_count: usize,
    pub directed: bool,
    pub max_total_delay: f64,
    /// The share of a capacity that a load may fill.
    pub max_utilisation: f64,
    /// The same during a failure, and no less.
    pub max_failure_utilisation: f64,
    /// Insecure, then secure.
    pub protocol_cost: [f64; 2],
    pub protocol_delay: [f64; 2],
    /// For each node.
    pub sites: Vec<Site>,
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

/// A link in one direction: `2 * link + (against the link's direction)`.
#[inline]
pub(crate) fn way_of(hop: u32) -> usize {
    hop as usize / 2
}

#[inline]
pub(crate) fn protocol_of(hop: u32) -> usize {
    hop as usize % 2
}

fn is_reversed(hop: u32) -> bool {
    hop & 2 != 0
}

impl Network {
    /// What a hop costs a transport. `rate` is its link's unit cost, plus whatever else is put on each unit of size.
    #[inline(always)]
    pub(crate) fn hop_cost_at(&self, hop: u32, size: f64, rate: f64) -> f64 {
        self.protocol_cost[protocol_of(hop)] + rate * size
    }

    #[inline]
    pub(crate) fn hop_delay(&self, hop: u32) -> f64 {
        self.protocol_delay[protocol_of(hop)] + self.links[link_of(hop)].delay
    }

    pub(crate) fn arc(&self, hop: u32) -> Arc {
        let (tail, head) = self.ends(hop);
        Arc { tail, head, link: link_of(hop) as u32, id: hop, delay: self.hop_delay(hop) }
    }

    /// Whether a hop exists for the transports of a security class.
    pub(crate) fn offers(&self, hop: u32, secure: bool) -> bool {
        self.links[link_of(hop)].protocols[protocol_of(hop)]
            && (protocol_of(hop) == 1 || !secure)
            && !(self.directed && is_reversed(hop))
    }

    /// The tail and the head of a hop.
    pub(crate) fn ends(&self, hop: u32) -> (u32, u32) {
        let link = &self.links[link_of(hop)];
        if is_reversed(hop) { (link.target, link.source) } else { (link.source, link.target) }
    }
}
