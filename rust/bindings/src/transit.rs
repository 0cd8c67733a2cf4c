use linkwright_design as design;
use pyo3::prelude::*;

use crate::convert::ListedRouting;
use crate::packing::Ascent;
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct TransitBound(design::TransitBound);

#[pymethods]
impl TransitBound {
    #[staticmethod]
    fn of(py: Python, problem: &Problem, seed: u64) -> Option<Self> {
        py.detach(|| design::TransitBound::new(&problem.0, seed)).map(Self)
    }

    #[getter]
    fn bound(&self) -> f64 {
        self.0.bound()
    }

    #[getter]
    fn done(&self) -> bool {
        self.0.is_done()
    }

    fn prices(&self) -> (Vec<f64>, f64) {
        self.0.prices()
    }

    fn iterate(&mut self, py: Python, lengths: Vec<f64>, blend: f64) {
        py.detach(|| self.0.iterate(&lengths, blend));
    }

    fn branch(&mut self, py: Python, incumbent: f64, threads: usize) {
        py.detach(|| self.0.branch(incumbent, threads));
    }

    #[getter]
    fn waits_for_routes(&self) -> bool {
        self.0.waits_for_routes()
    }

    fn search_routes(
        &mut self,
        py: Python,
        ascent: &Ascent,
        incumbent: f64,
        threads: usize,
        limits: (f64, f64),
    ) -> Option<ListedRouting> {
        let design = py.detach(|| self.0.search_routes(&ascent.0, incumbent, threads, limits));
        design.map(|routing| routing.to_flat(&ascent.0.problem))
    }
}
