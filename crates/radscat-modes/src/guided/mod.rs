//! The modes that a cylinder guides along its axis.
//!
//! `bound.rs` finds those of a lossless dielectric, and `contour.rs` those in a rectangle of `n_eff`.
//! `profile.rs` gives a mode's field, and `measure.rs` what follows from it.

mod bound;
mod bracket;
mod contour;
mod cut_off;
mod fibre;
mod integrals;
mod material;
mod measure;
mod mode;
mod names;
mod orders;
mod profile;
mod search;
mod tail;

pub use mode::GuidedMode;
pub use search::Waveguide;
