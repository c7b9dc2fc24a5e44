//! Smooth ends for a series of modes, or for a signal.

use radscat_simd::two_sum;

/// The modes of a source's series: those that oscillate, then a tail that fades out.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) tail: usize,
    /// The e-foldings by which the window's transform falls.
    pub(crate) sharpness: f64,
}

impl Window {
    /// The factor of each order. The first third of the tail is left whole.
    pub(crate) fn factors(self, oscillating: usize) -> Vec<f64> {
        let fading = 2 * self.tail / 3;
        fade(oscillating + self.tail - fading, fading, self.sharpness)
    }
}

/// `whole` ones, then a fall to zero over `fading` more, whose transform drops by `e^−sharpness`.
pub(crate) fn fade(whole: usize, fading: usize, sharpness: f64) -> Vec<f64> {
    let mut factors = Vec::with_capacity(whole + fading);
    let (mut sum, mut lost) = (0.0, 0.0);
    for i in 0..fading {
        let square = ((2 * i + 1) as f64 / fading as f64 - 1.0).powi(2);
        let (next, error) =
            two_sum(sum, (-sharpness * square / (1.0 + (1.0 - square).sqrt())).exp());
        (sum, lost) = (next, lost + error);
        factors.push(sum + lost);
    }
    factors.iter_mut().for_each(|factor| *factor /= sum + lost);
    factors.resize(whole + fading, 1.0);
    factors.reverse();
    factors
}
