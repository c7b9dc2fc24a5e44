//! A smooth end for a series of modes, a signal or a spectrum.

use radscat_simd::two_sum;

/// `flat` ones, then a fall to zero over `falling` more entries.
///
/// The slope of the fall is the kernel `exp(β(√(1 − x²) − 1))` of Barnett, Magland and af Klinteberg
/// (2019), with `β = attenuation`. Its Fourier transform is down by `e^−β` from `2β/falling` radians
/// an entry onwards.
pub(crate) fn taper(flat: usize, falling: usize, attenuation: f64) -> Vec<f64> {
    // The kernel is summed from the far end, with the rounding of the sum carried along.
    let mut factors = Vec::with_capacity(flat + falling);
    let mut sum = 0.0;
    let mut sum_error = 0.0;
    for i in 0..falling {
        let square = ((2 * i + 1) as f64 / falling as f64 - 1.0).powi(2);
        let kernel = (-attenuation * square / (1.0 + (1.0 - square).sqrt())).exp();
        let (next, error) = two_sum(sum, kernel);
        sum = next;
        sum_error += error;
        factors.push(sum + sum_error);
    }
    factors.iter_mut().for_each(|factor| *factor /= sum + sum_error);
    factors.resize(flat + falling, 1.0);
    factors.reverse();
    factors
}
