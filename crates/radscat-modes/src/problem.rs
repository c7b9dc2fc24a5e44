//! A time-harmonic problem, as its user describes it. `solve.rs` solves it.

#[cfg(feature = "cluster")]
use crate::cluster::Cluster;
use crate::geometry::{Shape, Wave};
use crate::method::Method;
use crate::monitor::Monitor;
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::Medium;
use radscat_special::Backend;
use std::sync::Arc;

/// A medium at one wavenumber.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) k: Complex64,
    pub(crate) medium: Medium,
    pub(crate) shape: Shape,
    pub(crate) wave: Option<Wave>,
    pub(crate) elevation: f64,
    pub(crate) method: Method,
    #[cfg(feature = "cluster")]
    pub(crate) cluster: Option<Arc<Cluster>>,
    pub(crate) options: Options,
}

impl Problem {
    /// `k` is the wavenumber in vacuum, real or complex: that outside the medium, unless it has a
    /// [`Host`](crate::Host). A [`Layer`](crate::Layer) is a medium.
    pub fn new(k: impl Into<Complex64>, medium: impl Into<Medium>) -> Self {
        Self {
            k: k.into(),
            medium: medium.into(),
            shape: Shape::default(),
            wave: None,
            elevation: 0.0,
            method: Method::Fast,
            #[cfg(feature = "cluster")]
            cluster: None,
            options: Options::default(),
        }
    }

    /// Sets the shape, which is otherwise a cylinder. A sphere also needs its [`Self::wave`].
    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Sets the kind of wave. For a cylinder it is otherwise scalar.
    #[must_use]
    pub fn wave(self, wave: Wave) -> Self {
        Self { wave: Some(wave), ..self }
    }

    /// Puts many cylinders in the place of the one at the origin. The wave must be scalar.
    ///
    /// The solution then has no T-matrix. Its tolerance is that of the bodies' outgoing waves,
    /// relative to the largest.
    #[cfg(feature = "cluster")]
    #[must_use]
    pub fn cluster(self, cluster: Cluster) -> Self {
        Self { cluster: Some(Arc::new(cluster)), ..self }
    }

    /// Tilts the plane waves on a cylinder out of the xy plane, towards +z, by this many degrees. The
    /// wave must be electromagnetic. Its T-matrices depend on this, though not on its angle.
    #[must_use]
    pub fn elevation(self, degrees: f64) -> Self {
        Self { elevation: degrees, ..self }
    }

    /// Sets the algorithm, for the T-matrix and for fields. The default is [`Method::Fast`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the error allowed in every `T_m`, relative to the largest. The default is 1e-12.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// Sets the source of Bessel values. The default is [`Native`](crate::Native).
    #[must_use]
    pub fn backend(mut self, backend: Arc<dyn Backend>) -> Self {
        self.options.backend = backend;
        self
    }

    /// Reports the progress of the solve, and of its fields and gradients, to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.options.monitor = Some(monitor);
        self
    }
}
