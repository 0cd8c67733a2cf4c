//! A move of the master problem: narrow some links, widen others until no row is broken, and narrow what that
//! has made needless.

use fastrand::Rng;

use super::master::Master;
use super::settings::SETTINGS;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::State;

impl State<Master> {
    /// Leaves its changes in the journal. Returns whether they break no row, at a cost of no more than `cutoff`.
    pub(super) fn propose(&mut self, cutoff: f64, rng: &mut Rng) -> bool {
        let Some(first) = self.draw_narrowable(rng, |_| 1.0) else { return false };
        // The rounds that follow may win back as much as the first link costs.
        let (mut link, ceiling) = (first, cutoff - self.tilted_rise(first, 0));
        for _ in 0..SETTINGS.max_rounds {
            let (begun, mut other) = (self.option_journal.len(), link);
            self.set_option(link, self.draw_narrower(link, SETTINGS.closing, rng));
            while rng.f64() < SETTINGS.further_narrowing {
                other = self.draw_link_near(other, rng);
                self.set_option(other, self.draw_narrower(other, SETTINGS.closing, rng));
            }
            let mut slack_links = Vec::new();
            if !self.mend(&[first, link], SETTINGS.max_widenings, ceiling, &mut slack_links, rng) {
                return false;
            }
            let changes = self.option_journal[begun..].iter();
            let widened: Vec<usize> =
                changes.filter_map(|&(link, before)| (self.options[link] > before).then_some(link)).collect();
            self.prune(&widened, slack_links, rng);
            match rng.choice(&widened) {
                Some(&wide) if self.tilted_cost() > cutoff && rng.f64() < SETTINGS.further_round => {
                    link = self.draw_link_near(wide, rng);
                }
                _ => break,
            }
        }
        self.tilted_cost() <= cutoff
    }

    /// Widens links until no row is broken. A row that no link can help is dropped.
    pub(super) fn mend_all(&mut self, rng: &mut Rng) {
        while !self.problem.stop.is_due() && !self.mend(&[], usize::MAX, f64::INFINITY, &mut Vec::new(), rng)
        {
            let pool = &mut self.policy.pool;
            pool.remove(&Vec::from_iter(pool.broken.members.last().copied()));
        }
    }

    /// Returns whether no row is broken any more. `slack_links` gains the open links of the rows that were, since
    /// those may now have room to spare.
    fn mend(
        &mut self,
        barred: &[usize],
        most: usize,
        ceiling: f64,
        slack_links: &mut Vec<u32>,
        rng: &mut Rng,
    ) -> bool {
        for _ in 0..most {
            let Some(&row) = rng.choice(&self.policy.pool.broken.members) else { break };
            let [open, cheapest] = self.policy.pool.links_of(row);
            slack_links.extend(open);
            let mut links = rng.choose_multiple(open.iter().copied(), SETTINGS.drawn_links);
            let count = if barred.is_empty() { cheapest.len() } else { SETTINGS.drawn_links / 2 };
            links.extend(rng.choose_multiple(cheapest.iter().copied(), count));
            self.draw_near(row, &mut links, rng);
            let links = links.into_iter().map(|link| link as usize).filter(|link| !barred.contains(link));
            let offers = links.filter_map(|link| self.offer(row, link, rng));
            let Some((_, link, option)) = offers.min_by(|one, other| one.0.total_cmp(&other.0)) else {
                return false;
            };
            self.ticks += 2 * SHARED.move_ticks;
            if self.tilted_cost() + self.tilted_rise(link, option) > ceiling {
                return false;
            }
            self.set_option(link, option);
        }
        self.policy.pool.broken.members.is_empty()
    }

    /// Adds cheap links of a row that meet the links last changed. Those that join two such ends are the likeliest.
    fn draw_near(&mut self, row: usize, links: &mut Vec<u32>, rng: &mut Rng) {
        let (problem, changed) =
            (&*self.problem, self.option_journal.iter().rev().take(SETTINGS.max_widenings));
        let mut ends: Vec<usize> = changed.flat_map(|change| problem.ends(change.0)).collect();
        ends.sort_unstable();
        ends.dedup();
        let near = ends.iter().flat_map(|&end| &problem.traffic().incident[end]).map(|&(link, _)| link);
        let noisy_cost = |link: usize| ((problem.opening_cost(link) * noise(rng)).to_bits(), link as u32);
        let mut drawn: Vec<_> =
            near.filter(|&link| self.policy.pool.has(row, link)).map(noisy_cost).collect();
        self.ticks += SHARED.lookup_ticks * 3 * drawn.len() as u64;
        if drawn.len() > SETTINGS.drawn_links {
            drawn.select_nth_unstable(SETTINGS.drawn_links);
        }
        links.extend(drawn.iter().take(SETTINGS.drawn_links).map(|&(_, link)| link));
    }

    /// A wider option of a link that helps a row, after what it costs for all the broken rows that it helps.
    fn offer(&self, row: usize, link: usize, rng: &mut Rng) -> Option<(f64, usize, usize)> {
        let (options, pool, next) = (self.problem.options(link), &self.policy.pool, self.options[link] + 1);
        let option = options.option_for(pool.wanted(row, link)).max(next);
        if option > options.top() || pool.gain(row, link, options.get(option).capacity) <= 0.0 {
            return None;
        }
        let others = pool.broken.members.iter().take(SETTINGS.weighed_rows).filter(|&&other| other != row);
        let helped = others.chain([&row]).filter(|&&index| pool.has(index, link));
        let gain: f64 = helped.map(|&index| pool.gain(index, link, options.get(option).capacity)).sum();
        Some((self.tilted_rise(link, option) * noise(rng) / gain, link, option))
    }

    /// Narrows some links, those that meet the `widened` ones, and then these, as far as the rows allow.
    fn prune(&mut self, widened: &[usize], mut links: Vec<u32>, rng: &mut Rng) {
        let ends = widened.iter().flat_map(|&link| self.problem.ends(link));
        links.extend(ends.flat_map(|end| &self.open.links_at[end]));
        links.retain(|&link| !widened.contains(&(link as usize)));
        links.sort_unstable();
        links.dedup();
        rng.shuffle(&mut links);
        for link in links.into_iter().map(|link| link as usize).chain(widened.iter().copied()) {
            let (mut option, narrowest, mut step) = (self.options[link], self.narrowest(link), 1);
            while option >= narrowest + step
                && self.policy.pool.allows(link, self.problem.option(link, option - step).capacity)
            {
                // Modules can make millions of options, too many to try one by one.
                (option, step) = (option - step, if option > SETTINGS.many_options { 2 * step } else { 1 });
            }
            self.set_option(link, option);
        }
    }
}

/// A random factor on a cost. It is quicker to work out than one whose logarithm is uniform, and much like it.
fn noise(rng: &mut Rng) -> f64 {
    (1.0 + SETTINGS.cost_noise * rng.f64()).powi(4)
}
