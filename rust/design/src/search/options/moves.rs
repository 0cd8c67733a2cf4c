//! The moves over options. Each leaves its changes in the state's journal, and returns false if they must be
//! undone. `cutoff` is the objective up to which the move will be kept.

use super::mover::{Mover, Reach};
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::search::draws::from_any;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{RouteId, Touched};

/// How the traffic of a narrowed link finds room.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relief {
    /// In spare capacity, as far as that goes.
    Spare,
    /// On one bypass, which is bought for it.
    Bypass,
}

impl Mover {
    pub fn narrow_any(&mut self, relief: Relief, cutoff: f64) -> bool {
        self.state
            .draw_narrowable(&mut self.rng, |_| 1.0)
            .is_some_and(|link| self.narrow(link, relief, cutoff))
    }

    /// Narrows a link at a loss, and tries to win that back around the links that changed.
    pub fn rebuild_any(&mut self, cutoff: f64) -> bool {
        let Some(link) = self.state.draw_narrowable(&mut self.rng, |_| 1.0) else { return false };
        let (relief, hope) = (self.draw_relief(), SETTINGS.follow_up_hope * self.state.cost_of(link));
        if !self.narrow(link, relief, cutoff + hope) || self.state.objective() > cutoff + hope {
            return false;
        }
        let is_crowded = |before: &&Touched| self.state.overload_of(before.link) > before.overload;
        let crowded: Vec<usize> =
            self.state.touched.iter().filter(is_crowded).map(|each| each.link).collect();
        for _ in 0..SETTINGS.follow_ups {
            let Some(&near) = self.rng.choice(&crowded).filter(|_| self.state.objective() > cutoff) else {
                break;
            };
            if let Some(feeder) = self.feeder(near) {
                self.try_narrowing(feeder);
            }
        }
        let has_grown = |before: &&Touched| self.state.options[before.link] > before.option;
        let grown: Vec<usize> = self.state.touched.iter().filter(has_grown).map(|each| each.link).collect();
        for _ in 0..SETTINGS.follow_ups {
            let Some(&near) = self.rng.choice(&grown).filter(|_| self.state.objective() > cutoff) else {
                break;
            };
            let other = self.state.draw_link_near(near, &mut self.rng);
            if !grown.contains(&other) {
                self.try_narrowing(other);
            }
        }
        true
    }

    /// Closes two links at one node, which frees both ports. The first route that moves may take the way of its
    /// partner, so that a site's two carriers can trade places.
    pub fn rehome_any(&mut self, cutoff: f64) -> bool {
        let (state, rng) = (&self.state, &mut self.rng);
        let Some(link) = state.draw_narrowable(rng, |_| 1.0) else { return false };
        let at_ends = state.problem.ends(link).map(|end| &state.open.links_at[end]);
        let fewest = at_ends[usize::from(at_ends[1].len() < at_ends[0].len())];
        let other = from_any(fewest, rng).map(|&other| other as usize).find(|&other| other != link);
        let Some(links) = other.map(|other| [link, other]) else { return false };
        let first = rng.choice(state.users.on(state.busiest_channel(link))).map(|user| user.route);
        let hope = cutoff + SETTINGS.vacating_slack * (state.cost_of(links[0]) + state.cost_of(links[1]));
        links.into_iter().for_each(|link| self.state.set_option(link, self.state.narrowest(link)));
        let is_vacated = first.is_some_and(|route| self.push_partner(route, link))
            && links.into_iter().all(|link| self.state.options[link] > 0 || self.vacate(link, hope));
        if is_vacated {
            self.settle(cutoff);
        }
        is_vacated
    }

    pub fn mend(&mut self, link: usize, cutoff: f64) -> bool {
        if self.rng.f64() < SETTINGS.mend_by_feeder {
            return self.feeder(link).is_some_and(|feeder| self.narrow(feeder, Relief::Bypass, cutoff));
        }
        self.relieve(link);
        if self.state.overload_of(link) > 0.0
            && self.rng.bool()
            && self.buy_bypass(link, cutoff + self.state.penalty_of(link) - self.state.objective())
        {
            self.relieve(link);
        }
        self.state.take_best_option(link);
        self.settle(cutoff);
        true
    }

    /// Shortens some routes, which frees room.
    pub fn shorten_routes(&mut self, cutoff: f64) -> bool {
        for _ in 0..SETTINGS.batch {
            let transport = self.rng.usize(..self.state.paths.len());
            let side = self.rng.usize(..self.state.problem.network.transports[transport].route_count());
            self.reroute(RouteId::new(transport, side), Reach::Open, None, 0.0);
        }
        self.settle(cutoff);
        true
    }

    fn try_narrowing(&mut self, link: usize) {
        let (checkpoint, before) = (self.state.checkpoint(), self.state.objective());
        let relief = self.draw_relief();
        if !(self.narrow(link, relief, before) && self.state.objective() < before) {
            self.state.roll_back(checkpoint);
        }
    }

    fn narrow(&mut self, link: usize, relief: Relief, cutoff: f64) -> bool {
        let closing =
            if relief == Relief::Bypass { SETTINGS.close_by_bypass } else { SETTINGS.close_by_spare };
        let (option, lower) =
            (self.state.options[link], self.state.draw_narrower(link, closing, &mut self.rng));
        if lower >= option {
            return false;
        }
        let saving = self.state.cost_of(link) - self.state.problem.option(link, lower).cost;
        self.state.set_option(link, lower);
        if relief == Relief::Spare {
            self.relieve(link);
        }
        for round in 0..SHARED.relief_rounds {
            let is_stuck =
                if lower == 0 { self.state.is_used(link) } else { self.state.overload_of(link) > 0.0 };
            let budget = cutoff + SETTINGS.estimate_slack * saving + self.state.penalty_of(link)
                - self.state.objective();
            if !is_stuck
                || (lower > 0 && self.state.objective() <= cutoff && (round > 0 || relief == Relief::Spare))
            {
                break;
            }
            if !self.buy_bypass(link, budget) {
                if round == 0 && (lower == 0 || relief == Relief::Bypass) {
                    return false;
                }
                break;
            }
            if lower == 0 && self.rng.bool() {
                break;
            }
            self.relieve(link);
        }
        if lower == 0 && !self.vacate(link, cutoff + SETTINGS.vacating_slack * saving) {
            return false;
        }
        if lower > 0 && self.state.best_option(link, self.state.loads_of(link)).0 >= option {
            return false;
        }
        self.settle(cutoff);
        true
    }

    /// Relieves the links that the move has overloaded, and gives all that it has touched their best options.
    fn settle(&mut self, cutoff: f64) {
        for _ in 0..SHARED.relief_rounds {
            let mut any = false;
            for place in 0..self.state.touched.len() {
                let before = self.state.touched[place];
                if self.state.overload_of(before.link) > before.overload {
                    self.relieve(before.link);
                    any = true;
                }
            }
            if !any || self.state.objective() <= cutoff {
                break;
            }
        }
        for place in 0..self.state.touched.len() {
            let link = self.state.touched[place].link;
            self.state.take_best_option(link);
        }
    }

    fn draw_relief(&mut self) -> Relief {
        if self.rng.bool() { Relief::Spare } else { Relief::Bypass }
    }

    /// Another link of a route that takes this one. Closing it moves a whole branch of the traffic.
    fn feeder(&mut self, link: usize) -> Option<usize> {
        let channel = self.rng.usize(self.state.problem.channels_of(link));
        let route = self.state.route(self.rng.choice(self.state.users.on(channel))?.route);
        self.rng.choice(route).map(|&hop| link_of(hop)).filter(|&other| other != link)
    }
}
