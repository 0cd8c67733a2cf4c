//! The bound on the whole problem: iterations on small corridors, and now and then a pass over the whole
//! graph that renews them. Only such a pass gives a valid bound.

use linkwright_paths::{Corridor, Effort, Protection, Routes, Task};

use super::{Multipliers, Relaxation, Scope, Climber};
use crate::network::link_of;
use crate::workspace::Workspace;
use crate::{Guide, Problem, Routing, Shared};

/// Below this many arcs in all corridors, waking other threads costs more than it saves.
const PARALLEL_ARCS: usize = 4_000;
const PIECES_PER_THREAD: usize = 4;

/// Multipliers that were priced on the whole graph.
#[derive(Clone)]
pub(crate) struct Certificate {
    pub bound: f64,
    pub multipliers: Multipliers,
    /// A lower bound on each transport's routes at these multipliers.
    pub route_bounds: Vec<f64>,
    pub room_prices: Vec<f64>,
    pub corridors: Vec<Shared<Corridor>>,
}

pub struct Ascent {
    pub(crate) problem: Shared<Problem>,
    pub(crate) best: Option<Certificate>,
    climber: Option<Climber>,
    workspaces: Vec<Workspace>,
    openness: Vec<f64>,
    rounding: Routing,
    width: f64,
    last_bound: f64,
    pub hoped: f64,
}

impl Ascent {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self { best: None, climber: None, workspaces: Vec::new(), openness: vec![0.0; problem.link_count()], rounding: Routing::empty(&problem), width: knob!("width0", 2), last_bound: 0.0, hoped: 0.0, problem }
    }

    /// Valid for the whole problem. Infinity proves that there is no design.
    pub fn bound(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.bound)
    }

    pub fn pace(&self) -> (f64, f64, usize, f64, f64) {
        self.climber.as_ref().map_or((0.0, 0.0, 0, 0.0, 0.0), |climber| (0.0, climber.value, climber.best.len(), self.hoped, self.width))
    }

    /// The load prices and the delay price behind the bound.
    pub fn prices(&self) -> Option<(Vec<f64>, f64)> {
        self.best.as_ref().map(|best| (best.room_prices.clone(), best.multipliers.delay.value))
    }

    /// The transports that are proven to have no valid routes.
    pub fn unroutable(&self) -> Vec<usize> {
        let bounds = self.best.iter().flat_map(|best| best.route_bounds.iter().enumerate());
        bounds.filter(|(_, bound)| bound.is_infinite()).map(|(transport, _)| transport).collect()
    }

    /// Makes one iteration for each step length, given in typical costs, then renews the corridors and the bound.
    pub fn climb(&mut self, lengths: &[f64], blend: f64, threads: usize) {
        let Self { problem, climber, workspaces, .. } = self;
        if let Some(climber) = climber {
            let parallel = threads > 1 && climber.relaxation.arc_count() >= PARALLEL_ARCS;
            let workspaces = if parallel { &mut workspaces[..] } else { &mut workspaces[..1] };
            problem.pool.install(|| {
                for length in lengths.iter().take_while(|_| !problem.stop.is_due()) {
                    climber.step(length * problem.typical_cost, blend, workspaces);
                }
                if !problem.stop.is_due() {
                    climber.try_mean(workspaces);
                }
            });
            let iterations = lengths.len();
            self.rounding = likeliest_routes(problem, &climber.relaxation, &mut workspaces[0]);
            let kept = (1.0 - blend).powi(iterations as i32);
            for (link, openness) in self.openness.iter_mut().enumerate() {
                *openness = kept * *openness + (1.0 - kept) * climber.relaxation.share_above(link, 0);
            }
            problem.charge(std::mem::take(&mut climber.relaxation.ticks) + workspaces.iter_mut().map(Workspace::take_ticks).sum::<u64>());
        }
        self.renew();
    }

    fn renew(&mut self) -> Option<()> {
        let problem = &self.problem;
        let multipliers = self.climber.as_ref().map_or_else(|| Multipliers::zero(problem), Climber::export);
        let rates = multipliers.rates(problem);
        let priced = problem.for_each_transport(|workspace, transport| {
            let whole = multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |_| 0.0);
            let shared = multipliers.shares_of(transport).iter().filter(|(_, share)| share.value > 0.0).count();
            let width = |hops: usize| (self.width * (knob!("c_a", 1) * shared as f64 + knob!("c_h", 2) * hops as f64 + knob!("c_b", 8))) as usize;
            let mut in_use = Vec::new();
            if let Some(Climber { relaxation, .. }) = &self.climber {
                let lane = &relaxation.lanes[transport];
                let flowing = lane.corridor.arcs().iter().enumerate().filter(|(index, _)| relaxation.flow(lane, *index) > 0.0);
                in_use.extend(flowing.filter_map(|(_, arc)| problem.arc_of(whole.task().graph, arc.id)));
            }
            Some(carve_around_cheapest(workspace, whole.task(), width, in_use))
        })?;
        let (route_bounds, corridors): (Vec<f64>, Vec<_>) = priced.into_iter().unzip();
        let (relaxation, start) = Relaxation::new(problem, &Scope::provisional(problem, &corridors), &multipliers)?;
        self.workspaces.resize_with(PIECES_PER_THREAD * problem.pool.current_num_threads(), || Workspace::new(problem));
        let hoped = self.climber.as_ref().map(|climber| climber.value);
        let seen = self.climber.take().map_or(0.0, |old| old.seen);
        let climber = problem.pool.install(|| Climber::new(relaxation, &start, seen, &mut self.workspaces));
        let bound = climber.relaxation.link_value + route_bounds.iter().sum::<f64>() * (1.0 - 1e-12);
        if let Some(hoped) = hoped {
            self.hoped = hoped;
            let (lost, gained) = (hoped - bound, hoped - self.last_bound);
            let factor = if lost > knob!("w_hi", 0.5) * gained + 1e-5 * hoped { knob!("w_up", 1.3) } else if lost < knob!("w_lo", 0.2) * gained + 1e-5 * hoped { knob!("w_dn", 0.85) } else { 1.0 };
            self.width = (self.width * factor).clamp(knob!("w_min", 0.7), 8.0);
        }
        self.last_bound = bound;
        let room_prices = climber.relaxation.room_prices(&climber.best);
        self.climber = (bound < f64::INFINITY).then_some(climber);
        if self.best.as_ref().is_none_or(|best| bound > best.bound) {
            self.best = Some(Certificate { bound, multipliers, route_bounds, room_prices, corridors });
        }
        Some(())
    }

    /// The routes that the relaxation has lately used most. They may overload links.
    pub fn rounding(&self) -> &Routing {
        &self.rounding
    }

    /// A guide with the relaxation's own corridors, which costs next to nothing.
    pub fn quick_guide(&self) -> Option<Guide> {
        let best = self.best.as_ref()?;
        self.prices_only(best).with_corridors(&self.problem, |_, transport| best.corridors[transport].clone())
    }

    /// A guide whose corridors hold the arcs of least reduced cost, and those that `design` makes cheap.
    pub fn guide(&self, design: &Routing) -> Option<Guide> {
        let (problem, best) = (&self.problem, self.best.as_ref()?);
        let (multipliers, rates) = (&best.multipliers, best.multipliers.rates(problem));
        let (relaxation, start) = Relaxation::new(problem, &Scope::provisional(problem, &best.corridors), multipliers)?;
        let point: Vec<f64> = start.iter().map(|multiplier| multiplier.value).collect();
        let tolls = relaxation.narrow_links(&point, f64::INFINITY).1;
        let mut built = vec![false; problem.link_count()];
        design.0.iter().flat_map(|routes| &routes.arcs).for_each(|&hop| built[link_of(hop)] = true);
        let charge = |link: usize| {
            let share = if built[link] { knob!("g_built", 0.05) } else { knob!("g_closed", 0.5) * (1.0 - 0.8 * self.openness[link]) };
            share * problem.options(link)[1].cost
        };
        let charges: Vec<f64> = (0..problem.link_count()).map(charge).collect();
        self.prices_only(best).with_corridors(problem, |workspace, transport| {
            let own = &design.0[transport];
            let count = |part: f64| (knob!("width", 6) * part * (own.arcs.len() as f64 + knob!("g_base", 4))) as usize;
            let mut chosen = Vec::new();
            let whole = multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |link| tolls[link]);
            let mut routes = locate(problem, whole.task(), own);
            choose_arcs(workspace, whole.task(), &routes, count(knob!("g_dual", 1)), &mut chosen);
            let size = problem.size(transport);
            let whole = problem.weigh_whole_graph(transport, &mut workspace.weights, |arc| {
                problem.priced_hop(arc, size, &rates, multipliers.delay.value) + charges[arc.link as usize]
            });
            choose_arcs(workspace, whole.task(), &routes, count(knob!("g_primal", 1)), &mut chosen);
            chosen.append(&mut routes.arcs);
            carve(workspace, whole.task(), chosen)
        })
    }

    fn prices_only(&self, best: &Certificate) -> Guide {
        Guide::from_prices(&self.problem, &self.openness, &best.room_prices, best.multipliers.delay.value)
    }
}

fn likeliest_routes(problem: &Problem, relaxation: &Relaxation, workspace: &mut Workspace) -> Routing {
    let mut routing = Routing::empty(problem);
    for lane in &relaxation.lanes {
        let surprise = |arc: usize| relaxation.flow(lane, arc).clamp(1e-4, 1.0).recip().ln();
        workspace.weights.clear();
        workspace.weights.extend((0..lane.corridor.arcs().len()).map(surprise));
        if workspace.router.route(lane.corridor.task(), &workspace.weights, Effort::HASTY).has_routes() {
            routing.0[lane.transport].copy_from(&workspace.router.routes);
            routing.0[lane.transport].rename(lane.corridor.task().graph);
        }
    }
    routing
}

/// Hops as indices into the whole graph, without any that it lacks.
fn locate(problem: &Problem, task: Task, hops: &Routes) -> Routes {
    let [first, second] = hops.both().map(|route| route.iter().filter_map(|&hop| problem.arc_of(task.graph, hop)).collect::<Vec<_>>());
    Routes { second: first.len(), arcs: [first, second].concat() }
}

/// Prices a transport at the workspace's weights, and cuts a corridor of about `width(hops)` arcs.
fn carve_around_cheapest(workspace: &mut Workspace, task: Task, width: impl Fn(usize) -> usize, mut chosen: Vec<u32>) -> (f64, Shared<Corridor>) {
    let found = workspace.router.route(task, &workspace.weights, Effort::THOROUGH);
    let routes = workspace.router.routes.clone();
    chosen.extend_from_slice(&routes.arcs);
    if found.has_routes() {
        choose_arcs(workspace, task, &routes, width(routes.arcs.len()), &mut chosen);
    } else if found.bound < f64::INFINITY {
        chosen.extend((0..workspace.weights.len() as u32).filter(|&arc| workspace.weights[arc as usize].is_finite()));
    }
    (found.bound, carve(workspace, task, chosen))
}

/// Adds about `count` arcs that lie on cheap routes. A pair needs, for each of its routes, the arcs that are
/// cheap while the other one is in the way.
fn choose_arcs(workspace: &mut Workspace, task: Task, routes: &Routes, count: usize, chosen: &mut Vec<u32>) {
    let Workspace { carver, weights, .. } = workspace;
    if task.query.protection == Protection::None {
        return carver.cheapest_arcs(task, weights, count, chosen);
    }
    for blocking in routes.both() {
        let mut hindered = weights.clone();
        let toll = blocking.iter().map(|&arc| weights[arc as usize]).sum::<f64>() / blocking.len().max(1) as f64;
        blocking.iter().for_each(|&arc| hindered[arc as usize] += 2.0 * toll);
        carver.cheapest_arcs(task, &hindered, count * 2 / 3, chosen);
    }
}

fn carve(workspace: &mut Workspace, task: Task, mut chosen: Vec<u32>) -> Shared<Corridor> {
    chosen.sort_unstable();
    chosen.dedup();
    Shared::new(workspace.carver.carve(task, &workspace.weights, &chosen))
}
