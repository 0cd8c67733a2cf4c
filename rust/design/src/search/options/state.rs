//! An option for each link and a route for each demand, with penalised overload and an undo journal.

use super::channel::Channel;
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::model::routing::Loads;
use crate::search::delay_penalty::DelayPenalty;
use crate::search::open_graph::OpenGraph;
use crate::{Problem, Routing, Shared};

/// One route's worth of a transport. The two of a protected transport lie side by side.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub transport: usize,
    pub size: f64,
    pub partner: Option<usize>,
}

enum Change {
    Route(usize, Vec<u32>),
    Option(usize, usize),
}

/// A link that the current move has touched, as it was before.
#[derive(Clone, Copy)]
pub(super) struct Touched {
    pub link: usize,
    pub overload: f64,
    pub option: usize,
    objective: f64,
}

pub(super) struct State {
    pub problem: Shared<Problem>,
    pub demands: Vec<Demand>,
    pub routes: Vec<Vec<u32>>,
    pub options: Vec<usize>,
    pub channels: Vec<Channel>,
    pub open: OpenGraph,
    /// How dear overload is on each link. At 1, the gap to the next option costs what that option adds.
    pub penalty_weights: Vec<f64>,
    /// A factor on the weights of links that cannot be widened. Their overload only moves on to the next such link.
    pub pressure: f64,
    pub delay_penalty: DelayPenalty,
    pub delay: f64,
    pub touched: Vec<Touched>,
    pub ticks: u64,
    hop_cost: f64,
    /// The hop cost plus the delay penalty at the last commit.
    routing_objective: f64,
    /// A row of bits for each channel, with one for each demand.
    members: Vec<u64>,
    is_touched: Vec<bool>,
    journal: Vec<Change>,
    spare_routes: Vec<Vec<u32>>,
}

impl State {
    pub fn new(problem: Shared<Problem>) -> Self {
        let mut demands = Vec::new();
        for (transport, wanted) in problem.network.transports.iter().enumerate() {
            let (first, count) = (demands.len(), wanted.route_count());
            let partner = |copy: usize| (count == 2).then_some(first + 1 - copy);
            let demand = |copy: usize| Demand { transport, size: wanted.size, partner: partner(copy) };
            demands.extend((0..count).map(demand));
        }
        let links = problem.link_count();
        let mut state = Self {
            routes: vec![Vec::new(); demands.len()],
            options: vec![0; links],
            channels: vec![Channel::default(); problem.channel_count()],
            open: OpenGraph::new(&problem),
            penalty_weights: vec![1.0; links],
            pressure: 1.0,
            delay_penalty: DelayPenalty::new(&problem),
            delay: 0.0,
            touched: Vec::new(),
            ticks: 0,
            hop_cost: 0.0,
            routing_objective: 0.0,
            members: vec![0; problem.channel_count() * demands.len().div_ceil(64)],
            is_touched: vec![false; links],
            journal: Vec::new(),
            spare_routes: Vec::new(),
            demands,
            problem,
        };
        (0..links).for_each(|link| state.update_channels(link));
        state
    }

    /// Takes a routing whose routes are all valid, with the options that hold it.
    pub fn load(&mut self, routing: &Routing) {
        for demand in 0..self.demands.len() {
            let Demand { transport, partner, .. } = self.demands[demand];
            let is_second = partner.is_some_and(|other| other < demand);
            self.set_route(demand, routing.0[transport].both()[usize::from(is_second)]);
        }
        // Summing anew clears the rounding errors of many moves.
        let exact = Loads::of(&self.problem, routing).channels;
        self.channels.iter_mut().zip(exact).for_each(|(channel, (load, _))| channel.load = load);
        for link in 0..self.options.len() {
            let holding = self.problem.options(link).option_for(self.load_of(link));
            self.set_option(link, if self.is_used(link) { holding } else { self.narrowest(link) });
        }
        self.commit();
    }

    pub fn routing(&self) -> Routing {
        let mut routing = Routing::empty(&self.problem);
        for (index, demand) in self.demands.iter().enumerate() {
            if demand.partner.is_none_or(|other| other > index) {
                let second = demand.partner.map_or(&[][..], |other| &self.routes[other]);
                routing.0[demand.transport].set(&self.routes[index], second);
            }
        }
        routing
    }

    /// The cost of the routes with the options that would hold them. Infinite if they are no design.
    pub fn true_cost(&self) -> f64 {
        let cost = |link: usize| {
            let (load, options) = (self.load_of(link), self.problem.options(link));
            let option =
                if self.overload(link) > 0.0 { options.option_for(load) } else { self.options[link] };
            let bought = options.get(option);
            if load <= bought.capacity || !self.is_used(link) { bought.cost } else { f64::INFINITY }
        };
        let in_time = self.delay <= self.problem.max_total_delay;
        if in_time {
            self.hop_cost + self.open.links.members.iter().copied().map(cost).sum::<f64>()
        } else {
            f64::INFINITY
        }
    }

    /// Whether some load is beyond its link's widest option.
    pub fn is_stuck(&self) -> bool {
        self.open.links.members.iter().any(|&link| self.load_of(link) > self.problem.capacity(link))
    }

    /// How much the cost and all penalties have risen since the last commit.
    pub fn rise(&self) -> f64 {
        let links: f64 =
            self.touched.iter().map(|before| self.objective(before.link) - before.objective).sum();
        links + self.hop_cost + self.delay_penalty.at(self.delay) - self.routing_objective
    }

    /// The same if every touched link had its best option, and the one being `vacated` no users.
    pub fn rise_if_fitted(&self, vacated: usize) -> f64 {
        let gain = |&Touched { link, .. }: &Touched| match link {
            _ if link == vacated || !self.is_used(link) => self.objective(link),
            _ if self.overload(link) > 0.0 => {
                self.objective(link) - self.best_option(link, self.loads(link)).1
            }
            _ => 0.0,
        };
        self.rise() - self.touched.iter().map(gain).sum::<f64>()
    }

    #[inline]
    pub fn own_channels(&self, link: usize) -> &[Channel] {
        &self.channels[self.problem.channels_of(link)]
    }

    #[inline]
    pub fn load_of(&self, link: usize) -> f64 {
        self.own_channels(link).iter().fold(0.0, |most, channel| most.max(channel.load))
    }

    #[inline]
    pub fn is_used(&self, link: usize) -> bool {
        self.own_channels(link).iter().any(|channel| channel.users > 0)
    }

    #[inline]
    pub fn overload(&self, link: usize) -> f64 {
        self.own_channels(link).iter().map(|channel| (channel.load - channel.capacity).max(0.0)).sum()
    }

    /// Replaces `users` by the demands on a channel.
    pub fn list_users(&self, channel: usize, users: &mut Vec<u32>) {
        let words = self.demands.len().div_ceil(64);
        users.clear();
        for (first, mut bits) in
            (0..).step_by(64).zip(self.members[channel * words..][..words].iter().copied())
        {
            while bits != 0 {
                users.push(first + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }

    /// The lowest option worth having: closed, unless the first is free.
    pub fn narrowest(&self, link: usize) -> usize {
        usize::from(self.problem.opening_cost(link) == 0.0)
    }

    /// The option so many places lower.
    pub fn below(&self, link: usize, count: usize) -> usize {
        self.options[link].saturating_sub(count).max(self.narrowest(link))
    }

    /// The best option for a used link with these loads, and its cost with the penalty on any overload.
    pub fn best_option(&self, link: usize, loads: [f64; 2]) -> (usize, f64) {
        let holding = self.problem.options(link).option_for(loads[0].max(loads[1]));
        let objective = |option: usize| {
            let bought = self.problem.option(link, option);
            if loads[0].max(loads[1]) <= bought.capacity {
                return bought.cost;
            }
            let terms = self.terms(link, option);
            bought.cost + loads.iter().map(|&load| Channel { load, ..terms }.penalty()).sum::<f64>()
        };
        let (wide, narrow) =
            (objective(holding), if holding > 1 { objective(holding - 1) } else { f64::INFINITY });
        if narrow < wide { (holding - 1, narrow) } else { (holding, wide) }
    }

    #[inline]
    pub fn loads(&self, link: usize) -> [f64; 2] {
        let channels = self.own_channels(link);
        [channels[0].load, channels.get(1).map_or(0.0, |channel| channel.load)]
    }

    /// Gives a link the best option for its load.
    pub fn fit(&mut self, link: usize) {
        let best = self.is_used(link).then(|| self.best_option(link, self.loads(link)).0);
        self.set_option(link, best.unwrap_or_else(|| self.narrowest(link)));
    }

    /// A link's cost and its penalty.
    #[inline]
    pub fn objective(&self, link: usize) -> f64 {
        self.problem.option(link, self.options[link]).cost
            + self.own_channels(link).iter().map(Channel::penalty).sum::<f64>()
    }

    pub fn set_option(&mut self, link: usize, option: usize) {
        if option != self.options[link] {
            self.touch(link);
            self.journal.push(Change::Option(link, self.options[link]));
            self.switch(link, option);
        }
    }

    pub fn set_route(&mut self, demand: usize, route: &[u32]) {
        let mut own = self.spare_routes.pop().unwrap_or_default();
        own.clear();
        own.extend_from_slice(route);
        for place in 0..self.routes[demand].len() {
            self.touch(link_of(self.routes[demand][place]));
        }
        route.iter().for_each(|&hop| self.touch(link_of(hop)));
        let before = self.exchange(demand, own);
        self.journal.push(Change::Route(demand, before));
    }

    pub fn checkpoint(&self) -> usize {
        self.journal.len()
    }

    pub fn roll_back(&mut self, checkpoint: usize) {
        while self.journal.len() > checkpoint {
            match self.journal.pop() {
                Some(Change::Option(link, option)) => self.switch(link, option),
                Some(Change::Route(demand, route)) => {
                    let undone = self.exchange(demand, route);
                    self.spare_routes.push(undone);
                }
                None => break,
            }
        }
    }

    pub fn commit(&mut self) {
        for change in self.journal.drain(..) {
            if let Change::Route(_, route) = change {
                self.spare_routes.push(route);
            }
        }
        self.touched.drain(..).for_each(|touched| self.is_touched[touched.link] = false);
        self.routing_objective = self.hop_cost + self.delay_penalty.at(self.delay);
    }

    /// Takes in a link's option and penalty weight.
    pub fn update_channels(&mut self, link: usize) {
        let terms = self.terms(link, self.options[link]);
        for channel in &mut self.channels[self.problem.channels_of(link)] {
            *channel = Channel { load: channel.load, users: channel.users, ..terms };
        }
    }

    /// A channel without load at one of its link's options.
    #[inline]
    fn terms(&self, link: usize, option: usize) -> Channel {
        let (options, problem) = (self.problem.options(link), &*self.problem);
        let bought = options.get(option);
        let next = options.get((option + 1).min(options.top()));
        let capacity = bought.capacity.max(0.0);
        let (stake, span) = if next.cost <= bought.cost || next.capacity <= capacity {
            (bought.cost.max(problem.typical_cost) * self.pressure, capacity)
        } else if option == 0 {
            (next.cost, next.capacity)
        } else {
            (next.cost - bought.cost, capacity.min(next.capacity - capacity))
        };
        let stake = stake * self.penalty_weights[link];
        let unit_penalty = stake / span.max(SETTINGS.least_span * problem.typical_size);
        let room_rate = if options.top() == 1 { SETTINGS.sole_room_rate } else { SETTINGS.room_rate };
        Channel {
            capacity,
            unit_penalty,
            base_penalty: SETTINGS.base_penalty * stake,
            next_capacity: if option == options.top() { f64::INFINITY } else { next.capacity },
            next_cost: if option == options.top() { f64::INFINITY } else { next.cost - bought.cost },
            rate: problem.unit_cost(link) + room_rate * unit_penalty,
            ..Channel::default()
        }
    }

    #[inline]
    fn touch(&mut self, link: usize) {
        if !std::mem::replace(&mut self.is_touched[link], true) {
            let (overload, option, objective) =
                (self.overload(link), self.options[link], self.objective(link));
            self.touched.push(Touched { link, overload, option, objective });
        }
    }

    fn switch(&mut self, link: usize, option: usize) {
        if (self.options[link] == 0) != (option == 0) {
            self.open.toggle(&self.problem, link, option > 0);
        }
        self.options[link] = option;
        self.update_channels(link);
    }

    fn exchange(&mut self, demand: usize, route: Vec<u32>) -> Vec<u32> {
        let (problem, Demand { transport, size, .. }) = (&*self.problem, self.demands[demand]);
        let (words, before) =
            (self.demands.len().div_ceil(64), std::mem::replace(&mut self.routes[demand], route));
        for (route, sign) in [(&before, -1), (&self.routes[demand], 1)] {
            for index in route.iter().map(|&hop| problem.channel_of(hop)) {
                let channel = &mut self.channels[index];
                channel.users = channel.users.wrapping_add_signed(sign);
                channel.load = if channel.users == 0 { 0.0 } else { channel.load + f64::from(sign) * size };
                self.members[index * words + demand / 64] ^= 1 << (demand % 64);
            }
            let (cost, delay) = problem.measure(transport, route);
            self.hop_cost += f64::from(sign) * cost;
            self.delay += f64::from(sign) * delay;
            self.ticks += SETTINGS.hop_ticks * route.len() as u64;
        }
        before
    }
}
