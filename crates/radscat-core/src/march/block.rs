//! What is asked of a block of modes, and what it gives.

use crate::samples::Samples;
use radscat_special::Scaled;

/// What is wanted of a block, beyond its outgoing waves.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// Ascending radii in the medium, at which to sample each mode's `w`.
    pub radii: &'a [f64],
    /// Whether to sample `y` too.
    pub slopes: bool,
    /// The radius of a point source inside the medium. Each mode's solution is then its Green's
    /// function, `(i/4) J_ν(kr<) H_ν(kr>)` in free space, and otherwise the total field of `J_ν(kr)`.
    pub source: Option<f64>,
    /// For each mode from 0, a factor for its solution; 1 past the end.
    pub weights: &'a [Scaled],
}

impl Request<'_> {
    pub(super) fn weights_from(&self, mode: u32) -> &[Scaled] {
        self.weights.get(mode as usize..).unwrap_or_default()
    }
}

/// The solution for one mode.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    /// The amplitude of `H_ν(kr)` outside. Without a source or a weight it is `T`.
    pub outgoing: Scaled,
    /// `−Re T − |T|²`, with digits of its own, if [`Equation::finds_absorption`].
    ///
    /// [`Equation::finds_absorption`]: crate::Equation::finds_absorption
    pub absorbed: f64,
    /// The absolute error of `T` from rounding and from the fit of the medium.
    pub rounding: f64,
    /// The part of that which is independent from one interval to the next.
    pub noise: f64,
    /// The absolute error of `T` that a tighter tolerance would remove.
    pub discretization: f64,
    /// Rounding and discretization over `|T|`, which holds where `T` underflows.
    pub relative_error: f64,
    /// The relative error of the samples.
    pub field_error: f64,
    /// The nodes of all the mode's intervals.
    pub nodes: usize,
}

/// The solution for a block of modes.
pub struct Block {
    /// By order.
    pub modes: Vec<Mode>,
    /// At the radii requested.
    pub samples: Samples,
}
