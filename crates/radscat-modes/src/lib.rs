//! Wave scattering from radially symmetric media: `Δu + k²(1 + q(r))u = 0` on cylinders and
//! spheres, and Maxwell's equations.
//!
//! ```
//! use radscat_modes::{Incident, Layer, Problem, Profile};
//!
//! let lens = Layer::q(2.0, Profile::function(|r: f64| 1.0 - r * r / 4.0));
//! let solution = Problem::new(30.0, lens).tolerance(1e-13).solve()?;
//! assert!(solution.error_estimate() < 1e-13);
//!
//! let field = solution.field(&Incident::plane(0.0))?;
//! let focus = field.at([2.0, 0.0])?;
//! assert!(focus.norm() > 7.0); // A Luneburg lens focuses on its rim.
//! # Ok::<(), radscat_modes::Error>(())
//! ```
//!
//! - A [`Medium`] is a list of [`Layer`]s, each with a [`Profile`].
//! - A [`Problem`] adds the wavenumber, the [`Shape`] and the [`Wave`]. Its [`Solution`] holds
//!   the T-matrix and an error estimate.
//! - With an [`Incident`] field, a solution gives a [`Field`]; with [`Unknown`]s, a [`Jacobian`].
//! - A [`Resonator`] has no wavenumber, and gives every [`Resonance`] in a [`SearchBox`].
//! - A [`Waveguide`] gives every [`GuidedMode`] of a cylinder.
//! - [`mie()`] gives a homogeneous sphere's efficiencies in one line, and [`mie_many`] those of many.
//! - A `Cluster` puts many cylinders in a problem. It needs the default feature `cluster`.
//! - [`sweep()`] solves many problems, and a [`Pulse`] is a problem in the time domain.
//!
//! With a density the equation is `∇·(∇u/density) + k²(eps/density)u = 0`, where `eps = n² = 1 + q`.
//! Time goes as `exp(−iωt)`, so loss is `Im eps > 0`. Angles are in degrees.
//!
//! Work runs on the current rayon pool. The features `amos`, `amos-fortran` and `gsl` add Bessel
//! backends: see [`backend()`]. Without them the crate is pure Rust.

mod angle;
#[cfg(feature = "cluster")]
mod cluster;
mod cross_sections;
mod field;
mod geometry;
mod guided;
mod harmonics;
mod incident;
mod jacobian;
mod meridian;
mod method;
mod mie;
mod monitor;
mod multipoles;
mod oblique;
mod options;
mod paper;
mod points;
mod problem;
mod pulse;
mod resonances;
mod samples;
mod scalar;
mod scatterer;
mod solution;
mod solve;
mod source;
mod sweep;
mod synthesis;
mod vector_sphere;
mod window;

#[cfg(feature = "cluster")]
pub use cluster::{Cluster, ClusterSummary};
pub use cross_sections::CrossSections;
pub use field::Field;
pub use geometry::{Shape, Wave};
pub use guided::{GuidedMode, Waveguide};
pub use incident::Incident;
pub use jacobian::Jacobian;
pub use method::Method;
pub use mie::{Mie, MieError, mie, mie_many};
pub use monitor::{Monitor, Progress};
pub use num_complex::Complex64;
pub use problem::Problem;
pub use pulse::{Pulse, Signal};
pub use radscat_core::{
    Boundary, CallbackError, Error, Host, Interface, Interpolation, Layer, Material, Medium,
    ParameterDerivatives, Place, Polarization, Profile, Unknown, limits,
};
pub use radscat_special::{
    Backend, BesselError, Native, Pair, Scaled, backend, backend_names, bessel, bessel_half_integer,
};
pub use resonances::{Multipole, Resonance, ResonantField, Resonator, SearchBox};
pub use samples::Samples;
pub use solution::Solution;
pub use sweep::{SweepPoint, sweep};
pub use vector_sphere::mueller;
