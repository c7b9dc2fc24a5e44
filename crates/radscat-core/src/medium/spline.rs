//! The not-a-knot cubic spline, and its transpose.

use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};

/// The tridiagonal equations for a not-a-knot spline's slopes, in terms of its chords' slopes.
pub(super) struct Spline<'a> {
    radii: &'a [f64],
}

/// `band · slopes[i − 1..=i + 1] = of_chords · chords[first_chord..]`
struct Equation {
    band: [f64; 3],
    first_chord: usize,
    of_chords: [f64; 2],
}

impl<'a> Spline<'a> {
    pub(super) fn new(radii: &'a [f64]) -> Self {
        Self { radii }
    }

    fn width(&self, i: usize) -> f64 {
        self.radii[i + 1] - self.radii[i]
    }

    fn equation(&self, i: usize) -> Equation {
        let last = self.radii.len() - 1;
        if last == 1 {
            return Equation { band: [0.0, 1.0, 0.0], first_chord: 0, of_chords: [1.0, 0.0] };
        }
        let first_chord = i.clamp(1, last - 1) - 1;
        let (left, right) = (self.width(first_chord), self.width(first_chord + 1));
        let (left, right) = (left / (left + right), right / (left + right));
        let (band, of_chords) = match i {
            // Three rows give the parabola through them.
            0 if last == 2 => ([0.0, 1.0, 1.0], [2.0, 0.0]),
            2 if last == 2 => ([1.0, 1.0, 0.0], [0.0, 2.0]),
            0 => ([0.0, right, 1.0], [(left + 2.0) * right, left * left]),
            _ if i == last => ([1.0, left, 0.0], [right * right, (right + 2.0) * left]),
            _ => ([right, 2.0, left], [3.0 * right, 3.0 * left]),
        };
        Equation { band, first_chord, of_chords }
    }

    /// The chords in the right side of equation `i`, each with its weight on the rise over it.
    fn rises(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let Equation { first_chord, of_chords, .. } = self.equation(i);
        let chords = (first_chord..self.radii.len() - 1).zip(of_chords);
        chords.map(|(chord, weight)| (chord, weight / self.width(chord)))
    }

    pub(super) fn slopes(&self, values: &[Complex64]) -> Vec<Complex64> {
        let side = |i| self.rises(i).map(|(j, weight)| (values[j + 1] - values[j]) * weight).sum();
        let side = (0..values.len())
            .map(side)
            .map(|side: Complex64| ComplexLanes { re: side.re, im: side.im });
        let mut slopes: Vec<_> = side.collect();
        solve_tridiagonal::<f64, _>(|i| self.equation(i).band, &mut slopes);
        slopes.iter().map(|slope| Complex64::new(slope.re, slope.im)).collect()
    }

    #[inline(always)]
    pub(super) fn add_transposed<V: Lanes, N: Number<V>>(
        &self,
        of_slopes: &mut [N],
        of_values: &mut [N],
    ) {
        let len = self.radii.len();
        let entry =
            |row: usize, at: usize| if row < len { self.equation(row).band[at] } else { 0.0 };
        solve_tridiagonal(
            |i| [entry(i.wrapping_sub(1), 2), entry(i, 1), entry(i + 1, 0)],
            of_slopes,
        );
        for (i, multiplier) in of_slopes.iter().enumerate() {
            for (j, weight) in self.rises(i) {
                let change = multiplier.scale(multiplier.re().splat(weight));
                (of_values[j], of_values[j + 1]) =
                    (of_values[j] - change, of_values[j + 1] + change);
            }
        }
    }
}

#[inline(always)]
fn solve_tridiagonal<V: Lanes, N: Number<V>>(band: impl Fn(usize) -> [f64; 3], side: &mut [N]) {
    let (mut upper, zero) = (Vec::with_capacity(side.len()), side[0].re().splat(0.0));
    let (mut last_upper, mut last_side) = (0.0, N::real(zero));
    for (i, value) in side.iter_mut().enumerate() {
        let [below, diagonal, above] = band(i);
        let pivot = diagonal - below * last_upper;
        last_upper = above / pivot;
        last_side = last_side.scale_plus(zero.splat(-below), *value).scale(zero.splat(1.0 / pivot));
        *value = last_side;
        upper.push(last_upper);
    }
    for i in (0..side.len() - 1).rev() {
        side[i] = side[i + 1].scale_plus(zero.splat(-upper[i]), side[i]);
    }
}
