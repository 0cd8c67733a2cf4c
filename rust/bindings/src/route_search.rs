use linkwright_design::{self as design, Search, Shared};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::convert::{self, Array, Floats, Ints, ListedRouting};
use crate::guide::Guide;
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct RouteSearch(design::RouteSearch);

#[pymethods]
impl RouteSearch {
    #[new]
    fn new(py: Python, problem: &Problem, seed: u64) -> Self {
        Self(py.detach(|| design::RouteSearch::new(problem.0.clone(), seed)))
    }

    #[getter]
    fn best_cost(&self) -> f64 {
        self.0.best_cost()
    }

    #[getter]
    fn link_cost_scale(&self) -> f64 {
        self.0.link_cost_scale()
    }

    fn follow(&mut self, guide: &Guide) {
        self.0.follow(guide.0.clone());
    }

    fn load(&mut self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<()> {
        let routing = convert::routing(self.0.problem(), &starts, &hops)?;
        py.detach(|| {
            self.0.load(&routing);
            self.0.complete();
        });
        Ok(())
    }

    fn anneal(&mut self, py: Python, temperature: f64, least_weight: f64, work: f64, seconds: f64) -> f64 {
        py.detach(|| self.0.anneal(temperature, least_weight, u64::MAX, work, seconds))
    }

    fn best(&self) -> ListedRouting {
        self.0.best().to_flat(self.0.problem())
    }

    fn current(&self) -> ListedRouting {
        self.0.routing().to_flat(self.0.problem())
    }
}

/// The search over routes as the repair heuristic uses it.
#[pyclass(module = "linkwright._core")]
pub struct PartialRouting(design::RouteSearch);

#[pymethods]
impl PartialRouting {
    #[new]
    fn new(py: Python, problem: &Problem, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Self> {
        let routing = convert::routing(&problem.0, &starts, &hops)?;
        Ok(py.detach(|| {
            let mut search = design::RouteSearch::new(problem.0.clone(), 0);
            search.load(&routing);
            Self(search)
        }))
    }

    #[getter]
    fn loads<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.0.loads().into_pyarray(py)
    }

    #[getter]
    fn delays<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.0.delays().into_pyarray(py)
    }

    #[getter]
    fn unrouted<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        convert::indices(py, self.0.unrouted().into_iter())
    }

    fn routing(&self) -> ListedRouting {
        self.0.routing().to_flat(self.0.problem())
    }

    fn remove(&mut self, transports: Ints) -> PyResult<()> {
        convert::transports(self.0.problem(), &transports)?
            .into_iter()
            .for_each(|transport| self.0.remove(transport));
        Ok(())
    }

    fn reroute(
        &mut self,
        py: Python,
        transports: Ints,
        openness: Floats,
        capacity_prices: Floats,
        delay_price: f64,
    ) -> PyResult<()> {
        let problem = self.0.problem();
        let transports = convert::transports(problem, &transports)?;
        let openness = convert::link_prices(problem, convert::to_vec(&openness))?;
        let capacity_prices = convert::link_prices(problem, convert::to_vec(&capacity_prices))?;
        convert::require_prices(&[delay_price])?;
        let guide = design::Guide::from_prices(problem, &openness, &capacity_prices, delay_price);
        self.0.follow(Shared::new(guide));
        py.detach(|| self.0.reroute(transports.into_iter()));
        Ok(())
    }

    fn improve(&mut self, py: Python, moves: u64, seed: u64) {
        py.detach(|| self.0.descend(moves, seed));
    }
}
