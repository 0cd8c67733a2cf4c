//! Seeks a narrow cut by growing a set of nodes greedily: each step takes the node that leaves the cut the least slack.

use fastrand::Rng;

use super::pool::Tally;
use super::settings::SETTINGS;
use super::sizing::Sizing;

impl Sizing {
    /// Starts at one end of a link that the move has narrowed, or else of any open link, and keeps the other end out.
    pub fn learn_by_growing(&mut self, rng: &mut Rng) -> bool {
        let problem = self.problem.clone();
        let narrowed: Vec<usize> = self.narrowed().collect();
        let Some(&first) =
            rng.choice(if self.journal.is_empty() { &self.open.links.members } else { &narrowed })
        else {
            return false;
        };
        let (nodes, side) = (problem.network.node_count, rng.usize(..2));
        let (mut node, barred) = (problem.ends(first)[side], problem.ends(first)[1 - side]);
        let (mut inside, mut edge, mut exchanged) =
            (vec![false; nodes], Vec::<(usize, usize, f64)>::new(), vec![0.0; nodes]);
        // For each node beside the set, the change in the cut's capacity if it joined.
        let mut changes = vec![f64::NAN; nodes];
        let (mut traffic, mut best, mut order, mut has_failed) =
            (0.0, (SETTINGS.grown_fill, 0), Vec::new(), false);
        let most =
            (nodes as f64).powf(SETTINGS.least_growth + (1.0 - SETTINGS.least_growth) * rng.f64()) as usize;
        let (share, noise) =
            (problem.failure_share / problem.directions() as f64, SETTINGS.growing_noise * rng.f64());
        let width = |link: u32| self.capacity(link as usize).min(problem.total_size);
        let mut steps = 0;
        while order.len() < most {
            inside[node] = true;
            order.push(node);
            traffic += self.traffic_at[node] - 2.0 * exchanged[node];
            problem.traffic().partners[node]
                .iter()
                .flatten()
                .for_each(|&(other, size)| exchanged[other as usize] += size);
            edge.retain(|own| own.0 != node);
            for &link in &self.open.links_at[node] {
                let other = problem.other_end(link as usize, node);
                if !inside[other] {
                    if changes[other].is_nan() {
                        changes[other] = self.open.links_at[other].iter().map(|&link| width(link)).sum();
                    }
                    changes[other] -= 2.0 * width(link);
                    edge.push((other, link as usize, width(link)));
                }
            }
            let tally = edge.iter().fold(Tally::default(), |tally, own| tally.with(own.2));
            let held = tally.sum - tally.widest - self.pool.margin * tally.lesser();
            if traffic * share > best.0 * held {
                best = (traffic * share / held.max(1e-300), order.len());
            }
            // At times a wide link is taken to be the one that fails, so that the set does not grow along it.
            if !has_failed
                && rng.f64() < SETTINGS.failing
                && let Some(&(other, _, width)) =
                    edge.iter().find(|own| own.2 == tally.widest && own.0 != barred)
            {
                (changes[other], has_failed) = (changes[other] + 2.0 * width, true);
            }
            let rise = |&(other, _, width): &(usize, usize, f64)| {
                let rise = changes[other] - share * (self.traffic_at[other] - 2.0 * exchanged[other]);
                (rise - noise * width * rng.f64(), other)
            };
            let next = edge
                .iter()
                .filter(|own| own.0 != barred)
                .map(rise)
                .min_by(|one, other| one.0.total_cmp(&other.0));
            steps += 20
                + 3 * edge.len()
                + problem.traffic().partners[node].iter().map(Vec::len).sum::<usize>() / 2;
            let Some((_, next)) = next else { break };
            node = next;
        }
        self.pool.ticks += SETTINGS.row_ticks * (steps + nodes / 2) as u64;
        order[best.1..].iter().for_each(|&node| inside[node] = false);
        (best.0 > 1.0 || (best.1 > 0 && rng.f64() < SETTINGS.close_look))
            && self.learn_from_cut(&inside, None, rng)
    }
}
