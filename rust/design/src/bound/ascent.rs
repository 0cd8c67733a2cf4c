//! The bound on the whole problem: iterations on small corridors, and now and then a pass over the whole
//! graph that renews them. Only such a pass gives a valid bound.

use linkwright_paths::{Corridor, Effort, Protection, Routes, Task};

use super::{Multipliers, Relaxation, Scope, Volume};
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
    pub corridors: Vec<Shared<Corridor>>,
}

pub struct Ascent {
    pub(crate) problem: Shared<Problem>,
    pub(crate) best: Option<Certificate>,
    volume: Option<Volume>,
    workspaces: Vec<Workspace>,
    openness: Vec<f64>,
    pub iterations: u64,
}

impl Ascent {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self { best: None, volume: None, workspaces: Vec::new(), openness: vec![0.0; problem.link_count()], iterations: 0, problem }
    }

    /// Valid for the whole problem. Infinity proves that there is no design.
    pub fn bound(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.bound)
    }

    pub fn pace(&self) -> (f64, f64, usize) {
        self.volume.as_ref().map_or((0.0, 0.0, 0), |volume| (volume.pace, volume.value, volume.center.len()))
    }

    /// The load prices and the delay price behind the bound.
    pub fn prices(&self) -> Option<(Vec<f64>, f64)> {
        self.best.as_ref().map(|best| (best.multipliers.load_prices(), best.multipliers.delay.value))
    }

    /// Iterates with steps aimed at `target`, then renews the corridors and the bound.
    pub fn climb(&mut self, iterations: u64, target: f64, blend: f64) {
        let Self { problem, volume, workspaces, .. } = self;
        if let Some(volume) = volume {
            volume.blend = blend;
            problem.pool.install(|| {
                for _ in (0..iterations).take_while(|_| !problem.stop.is_due()) {
                    let rise = (target - volume.value).max(knob!("min_rise", 0.001) * volume.value.abs()).max(0.01 * problem.typical_cost);
                    volume.step(rise, workspaces);
                    if volume.value > target {
                        break;
                    }
                }
            });
            self.iterations += iterations;
            let kept = (1.0 - blend).powi(iterations as i32);
            for (link, openness) in self.openness.iter_mut().enumerate() {
                *openness = kept * *openness + (1.0 - kept) * volume.relaxation.share_above(link, 0);
            }
            problem.charge(std::mem::take(&mut volume.relaxation.ticks) + workspaces.iter_mut().map(Workspace::take_ticks).sum::<u64>());
        }
        self.renew();
    }

    fn renew(&mut self) -> Option<()> {
        let problem = &self.problem;
        let multipliers = self.volume.as_ref().map_or_else(|| Multipliers::zero(problem), Volume::export);
        let rates = multipliers.rates(problem);
        let priced = problem.for_each_transport(|workspace, transport| {
            let whole = multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |_| 0.0);
            let shared = multipliers.shares_of(transport).iter().filter(|(_, share)| share.value > 0.0).count();
            let width = |hops: usize| (knob!("c_a", 1.5) * shared as f64 + knob!("c_h", 2) * hops as f64 + knob!("c_b", 8)) as usize;
            Some(carve_around_cheapest(workspace, whole.task(), width))
        })?;
        let (route_bounds, corridors): (Vec<f64>, Vec<_>) = priced.into_iter().unzip();
        let (relaxation, start) = Relaxation::new(problem, &Scope::provisional(problem, &corridors), &multipliers)?;
        let threads = problem.pool.current_num_threads();
        let parallel = threads > 1 && corridors.iter().map(|corridor| corridor.arcs().len()).sum::<usize>() >= PARALLEL_ARCS;
        self.workspaces.resize_with(if parallel { PIECES_PER_THREAD * threads } else { 1 }, || Workspace::new(problem));
        let (seen, pace, blend) = self.volume.take().map_or((0.0, knob!("pace0", 0.1), 0.1), |old| (old.seen, old.pace.max(knob!("min_pace", 0.0005)), old.blend));
        let volume = problem.pool.install(|| Volume::new(relaxation, &start, seen, pace, blend, &mut self.workspaces));
        let bound = volume.relaxation.link_value + route_bounds.iter().sum::<f64>() * (1.0 - 1e-12);
        self.volume = (bound < f64::INFINITY).then_some(volume);
        if self.best.as_ref().is_none_or(|best| bound > best.bound) {
            self.best = Some(Certificate { bound, multipliers, route_bounds, corridors });
        }
        Some(())
    }

    /// The relaxed routes at the current multipliers.
    pub fn routing(&self) -> Option<Routing> {
        let (volume, best) = (self.volume.as_ref()?, self.best.as_ref()?);
        Some(volume.relaxation.routing(&Scope::provisional(&self.problem, &best.corridors)))
    }

    /// A guide with the relaxation's own corridors, which costs next to nothing.
    pub fn quick_guide(&self) -> Option<Guide> {
        let best = self.best.as_ref()?;
        self.prices_only(best).with_corridors(&self.problem, |_, transport| best.corridors[transport].clone())
    }

    /// A guide whose corridors hold the arcs of least reduced cost, and those that `design` makes cheap.
    pub fn guide(&self, design: &Routing, width: f64) -> Option<Guide> {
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
            let count = |part: f64| (width * part * (own.arcs.len() as f64 + knob!("g_base", 4))) as usize;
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
        Guide::from_prices(&self.problem, &self.openness, &best.multipliers.load_prices(), best.multipliers.delay.value)
    }
}

/// Hops as indices into the whole graph, without any that it lacks.
fn locate(problem: &Problem, task: Task, hops: &Routes) -> Routes {
    let index = |&hop: &u32| task.graph.leaving(problem.network.ends(hop).0).find(|&index| task.graph.arcs()[index].id == hop);
    let [first, second] = hops.both().map(|route| route.iter().filter_map(index).map(|index| index as u32).collect::<Vec<_>>());
    Routes { second: first.len(), arcs: [first, second].concat() }
}

/// Prices a transport at the workspace's weights, and cuts a corridor of about `width(hops)` arcs.
fn carve_around_cheapest(workspace: &mut Workspace, task: Task, width: impl Fn(usize) -> usize) -> (f64, Shared<Corridor>) {
    let found = workspace.router.route(task, &workspace.weights, Effort::THOROUGH);
    let routes = workspace.router.routes.clone();
    let mut chosen = routes.arcs.clone();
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
