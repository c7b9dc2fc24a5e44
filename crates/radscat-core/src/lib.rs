//! One radial problem: the medium, its adaptive intervals, their scattering matrices and the
//! merges. Internal: depend on `radscat-modes` instead.

mod basis;
mod disc;
mod equation;
mod error;
mod gradient;
mod leaf;
pub mod limits;
mod march;
mod medium;
mod plan;
mod resolve;
mod samples;
mod scattering;
mod target;

pub use error::{CallbackError, Error, Place};
pub use gradient::{Interface, ParameterDerivatives, Unknown};
pub use medium::{Boundary, Interpolation, Layer, Material, Medium, Polarization, Profile};
#[doc(hidden)]
pub use {
    basis::two_product,
    equation::Equation,
    gradient::Gradient,
    march::{Block, Mode, Request},
    resolve::Resolved,
    samples::Samples,
    target::{Leaves, Target},
};
