//! Why a Bessel value or a backend is not to be had.

use num_complex::Complex64;

/// A backend that is not there, or a value that it cannot give.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct BesselError(Box<Cause>);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("there is no backend `{name}`; choose one of {choices}")]
    Unknown { name: String, choices: String },
    #[error("the backend `{name}` is not built in; rebuild with `--features {name}`{needs}")]
    NotBuilt { name: &'static str, needs: &'static str },
    #[error("no Bessel value of order {order} at z = {z:e}: {reason}")]
    OutOfRange { order: f64, z: Complex64, reason: &'static str },
    #[error(
        "the backend `{backend}` cannot give order {order} at z = {z:e}: {reason}; \
         the backend `native` can"
    )]
    Declined { backend: String, order: f64, z: Complex64, reason: String },
}

impl BesselError {
    /// What a backend returns for a value that it cannot give.
    pub fn declined(backend: &str, order: u32, z: Complex64, reason: impl Into<String>) -> Self {
        Self::declined_at(backend, order.into(), z, reason)
    }

    /// What a backend returns for a value of order `l + 1/2` that it cannot give.
    pub fn declined_half_integer(
        backend: &str,
        l: u32,
        z: Complex64,
        reason: impl Into<String>,
    ) -> Self {
        Self::declined_at(backend, f64::from(l) + 0.5, z, reason)
    }

    pub(crate) fn declined_at(
        backend: &str,
        order: f64,
        z: Complex64,
        reason: impl Into<String>,
    ) -> Self {
        Cause::Declined { backend: backend.into(), order, z, reason: reason.into() }.into()
    }

    /// Whether a backend was asked for that does not exist or is not built in.
    pub fn is_unknown_backend(&self) -> bool {
        matches!(*self.0, Cause::Unknown { .. } | Cause::NotBuilt { .. })
    }

    pub(crate) fn out_of_range(order: f64, z: Complex64, reason: &'static str) -> Self {
        Cause::OutOfRange { order, z, reason }.into()
    }
}

impl From<Cause> for BesselError {
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}
