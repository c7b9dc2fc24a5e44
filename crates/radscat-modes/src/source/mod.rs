//! The field of a point source, outside the medium or in it.
//!
//! Near the source's radius its series converges slowly, so a smooth window ends it. That blurs
//! the field only over a small angle around the source: each point takes as many modes as put it
//! outside the blur. For the very nearest, the free-space singularity is subtracted instead.

mod nearest;
mod point;
mod sum;
mod windowed;

pub(crate) use point::{PointSource, free_magnitude, free_weight, on_the_source};
