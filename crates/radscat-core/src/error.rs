//! What can go wrong, and where.

use radscat_special::BesselError;
use std::fmt;
use std::sync::Arc;

/// The failure of a function that the caller supplied. It comes back as [`Error::Callback`].
pub type CallbackError = Arc<dyn std::error::Error + Send + Sync>;

/// Why there is no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or past a limit.
    #[error("{place}: {message}")]
    #[non_exhaustive]
    InvalidInput {
        /// The part of the input at fault.
        place: Place,
        /// The fault, and what to do.
        message: String,
    },
    /// The problem has no solution, or is out of the solver's reach.
    #[error("cannot resolve {} at r = {radius:.6e}: {cause}", modes(*.mode))]
    #[non_exhaustive]
    Unresolved {
        /// Where the solver stopped.
        radius: f64,
        /// The first mode affected; `None` if all are.
        mode: Option<usize>,
        /// The reason, with the limit that was hit.
        cause: String,
    },
    /// The pulse needs more frequencies than the limit allows.
    #[error("cannot resolve the pulse: {cause}")]
    #[non_exhaustive]
    Pulse {
        /// The reason, and what to do.
        cause: String,
    },
    /// A search cannot show that its list is complete.
    #[error("cannot vouch for the count of {cause}")]
    #[non_exhaustive]
    Uncounted {
        /// The order and the region, the reason, and what to do.
        cause: String,
    },
    /// The equations that couple a cluster's bodies could not be solved.
    #[error("cannot resolve the cluster: {cause}")]
    #[non_exhaustive]
    Cluster {
        /// The reason.
        cause: String,
    },
    /// The Bessel backend cannot give a value that the problem needs.
    #[error(transparent)]
    Backend(#[from] BesselError),
    /// A function supplied by the caller failed.
    #[error(transparent)]
    Callback(CallbackError),
    /// The monitor asked to stop.
    #[error("cancelled")]
    Cancelled,
}

fn modes(mode: Option<usize>) -> String {
    mode.map_or("any mode".into(), |mode| format!("mode {mode}"))
}

impl Error {
    #[doc(hidden)]
    pub fn invalid(place: Place, message: impl Into<String>) -> Self {
        Self::InvalidInput { place, message: message.into() }
    }

    #[doc(hidden)]
    pub fn unresolved(radius: f64, mode: Option<usize>, cause: impl Into<String>) -> Self {
        Self::Unresolved { radius, mode, cause: cause.into() }
    }

    #[doc(hidden)]
    pub fn uncounted(cause: impl Into<String>) -> Self {
        Self::Uncounted { cause: cause.into() }
    }

    #[doc(hidden)]
    pub fn cluster(cause: impl Into<String>) -> Self {
        Self::Cluster { cause: cause.into() }
    }

    #[doc(hidden)]
    pub fn pulse(cause: impl Into<String>) -> Self {
        Self::Pulse { cause: cause.into() }
    }
}

/// A part of the input. Indices count from 0; messages count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The wavenumber.
    Wavenumber,
    /// The tolerance.
    Tolerance,
    /// The medium as a whole.
    Medium,
    /// The core.
    Core,
    /// The radius of a layer.
    Radius(usize),
    /// The q, n or eps of a layer.
    Value(usize),
    /// The density of a layer.
    Density(usize),
    /// A row of a profile table.
    TableRow(usize),
    /// The incident field, or a pulse's source.
    Incident,
    /// A point, or a radius, at which a result is wanted.
    Point(usize),
    /// A pulse's signal.
    Signal,
    /// A pulse's times.
    Times,
    /// The angles of a far field.
    Angles,
    /// An unknown of a Jacobian.
    Unknown(usize),
    /// The host.
    Host,
    /// The permeability of a layer.
    Mu(usize),
    /// A cluster as a whole.
    Cluster,
    /// One body of a cluster.
    Body(usize),
    /// The shape, or the kind of wave.
    Geometry,
    /// The range, the depth or the orders of a search for modes.
    Search,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Wavenumber => write!(f, "k"),
            Self::Tolerance => write!(f, "tolerance"),
            Self::Geometry => write!(f, "geometry"),
            Self::Cluster => write!(f, "cluster"),
            Self::Body(i) => write!(f, "body {}", i + 1),
            Self::Host => write!(f, "host"),
            Self::Mu(i) => write!(f, "mu of layer {}", i + 1),
            Self::Search => write!(f, "search"),
            Self::Medium => write!(f, "medium"),
            Self::Core => write!(f, "core"),
            Self::Radius(i) => write!(f, "radius of layer {}", i + 1),
            Self::Value(i) => write!(f, "layer {}", i + 1),
            Self::Density(i) => write!(f, "density of layer {}", i + 1),
            Self::TableRow(i) => write!(f, "table row {}", i + 1),
            Self::Incident => write!(f, "incident field"),
            Self::Point(i) => write!(f, "point {}", i + 1),
            Self::Signal => write!(f, "signal"),
            Self::Times => write!(f, "times"),
            Self::Angles => write!(f, "angles"),
            Self::Unknown(i) => write!(f, "unknown {}", i + 1),
        }
    }
}
