//! Follow-ups, which can turn a move which looks bad into a gain.

use super::marginal_cost::Bias;
use super::mover::Mover;
use super::settings::SETTINGS;
use super::state::State;
use crate::model::network::link_of;

impl Mover<'_> {
    /// Pushes transports off the links that the move has overloaded, while that might still pay.
    pub fn make_way(&mut self) -> bool {
        for _ in 0..SETTINGS.max_eviction_rounds {
            let State { totals, journal, routing, .. } = &*self.state;
            if totals.overloaded == 0
                || self.state.objective() <= self.cutoff
                || self.state.objective() - totals.penalty > self.cutoff
            {
                break;
            }
            let placed = journal.iter().rev().filter(|entry| entry.1.is_none()).map(|entry| entry.0 as usize);
            let mut hops = placed.flat_map(|transport| {
                routing.0[transport].arcs.iter().map(move |&hop| (transport, link_of(hop)))
            });
            let Some((intruder, link)) = hops.find(|&(_, link)| self.state.overload(link) > 0.0) else {
                break;
            };
            let base = self.waiting.len();
            self.evict(link, self.state.problem.capacity(link), Some(intruder));
            let bias = Bias { penalty_factor: self.leniency(), ..self.exact_bias() };
            let top = self.state.problem.options(link).top();
            if !self.recreate_within(link, top, base, &bias, self.cutoff) {
                return false;
            }
        }
        true
    }

    /// Offers the links that the move has opened to the transports that it has not touched.
    pub fn follow_up(&mut self) -> bool {
        let mut opened = Vec::new();
        let journal = &self.state.journal;
        for &(transport, _) in journal.iter().filter(|entry| entry.1.is_none()) {
            for link in self.state.routing.0[transport as usize].arcs.iter().map(|&hop| link_of(hop)) {
                if self.state.usages[link].users[0] == transport
                    && !opened.contains(&link)
                    && self.is_new(link)
                {
                    opened.push(link);
                }
            }
        }
        let promise: f64 = opened.iter().map(|&link| self.state.problem.opening_cost(link)).sum();
        if self.state.objective() > self.cutoff + promise {
            return false;
        }
        opened.into_iter().for_each(|link| self.attract(link));
        true
    }

    /// Whether a link was closed before the move.
    fn is_new(&self, link: usize) -> bool {
        let (journal, users) = (&self.state.journal, &self.state.usages[link].users);
        let mut former_hops = journal.iter().flat_map(|entry| &entry.1).flat_map(|routes| &routes.arcs);
        users.len() <= journal.len() / 2
            && users.iter().all(|user| journal.iter().any(|entry| entry.0 == *user))
            && !former_hops.any(|&hop| link_of(hop) == link)
    }

    /// Reroutes the transports that might gain by using a link.
    fn attract(&mut self, link: usize) {
        let prospects = &self.guide.prospects[link];
        let (first, mut tries) = (self.rng.usize(..prospects.len().max(1)), SETTINGS.max_refusals);
        for prospect in prospects[first..].iter().chain(&prospects[..first]) {
            if tries == 0 {
                break;
            }
            let transport = prospect.transport as usize;
            if !self.state.has_room(link, self.state.problem.size(transport))
                || !self.might_gain(transport, link, prospect.least_hop_cost)
            {
                continue;
            }
            let (checkpoint, before) = (self.state.checkpoint(), self.state.objective());
            if !self.reroute(transport) || self.state.objective() >= before {
                self.state.take_back_reroute(checkpoint);
                tries -= 1;
            }
        }
    }

    fn might_gain(&self, transport: usize, link: usize, least_hop_cost: f64) -> bool {
        let State { problem, routing, usages, .. } = &*self.state;
        let (size, mut saving) = (problem.size(transport), 0.0);
        for &hop in &routing.0[transport].arcs {
            if link_of(hop) == link {
                return false;
            }
            let (usage, options) = (&usages[link_of(hop)], problem.options(link_of(hop)));
            let lower = options.get(usage.option - 1);
            saving += problem.hop_cost(hop, size);
            if usage.users.len() == 1 || usage.load - size <= lower.capacity {
                saving += options.get(usage.option).cost - lower.cost;
            }
        }
        saving > least_hop_cost
    }
}
