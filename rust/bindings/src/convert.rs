//! Between Python's lists and arrays and the core's types.

use linkwright_design::{Link, LinkOption, Network, Problem, Protection, Routing, Transport};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Floats<'py> = PyReadonlyArray1<'py, f64>;
pub type Ints<'py> = PyReadonlyArray1<'py, i64>;
pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type ListedRouting = (Vec<i64>, Vec<i64>);

pub fn to_vec<T: Element + Copy>(array: &PyReadonlyArray1<T>) -> Vec<T> {
    array.as_array().to_vec()
}

pub fn indices<'py>(py: Python<'py>, values: impl Iterator<Item = usize>) -> Array<'py, i64> {
    values.map(|value| value as i64).collect::<Vec<_>>().into_pyarray(py)
}

pub fn require(condition: bool, message: &'static str) -> PyResult<()> {
    if condition { Ok(()) } else { Err(PyValueError::new_err(message)) }
}

/// The searches rely on weights that are not negative, so a bad price must never reach them.
pub fn require_prices(prices: &[f64]) -> PyResult<()> {
    require(
        prices.iter().all(|price| price.is_finite() && *price >= 0.0),
        "prices must be finite and not negative",
    )
}

pub fn link_prices(problem: &Problem, prices: Vec<f64>) -> PyResult<Vec<f64>> {
    require(prices.len() == problem.network.links.len(), "there must be one value for each link")?;
    require_prices(&prices)?;
    Ok(prices)
}

pub fn transports(problem: &Problem, array: &Ints) -> PyResult<Vec<usize>> {
    let indices: Vec<usize> = array.as_array().iter().map(|&index| index as usize).collect();
    require(indices.iter().all(|&index| index < problem.network.transports.len()), "no such transport")?;
    Ok(indices)
}

pub fn routing(problem: &Problem, starts: &[i64], hops: &[i64]) -> PyResult<Routing> {
    Routing::from_flat(problem, starts, hops)
        .ok_or_else(|| PyValueError::new_err("the routing does not fit the network"))
}

type Options = Vec<(f64, f64)>;
type NumberedLink = (u32, u32, f64, f64, bool, bool, Options, Options, bool, Vec<u32>);
type NumberedTransport = (u32, u32, f64, bool, f64, usize);

/// A `linkwright.solving.numbering.Numbered`, which was made from a valid instance.
#[derive(FromPyObject)]
pub struct Numbered {
    node_count: usize,
    directed: bool,
    max_total_delay: f64,
    max_utilisation: f64,
    protocol_cost: [f64; 2],
    protocol_delay: [f64; 2],
    links: Vec<NumberedLink>,
    transports: Vec<NumberedTransport>,
}

impl From<Numbered> for Network {
    fn from(numbered: Numbered) -> Self {
        let link = |(source, target, delay, unit_cost, insecure, secure, options, modules, duplex, risks): NumberedLink| {
            let [options, modules] = [options, modules].map(|pairs| pairs.into_iter().map(|(capacity, cost)| LinkOption { capacity, cost }).collect());
            Link { source, target, delay, unit_cost, protocols: [insecure, secure], options, modules, duplex, risks }
        };
        let transport = |(source, target, size, secure, max_delay, protection): NumberedTransport| {
            let protection = [Protection::None, Protection::Link, Protection::Node][protection];
            Transport { source, target, size, secure, max_delay, protection }
        };
        let Numbered {
            node_count,
            directed,
            max_total_delay,
            max_utilisation,
            protocol_cost,
            protocol_delay,
            ..
        } = numbered;
        let links = numbered.links.into_iter().map(link).collect();
        let transports = numbered.transports.into_iter().map(transport).collect();
        Self {
            node_count,
            directed,
            max_total_delay,
            max_utilisation,
            protocol_cost,
            protocol_delay,
            links,
            transports,
        }
    }
}
