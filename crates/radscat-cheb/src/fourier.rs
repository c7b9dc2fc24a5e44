//! Plans of the discrete Fourier transform.
//!
//! rustfft is generic, and takes half a minute to compile in every crate that plans a transform.
//! These functions are not generic, so it is compiled once.

use rustfft::FftPlanner;
use std::sync::Arc;

/// A transform of one length, not normalised.
pub type Fft = Arc<dyn rustfft::Fft<f64>>;

/// The sums of `f_j exp(−2πi jm / length)` over `j`.
pub fn forward_fft(length: usize) -> Fft {
    FftPlanner::new().plan_fft_forward(length)
}

/// The sums of `f_m exp(2πi jm / length)` over `m`.
pub fn inverse_fft(length: usize) -> Fft {
    FftPlanner::new().plan_fft_inverse(length)
}
