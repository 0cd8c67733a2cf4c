//! The `linkwright._core` module. It converts arrays and releases the GIL; `_core.pyi` documents it.

mod convert;
mod guide;
mod memory;
mod pricing;
mod problem;
mod proving;
mod searching;
mod sizing;
mod transit;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<pricing::Priced>()?;
    module.add_class::<pricing::Pricer>()?;
    module.add_class::<proving::Ascent>()?;
    module.add_class::<proving::BranchAndBound>()?;
    module.add_class::<searching::RouteSearch>()?;
    module.add_class::<sizing::OptionSearch>()?;
    module.add_class::<transit::TransitBound>()?;
    module.add_class::<searching::PartialRouting>()?;
    module.add_class::<guide::Guide>()
}
