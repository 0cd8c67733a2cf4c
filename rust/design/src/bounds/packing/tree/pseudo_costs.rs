//! Pseudo-costs: how much past branchings on each link and transport have raised the bound.

use crate::Problem;
use crate::bounds::packing::settings::SETTINGS;

/// What was branched on, which way, and how much of the averaged solution that cut off.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// A link, or the link count plus a transport.
    pub subject: usize,
    pub side: usize,
    pub cut: f64,
}

/// For each subject and side, the rise of the bound per unit cut off, averaged over past branchings.
#[derive(Clone)]
pub(super) struct PseudoCosts {
    /// (sum of rises, sum of cuts)
    sums: Vec<[(f64, f64); 2]>,
    /// The same for all links and for all transports, with cuts weighted by `weights`.
    overall: [[(f64, f64); 2]; 2],
    /// A guess at each subject's importance, for use until it has been branched on.
    weights: Vec<f64>,
    pub link_count: usize,
}

impl PseudoCosts {
    pub fn new(problem: &Problem) -> Self {
        let links = (0..problem.link_count())
            .map(|link| SETTINGS.least_stake + problem.opening_cost(link) / problem.typical_cost);
        let transports = problem
            .network
            .transports
            .iter()
            .map(|transport| SETTINGS.least_stake + transport.size / problem.typical_size);
        let weights: Vec<f64> = links.chain(transports).collect();
        let first_guess = |share: f64| [(share * problem.typical_cost, 1.0); 2];
        Self {
            sums: vec![Default::default(); weights.len()],
            overall: [first_guess(SETTINGS.first_link_rise), first_guess(SETTINGS.first_transport_rise)],
            weights,
            link_count: problem.link_count(),
        }
    }

    pub fn record(&mut self, probe: Probe, rise: f64) {
        let own = &mut self.sums[probe.subject][probe.side];
        *own = (SETTINGS.pseudo_cost_fade * own.0 + rise, SETTINGS.pseudo_cost_fade * own.1 + probe.cut);
        let overall = &mut self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        *overall = (overall.0 + rise, overall.1 + probe.cut * self.weights[probe.subject]);
    }

    fn expected_rise(&self, probe: Probe) -> f64 {
        let overall = self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        let guess = self.weights[probe.subject] * overall.0 / overall.1;
        let own = self.sums[probe.subject][probe.side];
        probe.cut * (own.0 + SETTINGS.trust_in_guess * guess) / (own.1 + SETTINGS.trust_in_guess)
    }

    pub fn score(&self, subject: usize, cuts: [f64; 2]) -> f64 {
        let handicap = if subject >= self.link_count { SETTINGS.transport_handicap } else { 1.0 };
        handicap
            * (0..2).map(|side| self.expected_rise(Probe { subject, side, cut: cuts[side] })).product::<f64>()
    }
}
