//! The moves over options. Each leaves its changes in the state's journal, and returns false if they must be
//! undone. `cutoff` is the rise up to which the move will be kept.

use super::mover::{Mover, Reach};
use super::settings::SETTINGS;
use super::state::Touched;
use crate::model::network::link_of;

/// How the traffic of a narrowed link finds room.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relief {
    /// In spare capacity, as far as that goes.
    Spare,
    /// On one detour, which is bought for it.
    Detour,
}

impl Mover {
    pub fn narrow_any(&mut self, relief: Relief, cutoff: f64) -> bool {
        self.pick_narrowable().is_some_and(|link| self.narrow(link, relief, cutoff))
    }

    /// Narrows a link at a loss, and tries to win that back around the links that changed.
    pub fn rebuild_any(&mut self, cutoff: f64) -> bool {
        let Some(link) = self.pick_narrowable() else { return false };
        let relief = if self.rng.bool() { Relief::Spare } else { Relief::Detour };
        let hope = SETTINGS.follow_up_hope * self.state.problem.option(link, self.state.options[link]).cost;
        if !self.narrow(link, relief, cutoff + hope) || self.state.rise() > cutoff + hope {
            return false;
        }
        let is_crowded = |before: &&Touched| self.state.overload(before.link) > before.overload;
        let crowded: Vec<usize> =
            self.state.touched.iter().filter(is_crowded).map(|each| each.link).collect();
        for _ in 0..SETTINGS.feeder_follow_ups {
            let Some(&near) = self.rng.choice(&crowded).filter(|_| self.state.rise() > cutoff) else { break };
            if let Some(feeder) = self.feeder(near) {
                self.try_narrowing(feeder);
            }
        }
        let has_grown = |before: &&Touched| self.state.options[before.link] > before.option;
        let grown: Vec<usize> = self.state.touched.iter().filter(has_grown).map(|each| each.link).collect();
        for _ in 0..SETTINGS.follow_ups {
            let Some(&near) = self.rng.choice(&grown).filter(|_| self.state.rise() > cutoff) else { break };
            let other = self.state.open.link_near(
                &self.state.problem,
                near,
                (SETTINGS.walk_end, SETTINGS.pick_tries),
                &mut self.rng,
            );
            if !grown.contains(&other) {
                self.try_narrowing(other);
            }
        }
        true
    }

    pub fn mend(&mut self, link: usize, cutoff: f64) -> bool {
        if self.rng.f64() < SETTINGS.mend_by_feeder {
            return self.feeder(link).is_some_and(|feeder| self.narrow(feeder, Relief::Detour, cutoff));
        }
        self.relieve(link);
        if self.state.overload(link) > 0.0
            && self.rng.f64() < SETTINGS.mend_by_detour
            && self.buy_detour(link, cutoff + self.penalty(link) - self.state.rise())
        {
            self.relieve(link);
        }
        self.state.fit(link);
        self.settle(cutoff);
        true
    }

    /// Shortens some routes, which frees room.
    pub fn tidy(&mut self, cutoff: f64) -> bool {
        for _ in 0..SETTINGS.tidied {
            let demand = self.rng.usize(..self.state.demands.len());
            self.reroute(demand, Reach::Open, None, 0.0);
        }
        self.settle(cutoff);
        true
    }

    fn try_narrowing(&mut self, link: usize) {
        let (checkpoint, before) = (self.state.checkpoint(), self.state.rise());
        let relief =
            if self.rng.f64() < SETTINGS.follow_up_by_spare { Relief::Spare } else { Relief::Detour };
        if !(self.narrow(link, relief, before) && self.state.rise() < before) {
            self.state.roll_back(checkpoint);
        }
    }

    fn narrow(&mut self, link: usize, relief: Relief, cutoff: f64) -> bool {
        let option = self.state.options[link];
        let closes = self.rng.f64()
            < if relief == Relief::Detour { SETTINGS.close_by_detour } else { SETTINGS.close_by_spare }
                * (SETTINGS.few_options as f64 / option as f64).min(1.0);
        let is_double = option > SETTINGS.few_options && self.rng.f64() < SETTINGS.double_narrowing;
        let lower = self.state.below(link, if closes { option } else { 1 + usize::from(is_double) });
        if lower >= option {
            return false;
        }
        let options = self.state.problem.options(link);
        let slack = SETTINGS.estimate_slack * (options.get(option).cost - options.get(lower).cost);
        self.state.set_option(link, lower);
        if relief == Relief::Spare {
            self.relieve(link);
        }
        for round in 0..SETTINGS.max_detours {
            let is_stuck =
                if lower == 0 { self.state.is_used(link) } else { self.state.overload(link) > 0.0 };
            let budget = cutoff + slack + self.penalty(link) - self.state.rise();
            if !is_stuck
                || (lower > 0 && self.state.rise() <= cutoff && (round > 0 || relief == Relief::Spare))
            {
                break;
            }
            if !self.buy_detour(link, budget) {
                if round == 0 && (lower == 0 || relief == Relief::Detour) {
                    return false;
                }
                break;
            }
            if lower == 0 && self.rng.bool() {
                break;
            }
            self.relieve(link);
        }
        if lower == 0 && !self.vacate(link, cutoff + SETTINGS.vacating_slacks * slack) {
            return false;
        }
        if lower > 0 && self.state.best_option(link, self.state.loads(link)).0 >= option {
            return false;
        }
        self.settle(cutoff);
        true
    }

    /// Relieves the links that the move has overloaded, and fits all that it has touched.
    fn settle(&mut self, cutoff: f64) {
        for _ in 0..SETTINGS.relief_rounds {
            let mut any = false;
            for place in 0..self.state.touched.len() {
                let before = self.state.touched[place];
                if self.state.overload(before.link) > before.overload {
                    self.relieve(before.link);
                    any = true;
                }
            }
            if !any || self.state.rise() <= cutoff {
                break;
            }
        }
        for place in 0..self.state.touched.len() {
            let link = self.state.touched[place].link;
            self.state.fit(link);
        }
    }

    fn penalty(&self, link: usize) -> f64 {
        self.state.own_channels(link).iter().map(|channel| channel.penalty()).sum()
    }

    /// A link with something to save.
    fn pick_narrowable(&mut self) -> Option<usize> {
        (0..SETTINGS.pick_tries).find_map(|_| {
            let link = *self.rng.choice(&self.state.open.links.members)?;
            (self.state.options[link] > self.state.narrowest(link)).then_some(link)
        })
    }

    /// Another link of a route that takes this one. Closing it moves a whole branch of the traffic.
    fn feeder(&mut self, link: usize) -> Option<usize> {
        let channel = self.rng.usize(self.state.problem.channels_of(link));
        self.state.list_users(channel, &mut self.users);
        let route = &self.state.routes[*self.rng.choice(&self.users)? as usize];
        self.rng.choice(route).map(|&hop| link_of(hop)).filter(|&other| other != link)
    }
}
