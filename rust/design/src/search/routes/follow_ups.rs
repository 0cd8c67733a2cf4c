//! Second steps that can turn a move which looks bad into a gain.

use super::draft::Draft;
use super::mover::Mover;
use super::tariff::Bias;
use crate::model::network::link_of;

const MAX_EVICTION_ROUNDS: usize = 2;
/// A link is offered to transports until this many have turned it down.
const MAX_REFUSALS: usize = 10;

impl Mover<'_> {
    /// Pushes transports off the links that the move has overloaded, while that might still pay.
    pub fn make_way(&mut self) -> bool {
        for _ in 0..MAX_EVICTION_ROUNDS {
            let Draft { totals, journal, routing, .. } = &*self.draft;
            if totals.overloaded == 0
                || self.draft.objective() <= self.limit
                || self.draft.objective() - totals.penalty > self.limit
            {
                break;
            }
            let placed = journal.iter().rev().filter(|entry| entry.1.is_none()).map(|entry| entry.0 as usize);
            let mut hops = placed.flat_map(|transport| {
                routing.0[transport].arcs.iter().map(move |&hop| (transport, link_of(hop)))
            });
            let Some((intruder, link)) = hops.find(|&(_, link)| self.draft.overload(link) > 0.0) else {
                break;
            };
            let base = self.waiting.len();
            self.evict(link, self.draft.problem.capacity(link), Some(intruder));
            let bias = Bias { penalty_share: self.leniency(), ..self.exact_bias() };
            let capacity = self.draft.problem.options(link).top();
            self.draft.adjust(link, |usage| usage.cap = Some(capacity));
            let routed = self.recreate(base, &bias, self.limit);
            self.draft.adjust(link, |usage| usage.cap = None);
            if !routed {
                return false;
            }
        }
        true
    }

    /// Offers the links that the move has opened to the transports that it has not touched.
    pub fn follow_up(&mut self) -> bool {
        let mut opened = Vec::new();
        let journal = &self.draft.journal;
        for &(transport, _) in journal.iter().filter(|entry| entry.1.is_none()) {
            for link in self.draft.routing.0[transport as usize].arcs.iter().map(|&hop| link_of(hop)) {
                if self.draft.usages[link].users[0] == transport
                    && !opened.contains(&link)
                    && self.is_new(link)
                {
                    opened.push(link);
                }
            }
        }
        let promise: f64 = opened.iter().map(|&link| self.draft.problem.opening_cost(link)).sum();
        if self.draft.objective() > self.limit + promise {
            return false;
        }
        opened.into_iter().for_each(|link| self.attract(link));
        true
    }

    /// Whether a link was closed before the move.
    fn is_new(&self, link: usize) -> bool {
        let journal = &self.draft.journal;
        let users = &self.draft.usages[link].users;
        users.len() <= journal.len() / 2
            && users.iter().all(|user| journal.iter().any(|entry| entry.0 == *user))
            && !journal
                .iter()
                .flat_map(|entry| &entry.1)
                .any(|routes| routes.arcs.iter().any(|&hop| link_of(hop) == link))
    }

    /// Reroutes the transports that might gain by using a link.
    pub fn attract(&mut self, link: usize) {
        let prospects = &self.guide.prospects[link];
        let (first, mut tries) = (self.rng.usize(..prospects.len().max(1)), MAX_REFUSALS);
        for prospect in prospects[first..].iter().chain(&prospects[..first]) {
            let transport = prospect.transport as usize;
            if self.draft.usages[link].least_rise(self.draft.problem.size(transport))
                > self.draft.tariffs[link].room
                || !self.might_gain(transport, link, prospect.least_hop_cost)
            {
                continue;
            }
            let (mark, before) = (self.draft.mark(), self.draft.objective());
            if !self.reroute(transport) || self.draft.objective() >= before {
                self.draft.take_back_reroute(mark);
                tries -= 1;
                if tries == 0 {
                    break;
                }
            }
        }
    }

    fn might_gain(&mut self, transport: usize, link: usize, least_hop_cost: f64) -> bool {
        let Draft { problem, routing, usages, workspace, .. } = &mut *self.draft;
        let (size, mut saving) = (problem.size(transport), 0.0);
        for &hop in &routing.0[transport].arcs {
            if link_of(hop) == link {
                return false;
            }
            let (usage, ladder) = (&usages[link_of(hop)], problem.options(link_of(hop)));
            let lower = ladder.get(usage.option - 1);
            saving += problem.hop_cost(hop, size);
            if usage.users.len() == 1 || usage.load - size <= lower.capacity {
                saving += ladder.get(usage.option).cost - lower.cost;
            }
            workspace.ticks += 2;
        }
        saving > least_hop_cost
    }

    /// Tries to shrink a link that the move has taken transports off, preferring one that is empty for its cost.
    pub fn shrink_deserted(&mut self) -> bool {
        let mut best = (0.0, 0);
        for &hop in self.draft.journal.iter().flat_map(|entry| &entry.1).flat_map(|routes| &routes.arcs) {
            let (usage, ladder) =
                (&self.draft.usages[link_of(hop)], self.draft.problem.options(link_of(hop)));
            if usage.option > 0 {
                let (step, lower) = (ladder.get(usage.option), ladder.get(usage.option - 1));
                let to_move = usage.load - lower.capacity.max(0.0) + self.draft.problem.typical_size;
                let appeal = (step.cost - lower.cost) / to_move
                    * (1.2 - self.guide.openness[link_of(hop)])
                    * (0.3 + self.rng.f64());
                if appeal > best.0 && self.draft.objective() - 2.0 * (step.cost - lower.cost) < self.limit {
                    best = (appeal, link_of(hop));
                }
            }
        }
        let (mark, before) = (self.draft.mark(), self.draft.objective());
        if best.0 > 0.0
            && !(self.shrink(
                best.1,
                self.draft.usages[best.1].option - 1,
                &self.exact_bias(),
                before.min(self.limit),
            ) && self.draft.objective() < before)
        {
            self.draft.roll_back(mark);
        }
        true
    }
}
