//! The constants that come from measurement. `cargo xtask calibrate` measures them again.

/// The half phase, in radians, at which one phase leaf costs as much as the series panels that it
/// replaces. Much below it the leaf's differentiation also amplifies rounding.
pub const SHORTEST_PHASE_LEAF: f64 = 20.0;

/// The half phase of the longest series panel. Its cost for each radian is least about here.
pub const LONGEST_SERIES_PANEL: f64 = 6.0;

/// The rounding of a phase leaf, in ulp for each radian of its phase.
pub const PHASE_NOISE: f64 = 0.12;

/// The rounding of a series panel, in ulp for each radian of its half phase, before cancellation.
pub const SERIES_NOISE: f64 = 0.25;

/// The rounding of a Bessel panel, as a share of the backend's error times the kernel's integral.
pub const BESSEL_NOISE: f64 = 0.5;

/// The rounding of one entry in a merge, in ulp: 1/√12, as for an error spread evenly over one.
pub const MERGE_NOISE: f64 = 0.3;

/// The error that rounding its coefficients leaves in the polynomial of eps, in ulp of its size.
pub const MEDIUM_BIAS: f64 = 0.25;

/// The standard deviations of noise that an estimate counts, since the worst of many modes lies
/// beyond one.
pub const NOISE_SPREAD: f64 = 2.0;
