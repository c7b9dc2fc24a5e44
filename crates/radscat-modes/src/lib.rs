//! Wave scattering from a radially symmetric medium in two dimensions.

mod angle;
mod far_field;
mod field;
mod incident;
mod jacobian;
mod monitor;
mod options;
mod problem;
mod pulse;
mod solution;
mod source;
mod sweep;
mod synthesis;

pub use field::{Field, Samples};
pub use incident::Incident;
pub use jacobian::Jacobian;
pub use monitor::{Monitor, Progress};
pub use num_complex::Complex64;
pub use problem::Problem;
pub use pulse::{Pulse, Signal};
pub use radscat_core::{
    Boundary, CallbackError, Error, Interface, Interpolation, Layer, Material, Medium,
    ParameterDerivatives, Place, Polarization, Profile, Unknown, limits,
};
pub use radscat_special::{
    Backend, BesselError, Native, Pair, Scaled, backend, backend_names, bessel,
};
pub use solution::{CrossSections, Solution};
pub use sweep::{SweepPoint, sweep};
