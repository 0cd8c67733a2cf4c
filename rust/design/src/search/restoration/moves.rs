//! A move over options: narrow some links, widen others until no row is broken, and narrow what that has made needless.

use fastrand::Rng;

use super::settings::SETTINGS;
use super::sizing::Sizing;

impl Sizing {
    /// Leaves its changes in the journal. Returns whether they break no row, at a cost of no more than `cutoff`.
    pub fn propose(&mut self, cutoff: f64, rng: &mut Rng) -> bool {
        let drawn = (0..SETTINGS.pick_tries).filter_map(|_| rng.choice(&self.open.links.members).copied());
        let Some(mut link) = drawn.into_iter().find(|&link| self.options[link] > self.narrowest(link)) else {
            return false;
        };
        let (first, ceiling) = (link, cutoff + SETTINGS.hope * self.cost_of(link));
        for _ in 0..SETTINGS.max_rounds {
            let (begun, mut other) = (self.journal.len(), link);
            self.narrow(link, rng);
            while rng.f64() < SETTINGS.further_narrowing {
                other = self.open_link_near(other, rng);
                self.narrow(other, rng);
            }
            let mut suspects = Vec::new();
            if !self.mend(&[first, link], SETTINGS.max_widenings, ceiling, &mut suspects, rng) {
                return false;
            }
            let is_wider = |&&(link, before): &&(usize, usize)| self.options[link] > before;
            let widened: Vec<usize> =
                self.journal[begun..].iter().filter(is_wider).map(|own| own.0).collect();
            self.prune(&widened, suspects, rng);
            match rng.choice(&widened) {
                Some(&wide) if self.cost > cutoff && rng.f64() < SETTINGS.going_on => {
                    link = self.open_link_near(wide, rng);
                }
                _ => break,
            }
        }
        self.cost <= cutoff
    }

    /// Widens links until no row is broken. A row that no link can help is dropped.
    pub fn mend_all(&mut self, rng: &mut Rng) {
        while !self.problem.stop.is_due() && !self.mend(&[], usize::MAX, f64::INFINITY, &mut Vec::new(), rng)
        {
            self.pool.remove(&Vec::from_iter(self.pool.broken.members.last().copied()));
        }
    }

    fn narrow(&mut self, link: usize, rng: &mut Rng) {
        let option = self.options[link];
        let closes = rng.f64() * (option as f64).max(4.0) < 4.0 * SETTINGS.closing;
        self.set(link, if closes { 0 } else { option.saturating_sub(1) }.max(self.narrowest(link)));
    }

    /// Returns whether no row is broken any more. `suspects` gains the open links of the rows that were.
    fn mend(
        &mut self,
        barred: &[usize],
        most: usize,
        ceiling: f64,
        suspects: &mut Vec<u32>,
        rng: &mut Rng,
    ) -> bool {
        for _ in 0..most {
            let Some(&row) = rng.choice(&self.pool.broken.members) else { break };
            let [open, cheapest] = self.pool.links_of(row);
            suspects.extend(open);
            let mut links = rng.choose_multiple(open.iter().copied(), SETTINGS.drawn_open);
            let count = if barred.is_empty() { cheapest.len() } else { SETTINGS.drawn_cheap };
            links.extend(rng.choose_multiple(cheapest.iter().copied(), count));
            self.draw_near(row, &mut links, rng);
            let links = links.into_iter().map(|link| link as usize).filter(|link| !barred.contains(link));
            let offers = links.filter_map(|link| self.offer(row, link, rng));
            let Some((_, link, option)) = offers.min_by(|one, other| one.0.total_cmp(&other.0)) else {
                return false;
            };
            self.pool.ticks += SETTINGS.move_ticks;
            if self.cost + self.weigh(self.problem.option(link, option)) - self.cost_of(link) > ceiling {
                return false;
            }
            self.set(link, option);
        }
        self.pool.broken.members.is_empty()
    }

    /// Adds cheap links of a row that meet the links last changed. Those that join two such ends are the likeliest.
    fn draw_near(&mut self, row: usize, links: &mut Vec<u32>, rng: &mut Rng) {
        let (problem, changed) = (&*self.problem, self.journal.iter().rev().take(SETTINGS.max_widenings));
        let mut ends: Vec<usize> = changed.flat_map(|change| problem.ends(change.0)).collect();
        ends.sort_unstable();
        ends.dedup();
        let mut drawn: Vec<(f64, usize)> = Vec::new();
        for &(link, _) in ends.iter().flat_map(|&end| &problem.traffic().incident[end]) {
            if self.pool.has(row, link) {
                drawn.push((problem.opening_cost(link) * noise(SETTINGS.drawing_noise, rng), link));
            }
        }
        self.pool.ticks += SETTINGS.row_ticks * 3 * drawn.len() as u64;
        if drawn.len() > SETTINGS.drawn_near {
            drawn.select_nth_unstable_by(SETTINGS.drawn_near, |one, other| one.0.total_cmp(&other.0));
        }
        links.extend(drawn.iter().take(SETTINGS.drawn_near).map(|own| own.1 as u32));
    }

    /// A wider option of a link that helps a row, after what it costs for all that it helps.
    fn offer(&self, row: usize, link: usize, rng: &mut Rng) -> Option<(f64, usize, usize)> {
        let (options, pool, next) = (self.problem.options(link), &self.pool, self.options[link] + 1);
        let helps = |&option: &usize| {
            option <= options.top() && pool.gain(row, link, options.get(option).capacity) > 0.0
        };
        let enough = options.option_for(pool.wanted(row, link)).max(next);
        let small = (rng.f64() < SETTINGS.small_step).then_some(next);
        let option = small.filter(helps).or(Some(enough).filter(helps))?;
        let bought = options.get(option);
        let others = pool.broken.members.iter().take(SETTINGS.weighed_rows).filter(|&&other| other != row);
        let helped = others.chain([&row]).filter(|&&index| pool.has(index, link));
        let gain: f64 = helped.map(|&index| pool.gain(index, link, bought.capacity)).sum();
        Some((
            (self.weigh(bought) - self.cost_of(link)) * noise(SETTINGS.choosing_noise, rng) / gain,
            link,
            option,
        ))
    }

    /// Narrows the suspects, the links that meet the widened ones, and then these, as far as the rows allow.
    fn prune(&mut self, widened: &[usize], mut suspects: Vec<u32>, rng: &mut Rng) {
        let ends = widened.iter().flat_map(|&link| self.problem.ends(link));
        suspects.extend(ends.flat_map(|end| &self.open.links_at[end]));
        suspects.retain(|&link| !widened.contains(&(link as usize)));
        suspects.sort_unstable();
        suspects.dedup();
        rng.shuffle(&mut suspects);
        for link in suspects.into_iter().map(|link| link as usize).chain(widened.iter().copied()) {
            let (mut option, narrowest) = (self.options[link], self.narrowest(link));
            let mut step = 1;
            while option >= narrowest + step
                && self.pool.allows(link, self.problem.option(link, option - step).capacity)
            {
                (option, step) = (option - step, if option > SETTINGS.pick_tries { 2 * step } else { 1 });
            }
            self.set(link, option);
        }
    }

    /// The end of a short random walk from one open link to the next, or `link` itself.
    fn open_link_near(&self, link: usize, rng: &mut Rng) -> usize {
        self.open.link_near(&self.problem, link, (SETTINGS.walk_end, SETTINGS.pick_tries), rng)
    }
}

/// A random factor from 1 up, whose logarithm is about as large as `spread` at most.
fn noise(spread: f64, rng: &mut Rng) -> f64 {
    (1.0 + 0.3 * spread * rng.f64()).powi(4)
}
