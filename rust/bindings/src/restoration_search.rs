use linkwright_design::{self as design, Search};
use pyo3::prelude::*;

use crate::convert::{self, ListedRouting};
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct RestorationSearch(design::RestorationSearch);

#[pymethods]
impl RestorationSearch {
    #[new]
    fn new(py: Python, problem: &Problem, seed: u64) -> PyResult<Self> {
        convert::require(problem.0.has_restoration(), "no transport has restoration")?;
        Ok(Self(py.detach(|| design::RestorationSearch::new(problem.0.clone(), seed))))
    }

    #[getter]
    fn best_cost(&self) -> f64 {
        self.0.best_cost()
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.0.cost()
    }

    #[getter]
    fn is_design(&self) -> bool {
        self.0.is_design()
    }

    #[getter]
    fn saving_scale(&self) -> f64 {
        self.0.saving_scale()
    }

    fn load(&mut self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<()> {
        let routing = convert::routing(self.0.problem(), &starts, &hops)?;
        py.detach(|| self.0.load(&routing));
        Ok(())
    }

    fn sketch(
        &mut self,
        py: Python,
        temperature: f64,
        margin: f64,
        tilt: f64,
        work: f64,
        seconds: f64,
    ) -> f64 {
        py.detach(|| self.0.sketch(temperature, margin, tilt, work, seconds))
    }

    fn route(&mut self, py: Python, urgency: f64, work: f64, seconds: f64) -> f64 {
        py.detach(|| self.0.route(urgency, work, seconds))
    }

    fn anneal(&mut self, py: Python, temperature: f64, work: f64, seconds: f64) -> f64 {
        py.detach(|| self.0.anneal(temperature, work, seconds))
    }

    fn best(&self) -> ListedRouting {
        self.0.best().to_flat(self.0.problem())
    }
}
