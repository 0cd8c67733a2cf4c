//! Between numpy arrays and the core's types.

use linkwright_design::{Link, Network, Problem, Protection, Routing, Step, Transport};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Floats<'py> = PyReadonlyArray1<'py, f64>;
pub type Ints<'py> = PyReadonlyArray1<'py, i64>;
pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type FlatRouting<'py> = (Array<'py, i64>, Array<'py, i64>);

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
    require(prices.iter().all(|price| price.is_finite() && *price >= 0.0), "prices must be finite and not negative")
}

pub fn link_prices(problem: &Problem, array: &Floats) -> PyResult<Vec<f64>> {
    let prices = to_vec(array);
    require(prices.len() == problem.network.links.len(), "there must be one value for each link")?;
    require_prices(&prices)?;
    Ok(prices)
}

pub fn transports(problem: &Problem, array: &Ints) -> PyResult<Vec<usize>> {
    let indices: Vec<usize> = array.as_array().iter().map(|&index| index as usize).collect();
    require(indices.iter().all(|&index| index < problem.network.transports.len()), "no such transport")?;
    Ok(indices)
}

pub fn routing(problem: &Problem, starts: &Ints, hops: &Ints) -> PyResult<Routing> {
    Routing::from_flat(problem, &to_vec(starts), &to_vec(hops)).ok_or_else(|| PyValueError::new_err("the routing does not fit the network"))
}

pub fn flat<'py>(py: Python<'py>, problem: &Problem, routing: &Routing) -> FlatRouting<'py> {
    let (starts, hops) = routing.to_flat(problem);
    (starts.into_pyarray(py), hops.into_pyarray(py))
}

/// Reads a `linkwright.network.Network`, which was made from a valid instance.
pub fn network(source: &Bound<PyAny>) -> PyResult<Network> {
    fn column<T: Element + Copy>(source: &Bound<PyAny>, name: &str) -> PyResult<Vec<T>> {
        Ok(to_vec(&source.getattr(name)?.extract::<PyReadonlyArray1<T>>()?))
    }
    let (floats, ints, flags) = (|name| column::<f64>(source, name), |name| column::<i64>(source, name), |name| column::<bool>(source, name));
    let (tails, heads, step_start) = (ints("link_source")?, ints("link_target")?, ints("step_start")?);
    let (delays, unit_costs) = (floats("link_delay")?, floats("link_unit_cost")?);
    let (insecure, secure) = (flags("link_insecure")?, flags("link_secure")?);
    let (capacities, costs) = (floats("step_capacity")?, floats("step_cost")?);
    let step = |index: i64| Step { capacity: capacities[index as usize], cost: costs[index as usize] };
    let link = |index: usize| Link {
        source: tails[index] as u32,
        target: heads[index] as u32,
        delay: delays[index],
        unit_cost: unit_costs[index],
        protocols: [insecure[index], secure[index]],
        steps: (step_start[index]..step_start[index + 1]).map(step).collect(),
    };
    let (sources, targets, protections) = (ints("source")?, ints("target")?, ints("protection")?);
    let (sizes, max_delays, secured) = (floats("size")?, floats("max_delay")?, flags("secure")?);
    let transport = |index: usize| Transport {
        source: sources[index] as u32,
        target: targets[index] as u32,
        size: sizes[index],
        secure: secured[index],
        max_delay: max_delays[index],
        protection: [Protection::None, Protection::Link, Protection::Node][protections[index] as usize],
    };
    let by_protocol = |name| floats(name).map(|values| [values[0], values[1]]);
    Ok(Network {
        node_count: source.getattr("node_count")?.extract()?,
        directed: source.getattr("directed")?.extract()?,
        max_total_delay: source.getattr("max_total_delay")?.extract()?,
        protocol_cost: by_protocol("protocol_cost")?,
        protocol_delay: by_protocol("protocol_delay")?,
        links: (0..tails.len()).map(link).collect(),
        transports: (0..sources.len()).map(transport).collect(),
    })
}
