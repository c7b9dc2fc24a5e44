//! `radscat._native`, which only the Python source beside it calls.
//!
//! That source checks types and shapes, pickles and warns. This side sees flat arrays.
#![cfg(feature = "extension")]

mod callback;
mod cluster;
mod error;
mod guided;
mod incident;
mod mie;
mod objects;
mod parts;
mod points;
mod problem;
mod resonances;
mod results;
mod run;
mod section;
mod setup;
mod solution;
mod value;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        cluster::Cluster,
        guided::Guided,
        mie::mie,
        parts::Layer,
        problem::Problem,
        resonances::Resonator,
        section::{Material, Section, read_text},
        solution::{Jacobian, Solution},
        value::Table,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn backends() -> Vec<&'static str> {
        radscat_modes::backend_names().to_vec()
    }
}
