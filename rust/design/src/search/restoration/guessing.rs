//! Rows that only experience backs. Whole transports, and routes that stay in place, keep a cut from being filled to
//! the brim. So where routing keeps stalling, the fullest cut through that spot is taken to need more than it has.

use super::loads::Spot;
use super::pool::{Row, in_units};
use super::router::Router;
use super::settings::SETTINGS;
use crate::model::network::{hop, link_of};

impl Router {
    /// Returns whether it has added a row. That counts in whole transports of the stalled `size`, if it is a large one.
    pub fn guess_row(&mut self, spot: Spot, size: f64) -> bool {
        let problem = self.state.problem.clone();
        let cuts = [false, true].map(|is_backward| self.fullest_cut(spot, is_backward));
        let fullest = cuts.into_iter().flatten().max_by(|one, other| one.0.total_cmp(&other.0));
        let Some((_, inside)) = fullest.filter(|cut| cut.0 > SETTINGS.guess_fill) else { return false };
        let is_across = |&link: &usize| {
            let [one, other] = problem.ends(link).map(|end| inside[end]);
            one != other && (one || !problem.network.directed) && !self.is_down(spot, link)
        };
        let links: Vec<u32> = (0..problem.link_count()).filter(is_across).map(|link| link as u32).collect();
        let sizing = &mut self.state.sizing;
        let unit = if size > problem.typical_size { size } else { 0.0 };
        let held: f64 = links.iter().map(|&link| in_units(sizing.capacity(link as usize), unit)).sum();
        let most: f64 = links.iter().map(|&link| in_units(problem.capacity(link as usize), unit)).sum();
        let need = if unit > 0.0 { held + 1.0 } else { held * (1.0 + 1e-6) };
        if need < most {
            sizing.pool.guess(&problem, Row { need, unit, spares_widest: false, margin: 0.0 }, links);
        }
        need < most
    }

    fn is_down(&self, spot: Spot, link: usize) -> bool {
        spot.failure != self.state.loads.no_failure && self.state.problem.takes_down(spot.failure, link)
    }

    /// Grows a set from one end of the spot, along the links with the most room and the least history. Returns the
    /// share that the traffic takes of the fullest cut on the way, and the side of that with the spot's tail.
    fn fullest_cut(&mut self, spot: Spot, is_backward: bool) -> Option<(f64, Vec<bool>)> {
        let (state, problem) = (&self.state, &*self.state.problem);
        let (nodes, (tail, head)) = (problem.network.node_count, problem.network.ends(spot.hop));
        let [root, barred] = if is_backward { [head, tail] } else { [tail, head] }.map(|node| node as usize);
        let is_one_way = problem.network.directed || problem.channels_of(link_of(spot.hop)).len() == 2;
        let share = if spot.failure == state.loads.no_failure { 1.0 } else { problem.failure_share };
        let (mut inside, mut order, mut eases) = (vec![false; nodes], Vec::new(), vec![f64::MIN; nodes]);
        let (mut traffic, mut capacity, mut best) = (0.0, 0.0, None::<(f64, usize)>);
        let mut next = Some(root);
        while let Some(node) = next {
            inside[node] = true;
            order.push(node);
            // What leads the spot's way counts while its far end is outside. What leads back did so until now.
            let turn = |is_along: bool, is_inside: bool, one_way: bool| match (is_inside, one_way) {
                (false, _) => f64::from(is_along || !one_way),
                (true, _) => -f64::from(!is_along || !one_way),
            };
            for (entering, partners) in problem.traffic().partners[node].iter().enumerate() {
                let is_along = (entering == 1) == is_backward;
                traffic += partners
                    .iter()
                    .map(|own| own.1 * turn(is_along, inside[own.0 as usize], is_one_way))
                    .sum::<f64>();
            }
            for link in state.sizing.open.links_at[node]
                .iter()
                .map(|&link| link as usize)
                .filter(|&link| !self.is_down(spot, link))
            {
                let (other, is_along) =
                    (problem.other_end(link, node), (problem.ends(link)[0] == node) != is_backward);
                capacity += state.sizing.capacity(link).min(2.0 * problem.total_size)
                    * turn(is_along, inside[other], problem.network.directed);
                let own = Spot { hop: hop(link, !is_along, 0), ..spot };
                let history = f64::from(state.loads.at(own.failure, problem.channel_of(own.hop)).1);
                let spare = state.spare(own).max(0) as f64 / state.loads.scale + problem.typical_size;
                eases[other] = eases[other].max(spare / (1.0 + history).powi(2));
            }
            let fill = traffic * share / capacity;
            if best.is_none_or(|best| fill > best.0) {
                best = Some((fill, order.len()));
            }
            let outside = (0..nodes).filter(|&node| !inside[node] && node != barred && eases[node] > 0.0);
            next = outside.max_by_key(|&node| eases[node].to_bits());
        }
        self.state.ticks += SETTINGS.row_ticks * (nodes * nodes / 2 + self.state.carriages.len()) as u64;
        let (fill, count) = best?;
        inside.fill(is_backward);
        order[..count].iter().for_each(|&node| inside[node] = !is_backward);
        Some((fill, inside))
    }
}
