//! The penalty on overload, which is measured against what the next wider option would cost.

use super::settings::SETTINGS;
use crate::Problem;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Channel, Penalty, Policy, State, Touched};

pub(super) struct Penalties {
    /// How dear overload is on each link. At 1, the gap to the next option costs what that option adds.
    pub weights: Vec<f64>,
    /// A factor on the weights of links that cannot be widened. Their overload only moves on to the next such link.
    pressure: f64,
}

impl Penalties {
    pub fn new(problem: &Problem) -> Self {
        Self { weights: vec![1.0; problem.link_count()], pressure: 1.0 }
    }
}

impl Policy for Penalties {
    #[inline]
    fn charges(&self, problem: &Problem, link: usize, option: usize) -> (Penalty, f64) {
        let options = problem.options(link);
        let (bought, next) = (options.get(option), options.get((option + 1).min(options.top())));
        let capacity = bought.capacity.max(0.0);
        let (stake, span) = if next.cost <= bought.cost || next.capacity <= capacity {
            (bought.cost.max(problem.typical_cost) * self.pressure, capacity)
        } else if option == 0 {
            (next.cost, next.capacity)
        } else {
            (next.cost - bought.cost, capacity.min(next.capacity - capacity))
        };
        let stake = stake * self.weights[link];
        let unit = stake / span.max(SETTINGS.least_span * problem.typical_size);
        let room_rate = if options.top() == 1 { 1.0 } else { SETTINGS.room_rate };
        (Penalty { base: SETTINGS.base_penalty * stake, unit }, room_rate * unit)
    }
}

impl State<Penalties> {
    /// What it costs to put a size on a link: the cheaper of overload and a wider option. A closed one must be bought.
    #[inline(always)]
    pub(super) fn added_objective(&self, link: usize, channel: &Channel, size: f64) -> f64 {
        if channel.load + size <= channel.capacity {
            return 0.0;
        }
        let widening = self.widening(link, channel, channel.load + size);
        if channel.capacity < 0.0 {
            widening.cost
        } else if widening.excess > 0.0 {
            channel.added_penalty(size)
        } else {
            channel.added_penalty(size).min(widening.cost)
        }
    }

    #[inline]
    pub(super) fn penalty_of(&self, link: usize) -> f64 {
        self.channels_of(link).iter().map(|channel| channel.penalty.on(channel.overload())).sum()
    }

    #[inline]
    pub(super) fn loads_of(&self, link: usize) -> [f64; 2] {
        let channels = self.channels_of(link);
        [channels[0].load, channels.get(1).map_or(0.0, |channel| channel.load)]
    }

    /// The best option for a used link with these loads, and its cost with the penalty on any overload.
    pub(super) fn best_option(&self, link: usize, loads: [f64; 2]) -> (usize, f64) {
        let highest = loads[0].max(loads[1]);
        let objective = |option: usize| {
            let bought = self.problem.option(link, option);
            if highest <= bought.capacity {
                return bought.cost;
            }
            let penalty = self.policy.charges(&self.problem, link, option).0;
            bought.cost + penalty.on(loads[0] - bought.capacity) + penalty.on(loads[1] - bought.capacity)
        };
        let holding = self.problem.options(link).option_for(highest);
        let (wide, narrow) =
            (objective(holding), if holding > 1 { objective(holding - 1) } else { f64::INFINITY });
        if narrow < wide { (holding - 1, narrow) } else { (holding, wide) }
    }

    pub(super) fn take_best_option(&mut self, link: usize) {
        let best = self.is_used(link).then(|| self.best_option(link, self.loads_of(link)).0);
        self.set_option(link, best.unwrap_or_else(|| self.narrowest(link)));
    }

    /// The objective if every touched link had its best option, and the one being `vacated` no users.
    pub(super) fn objective_if_settled(&self, vacated: usize) -> f64 {
        let gain = |&Touched { link, .. }: &Touched| match link {
            _ if link == vacated || !self.is_used(link) => self.cost_of(link) + self.penalty_of(link),
            _ if self.overload_of(link) > 0.0 => {
                self.cost_of(link) + self.penalty_of(link) - self.best_option(link, self.loads_of(link)).1
            }
            _ => 0.0,
        };
        self.objective() - self.touched.iter().map(gain).sum::<f64>()
    }

    /// Whether some load is beyond its link's widest option.
    pub(super) fn is_stuck(&self) -> bool {
        self.overloaded_links().any(|link| self.load_of(link) > self.problem.capacity(link))
    }

    /// Among some links, raises the weight where overload stays, and lets it fall to `least` elsewhere.
    pub(super) fn adapt_penalties(&mut self, links: &[usize], least: f64) {
        let factor = if self.is_stuck() {
            1.0 + SETTINGS.pressure_rise * least * least
        } else {
            SETTINGS.pressure_fall
        };
        let pressure = (self.policy.pressure * factor).clamp(1.0, SHARED.max_weight);
        let has_changed = std::mem::replace(&mut self.policy.pressure, pressure) != pressure;
        for &link in links {
            let is_overloaded = self.overload_of(link) > 0.0;
            let factor = if is_overloaded { SETTINGS.weight_rise } else { SETTINGS.weight_fall };
            let weight = (self.policy.weights[link] * factor).clamp(least, SHARED.max_weight.max(least));
            if std::mem::replace(&mut self.policy.weights[link], weight) != weight || has_changed {
                self.recharge(link);
                if is_overloaded {
                    self.take_best_option(link);
                }
            }
        }
        self.delay_penalty.adapt(self.totals.delay, false);
        self.commit();
    }
}
