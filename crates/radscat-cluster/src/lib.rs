//! Multiple scattering between cylinders whose T-matrices are known. Internal: depend on
//! `radscat-modes` instead. `docs/clusters.md` has the method.
//!
//! Each body sends out `Σ b_m H_m(kr) e^{imθ}` and receives `Σ a_m J_m(kr) e^{imθ}`, with
//! `b_m = T_m a_m`. Graf's theorem gives the `a` of one body from the `b` of the others.
//!
//! | file | job |
//! |---|---|
//! | `frame`, `shifts`, `graf`, `convolution` | series of waves, their scales, and their translation |
//! | `tree`, `multipole` | the fast sum over all bodies, at bodies or at points |
//! | `arrangement`, `response`, `excitation` | the bodies' places, their T-matrices, what falls on them |
//! | `system`, `orders` | the linear system, and how many orders it needs |
//! | `dense`, `coupling`, `skeleton`, `gmres` | its direct solution, preconditioner and iteration |
//! | `solve`, `estimate`, `scattered` | the driver, its error, and what follows from its result |

mod arrangement;
mod convolution;
mod coupling;
mod dense;
mod error;
mod estimate;
mod excitation;
mod frame;
mod gmres;
mod graf;
pub mod limits;
mod multipole;
mod orders;
mod response;
mod scattered;
mod shifts;
mod skeleton;
mod solve;
mod space;
mod system;
mod tree;

#[doc(hidden)]
pub use {
    arrangement::{Arrangement, Body},
    error::Error,
    excitation::{Emitter, Excitation},
    response::{Kinds, Response},
    scattered::{Incoming, Powers, Radiation, Scattered},
    solve::solve,
    space::Space,
};

#[cfg(test)]
mod tests;
