//! Pseudo-costs: how much past branchings have raised a bound, for each unit of the solution that they cut off.

/// One side of a split.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    /// What is branched on. Until it has a past of its own, that of its kind counts, times what it has at stake.
    pub subject: usize,
    pub kind: usize,
    pub stake: f64,
    pub side: usize,
    /// How much of the averaged solution this side cuts off.
    pub cut: f64,
}

#[derive(Clone)]
pub(crate) struct PseudoCosts {
    /// For each side, the sum of the rises and that of the cuts.
    subjects: Vec<[(f64, f64); 2]>,
    kinds: Vec<[(f64, f64); 2]>,
    /// The weight that a subject's past keeps at each new branching, and the weight of its kind's.
    fade: f64,
    trust: f64,
}

impl PseudoCosts {
    /// There is a first guess for each kind.
    pub fn new(subjects: usize, guesses: &[f64], fade: f64, trust: f64) -> Self {
        let kinds = guesses.iter().map(|&rise| [(rise, 1.0); 2]).collect();
        Self { subjects: vec![Default::default(); subjects], kinds, fade, trust }
    }

    pub fn record(&mut self, Probe { subject, kind, stake, side, cut }: Probe, rise: f64) {
        let (own, all) = (&mut self.subjects[subject][side], &mut self.kinds[kind][side]);
        *own = (self.fade * own.0 + rise, self.fade * own.1 + cut);
        *all = (all.0 + rise, all.1 + cut * stake);
    }

    /// The product of the rises to expect.
    pub fn score(&self, probes: [Probe; 2]) -> f64 {
        let expected = |Probe { subject, kind, stake, side, cut }| {
            let (own, all) = (self.subjects[subject][side], self.kinds[kind][side]);
            cut * (own.0 + self.trust * stake * all.0 / all.1) / (own.1 + self.trust)
        };
        probes.map(expected).iter().product()
    }
}
