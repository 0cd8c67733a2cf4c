//! The preprocessed problem, which all methods and threads of one run share.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use linkwright_paths::{Arc, Downtimes, Graph, Protection, Query, Risks, Stop};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use super::settings::SETTINGS;
use crate::model::delay_cache::DelayCache;
use crate::model::failures::Failures;
use crate::model::figures::{grain, typical, typical_cost};
use crate::model::listing::Gauge;
use crate::model::nearness::Nearness;
use crate::model::network::{hop, link_of, protocol_of, way_of};
use crate::model::options::Options;
use crate::model::reach::{own_graphs, private_costs};
use crate::model::traffic::Traffic;
use crate::{LinkOption, Network, Shared, Transport};

/// A value may pass its limit by this factor and no more.
pub(crate) const TOLERANCE: f64 = 1.0 + 1e-9;
/// Scanned arcs in one unit of work, which makes that unit roughly a second of one core.
pub(crate) const TICKS_PER_WORK: f64 = 1.5e8;

pub struct Problem {
    pub network: Network,
    /// Every design's cost is a multiple of this, or it is zero.
    pub cost_grain: f64,
    /// No design costs more.
    pub max_cost: f64,
    /// With the tolerance.
    pub max_total_delay: f64,
    /// No sum over the nodes, links or transports errs by more than this part of its terms.
    pub rounding_error: f64,
    pub(crate) size_grain: f64,
    has_restoration: bool,
    pub(crate) failures: Failures,
    /// A load in a failure needs the capacity that this part of it would need as a usual load.
    pub(crate) failure_share: f64,
    pub(crate) total_size: f64,
    /// Typical values, all above zero, so that no setting depends on the user's units.
    pub typical_cost: f64,
    pub(crate) typical_size: f64,
    pub(crate) typical_delay: f64,
    pub(crate) delay_cache: DelayCache,
    pub(crate) stop: Shared<Stop>,
    /// Owned by the run: the global pool would hang in a forked child.
    pub(crate) pool: ThreadPool,
    /// For insecure and for secure transports.
    graphs: [Graph; 2],
    /// The same on the near links of a dense network.
    pub(crate) near_graphs: Option<[Graph; 2]>,
    /// Empty, or all that each transport can reach.
    pub(crate) own_graphs: Vec<Graph>,
    /// Of the links that only one transport can reach, which thus bears their whole cost.
    pub(crate) private_costs: Vec<Option<f64>>,
    pub(crate) risks: Shared<Risks>,
    pub(crate) downtimes: Shared<Downtimes>,
    /// For each transport, the limits of its usual routes as they were given.
    pub(super) queries: Vec<Query>,
    /// For each node, whether it may not relay. It is empty if all may.
    pub(super) is_terminal: Vec<bool>,
    /// Whether any link takes ports.
    pub(crate) has_ports: bool,
    traffic: OnceLock<Traffic>,
    pub(crate) nearness: Nearness,
    options: Vec<Options>,
    /// Of each link's widest option.
    capacities: Vec<f64>,
    /// A channel is what has a capacity to itself: a link, or one direction of a duplex link. This is the
    /// channel of each way.
    channels: Vec<u32>,
    ticks: AtomicU64,
}

impl Problem {
    /// Once `seconds` have passed or `is_interrupted` holds, it hurries through the links that are left.
    pub fn new(
        network: Network,
        threads: usize,
        seconds: f64,
        mut is_interrupted: impl FnMut() -> bool,
    ) -> Result<Self, ThreadPoolBuildError> {
        let sizes = || network.transports.iter().map(|transport| transport.size);
        let (size_grain, total_size) = (grain(sizes()), sizes().sum::<f64>());
        let (least_size, utilisation) = (sizes().reduce(f64::min).unwrap_or(0.0), network.max_utilisation);
        let is_asked =
            |&way: &Protection| network.transports.iter().any(|transport| transport.restoration == way);
        let restoration =
            [Protection::Node, Protection::Link].into_iter().find(is_asked).unwrap_or(Protection::None);
        let failure_share =
            if restoration == Protection::None { 1.0 } else { utilisation / network.max_failure_utilisation };
        let (least_size, load_grain) =
            (least_size * failure_share, if failure_share < 1.0 { 0.0 } else { size_grain });
        let gauge =
            Gauge { utilisation, tolerance: TOLERANCE, size_grain: load_grain, least_size, total_size };
        let (mut options, mut channels, stop) = (Vec::new(), Vec::new(), Stop::after(seconds));
        let modular = network.links.iter().filter(|link| !link.modules.is_empty()).count();
        let ((least, most), mut is_late) = ((SETTINGS.least_allowance, SETTINGS.most_allowance), false);
        let mut allowance = (SETTINGS.listing_allowance / modular.max(1)).clamp(least, most);
        for link in &network.links {
            is_late = is_late || (!link.modules.is_empty() && (stop.is_due() || is_interrupted()));
            let offered = Options::new(link, gauge, if is_late { allowance.min(least) } else { allowance });
            // Links mostly share one price list, so the next would fare no better.
            if offered.is_estimated() {
                allowance = if is_late { 0 } else { (allowance / 2).max(least) };
            }
            options.push(offered);
            let first = channels.last().map_or(0, |last| last + 1);
            channels.extend([first, first + u32::from(link.duplex)]);
        }
        let hop_delay = network.protocol_delay[0].midpoint(network.protocol_delay[1]);
        let hop_cost = network.protocol_cost[0].midpoint(network.protocol_cost[1]);
        let typical_size = typical(sizes()).unwrap_or(1.0);
        let first_use = |(link, offered): (&crate::Link, &Options)| {
            // One transport may take a great many modules.
            let modules = if link.modules.is_empty() { 0.0 } else { offered.holding(typical_size).cost };
            offered.first_price().max(modules) + hop_cost + link.unit_cost * typical_size
        };
        let first_uses: Vec<f64> = network.links.iter().zip(&options).map(first_use).collect();
        let nearness = Nearness::of(&network, &first_uses);
        let class_graphs = |links: &[usize]| [false, true].map(|secure| class_graph(&network, links, secure));
        let graphs = class_graphs(&(0..network.links.len()).collect::<Vec<_>>());
        let own_graphs = own_graphs(&network.transports, &graphs, network.directed);
        let is_terminal: Vec<bool> = network.sites.iter().map(|site| !site.transit).collect();
        let terms = 2 * network.node_count + network.links.len() + network.transports.len();
        Ok(Self {
            cost_grain: cost_grain(&network, size_grain),
            max_cost: max_cost(&network, &options, total_size),
            max_total_delay: network.max_total_delay * TOLERANCE,
            rounding_error: 1e-12 + f64::EPSILON * terms as f64,
            size_grain,
            has_restoration: restoration != Protection::None,
            failures: Failures::new(&network, restoration),
            failure_share,
            total_size,
            typical_cost: typical_cost(&network, &first_uses, &nearness.links).unwrap_or(1.0),
            typical_size,
            typical_delay: typical(network.links.iter().map(|link| link.delay + hop_delay)).unwrap_or(1.0),
            delay_cache: DelayCache::new(network.node_count),
            stop: Shared::new(stop),
            pool: ThreadPoolBuilder::new().num_threads(threads).build()?,
            near_graphs: nearness.is_dense().then(|| class_graphs(&nearness.links)),
            private_costs: private_costs(&own_graphs, &options),
            own_graphs,
            graphs,
            risks: Shared::new(Risks::new(
                network.links.iter().map(|link| link.risks.clone()).collect(),
                network.links.iter().map(|link| link.carrier).collect(),
            )),
            downtimes: Shared::new(network.downtimes()),
            queries: network.transports.iter().map(route_query).collect(),
            is_terminal: if is_terminal.contains(&true) { is_terminal } else { Vec::new() },
            has_ports: network.links.iter().any(|link| link.takes_ports),
            capacities: options.iter().map(|offered| offered.get(offered.top()).capacity).collect(),
            traffic: OnceLock::new(),
            nearness,
            options,
            channels,
            ticks: AtomicU64::new(0),
            network,
        })
    }

    pub fn request_stop(&self) {
        self.stop.request();
    }

    /// The work counted so far. It depends on no clock and no machine.
    pub fn work(&self) -> f64 {
        self.ticks.load(Ordering::Relaxed) as f64 / TICKS_PER_WORK
    }

    /// The options of each link, modules included, each with the most load that it holds. Returns `None` if
    /// there are more than `most` in all.
    pub fn list_options(&self, most: usize) -> Option<Vec<Vec<LinkOption>>> {
        let count = self.options.iter().fold(0usize, |count, offered| count.saturating_add(offered.top()));
        let open = |offered: &Options| (1..=offered.top()).map(|option| offered.get(option)).collect();
        (count <= most).then(|| self.options.iter().map(open).collect())
    }

    pub(crate) fn count_work(&self, ticks: u64) {
        self.ticks.fetch_add(ticks, Ordering::Relaxed);
    }

    pub(crate) fn link_count(&self) -> usize {
        self.network.links.len()
    }

    pub(crate) fn transport_count(&self) -> usize {
        self.network.transports.len()
    }

    #[inline]
    pub(crate) fn size(&self, transport: usize) -> f64 {
        self.network.transports[transport].size
    }

    pub(crate) fn graph(&self, secure: bool) -> &Graph {
        &self.graphs[usize::from(secure)]
    }

    /// Holds every route of a transport.
    pub(crate) fn graph_of(&self, transport: usize) -> &Graph {
        self.own_graphs
            .get(transport)
            .unwrap_or_else(|| self.graph(self.network.transports[transport].secure))
    }

    #[inline]
    pub fn has_restoration(&self) -> bool {
        self.has_restoration
    }

    /// Whether each transport can choose among far more links than any design will use.
    pub fn is_dense(&self) -> bool {
        self.nearness.is_dense() && !self.fans_out()
    }

    /// Whether each transport can reach only a small part of the network.
    pub fn fans_out(&self) -> bool {
        !self.own_graphs.is_empty()
    }

    /// The index of a hop's arc, unless the graph lacks it because the other protocol is better.
    pub(crate) fn arc_of(&self, graph: &Graph, hop: u32) -> Option<u32> {
        let tail = self.network.ends(hop).0;
        let place = graph.exits(tail).binary_search_by_key(&hop, |arc| arc.id).ok()?;
        Some((graph.leaving(tail).start + place) as u32)
    }

    /// The arcs of a link out of one of its ends.
    pub(crate) fn arcs_of(&self, secure: bool, link: usize, tail: usize) -> impl Iterator<Item = &Arc> {
        let exits = self.graph(secure).exits(tail as u32);
        let first = exits.partition_point(|arc| (arc.link as usize) < link);
        exits[first..].iter().take_while(move |arc| arc.link as usize == link)
    }

    /// Whether any transport is of this security class.
    pub(crate) fn has_class(&self, secure: bool) -> bool {
        self.network.transports.iter().any(|transport| transport.secure == secure)
    }

    #[inline]
    pub(crate) fn options(&self, link: usize) -> &Options {
        &self.options[link]
    }

    #[inline]
    pub(crate) fn option(&self, link: usize, option: usize) -> LinkOption {
        self.options[link].get(option)
    }

    /// The least that a link costs if it is used.
    pub(crate) fn opening_cost(&self, link: usize) -> f64 {
        self.options[link].get(1).cost
    }

    #[inline]
    pub(crate) fn capacity(&self, link: usize) -> f64 {
        self.capacities[link]
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        self.traffic.get_or_init(|| Traffic::of(&self.network))
    }

    #[inline]
    pub(crate) fn ends(&self, link: usize) -> [usize; 2] {
        [self.network.links[link].source as usize, self.network.links[link].target as usize]
    }

    #[inline]
    pub(crate) fn other_end(&self, link: usize, end: usize) -> usize {
        self.ends(link)[0] ^ self.ends(link)[1] ^ end
    }

    pub(crate) fn channel_count(&self) -> usize {
        self.channels.last().map_or(0, |&last| last as usize + 1)
    }

    #[inline]
    pub(crate) fn channel_of(&self, hop: u32) -> usize {
        self.channels[way_of(hop)] as usize
    }

    #[inline]
    pub(crate) fn channels_of(&self, link: usize) -> Range<usize> {
        self.channels[2 * link] as usize..self.channels[2 * link + 1] as usize + 1
    }

    #[inline]
    pub(crate) fn link_of_channel(&self, channel: usize) -> usize {
        if self.has_paired_channels() {
            self.channels.partition_point(|&other| (other as usize) < channel) / 2
        } else {
            channel
        }
    }

    #[inline]
    pub(crate) fn has_paired_channels(&self) -> bool {
        self.channel_count() > self.link_count()
    }

    /// For each way, the unit cost of its link plus `extra(link, channel)`.
    pub(crate) fn rates(&self, extra: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let rate = |(way, &channel)| self.unit_cost(way / 2) + extra(way / 2, channel as usize);
        self.channels.iter().enumerate().map(rate).collect()
    }

    #[inline]
    pub(crate) fn unit_cost(&self, link: usize) -> f64 {
        self.network.links[link].unit_cost
    }

    /// (7) without its linking multiplier.
    #[inline]
    pub(crate) fn priced_hop(&self, arc: &Arc, size: f64, rates: &[f64], delay_price: f64) -> f64 {
        self.network.hop_cost_at(arc.id, size, rates[way_of(arc.id)]) + delay_price * arc.delay
    }

    #[inline]
    pub(crate) fn hop_cost(&self, hop: u32, size: f64) -> f64 {
        self.network.hop_cost_at(hop, size, self.unit_cost(link_of(hop)))
    }

    /// The most delay that each of a transport's routes may have.
    pub(crate) fn delay_limit(&self, transport: usize) -> f64 {
        self.queries[transport].max_delay
    }

    /// The hop costs and the delay of some of a transport's hops.
    pub(crate) fn measure(&self, transport: usize, hops: &[u32]) -> (f64, f64) {
        let size = self.size(transport);
        hops.iter().fold((0.0, 0.0), |(cost, delay), &hop| {
            (cost + self.hop_cost(hop, size), delay + self.network.hop_delay(hop))
        })
    }
}

/// With restoration, a route's downtime has no limit of its own, since detours make up for it.
fn route_query(transport: &Transport) -> Query {
    let Transport { source, target, max_hops, protection, diverse_carriers, .. } = *transport;
    let max_downtime =
        if transport.restoration == Protection::None { transport.max_downtime() } else { f64::INFINITY };
    let max_delay = transport.max_delay * TOLERANCE;
    Query { source, target, max_delay, max_hops, max_downtime, protection, diverse_carriers }
}

/// The arcs open to one security class, without self-loops and dominated protocols. Those out of a node rise in id.
fn class_graph(network: &Network, links: &[usize], secure: bool) -> Graph {
    let Network { protocol_cost: cost, protocol_delay: delay, .. } = network;
    let no_worse = |one: usize, other: usize| cost[one] <= cost[other] && delay[one] <= delay[other];
    // Of two protocols that are alike, the insecure one is kept.
    let is_beaten = [no_worse(1, 0) && !no_worse(0, 1), no_worse(0, 1)];
    let is_useful = |&hop: &u32| {
        network.offers(hop, secure) && !(is_beaten[protocol_of(hop)] && network.offers(hop ^ 1, secure))
    };
    let hops = links.iter().flat_map(|&link| hop(link, false, 0)..=hop(link, true, 1));
    let arcs = hops.filter(is_useful).map(|hop| network.arc(hop));
    Graph::new(network.node_count, arcs.filter(|arc| arc.tail != arc.head).collect())
}

fn cost_grain(network: &Network, size_grain: f64) -> f64 {
    let links = || network.links.iter();
    if size_grain == 0.0 && links().any(|link| link.unit_cost > 0.0) {
        return 0.0;
    }
    let option_costs =
        links().flat_map(|link| link.options.iter().chain(&link.modules).map(|option| option.cost));
    let port_costs = network.sites.iter().flat_map(|site| site.port_costs.iter().copied());
    grain(
        option_costs
            .chain(port_costs)
            .chain(links().map(|link| link.unit_cost * size_grain))
            .chain(network.protocol_cost),
    )
}

fn max_cost(network: &Network, options: &[Options], total_size: f64) -> f64 {
    let dearest =
        |(link, offered): (&crate::Link, &Options)| offered.most_cost() + link.unit_cost * total_size;
    let routes: usize = network.transports.iter().map(|transport| transport.route_count()).sum();
    let hops = routes as f64 * network.links.len().min(network.node_count) as f64;
    let protocols = hops * network.protocol_cost[0].max(network.protocol_cost[1]);
    let routers: f64 = network.sites.iter().filter_map(|site| site.port_costs.last()).sum();
    (network.links.iter().zip(options).map(dearest).sum::<f64>() + protocols + routers) * TOLERANCE
}
