//! Wave scattering from a radially symmetric medium in two dimensions.

mod monitor;
mod options;
mod problem;
mod solution;
mod sweep;

pub use monitor::{Monitor, Progress};
pub use num_complex::Complex64;
pub use problem::Problem;
pub use radscat_core::{
    Boundary, CallbackError, Error, Interpolation, Layer, Material, Medium, Place, Polarization,
    Profile, limits,
};
pub use radscat_special::{
    Backend, BesselError, Native, Pair, Scaled, backend, backend_names, bessel,
};
pub use solution::{CrossSections, Solution};
pub use sweep::{SweepPoint, sweep};
