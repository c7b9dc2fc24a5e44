//! The ways in which a graded interval gets its transfer matrix.
//!
//! Each leaf finds two solutions of its own, and the matrices from their amplitudes to the frame
//! at each edge. On an interval `x ∈ [−1, 1]` of half width `h`, the radial equation is
//!
//! ```text
//! dw/dx = (h/r) s w + a y,      a = (h/r) ρ
//! dy/dx = −b w − (h/r) s y,     b = (h/r) ((knr)² − ν² + s²)/ρ
//! ```

mod bessel_panel;
mod crossing;
mod knots;
mod nodal;
mod nodes;
mod phase;
mod polynomial;
mod series_panel;
mod stack;
#[cfg(test)]
mod tests;
mod weak_leaf;
mod weak_phase;

pub(crate) use bessel_panel::BesselPanel;
pub(crate) use crossing::{ErrorBudget, Leaf, Orders, SamplePoint};
pub(crate) use knots::{KNOTS, Knots, LEAST_MODES_FOR_KNOTS};
pub(crate) use nodal::{Calculus, Values};
pub(crate) use nodes::Nodes;
pub(crate) use phase::{PhaseLeaf, Waves};
pub(crate) use polynomial::Polynomial;
pub(crate) use series_panel::{MOST_TERMS, NEGLIGIBLE, RECIPROCALS, SeriesPanel, Term};
pub(crate) use stack::Stack;
pub(crate) use weak_leaf::WeakPhaseLeaf;
pub(crate) use weak_phase::{Contrast, WeakPhase};
