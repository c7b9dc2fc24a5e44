//! Waves `exp(i(mθ + kbz))` on a cylinder, in which the two polarizations are coupled.
//!
//! Everything is relative to the host, and `k` is the host's. With `x = kr`, `D = r d/dr` and
//! `κ² = n² − b²`, the continuous fields `Ez = e`, `Hz = ih`, `Eθ = p/x` and `Hθ = iq/x` obey
//!
//! ```text
//! eps De = κ² q + bm h          eps Dp = (m² − x²n²) h − bm q
//! mu  Dh = κ² p + bm e          mu  Dq = (m² − x²n²) e − bm p
//! ```
//!
//! These are real for a lossless medium, and nothing divides by `κ²`, which may vanish. The
//! Wronskian `e₁q₂ − q₁e₂ + h₁p₂ − p₁h₂` of two solutions is the same at every radius.
//!
//! A scalar wave is `e` alone, with `De = ρq` and `ρ Dq = (m² − x²κ²) e`.

mod frame;
mod guide;
mod harmonic;
mod march;
mod plan;
mod series;
mod solution;
mod start;

pub use frame::{Balance, Frame, Tangential};
pub use guide::{Guide, Substance};
pub use harmonic::{Harmonic, System};
pub use march::{Purpose, Track};
pub use plan::{Radial, Spread};
pub use solution::{Node, Solution, gauss_nodes};
