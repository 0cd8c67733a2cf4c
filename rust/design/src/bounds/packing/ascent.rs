//! The bound on the whole problem: iterations on small corridors, and now and then a pass over the whole
//! graph that renews them. Only such a pass gives a valid bound.

use linkwright_paths::Corridor;

use super::corridors::carve_around_cheapest;
use super::rounding::likeliest_routes;
use super::{Climber, Multipliers, OptionRange, Relaxation, Scope};
use crate::model::workspace::Workspace;
use crate::{Problem, Routing, Shared};

/// Below this many arcs in all corridors, waking other threads costs more than it saves.
const PARALLEL_ARCS: usize = 4_000;
const PIECES_PER_THREAD: usize = 4;
/// At a width of 1, a corridor has an arc for each share that its transport pays, two for each hop, and these.
const SPARE_ARCS: usize = 8;
const FIRST_WIDTH: f64 = 2.0;
const WIDTH_RANGE: (f64, f64) = (0.7, 8.0);

/// Multipliers that were priced on the whole graph.
pub(crate) struct Certificate {
    pub bound: f64,
    pub multipliers: Multipliers,
    /// A lower bound on each transport's routes at these multipliers.
    pub route_bounds: Vec<f64>,
    /// What one more unit of each link's capacity is worth.
    pub capacity_prices: Vec<f64>,
    pub corridors: Vec<Shared<Corridor>>,
}

impl Certificate {
    /// See [`Relaxation::narrow_links`].
    pub fn narrow_links(
        &self,
        problem: &Shared<Problem>,
        slack: f64,
    ) -> Option<(Vec<OptionRange>, Vec<f64>)> {
        let (relaxation, start) =
            Relaxation::new(problem, &Scope::provisional(problem, &self.corridors), &self.multipliers)?;
        let point: Vec<f64> = start.iter().map(|multiplier| multiplier.value).collect();
        Some(relaxation.narrow_links(&point, slack))
    }
}

pub struct Ascent {
    pub(crate) problem: Shared<Problem>,
    pub(crate) best: Option<Certificate>,
    climber: Option<Climber>,
    workspaces: Vec<Workspace>,
    /// How often each link has lately been open.
    pub(super) openness: Vec<f64>,
    rounding: Routing,
    width: f64,
    last_bound: f64,
}

impl Ascent {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self {
            best: None,
            climber: None,
            workspaces: Vec::new(),
            openness: vec![0.0; problem.link_count()],
            rounding: Routing::empty(&problem),
            width: FIRST_WIDTH,
            last_bound: 0.0,
            problem,
        }
    }

    /// Valid for the whole problem. Infinity proves that there is no design.
    pub fn bound(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.bound)
    }

    /// The load prices and the delay price behind the bound.
    pub fn prices(&self) -> Option<(Vec<f64>, f64)> {
        self.best.as_ref().map(|best| (best.capacity_prices.clone(), best.multipliers.delay.value))
    }

    /// The transports that are proven to have no valid routes.
    pub fn unroutable(&self) -> Vec<usize> {
        let bounds = self.best.iter().flat_map(|best| best.route_bounds.iter().enumerate());
        bounds.filter(|(_, bound)| bound.is_infinite()).map(|(transport, _)| transport).collect()
    }

    /// Makes one iteration for each step length, given in typical costs, then renews the corridors and the bound.
    pub fn iterate(&mut self, lengths: &[f64], blend: f64, threads: usize) {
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
            self.rounding = likeliest_routes(problem, &climber.relaxation, &mut workspaces[0]);
            let kept = (1.0 - blend).powi(lengths.len() as i32);
            for (link, openness) in self.openness.iter_mut().enumerate() {
                *openness = kept * *openness + (1.0 - kept) * climber.relaxation.openness(link);
            }
            problem.charge(
                std::mem::take(&mut climber.relaxation.ticks)
                    + workspaces.iter_mut().map(Workspace::take_ticks).sum::<u64>(),
            );
        }
        self.renew();
    }

    fn renew(&mut self) -> Option<()> {
        let problem = &self.problem;
        let multipliers = self.climber.as_ref().map_or_else(|| Multipliers::zero(problem), Climber::export);
        let rates = multipliers.rates(problem);
        let priced = problem.for_each_transport(|workspace, transport| {
            let whole = multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |_| 0.0);
            let shared =
                multipliers.shares_of(transport).iter().filter(|(_, share)| share.value > 0.0).count();
            let width = |hops: usize| (self.width * (shared + 2 * hops + SPARE_ARCS) as f64) as usize;
            let mut in_use = Vec::new();
            if let Some(Climber { relaxation, .. }) = &self.climber {
                let lane = &relaxation.lanes[transport];
                let flowing = lane
                    .corridor
                    .arcs()
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| relaxation.flow(lane, *index) > 0.0);
                in_use.extend(flowing.filter_map(|(_, arc)| problem.arc_of(whole.task().graph, arc.id)));
            }
            Some(carve_around_cheapest(workspace, whole.task(), width, in_use))
        })?;
        let (route_bounds, corridors): (Vec<f64>, Vec<_>) = priced.into_iter().unzip();
        let (relaxation, start) =
            Relaxation::new(problem, &Scope::provisional(problem, &corridors), &multipliers)?;
        self.workspaces
            .resize_with(PIECES_PER_THREAD * problem.pool.current_num_threads(), || Workspace::new(problem));
        let hoped = self.climber.as_ref().map(|climber| climber.value);
        let seen = self.climber.take().map_or(0.0, |old| old.seen);
        let climber = problem.pool.install(|| Climber::new(relaxation, &start, seen, &mut self.workspaces));
        let bound =
            climber.relaxation.link_value + route_bounds.iter().sum::<f64>() * (1.0 - problem.rounding_error);
        self.width = (self.width * hoped.map_or(1.0, |hoped| widening(self.last_bound, hoped, bound)))
            .clamp(WIDTH_RANGE.0, WIDTH_RANGE.1);
        self.last_bound = bound;
        let capacity_prices = climber.relaxation.capacity_prices(&climber.best);
        self.climber = (bound < f64::INFINITY).then_some(climber);
        if self.best.as_ref().is_none_or(|best| bound > best.bound) {
            self.best = Some(Certificate { bound, multipliers, route_bounds, capacity_prices, corridors });
        }
        Some(())
    }

    /// The routes that the relaxation has lately used most. They may overload links.
    pub fn rounding(&self) -> &Routing {
        &self.rounding
    }
}

/// Corridors widen when the whole graph takes back much of what was gained within them, and narrow when not.
fn widening(before: f64, hoped: f64, confirmed: f64) -> f64 {
    let (lost, gained) = (hoped - confirmed - 1e-5 * hoped, hoped - before);
    if lost > 0.5 * gained {
        1.3
    } else if lost < 0.2 * gained {
        0.85
    } else {
        1.0
    }
}
