use std::time::{Duration, Instant};

use linkwright_design::{self as design, Shared};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::convert::{self, ListedRouting};
use crate::guide::Guide;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// (key, bought, coefficients)
type CutSetRow = (u64, Vec<usize>, Vec<f64>);

#[pyclass(frozen, module = "linkwright._core")]
pub struct Problem(pub Shared<design::Problem>);

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (numbered, threads, seconds, stopped=None))]
    fn new(
        py: Python,
        numbered: Bound<PyAny>,
        threads: usize,
        seconds: f64,
        stopped: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let network = convert::network(&numbered)?;
        let (mut polled, mut answer) = (Instant::now(), Ok(false));
        let is_interrupted = || {
            if polled.elapsed() > POLL_INTERVAL {
                let ask = |py: Python| {
                    stopped.as_ref().map_or(Ok(false), |stopped| stopped.call0(py)?.is_truthy(py))
                };
                (polled, answer) =
                    (Instant::now(), Python::attach(|py| py.check_signals().and_then(|()| ask(py))));
            }
            !matches!(answer, Ok(false))
        };
        let problem = py.detach(|| design::Problem::new(network, threads, seconds, is_interrupted));
        answer?;
        problem
            .map(|problem| Self(Shared::new(problem)))
            .map_err(|error| PyOSError::new_err(error.to_string()))
    }

    #[getter]
    fn work(&self) -> f64 {
        self.0.work()
    }

    #[getter]
    fn cost_grain(&self) -> f64 {
        self.0.cost_grain
    }

    #[getter]
    fn max_cost(&self) -> f64 {
        self.0.max_cost
    }

    #[getter]
    fn max_total_delay(&self) -> f64 {
        self.0.max_total_delay
    }

    #[getter]
    fn rounding_error(&self) -> f64 {
        self.0.rounding_error
    }

    #[getter]
    fn typical_cost(&self) -> f64 {
        self.0.typical_cost
    }

    #[getter]
    fn is_dense(&self) -> bool {
        self.0.is_dense()
    }

    #[getter]
    fn fans_out(&self) -> bool {
        self.0.fans_out()
    }

    #[getter]
    fn has_restoration(&self) -> bool {
        self.0.has_restoration()
    }

    fn least_hop_costs(&self, py: Python) -> Option<Vec<f64>> {
        let no_prices = vec![0.0; self.0.network.links.len()];
        py.detach(|| design::Pricer::new(self.0.clone()).price(&no_prices, 0.0, &[]))
            .map(|priced| priced.bounds)
    }

    fn bulk_cost(&self, py: Python) -> f64 {
        py.detach(|| self.0.bulk_cost())
    }

    fn arborescence(&self, py: Python, seed: u64) -> Option<(f64, f64, Guide)> {
        let found = py.detach(|| self.0.arborescence(seed))?;
        Some((found.link_cost_bound, found.tree_cost, Guide(Shared::new(found.guide))))
    }

    fn stop(&self) {
        self.0.request_stop();
    }

    fn delay_limit_prices(
        &self,
        py: Python,
        starts: Vec<i64>,
        hops: Vec<i64>,
        capacity_prices: Vec<f64>,
        delay_price: f64,
    ) -> PyResult<Vec<(usize, f64)>> {
        let (design, capacity_prices) =
            (convert::routing(&self.0, &starts, &hops)?, convert::link_prices(&self.0, capacity_prices)?);
        convert::require_prices(&[delay_price])?;
        Ok(py.detach(|| self.0.delay_limit_prices(&design, &capacity_prices, delay_price)))
    }

    fn list_options(&self, most: usize) -> Option<(Vec<usize>, Vec<f64>, Vec<f64>)> {
        let (mut starts, mut capacities, mut costs) = (vec![0], Vec::new(), Vec::new());
        for options in self.0.list_options(most)? {
            capacities.extend(options.iter().map(|option| option.capacity));
            costs.extend(options.iter().map(|option| option.cost));
            starts.push(costs.len());
        }
        Some((starts, capacities, costs))
    }

    /// An entry of `bought` is (link, capacity, amount), in order of links.
    fn cut_sets(
        &self,
        py: Python,
        floors: Vec<f64>,
        prices: Vec<f64>,
        bought: Vec<(usize, f64, f64)>,
        seed: u64,
        rounds: usize,
    ) -> PyResult<Vec<CutSetRow>> {
        let (floors, prices) =
            (convert::link_prices(&self.0, floors)?, convert::link_prices(&self.0, prices)?);
        convert::require(bought.is_sorted_by_key(|entry| entry.0), "bought must be in order of links")?;
        let of_link = |link: usize| {
            bought.partition_point(|other| other.0 < link)..bought.partition_point(|other| other.0 <= link)
        };
        let supply = |(link, floor)| design::Supply {
            floor,
            price: prices[link],
            extras: bought[of_link(link)].iter().map(|entry| (entry.1, entry.2)).collect(),
        };
        let found = py.detach(|| {
            self.0.cut_sets(floors.into_iter().enumerate().map(supply).collect(), false, seed, rounds)
        });
        let row = |cut_set: design::CutSet| {
            let columns: Vec<usize> = cut_set.links(&self.0).flat_map(|(link, _)| of_link(link)).collect();
            let coefficients = columns
                .iter()
                .map(|&column| cut_set.coefficient(bought[column].0, bought[column].1))
                .collect();
            (cut_set.key, columns, coefficients)
        };
        Ok(found.into_iter().map(row).collect())
    }

    fn polish(&self, py: Python, starts: Vec<i64>, hops: Vec<i64>, work: f64) -> PyResult<ListedRouting> {
        let design = convert::routing(&self.0, &starts, &hops)?;
        Ok(py.detach(|| self.0.polish(&design, work)).to_flat(&self.0))
    }

    fn saving_share(&self, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<f64> {
        Ok(self.0.saving_share(&convert::routing(&self.0, &starts, &hops)?))
    }

    fn charges(&self, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Vec<(usize, f64, f64, f64)>> {
        let charges = self.0.charges(&convert::routing(&self.0, &starts, &hops)?);
        Ok(charges.iter().map(|own| (own.link, own.load, own.option.capacity, own.option.cost)).collect())
    }

    fn detour_failures(&self, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Vec<(usize, usize)>> {
        Ok(self.0.detour_failures(&convert::routing(&self.0, &starts, &hops)?))
    }

    fn doubled(&self, py: Python, size_share: f64) -> PyResult<Self> {
        let doubled = py.detach(|| self.0.doubled(size_share));
        Ok(Self(Shared::new(doubled.map_err(|error| PyOSError::new_err(error.to_string()))?)))
    }

    fn with_detours(&self, doubled: &Self, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<ListedRouting> {
        let counts = |problem: &Self| (problem.0.network.links.len(), problem.0.network.transports.len());
        convert::require(counts(self) == counts(doubled), "the problems do not have the same network")?;
        Ok(self.0.with_detours(&convert::routing(&doubled.0, &starts, &hops)?).to_flat(&self.0))
    }

    fn worst_loads(&self, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<Vec<(usize, f64, usize)>> {
        let charges = self.0.charges(&convert::routing(&self.0, &starts, &hops)?);
        Ok(charges
            .iter()
            .filter_map(|own| own.worst.map(|worst| (own.link, worst.load, worst.failure)))
            .collect())
    }

    fn evaluate(&self, py: Python, starts: Vec<i64>, hops: Vec<i64>) -> PyResult<(f64, f64)> {
        let routing = convert::routing(&self.0, &starts, &hops)?;
        Ok(py.detach(|| self.0.evaluate(&routing)))
    }
}
