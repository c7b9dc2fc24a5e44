//! Series in the angular functions `π_n` and `τ_n`, as Legendre series.
//!
//! With `π_n = P_n'(cos θ)` and `τ_n = d(sin θ π_n)/dθ`,
//!
//! ```text
//! π_n = Σ (2l + 1) P_l  over l = n − 1, n − 3, …          τ_n = n² P_n − π_{n−1}
//! ```
//!
//! So every component of the field is summed as a scalar field is.

use num_complex::Complex64;

/// `(2n + 1)/(n(n + 1))`, the weight of the order `n` in a plane wave.
#[inline]
pub(super) fn plane_wave_weight(n: usize) -> f64 {
    let n = n as f64;
    (2.0 * n + 1.0) / (n * (n + 1.0))
}

/// Gives `emit` each `c_l` of `Σ (A_n π_n + B_n τ_n) = Σ c_l (2l + 1) P_l`, from `l = highest` to 0.
///
/// `terms` gives `[A_n, B_n]` for `n` from 1 to `highest`.
#[inline]
pub(super) fn to_legendre(
    highest: usize,
    terms: impl Fn(usize) -> [Complex64; 2],
    mut emit: impl FnMut(usize, Complex64),
) {
    // The sums of the terms of π_n with n = l + 1, l + 3, …, and of those with n = l + 2, l + 4, ….
    let [mut odd_steps, mut even_steps] = [Complex64::ZERO; 2];
    let mut last_of_tau = Complex64::ZERO;
    for l in (1..=highest).rev() {
        let [of_pi, of_tau] = terms(l);
        emit(l, odd_steps + of_tau * ((l * l) as f64 / (2 * l + 1) as f64));
        // τ_{l+1} holds −π_l.
        (odd_steps, even_steps) = (even_steps + of_pi - last_of_tau, odd_steps);
        last_of_tau = of_tau;
    }
    emit(0, odd_steps);
}
