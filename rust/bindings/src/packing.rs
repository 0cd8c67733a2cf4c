use linkwright_design::{self as design, Shared};
use pyo3::prelude::*;

use crate::convert::{self, ListedRouting};
use crate::guide::Guide;
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct Ascent {
    pub inner: design::Ascent,
    problem: Shared<design::Problem>,
}

#[pymethods]
impl Ascent {
    #[new]
    fn new(problem: &Problem) -> Self {
        Self { inner: design::Ascent::new(problem.0.clone()), problem: problem.0.clone() }
    }

    #[getter]
    fn bound(&self) -> f64 {
        self.inner.bound()
    }

    fn prices(&self) -> Option<(Vec<f64>, f64)> {
        self.inner.prices()
    }

    fn unroutable(&self) -> Vec<usize> {
        self.inner.unroutable()
    }

    fn iterate(&mut self, py: Python, lengths: Vec<f64>, blend: f64, threads: usize) {
        py.detach(|| self.inner.iterate(&lengths, blend, threads));
    }

    fn rounding(&self) -> ListedRouting {
        self.inner.rounding().to_flat(&self.problem)
    }

    fn quick_guide(&self, py: Python) -> Option<Guide> {
        py.detach(|| self.inner.quick_guide()).map(|guide| Guide(Shared::new(guide)))
    }

    fn guide(&self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Option<Guide>> {
        let routing = convert::routing(&self.problem, &starts, &hops)?;
        Ok(py.detach(|| self.inner.guide(&routing)).map(|guide| Guide(Shared::new(guide))))
    }
}

#[pyclass(module = "linkwright._core")]
pub struct BranchAndBound {
    inner: design::BranchAndBound,
    problem: Shared<design::Problem>,
}

#[pymethods]
impl BranchAndBound {
    #[new]
    fn new(problem: &Problem) -> Self {
        Self { inner: design::BranchAndBound::new(problem.0.clone()), problem: problem.0.clone() }
    }

    #[getter]
    fn bound(&self) -> f64 {
        self.inner.bound()
    }

    #[getter]
    fn done(&self) -> bool {
        self.inner.is_done()
    }

    #[getter]
    fn gave_up(&self) -> bool {
        self.inner.gave_up()
    }

    #[getter]
    fn progress(&self) -> f64 {
        self.inner.progress()
    }

    #[getter]
    fn work(&self) -> f64 {
        self.inner.work()
    }

    fn set_incumbent(&mut self, cost: f64) {
        self.inner.set_incumbent(cost);
    }

    fn lower_cutoff(&mut self, cutoff: f64) {
        self.inner.lower_cutoff(cutoff);
    }

    fn begin(&mut self, py: Python, ascent: &Ascent, cutoff: f64, max_arcs: usize) -> bool {
        py.detach(|| self.inner.begin(&ascent.inner, cutoff, max_arcs))
    }

    fn explore(&mut self, py: Python, workers: usize, seconds: f64) {
        py.detach(|| self.inner.explore(workers, seconds));
    }

    fn explore_in_step(&mut self, py: Python, workers: usize, work: f64) {
        py.detach(|| self.inner.explore_in_step(workers, work));
    }

    fn take_design(&mut self) -> Option<ListedRouting> {
        self.inner.take_design().map(|routing| routing.to_flat(&self.problem))
    }
}
