//! Chebyshev panels on [−1, 1]: nodes, coefficients, integration, differentiation, interpolation
//! and the resolution test. Internal: depend on `radscat-modes` instead.

mod folded;
mod rule;
mod series;

#[doc(hidden)]
pub use {
    folded::{Folded, FoldedRow, Halves},
    rule::{MAX_HALF, MAX_NODES, NODE_COUNTS, Rule, interpolation_weights},
    series::Series,
};
