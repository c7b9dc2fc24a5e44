//! Chebyshev panels on [−1, 1]: nodes, coefficients, integration, differentiation, interpolation
//! and the resolution test; and plans of Fourier transforms.
//! Internal: depend on `radscat-modes` instead.

mod folded;
mod fourier;
mod rule;
mod series;

#[doc(hidden)]
pub use {
    folded::{Folded, FoldedRow, Halves},
    fourier::{Fft, forward_fft, inverse_fft},
    rule::{MAX_HALF, MAX_NODES, NODE_COUNTS, Rule, interpolation_weights},
    series::Series,
};
