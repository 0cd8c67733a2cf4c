//! Pseudo-costs: how much past branchings have raised a bound, for each unit of the solution that they cut off.

use super::settings::SETTINGS;

/// One side of a split.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    /// What is branched on. Until it has a past of its own, that of its kind counts, times what it has at stake.
    subject: usize,
    kind: usize,
    stake: f64,
    pub side: usize,
    /// How much of the averaged solution this side cuts off.
    cut: f64,
}

impl Probe {
    pub fn both_sides(subject: usize, kind: usize, stake: f64, cuts: [f64; 2]) -> [Self; 2] {
        let least = SETTINGS.negligible_share;
        [0, 1].map(|side| Self { subject, kind, stake: stake + least, side, cut: cuts[side].max(least) })
    }
}

#[derive(Clone)]
pub(crate) struct PseudoCosts {
    /// For each side, the sum of the rises and that of the cuts.
    subjects: Vec<[(f64, f64); 2]>,
    kinds: Vec<[(f64, f64); 2]>,
}

impl PseudoCosts {
    /// There is a first guess for each kind.
    pub fn new(subjects: usize, guesses: &[f64]) -> Self {
        let kinds = guesses.iter().map(|&rise| [(rise, 1.0); 2]).collect();
        Self { subjects: vec![Default::default(); subjects], kinds }
    }

    pub fn record(&mut self, Probe { subject, kind, stake, side, cut }: Probe, rise: f64) {
        let (past, all) = (&mut self.subjects[subject][side], &mut self.kinds[kind][side]);
        *past = (SETTINGS.pseudo_cost_fade * past.0 + rise, SETTINGS.pseudo_cost_fade * past.1 + cut);
        *all = (all.0 + rise, all.1 + cut * stake);
    }

    /// The product of the rises to expect.
    pub fn score(&self, probes: [Probe; 2]) -> f64 {
        let trust = SETTINGS.trust_in_guess;
        let expected = |Probe { subject, kind, stake, side, cut }| {
            let (past, all) = (self.subjects[subject][side], self.kinds[kind][side]);
            cut * (past.0 + trust * stake * all.0 / all.1) / (past.1 + trust)
        };
        probes.map(expected).iter().product()
    }
}
