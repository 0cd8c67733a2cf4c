//! The `linkwright._core` module. It converts arrays and releases the GIL; `_core.pyi` documents it.

mod convert;
mod guide;
mod memory;
mod option_search;
mod packing;
mod pricing;
mod problem;
mod restoration_search;
mod route_search;
mod transit;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<pricing::Priced>()?;
    module.add_class::<pricing::Pricer>()?;
    module.add_class::<packing::Ascent>()?;
    module.add_class::<packing::BranchAndBound>()?;
    module.add_class::<packing::Dives>()?;
    module.add_class::<route_search::RouteSearch>()?;
    module.add_class::<option_search::OptionSearch>()?;
    module.add_class::<restoration_search::RestorationSearch>()?;
    module.add_class::<transit::TransitBound>()?;
    module.add_class::<route_search::PartialRouting>()?;
    module.add_class::<guide::Guide>()
}
