//! Separation: finds a row that the current options break, and adds it to the cut pool.

use fastrand::Rng;

use super::cut_pool::{Row, in_units};
use super::master::Master;
use super::settings::SETTINGS;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Scenario, State};
use crate::{Problem, Protection, Transport};

/// When a cut must hold its traffic.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    /// When its widest link has failed, whichever that is.
    WithoutWidest,
    In(Scenario),
}

impl Problem {
    /// The size and the number of a transport's routes that are sure to be there.
    #[inline]
    pub(super) fn carried(&self, transport: &Transport, case: Case) -> (f64, f64) {
        let survives = match case {
            Case::In(None) => return (transport.size, transport.route_count() as f64),
            Case::In(Some(failure)) => self.failures.is_survived(failure, transport),
            Case::WithoutWidest => transport.survival() != Protection::None,
        };
        (transport.size * self.failure_share, f64::from(survives))
    }
}

impl State<Master> {
    /// One round: tests a few cuts and transports at random. Returns whether that has added a row.
    pub(super) fn separate_at_random(&mut self, rng: &mut Rng) -> bool {
        (0..SETTINGS.growths_per_round).any(|_| self.separate_by_slack(rng))
            || self.separate_by_tree(rng)
            || (0..SETTINGS.growths_per_round / 2).any(|_| self.separate_paths(rng.usize(..self.paths.len())))
    }

    /// Adds a row of a cut, if any is broken: without its widest link, as usual, or in the `scenario`.
    pub(super) fn separate(&mut self, inside: &[bool], scenario: Scenario, rng: &mut Rng) -> bool {
        self.ticks += SHARED.lookup_ticks * (self.paths.len() + self.open.links.members.len()) as u64;
        self.separate_way_out(inside, scenario, rng)
            || (self.problem.directions() == 2
                && self.separate_way_out(
                    &inside.iter().map(|is_inside| !is_inside).collect::<Vec<_>>(),
                    scenario,
                    rng,
                ))
    }

    fn separate_way_out(&mut self, inside: &[bool], scenario: Scenario, rng: &mut Rng) -> bool {
        let problem = self.problem.clone();
        let crosses = |transport: &&Transport| {
            let [source, target] = [transport.source, transport.target].map(|end| inside[end as usize]);
            source != target && (source || problem.directions() == 1)
        };
        let crossing: Vec<&Transport> = problem.network.transports.iter().filter(crosses).collect();
        let open = self.open.links.members.iter().copied();
        let across: Vec<usize> = open.filter(|&link| problem.leads_out(inside, link)).collect();
        let is_secure = |link: usize| problem.network.links[link].protocols[1];
        let classes = &[false, true][..1 + usize::from(!across.iter().all(|&link| is_secure(link)))];
        // The failure of one link is no worse than that of the widest.
        let shared =
            scenario.filter(|&failure| problem.failures.is_shared(failure)).map(|_| Case::In(scenario));
        for case in [Case::WithoutWidest, Case::In(None)].into_iter().chain(shared) {
            for &secure in classes {
                let counts = |&link: &usize| {
                    (!secure || is_secure(link)) && (Some(case) != shared || self.is_up(link, scenario))
                };
                let transports = crossing.iter().filter(|transport| !secure || transport.secure);
                let carried: Vec<_> = transports
                    .map(|transport| problem.carried(transport, case))
                    .filter(|&(_, routes)| routes > 0.0)
                    .collect();
                let capacities: Vec<f64> =
                    across.iter().copied().filter(counts).map(|link| self.capacity_of(link)).collect();
                let row = Row {
                    spares_widest: case == Case::WithoutWidest,
                    margin: self.policy.pool.margin,
                    ..Row::default()
                };
                if let Some(row) = broken_row(row, &carried, &capacities, rng) {
                    let links: Vec<usize> = problem.links_out_of(inside).filter(counts).collect();
                    self.policy.pool.add(&problem, row, &links);
                    return true;
                }
                self.ticks += SHARED.lookup_ticks * (SETTINGS.tried_units * carried.len()) as u64;
            }
        }
        false
    }
}

/// Fills in a row's need. It counts the `carried` sizes and their routes as they are, and then in units of some
/// of them, since a transport cannot be split.
fn broken_row(row: Row, carried: &[(f64, f64)], capacities: &[f64], rng: &mut Rng) -> Option<Row> {
    let largest = carried.iter().map(|&(size, _)| size).reduce(f64::max)?;
    let drawn = (1..SETTINGS.tried_units.min(carried.len())).map(|_| carried[rng.usize(..carried.len())].0);
    let counted_in = |unit: f64| Row {
        need: carried.iter().map(|&(size, routes)| in_units(size, unit) * routes).sum(),
        unit,
        margin: if unit == 0.0 { row.margin } else { 0.0 },
        ..row
    };
    let units = [0.0, largest].into_iter().chain(drawn.filter(|&unit| unit * 1e6 > largest));
    units.map(counted_in).find(|row| row.lack(row.tally(capacities.iter().copied())) > 0.0)
}
