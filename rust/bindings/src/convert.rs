//! Between Python's lists and arrays and the core's types.

use linkwright_design::{Link, LinkOption, Network, Problem, Protection, Routing, Site, Transport};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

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

/// One field of a named tuple.
fn field<'py, T: FromPyObjectOwned<'py>>(record: &Bound<'py, PyAny>, place: usize) -> PyResult<T> {
    record.cast::<PyTuple>()?.get_borrowed_item(place)?.extract().map_err(Into::into)
}

/// The fields of a `linkwright.solving.numbering.Numbered`, which was made from a valid instance.
pub fn network(numbered: &Bound<PyAny>) -> PyResult<Network> {
    type Pairs = Vec<(f64, f64)>;
    let options =
        |pairs: Pairs| pairs.into_iter().map(|(capacity, cost)| LinkOption { capacity, cost }).collect();
    let link = |link: Bound<PyAny>| {
        Ok(Link {
            source: field(&link, 0)?,
            target: field(&link, 1)?,
            delay: field(&link, 2)?,
            unit_cost: field(&link, 3)?,
            protocols: [field(&link, 4)?, field(&link, 5)?],
            options: options(field(&link, 6)?),
            modules: options(field(&link, 7)?),
            duplex: field(&link, 8)?,
            risks: field(&link, 9)?,
            carrier: field(&link, 10)?,
            downtime: field(&link, 11)?,
            takes_ports: field(&link, 12)?,
        })
    };
    let transport = |transport: Bound<PyAny>| {
        let way = |code: usize| [Protection::None, Protection::Link, Protection::Node][code];
        // An infinite limit becomes the largest number.
        let hops = |limit: f64| limit as u32;
        Ok(Transport {
            source: field(&transport, 0)?,
            target: field(&transport, 1)?,
            size: field(&transport, 2)?,
            secure: field(&transport, 3)?,
            max_delay: field(&transport, 4)?,
            protection: way(field(&transport, 5)?),
            restoration: way(field(&transport, 6)?),
            max_detour_delay: field(&transport, 7)?,
            max_hops: hops(field(&transport, 8)?),
            max_detour_hops: hops(field(&transport, 9)?),
            diverse_carriers: field(&transport, 10)?,
            min_availability: field(&transport, 11)?,
        })
    };
    let site = |site: Bound<PyAny>| {
        let (transit, downtime, port_costs) = site.extract()?;
        Ok(Site { transit, downtime, port_costs })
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
        sites: records("sites")?.map(|record| site(record?)).collect::<PyResult<_>>()?,
        links: records("links")?.map(|record| link(record?)).collect::<PyResult<_>>()?,
        transports: records("transports")?.map(|record| transport(record?)).collect::<PyResult<_>>()?,
    })
}
