//! Bessel functions J and Hankel functions H of the first kind, of integer or half-integer order
//! and complex argument, scaled so that nothing overflows.
//!
//! ```
//! use num_complex::Complex64;
//! use radscat_special::{Native, bessel};
//!
//! let pair = bessel(&Native, 185, Complex64::new(1.01, 0.0))?;
//! assert!(pair.j.re_text().starts_with("3.1127730581394"));
//! assert!(pair.j.re_text().ends_with("e-396"));
//! # Ok::<(), radscat_special::BesselError>(())
//! ```

mod backend;
mod error;
#[cfg(any(feature = "amos", feature = "amos-fortran", feature = "gsl"))]
mod libraries;
mod native;
mod recurrence;
mod registry;
mod scaled;
mod table;
mod wide;

pub use backend::{Backend, Pair, bessel, bessel_half_integer};
pub use error::BesselError;
pub use native::Native;
pub use registry::{backend, backend_names};
pub use scaled::Scaled;
#[doc(hidden)]
pub use table::{Node, Row, Table};
