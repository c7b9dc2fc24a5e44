//! One radial problem: the medium, its adaptive intervals, their transfer matrices and the merges.
//! Internal: depend on `radscat-modes` instead.

mod basis;
#[doc(hidden)]
pub mod coupled;
mod each_mode;
mod equation;
mod error;
mod exterior;
mod family;
mod flux;
mod gradient;
mod leaf;
mod ledger;
pub mod limits;
mod march;
mod medium;
mod plan;
mod resolve;
mod samples;
mod state;
mod target;
mod transfer;
#[doc(hidden)]
pub mod tuning;

pub use error::{CallbackError, Error, Place};
pub use gradient::{Interface, ParameterDerivatives, Unknown};
pub use medium::{Boundary, Host, Interpolation, Layer, Material, Medium, Polarization, Profile};
#[doc(hidden)]
pub use {
    basis::two_product,
    equation::Equation,
    family::Family,
    gradient::Gradient,
    march::{Block, Junction, Mode, Request},
    resolve::{Resolved, Station},
    samples::Samples,
    target::{Leaves, Target},
};
