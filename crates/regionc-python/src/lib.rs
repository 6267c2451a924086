//! `regionc._native`: the library's types, as Python can hold them. The package in `python/` gives them
//! Python's habits, and `_native.pyi` there has their signatures.

mod deck;
mod findings;
mod options;
mod report;
mod work;

// This is the program's allocator, so that the program behaves the same whether pip or cargo has installed it.
#[cfg(target_os = "linux")]
#[path = "../../regionc/src/allocator.rs"]
mod allocator;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::deck::{Deck, run};
    #[pymodule_export]
    use super::report::{Mesh, Report};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `regionc` program, and returns its exit status.
    #[pyfunction]
    fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| regionc::exit_status_of(arguments))
    }
}
