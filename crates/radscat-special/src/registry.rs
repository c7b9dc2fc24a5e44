//! Backends by name.

use crate::error::Cause;
use crate::{Backend, BesselError, Native};
use std::sync::Arc;

/// The backends behind features of the same name, and what else each needs.
const OPTIONAL: [(&str, &str); 3] = [
    ("amos", ""),
    ("amos-fortran", ", which needs the system package gfortran"),
    ("gsl", ", which needs the system package libgsl-dev"),
];

fn built_in(name: &str) -> Option<Arc<dyn Backend>> {
    match name {
        "native" => Some(Arc::new(Native)),
        #[cfg(feature = "amos")]
        "amos" => Some(Arc::new(crate::libraries::amos::LIBRARY)),
        #[cfg(feature = "amos-fortran")]
        "amos-fortran" => Some(Arc::new(crate::libraries::fortran::LIBRARY)),
        #[cfg(feature = "gsl")]
        "gsl" => Some(Arc::new(crate::libraries::gsl::LIBRARY)),
        _ => None,
    }
}

/// The names of the backends that are built in, the default first.
pub fn backend_names() -> Vec<&'static str> {
    let names = ["native"].into_iter().chain(OPTIONAL.map(|(name, _)| name));
    names.filter(|name| built_in(name).is_some()).collect()
}

/// The backend of this name, in any letter case.
pub fn backend(name: &str) -> Result<Arc<dyn Backend>, BesselError> {
    let plain = name.trim().to_ascii_lowercase().replace('_', "-");
    built_in(&plain).ok_or_else(|| match OPTIONAL.iter().find(|(known, _)| *known == plain) {
        Some(&(name, needs)) => Cause::NotBuilt { name, needs }.into(),
        None => Cause::Unknown { name: name.into(), choices: backend_names().join(", ") }.into(),
    })
}
