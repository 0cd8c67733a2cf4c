//! The annealing loop, and the pressure that it keeps on overloaded links.

use std::time::Instant;

use super::moves::Cure;
use super::plan::Plan;
use super::rerouting::Bench;
use crate::model::figures::typical;
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing, Shared};

const MOVE_TICKS: u64 = 30;
const IDLE_WORK: f64 = 1e-3;
const MAX_PRESSURE: f64 = 1e5;
const MOVES_PER_LINK_AND_REVIEW: f64 = 0.2;
/// At each review, on a link that is overloaded, and on one that is not.
const PRESSURE_RISE: f64 = 1.2;
const PRESSURE_FALL: f64 = 0.988;

#[derive(Clone, Copy)]
enum Move {
    Narrow(Cure),
    Widen,
    Rebuild,
    Mend,
    Tidy,
}

/// Each with its share of the work.
const MOVES: [(Move, f64); 6] = [
    (Move::Narrow(Cure::Spare), 2.0),
    (Move::Narrow(Cure::Detour), 3.0),
    (Move::Widen, 0.8),
    (Move::Rebuild, 2.2),
    (Move::Mend, 1.0),
    (Move::Tidy, 1.0),
];

pub struct OptionSearch {
    bench: Bench,
    best: Option<(f64, Routing)>,
    /// May be out of date.
    overloaded: Vec<usize>,
    /// The work that each kind of move has had.
    spent: [f64; MOVES.len()],
    since_review: u64,
}

impl OptionSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            bench: Bench::new(Plan::new(problem), seed),
            best: None,
            overloaded: Vec::new(),
            spent: [0.0; MOVES.len()],
            since_review: 0,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.bench.plan.problem
    }

    /// Starts again from a routing whose routes are all valid, and forgets the best design.
    pub fn load(&mut self, routing: &Routing) {
        self.bench.plan.load(routing);
        self.best = None;
        self.keep_if_best();
    }

    pub fn best(&self) -> Option<&(f64, Routing)> {
        self.best.as_ref()
    }

    pub fn routing(&self) -> Routing {
        self.bench.plan.routing()
    }

    /// What a step down saves on the mean link.
    pub fn saving_scale(&self) -> f64 {
        let (plan, problem) = (&self.bench.plan, self.problem());
        let saving = |link: usize| {
            problem.options(link).get(plan.options[link]).cost
                - problem.options(link).get(plan.below(link, 1)).cost
        };
        typical((0..plan.options.len()).map(saving)).unwrap_or(problem.typical_cost)
    }

    /// Makes moves at one temperature until either budget is spent, and returns the work, which it has not
    /// charged. `pressure` is the least on any link.
    pub fn anneal(&mut self, temperature: f64, pressure: f64, work: f64, seconds: f64) -> f64 {
        if self.bench.plan.demands.is_empty() || self.bench.plan.options.is_empty() {
            // There is no move to make, but a work limit must still come to an end.
            return work.min(IDLE_WORK);
        }
        let (started, mut ticks) = (Instant::now(), 0);
        while (ticks as f64) < work * TICKS_PER_WORK
            && started.elapsed().as_secs_f64() < seconds
            && !self.problem().stop.is_due()
        {
            for _ in 0..4 {
                ticks += self.try_move(temperature);
                self.since_review += 1;
                if self.since_review as f64 >= MOVES_PER_LINK_AND_REVIEW * self.problem().link_count() as f64
                {
                    self.since_review = 0;
                    self.review(pressure);
                }
            }
        }
        ticks as f64 / TICKS_PER_WORK
    }

    fn try_move(&mut self, temperature: f64) -> u64 {
        let bench = &mut self.bench;
        let limit = -temperature * (1.0 - bench.rng.f64()).ln();
        self.overloaded.retain(|&link| bench.plan.overload(link) > 0.0);
        let is_owed = |kind: &usize| (self.spent[*kind] / MOVES[*kind].1).to_bits();
        let kind = (0..MOVES.len()).min_by_key(is_owed).expect("there are moves");
        let complete = match (MOVES[kind].0, bench.rng.choice(&self.overloaded)) {
            (Move::Narrow(cure), _) => bench.narrow_any(cure, limit),
            (Move::Widen, _) => bench.widen_any(limit),
            (Move::Rebuild, _) => bench.rebuild_any(limit),
            (Move::Mend, Some(&link)) => bench.mend(link, limit),
            (Move::Mend, None) => bench.narrow_any(Cure::Spare, limit),
            (Move::Tidy, _) => bench.tidy(limit),
        };
        let plan = &mut bench.plan;
        let rise = plan.rise();
        let mut may_be_best = false;
        if complete && rise <= limit {
            let had_overload = !self.overloaded.is_empty();
            self.overloaded.extend(
                plan.touched.iter().filter(|before| before.overload == 0.0).map(|before| before.link),
            );
            self.overloaded.retain(|&link| plan.overload(link) > 0.0);
            may_be_best = self.overloaded.is_empty() && (rise < 0.0 || had_overload);
        } else {
            plan.roll_back(0);
        }
        plan.commit();
        if may_be_best {
            self.keep_if_best();
        }
        let ticks = MOVE_TICKS + self.bench.take_ticks();
        self.spent[kind] += ticks as f64;
        ticks
    }

    /// Raises the pressure where overload stays, and lets it fall elsewhere.
    fn review(&mut self, least: f64) {
        self.keep_if_best();
        let plan = &mut self.bench.plan;
        for link in 0..plan.options.len() {
            let factor = if plan.overload(link) > 0.0 { PRESSURE_RISE } else { PRESSURE_FALL };
            let pressure = (plan.pressures[link] * factor).clamp(least, MAX_PRESSURE.max(least));
            if pressure != plan.pressures[link] {
                plan.pressures[link] = pressure;
                plan.reprice(link);
                if plan.overload(link) > 0.0 {
                    plan.fit(link);
                }
            }
        }
        plan.delay_charge.adapt(plan.delay, false);
        plan.commit();
        self.overloaded.clear();
        self.overloaded.extend((0..plan.options.len()).filter(|&link| plan.overload(link) > 0.0));
    }

    fn keep_if_best(&mut self) {
        let plan = &mut self.bench.plan;
        let least = self.best.as_ref().map_or(f64::INFINITY, |best| best.0);
        plan.ticks += 2 * plan.options.len() as u64;
        if plan.true_cost() < least * (1.0 - 1e-12) {
            plan.ticks += 40 * plan.demands.len() as u64;
            let routing = plan.routing();
            // The plan's own sums carry the rounding errors of many moves.
            let (cost, violation) = plan.problem.evaluate(&routing);
            if violation == 0.0 && cost < least {
                self.best = Some((cost, routing));
            }
        }
    }
}
