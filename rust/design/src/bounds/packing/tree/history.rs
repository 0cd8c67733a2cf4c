//! Pseudo-costs: how much past branchings on each link and transport have raised the bound.

use crate::Problem;

/// The weight that a subject's earlier branchings keep at each new one.
const FADE: f64 = 0.8;
/// Splitting a transport's arcs settles less for the nodes below than its rise suggests.
const TRANSPORT_HANDICAP: f64 = 0.2;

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
pub(super) struct History {
    /// (sum of rises, sum of cuts)
    sums: Vec<[(f64, f64); 2]>,
    /// The same for all links and for all transports, with cuts weighted by `weights`.
    overall: [[(f64, f64); 2]; 2],
    /// A guess at each subject's importance, for use until it has a history.
    weights: Vec<f64>,
    pub link_count: usize,
}

impl History {
    pub fn new(problem: &Problem) -> Self {
        let links =
            (0..problem.link_count()).map(|link| 0.01 + problem.opening_cost(link) / problem.typical_cost);
        let transports =
            problem.network.transports.iter().map(|transport| 0.01 + transport.size / problem.typical_size);
        let weights: Vec<f64> = links.chain(transports).collect();
        let first_guess = |share: f64| [(share * problem.typical_cost, 1.0); 2];
        Self {
            sums: vec![Default::default(); weights.len()],
            overall: [first_guess(0.3), first_guess(0.03)],
            weights,
            link_count: problem.link_count(),
        }
    }

    pub fn record(&mut self, probe: Probe, rise: f64) {
        let own = &mut self.sums[probe.subject][probe.side];
        *own = (FADE * own.0 + rise, FADE * own.1 + probe.cut);
        let overall = &mut self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        *overall = (overall.0 + rise, overall.1 + probe.cut * self.weights[probe.subject]);
    }

    fn expected_rise(&self, probe: Probe) -> f64 {
        const TRUST_IN_GUESS: f64 = 0.3;
        let overall = self.overall[usize::from(probe.subject >= self.link_count)][probe.side];
        let guess = self.weights[probe.subject] * overall.0 / overall.1;
        let own = self.sums[probe.subject][probe.side];
        probe.cut * (own.0 + TRUST_IN_GUESS * guess) / (own.1 + TRUST_IN_GUESS)
    }

    pub fn score(&self, subject: usize, cuts: [f64; 2]) -> f64 {
        let handicap = if subject >= self.link_count { TRANSPORT_HANDICAP } else { 1.0 };
        handicap
            * (0..2).map(|side| self.expected_rise(Probe { subject, side, cut: cuts[side] })).product::<f64>()
    }
}
