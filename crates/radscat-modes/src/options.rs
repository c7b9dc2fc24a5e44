//! The choices that a problem and a pulse share.

use crate::monitor::{Monitor, Stage};
use radscat_core::{Error, Place};
use radscat_special::{Backend, Native};
use std::fmt;
use std::sync::Arc;

/// From the rounding of a double to no digits at all.
const TOLERANCES: std::ops::Range<f64> = 1e-16..1.0;

#[derive(Clone)]
pub(crate) struct Options {
    pub(crate) tolerance: f64,
    pub(crate) backend: Arc<dyn Backend>,
    pub(crate) monitor: Option<Arc<dyn Monitor>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 1e-12, backend: Arc::new(Native), monitor: None }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if TOLERANCES.contains(&self.tolerance) {
            return Ok(());
        }
        let message =
            format!("it must be at least 1e-16 and less than 1, but is {:?}", self.tolerance);
        Err(Error::invalid(Place::Tolerance, message))
    }

    pub(crate) fn stage(&self, name: &'static str, total: usize) -> Stage<'_> {
        Stage::new(self.monitor.as_deref(), name, total)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tolerance {:e}, backend {}", self.tolerance, self.backend.name())
    }
}
