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
    let are_usable = prices.iter().all(|price| price.is_finite() && *price >= 0.0);
    require(are_usable, "prices must be finite and not negative")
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

/// The fields of a `linkwright.solving.numbering.Numbered`, which was made from a valid instance.
pub fn network(numbered: &Bound<PyAny>) -> PyResult<Network> {
    type Pairs = Vec<(f64, f64)>;
    let options =
        |pairs: Pairs| pairs.into_iter().map(|(capacity, cost)| LinkOption { capacity, cost }).collect();
    let link = |link: Bound<PyAny>| {
        let (source, target, delay, unit_cost, insecure, secure, base, modules, duplex, risks) =
            link.extract()?;
        let (protocols, options, modules) = ([insecure, secure], options(base), options(modules));
        Ok(Link { source, target, delay, unit_cost, protocols, options, modules, duplex, risks })
    };
    let transport = |transport: Bound<PyAny>| {
        let (source, target, size, secure, max_delay, protection, restoration, max_detour_delay) =
            transport.extract()?;
        let way = |code: usize| [Protection::None, Protection::Link, Protection::Node][code];
        let (protection, restoration) = (way(protection), way(restoration));
        Ok(Transport { source, target, size, secure, max_delay, protection, restoration, max_detour_delay })
    };
    let records = |name: &str| numbered.getattr(name)?.try_iter();
    Ok(Network {
        node_count: numbered.getattr("node_count")?.extract()?,
        directed: numbered.getattr("directed")?.extract()?,
        max_total_delay: numbered.getattr("max_total_delay")?.extract()?,
        max_utilisation: numbered.getattr("max_utilisation")?.extract()?,
        max_failure_utilisation: numbered.getattr("max_failure_utilisation")?.extract()?,
        protocol_cost: numbered.getattr("protocol_cost")?.extract()?,
        protocol_delay: numbered.getattr("protocol_delay")?.extract()?,
        links: records("links")?.map(|record| link(record?)).collect::<PyResult<_>>()?,
        transports: records("transports")?.map(|record| transport(record?)).collect::<PyResult<_>>()?,
    })
}
