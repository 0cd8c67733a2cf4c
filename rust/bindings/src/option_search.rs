use linkwright_design::{self as design, Search};
use pyo3::prelude::*;

use crate::convert::{self, ListedRouting};
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct OptionSearch(design::OptionSearch);

#[pymethods]
impl OptionSearch {
    #[new]
    fn new(py: Python, problem: &Problem, seed: u64) -> Self {
        Self(py.detach(|| design::OptionSearch::new(problem.0.clone(), seed)))
    }

    #[getter]
    fn best_cost(&self) -> f64 {
        self.0.best_cost()
    }

    #[getter]
    fn saving_scale(&self) -> f64 {
        self.0.saving_scale()
    }

    #[getter]
    fn is_stuck(&self) -> bool {
        self.0.is_stuck()
    }

    fn load(&mut self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<()> {
        let routing = convert::routing(self.0.problem(), &starts, &hops)?;
        py.detach(|| self.0.load(&routing));
        Ok(())
    }

    fn anneal(&mut self, py: Python, temperature: f64, least_weight: f64, work: f64, seconds: f64) -> f64 {
        py.detach(|| self.0.anneal(temperature, least_weight, work, seconds))
    }

    fn current(&self) -> ListedRouting {
        self.0.routing().to_flat(self.0.problem())
    }

    fn best(&self) -> ListedRouting {
        self.0.best().to_flat(self.0.problem())
    }
}
