//! From modes to values at points, for one frequency or a weighted sum of many.
//!
//! Points are grouped into annuli. One with few points is sampled at their own radii. One with
//! many is sampled on Chebyshev rings, where the frequencies are summed once for all its points.
//!
//! Start at `series`, which says what is summed. `reduce` leaves out the modes that the points
//! cannot see, and `sum` has the steps.

mod angular;
mod annuli;
mod batch;
mod cosines;
mod interpolate;
mod kernel;
mod legendre;
mod memory;
mod nufft;
mod output;
mod pattern;
mod radial;
mod reduce;
mod rings;
mod sector;
mod series;
mod spectrum;
mod split;
mod sum;

pub(crate) use angular::AngularFactors;
pub(crate) use annuli::{RadialScales, SourceScale};
pub(crate) use output::{Output, Values};
pub(crate) use pattern::sum_at_angles;
pub(crate) use radial::{
    Excitation, Radial, RadialFunctions, Sampled, SampledBlock, peak_rows, radii_inside,
};
pub(crate) use series::{RadialByFrequency, Series};
pub(crate) use spectrum::{FrameWeight, Spectrum};
