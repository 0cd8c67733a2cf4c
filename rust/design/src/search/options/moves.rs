//! The moves over options. Each leaves its changes in the plan's journal, and returns false if they must be
//! undone. `limit` is the rise up to which the move will be kept.

use super::rerouting::{Bench, Reach};

/// With more steps than this, a link is seldom closed, and may lose two at once.
const FEW_STEPS: usize = 4;
const TIDIED: usize = 8;
const PICK_TRIES: usize = 40;
/// The links near a widened one that a move tries to narrow.
const FOLLOW_UPS: usize = 5;
/// The part of a link's cost that they are hoped to win back.
const FOLLOW_UP_HOPE: f64 = 0.7;
/// How often an overload that stays gets a detour, and how often a follow-up tries spare capacity first.
const MEND_BY_DETOUR: f64 = 0.5;
const FOLLOW_UP_BY_SPARE: f64 = 0.6;
/// How often a link with few steps is closed at once, with each cure.
const CLOSE_BY_DETOUR: f64 = 0.6;
const CLOSE_BY_SPARE: f64 = 0.2;
/// How far a detour's estimate may be off, in what the move saves. Vacating a link gets some times more.
const ESTIMATE_SLACK: f64 = 0.25;
const VACATING_SLACKS: f64 = 3.0;
const MAX_DETOURS: usize = 2;
const MAX_RELIEF_ROUNDS: usize = 2;
/// See [`Bench::relieve`].
const MAX_PUSH: f64 = 1.5;

/// How the traffic of a narrowed link finds room.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cure {
    /// In spare capacity, as far as that goes.
    Spare,
    /// On one detour, which is bought for it.
    Detour,
}

impl Bench {
    pub fn narrow_any(&mut self, cure: Cure, limit: f64) -> bool {
        self.pick_narrowable().is_some_and(|link| self.narrow(link, cure, limit, None))
    }

    /// Widens a link, and narrows those around it that this has made needless.
    pub fn widen_any(&mut self, limit: f64) -> bool {
        let (links, model) = (self.plan.options.len(), self.pick_narrowable());
        let Some(model) = model else { return false };
        // Wide links pay only next to their like.
        let link = if self.rng.bool() { self.neighbour(model) } else { self.rng.usize(..links) };
        let ladder = self.plan.problem.options(link);
        let like_model = ladder.option_for(self.plan.own_channels(model)[0].capacity);
        let option = self.plan.above(link, 1).max(if self.rng.bool() {
            like_model.min(self.plan.above(link, 3))
        } else {
            0
        });
        if option == self.plan.options[link] {
            return false;
        }
        self.plan.set_option(link, option);
        for _ in 0..FOLLOW_UPS {
            let other = self.open_link_near(link);
            if other != link {
                self.try_narrowing(other, Some(link));
            }
        }
        self.plan.fit(link);
        self.plan.rise() <= limit
    }

    /// Narrows a link at a loss, and tries to win that back around the links that changed.
    pub fn rebuild_any(&mut self, limit: f64) -> bool {
        let Some(link) = self.pick_narrowable() else { return false };
        let cure = if self.rng.bool() { Cure::Spare } else { Cure::Detour };
        let hope = FOLLOW_UP_HOPE * self.plan.problem.options(link).get(self.plan.options[link]).cost;
        if !self.narrow(link, cure, limit + hope, None) || self.plan.rise() > limit + hope {
            return false;
        }
        let grown: Vec<usize> = self
            .plan
            .touched
            .iter()
            .filter(|before| self.plan.options[before.link] > before.option)
            .map(|before| before.link)
            .collect();
        for _ in 0..FOLLOW_UPS {
            let Some(&near) = self.rng.choice(&grown).filter(|_| self.plan.rise() > limit) else { break };
            let other = self.open_link_near(near);
            if !grown.contains(&other) {
                self.try_narrowing(other, None);
            }
        }
        true
    }

    pub fn mend(&mut self, link: usize, limit: f64) -> bool {
        let push = self.random_push();
        self.relieve(link, push);
        if self.plan.overload(link) > 0.0
            && self.rng.f64() < MEND_BY_DETOUR
            && self.buy_detour(link, limit + self.fine(link) - self.plan.rise())
        {
            self.relieve(link, push);
        }
        self.plan.fit(link);
        self.settle(limit, None);
        true
    }

    /// Shortens some routes, which frees room.
    pub fn tidy(&mut self, limit: f64) -> bool {
        for _ in 0..TIDIED {
            let demand = self.rng.usize(..self.plan.demands.len());
            self.reroute(demand, Reach::Open, None, 0.0);
        }
        self.settle(limit, None);
        true
    }

    fn try_narrowing(&mut self, link: usize, kept: Option<usize>) {
        let (mark, before) = (self.plan.mark(), self.plan.rise());
        let cure = if self.rng.f64() < FOLLOW_UP_BY_SPARE { Cure::Spare } else { Cure::Detour };
        if !(self.narrow(link, cure, before, kept) && self.plan.rise() < before) {
            self.plan.roll_back(mark);
        }
    }

    /// The link that is `kept` keeps its option, whatever its load.
    fn narrow(&mut self, link: usize, cure: Cure, limit: f64, kept: Option<usize>) -> bool {
        let option = self.plan.options[link];
        let closes = self.rng.f64()
            < if cure == Cure::Detour { CLOSE_BY_DETOUR } else { CLOSE_BY_SPARE }
                * (FEW_STEPS as f64 / option as f64).min(1.0);
        let lower = self.plan.below(
            link,
            if closes { option } else { 1 + usize::from(option > FEW_STEPS && self.rng.f64() < 0.3) },
        );
        if lower >= option {
            return false;
        }
        let ladder = self.plan.problem.options(link);
        let slack = ESTIMATE_SLACK * (ladder.get(option).cost - ladder.get(lower).cost);
        self.plan.set_option(link, lower);
        let push = self.random_push();
        if cure == Cure::Spare {
            self.relieve(link, push);
        }
        for round in 0..MAX_DETOURS {
            let is_stuck = if lower == 0 { self.plan.is_used(link) } else { self.plan.overload(link) > 0.0 };
            let budget = limit + slack + self.fine(link) - self.plan.rise();
            if !is_stuck || (lower > 0 && self.plan.rise() <= limit && (round > 0 || cure == Cure::Spare)) {
                break;
            }
            if !self.buy_detour(link, budget) {
                if round == 0 && (lower == 0 || cure == Cure::Detour) {
                    return false;
                }
                break;
            }
            if lower == 0 && self.rng.bool() {
                break;
            }
            self.relieve(link, push);
        }
        if lower == 0 && !self.vacate(link, limit + VACATING_SLACKS * slack) {
            return false;
        }
        if lower > 0 && self.plan.best_for(link, self.plan.loads(link)).0 >= option {
            return false;
        }
        self.settle(limit, kept);
        true
    }

    /// Relieves the links that the move has overloaded, and fits all that it has touched but the one `kept`.
    fn settle(&mut self, limit: f64, kept: Option<usize>) {
        for _ in 0..MAX_RELIEF_ROUNDS {
            let push = self.random_push();
            let mut any = false;
            for place in 0..self.plan.touched.len() {
                let before = self.plan.touched[place];
                if self.plan.overload(before.link) > before.overload {
                    self.relieve(before.link, push);
                    any = true;
                }
            }
            if !any || self.plan.rise() <= limit {
                break;
            }
        }
        for place in 0..self.plan.touched.len() {
            let link = self.plan.touched[place].link;
            if Some(link) != kept {
                self.plan.fit(link);
            }
        }
    }

    fn fine(&self, link: usize) -> f64 {
        self.plan.own_channels(link).iter().map(|channel| channel.fine()).sum()
    }

    fn random_push(&mut self) -> f64 {
        MAX_PUSH * self.rng.f64().powi(2)
    }

    /// A link with something to save.
    fn pick_narrowable(&mut self) -> Option<usize> {
        (0..PICK_TRIES).find_map(|_| {
            self.plan.ticks += 2;
            let link = self.rng.usize(..self.plan.options.len());
            (self.plan.options[link] > self.plan.floor(link)).then_some(link)
        })
    }

    /// Any link that shares an end.
    fn neighbour(&mut self, link: usize) -> usize {
        let (problem, ends) = (&self.plan.problem, &self.plan.problem.network.links[link]);
        let (graph, node) = (problem.graph(false), if self.rng.bool() { ends.source } else { ends.target });
        let (leaving, entering) = (graph.leaving(node), graph.entering(node));
        let place = self.rng.usize(..(leaving.len() + entering.len()).max(1));
        let arc =
            leaving.clone().nth(place).or_else(|| Some(entering.get(place - leaving.len())?.1 as usize));
        arc.map_or(link, |arc| graph.arcs()[arc].link as usize)
    }

    /// The end of a short random walk from one open link to the next, or `link` itself.
    fn open_link_near(&mut self, link: usize) -> usize {
        let mut reached = link;
        for _ in 0..PICK_TRIES {
            self.plan.ticks += 3;
            let next = self.neighbour(reached);
            if self.plan.options[next] > 0 {
                reached = next;
                if reached != link && self.rng.f64() < 0.6 {
                    break;
                }
            }
        }
        reached
    }
}
