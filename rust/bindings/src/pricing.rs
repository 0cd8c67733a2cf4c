use linkwright_design as design;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::convert::{self, Array, Floats, Ints};
use crate::problem::Problem;

#[pyclass(frozen, get_all, module = "linkwright._core")]
pub struct Priced {
    bounds: Py<PyArray1<f64>>,
    costs: Py<PyArray1<f64>>,
    delays: Py<PyArray1<f64>>,
    starts: Py<PyArray1<i64>>,
    hops: Py<PyArray1<i64>>,
    pairs: Py<PyArray1<i64>>,
}

#[pyclass(module = "linkwright._core")]
pub struct Pricer(design::Pricer);

#[pymethods]
impl Pricer {
    #[new]
    fn new(problem: &Problem) -> Self {
        Self(design::Pricer::new(problem.0.clone()))
    }

    #[getter]
    fn pair_transport<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        convert::indices(py, self.0.pairs.iter().map(|pair| pair.0 as usize))
    }

    #[getter]
    fn pair_link<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        convert::indices(py, self.0.pairs.iter().map(|pair| pair.1 as usize))
    }

    fn number_pairs<'py>(&mut self, py: Python<'py>, starts: Ints, hops: Ints) -> PyResult<Array<'py, i64>> {
        let routing = convert::routing(&self.0.problem, &convert::to_vec(&starts), &convert::to_vec(&hops))?;
        Ok(convert::indices(py, self.0.number_pairs(&routing).into_iter().map(|pair| pair as usize)))
    }

    fn price(
        &mut self,
        py: Python,
        capacity_prices: Floats,
        delay_price: f64,
        linking: Floats,
    ) -> PyResult<Option<Priced>> {
        let capacity_prices = convert::link_prices(&self.0.problem, convert::to_vec(&capacity_prices))?;
        let linking = convert::to_vec(&linking);
        convert::require_prices(&linking)?;
        convert::require_prices(&[delay_price])?;
        let Some(priced) = py.detach(|| self.0.price(&capacity_prices, delay_price, &linking)) else {
            return Ok(None);
        };
        let (starts, hops) = priced.routing.to_flat(&self.0.problem);
        Ok(Some(Priced {
            bounds: priced.bounds.into_pyarray(py).unbind(),
            costs: priced.costs.into_pyarray(py).unbind(),
            delays: priced.delays.into_pyarray(py).unbind(),
            starts: starts.into_pyarray(py).unbind(),
            hops: hops.into_pyarray(py).unbind(),
            pairs: convert::indices(py, priced.pairs.into_iter().map(|pair| pair as usize)).unbind(),
        }))
    }
}
