//! The caller's array, to which series are added in place.

use num_complex::Complex64;

/// The frames at all the points.
pub(crate) enum Values<'a> {
    /// A row for each frame.
    Complex(&'a mut [Complex64]),
    /// All the frames of one point together.
    Interleaved(&'a mut [Complex64]),
    /// Two rows for each frame, its real and its imaginary part. The very last may be missing.
    BothParts(&'a mut [f64]),
    /// A row for the real part of each frame.
    RealPart(&'a mut [f64]),
}

pub(crate) struct Output<'a> {
    values: Values<'a>,
    points: usize,
    /// The largest absolute error of any term.
    error: f64,
    /// The largest squared modulus of any term. Only [`Values::RealPart`] keeps it.
    largest_square: f64,
}

impl<'a> Output<'a> {
    pub(crate) fn new(values: Values<'a>, points: usize) -> Self {
        Self { values, points, error: 0.0, largest_square: 0.0 }
    }

    /// Adds terms to a frame, each at the point with its index.
    pub(crate) fn add(&mut self, frame: usize, terms: impl Iterator<Item = (usize, Complex64)>) {
        match &mut self.values {
            Values::Complex(values) => {
                let row = &mut values[frame * self.points..];
                terms.for_each(|(index, term)| row[index] += term);
            }
            Values::Interleaved(values) => {
                let frames = values.len() / self.points;
                terms.for_each(|(index, term)| values[index * frames + frame] += term);
            }
            Values::BothParts(values) => {
                let (re, im) = values[2 * frame * self.points..].split_at_mut(self.points);
                for (index, term) in terms {
                    re[index] += term.re;
                    if let Some(value) = im.get_mut(index) {
                        *value += term.im;
                    }
                }
            }
            Values::RealPart(values) => {
                let row = &mut values[frame * self.points..];
                for (index, term) in terms {
                    row[index] += term.re;
                    self.largest_square = self.largest_square.max(term.norm_sqr());
                }
            }
        }
    }

    /// Records that some terms have this absolute error.
    pub(crate) fn note_error(&mut self, error: f64) {
        self.error = self.error.max(error);
    }

    pub(crate) fn error(&self) -> f64 {
        self.error
    }

    /// The largest modulus of a term of [`Values::RealPart`] since the last call.
    pub(crate) fn take_largest_term(&mut self) -> f64 {
        std::mem::take(&mut self.largest_square).sqrt()
    }
}
