//! The bound on the whole problem: iterations on small corridors, and now and then a pass over the whole
//! graph that renews them. Only such a pass gives a valid bound.

use linkwright_paths::Corridor;

use super::corridors::{carve_around_cheapest, next_width};
use super::rounding::likeliest_routes;
use super::settings::SETTINGS;
use super::{Domains, Multipliers, OptionRange, Relaxation, SubgradientMethod};
use crate::model::workspace::Workspace;
use crate::{Problem, Routing, Shared};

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
            Relaxation::new(problem, &Domains::provisional(problem, &self.corridors), &self.multipliers)?;
        let point: Vec<f64> = start.iter().map(|multiplier| multiplier.value).collect();
        Some(relaxation.narrow_links(&point, slack))
    }
}

pub struct Ascent {
    pub problem: Shared<Problem>,
    pub(crate) best: Option<Certificate>,
    method: Option<SubgradientMethod>,
    workspaces: Vec<Workspace>,
    /// How often each link has lately been open.
    pub(crate) openness: Vec<f64>,
    rounding: Routing,
    /// Of the corridors, and the bound at the last pass.
    width: f64,
    last_bound: f64,
}

impl Ascent {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self {
            best: None,
            method: None,
            workspaces: Vec::new(),
            openness: vec![0.0; problem.link_count()],
            rounding: Routing::empty(&problem),
            width: SETTINGS.least_width,
            last_bound: 0.0,
            problem,
        }
    }

    /// Valid for the whole problem. Infinity proves that there is no design.
    pub fn bound(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.bound)
    }

    /// The dual prices of capacity and of the total delay behind the bound.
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
        let Self { problem, method, workspaces, .. } = self;
        if let Some(method) = method {
            let parallel = threads > 1 && method.relaxation.arc_count() >= SETTINGS.parallel_arcs;
            let workspaces = if parallel { &mut workspaces[..] } else { &mut workspaces[..1] };
            problem.pool.install(|| {
                for length in lengths.iter().take_while(|_| !problem.stop.is_due()) {
                    method.iterate(length * problem.typical_cost, blend, workspaces);
                }
                if !problem.stop.is_due() {
                    method.try_mean(workspaces);
                }
            });
            self.rounding = likeliest_routes(&method.relaxation, Routing::empty(problem), &mut workspaces[0]);
            let kept = (1.0 - blend).powi(lengths.len() as i32);
            for (link, openness) in self.openness.iter_mut().enumerate() {
                *openness = kept * *openness + (1.0 - kept) * method.relaxation.openness(link);
            }
            problem.count_work(workspaces.iter_mut().map(Workspace::take_ticks).sum());
        }
        self.renew();
    }

    fn renew(&mut self) -> Option<()> {
        let problem = &self.problem;
        let multipliers =
            self.method.as_ref().map_or_else(|| Multipliers::zero(problem), SubgradientMethod::export);
        let rates = multipliers.rates(problem);
        let priced = problem.for_each_transport(|workspace, transport| {
            let whole = multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |_| 0.0);
            let linking = multipliers.linking_of(transport);
            let shared = linking.iter().filter(|(_, multiplier)| multiplier.value > 0.0).count();
            let width =
                |hops: usize| (self.width * (shared + 2 * (hops + SETTINGS.spare_hops)) as f64) as usize;
            let mut in_use = Vec::new();
            if let Some(SubgradientMethod { relaxation, .. }) = &self.method {
                let path = &relaxation.paths[transport];
                let arcs = path.corridor.arcs().iter().enumerate();
                let flowing = arcs.filter(|(index, _)| relaxation.flow(path, *index) > 0.0);
                in_use.extend(flowing.filter_map(|(_, arc)| problem.arc_of(whole.task().graph, arc.id)));
            }
            Some(carve_around_cheapest(workspace, whole.task(), width, in_use))
        })?;
        let (route_bounds, corridors): (Vec<f64>, Vec<_>) = priced.into_iter().unzip();
        let (relaxation, start) =
            Relaxation::new(problem, &Domains::provisional(problem, &corridors), &multipliers)?;
        self.workspaces.resize_with(SETTINGS.pieces_per_thread * problem.pool.current_num_threads(), || {
            Workspace::new(problem)
        });
        let (seen, hoped) = self.method.take().map_or((0.0, None), |old| (old.seen, Some(old.value)));
        let method =
            problem.pool.install(|| SubgradientMethod::new(relaxation, &start, seen, &mut self.workspaces));
        let bound =
            method.relaxation.link_value + route_bounds.iter().sum::<f64>() * (1.0 - problem.rounding_error);
        self.width = hoped.map_or(self.width, |hoped| next_width(self.width, self.last_bound, hoped, bound));
        self.last_bound = bound;
        let capacity_prices = method.relaxation.capacity_prices(&method.best);
        self.method = (bound < f64::INFINITY).then_some(method);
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
