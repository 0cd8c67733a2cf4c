use linkwright_design::{self as design, Shared};
use pyo3::prelude::*;

use crate::convert::{self, ListedRouting};
use crate::guide::Guide;
use crate::problem::Problem;

#[pyclass(module = "linkwright._core")]
pub struct Ascent(pub design::Ascent);

#[pymethods]
impl Ascent {
    #[new]
    fn new(problem: &Problem) -> Self {
        Self(design::Ascent::new(problem.0.clone()))
    }

    #[getter]
    fn bound(&self) -> f64 {
        self.0.bound()
    }

    fn prices(&self) -> Option<(Vec<f64>, f64)> {
        self.0.prices()
    }

    fn unroutable(&self) -> Vec<usize> {
        self.0.unroutable()
    }

    fn iterate(&mut self, py: Python, lengths: Vec<f64>, blend: f64, threads: usize) {
        py.detach(|| self.0.iterate(&lengths, blend, threads));
    }

    fn rounding(&self) -> ListedRouting {
        self.0.rounding().to_flat(&self.0.problem)
    }

    fn dives(&self, py: Python, seed: u64) -> Option<Dives> {
        py.detach(|| design::Dives::new(&self.0, seed)).map(Dives)
    }

    fn quick_guide(&self, py: Python) -> Option<Guide> {
        py.detach(|| self.0.quick_guide()).map(|guide| Guide(Shared::new(guide)))
    }

    fn guide(&self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Option<Guide>> {
        let routing = convert::routing(&self.0.problem, &starts, &hops)?;
        Ok(py.detach(|| self.0.guide(&routing)).map(|guide| Guide(Shared::new(guide))))
    }
}

#[pyclass(module = "linkwright._core")]
pub struct Dives(design::Dives);

#[pymethods]
impl Dives {
    #[getter]
    fn done(&self) -> bool {
        self.0.are_done()
    }

    fn advance(&mut self, py: Python, incumbent: f64) -> (f64, Option<(ListedRouting, Guide)>) {
        let (work, end) = py.detach(|| self.0.advance(incumbent));
        (work, end.map(|(routing, guide)| (routing.to_flat(&self.0.problem), Guide(Shared::new(guide)))))
    }
}

#[pyclass(module = "linkwright._core")]
pub struct BranchAndBound(design::BranchAndBound);

#[pymethods]
impl BranchAndBound {
    #[new]
    fn new(problem: &Problem) -> Self {
        Self(design::BranchAndBound::new(problem.0.clone()))
    }

    #[getter]
    fn bound(&self) -> f64 {
        self.0.bound()
    }

    #[getter]
    fn done(&self) -> bool {
        self.0.is_done()
    }

    #[getter]
    fn gave_up(&self) -> bool {
        self.0.gave_up()
    }

    #[getter]
    fn work(&self) -> f64 {
        self.0.work()
    }

    fn set_incumbent(&mut self, cost: f64) {
        self.0.set_incumbent(cost);
    }

    fn begin(&mut self, py: Python, ascent: &Ascent, cutoff: f64, max_arcs: usize) -> bool {
        py.detach(|| self.0.begin(&ascent.0, cutoff, max_arcs))
    }

    fn explore(&mut self, py: Python, workers: usize, seconds: f64) {
        py.detach(|| self.0.explore(workers, seconds));
    }

    fn explore_in_step(&mut self, py: Python, workers: usize, work: f64) {
        py.detach(|| self.0.explore_in_step(workers, work));
    }

    fn take_design(&mut self) -> Option<ListedRouting> {
        self.0.take_design().map(|routing| routing.to_flat(&self.0.problem))
    }
}
