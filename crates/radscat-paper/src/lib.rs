//! The algorithm of Hoskins and Rokhlin, *A fast adaptive algorithm for scattering from a two
//! dimensional radially-symmetric potential*, written to be read beside that paper. Internal:
//! depend on `radscat-modes`, and choose `Method::Paper`.
//!
//! | in the paper | here |
//! |---|---|
//! | the input, and the potential q | `problem.rs`, `potential.rs` |
//! | Step 1, the incident field's Fourier coefficients | `incident.rs` |
//! | Step 2 (a) and (b), the intervals | `intervals.rs` |
//! | Step 2 (c) to (e), the integral equation and S on one interval | `panel.rs` |
//! | Steps 3 and 4, the merge lemma, upwards and downwards | `merge.rs` |
//! | Steps 2 to 5 for one mode | `mode.rs` |
//! | Steps 5 and 6, the sum over modes | `driver.rs` |
//!
//! As in the paper, J stands for J_m(kr), and H for −(iπ/2) H_m(kr). Where the code departs from the
//! text, a comment says "Correction"; `docs/method.md` lists these.

mod driver;
mod incident;
mod intervals;
mod merge;
mod mode;
mod panel;
mod potential;
mod problem;
mod unbounded;

#[doc(hidden)]
pub use {
    driver::{Progress, Scattered, TMatrix, far_field, scattered_field, t_matrix},
    incident::{Expansion, IncidentField},
    potential::unsupported,
    problem::Problem,
};
