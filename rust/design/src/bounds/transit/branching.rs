//! How a node of the tree is split: by a link's options, or by the widest link at a site.

use super::climb::{Climb, Domain};
use super::model::{MAX_LEVELS, Model};

/// Guesses at the rise for a whole unit cut off, in the cost of the step at stake.
const FIRST_LINK_RISE: f64 = 0.2;
const FIRST_SITE_RISE: f64 = 0.15;
/// The weight that a subject's earlier branchings keep at each new one, and that the guess from its kind has.
const FADE: f64 = 0.9;
const TRUST_IN_GUESS: f64 = 0.6;

/// What holds at a node of the tree.
#[derive(Clone)]
pub(super) struct Limits {
    pub domains: Vec<Domain>,
    /// For each site, the least level of its home.
    pub home_levels: Vec<Option<u8>>,
}

#[derive(Clone, Copy)]
pub(super) enum Subject {
    /// Whether the link takes this item or a wider one.
    Link { link: usize, item: usize },
    /// Whether the site has a link of this level or above.
    Site { site: usize, level: usize },
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub subject: Subject,
    pub wide: bool,
    /// How much of the averaged solution it cuts off.
    pub cut: f64,
}

impl Branch {
    pub fn apply(&self, model: &Model, limits: &mut Limits) {
        match (self.subject, self.wide) {
            (Subject::Link { link, item }, false) => limits.domains[link].items &= !(u64::MAX << item),
            (Subject::Link { link, item }, true) => {
                limits.domains[link] =
                    Domain { may_close: false, items: limits.domains[link].items & u64::MAX << item }
            }
            (Subject::Site { site, level }, false) => {
                for &(link, _) in &model.problem.traffic().incident[site] {
                    let narrow =
                        model.items[model.items_of(link)].iter().filter(|item| item.level < level).count();
                    limits.domains[link].items &= !u64::MAX.unbounded_shl(narrow as u32);
                }
            }
            (Subject::Site { site, level }, true) => limits.home_levels[site] = Some(level as u8),
        }
    }
}

/// Pseudo-costs: the rise of the bound per unit cut off, for each subject and side, as (rises, cuts).
#[derive(Clone)]
pub(super) struct Experience {
    subjects: Vec<[(f64, f64); 2]>,
    /// The same for all links and all sites of each level, with cuts weighted by what is at stake.
    kinds: [[[(f64, f64); 2]; MAX_LEVELS]; 2],
}

impl Experience {
    pub fn new(model: &Model) -> Self {
        let guess = |rise: f64| [[(rise, 1.0); 2]; MAX_LEVELS];
        Self {
            subjects: vec![Default::default(); model.items.len() + MAX_LEVELS * model.node_count()],
            kinds: [guess(FIRST_LINK_RISE), guess(FIRST_SITE_RISE)],
        }
    }

    /// `rise` is in typical costs.
    pub fn record(&mut self, model: &Model, branch: Branch, rise: f64) {
        let (index, kind, level, stake) = describe(model, branch.subject);
        let (own, all) = (
            &mut self.subjects[index][usize::from(branch.wide)],
            &mut self.kinds[kind][level][usize::from(branch.wide)],
        );
        *own = (FADE * own.0 + rise, FADE * own.1 + branch.cut);
        *all = (all.0 + rise, all.1 + branch.cut * stake);
    }

    /// The two branches that promise most, or `None` if every link is settled.
    pub fn choose(&self, climb: &Climb) -> Option<[Branch; 2]> {
        let (model, mut best) = (&*climb.model, None);
        let mut consider = |subject: Subject, share: f64| {
            let share = share.clamp(1e-3, 1.0 - 1e-3);
            let branches = [
                Branch { subject, wide: false, cut: share },
                Branch { subject, wide: true, cut: 1.0 - share },
            ];
            let [one, other] = branches.map(|branch| self.expected_rise(model, branch));
            let score = one * other;
            if best.is_none_or(|(known, _)| score > known) {
                best = Some((score, branches));
            }
        };
        for (link, domain) in climb.domains.iter().enumerate() {
            let mut share = 0.0;
            for (item, average) in climb.averages[model.items_of(link)]
                .iter()
                .enumerate()
                .rev()
                .filter(|(item, _)| domain.items >> item & 1 == 1)
            {
                share += average;
                if domain.may_close || domain.items.trailing_zeros() < item as u32 {
                    consider(Subject::Link { link, item }, share);
                }
            }
        }
        for (site, home) in climb.homes.iter().enumerate().filter(|_| model.has_homes) {
            for level in home.least_level.map_or(0, |least| least + 1)..model.level_count() {
                let is_possible = model.problem.traffic().incident[site]
                    .iter()
                    .any(|&(link, _)| climb.domains[link].reaches(model, link, level));
                let is_sure = model.problem.traffic().incident[site]
                    .iter()
                    .any(|&(link, _)| climb.domains[link].is_at_least(model, link, level));
                if is_possible && !is_sure && level > 0 {
                    consider(Subject::Site { site, level }, home.averages[level]);
                }
            }
        }
        best.map(|(_, branches)| branches)
    }

    fn expected_rise(&self, model: &Model, branch: Branch) -> f64 {
        let (index, kind, level, stake) = describe(model, branch.subject);
        let (own, all) = (
            self.subjects[index][usize::from(branch.wide)],
            self.kinds[kind][level][usize::from(branch.wide)],
        );
        branch.cut * (own.0 + TRUST_IN_GUESS * stake * all.0 / all.1) / (own.1 + TRUST_IN_GUESS)
    }
}

/// A subject's index, kind and level, and the cost of the step that it decides on.
fn describe(model: &Model, subject: Subject) -> (usize, usize, usize, f64) {
    let step_cost = |link: usize, item: usize| {
        let items = &model.items[model.items_of(link)];
        items[item].cost - item.checked_sub(1).map_or(0.0, |below| items[below].cost) + 1e-3
    };
    match subject {
        Subject::Link { link, item } => {
            let index = model.items_of(link).start + item;
            (index, 0, model.items[index].level, step_cost(link, item))
        }
        Subject::Site { site, level } => {
            let first_wide = |&(link, _): &(usize, usize)| {
                Some(step_cost(
                    link,
                    model.items[model.items_of(link)].iter().position(|item| item.level >= level)?,
                ))
            };
            let cheapest =
                model.problem.traffic().incident[site].iter().filter_map(first_wide).reduce(f64::min);
            (model.items.len() + MAX_LEVELS * site + level, 1, level, cheapest.unwrap_or(0.0))
        }
    }
}
