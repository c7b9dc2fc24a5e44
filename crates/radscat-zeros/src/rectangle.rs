//! Rectangles of the complex plane.

use num_complex::Complex64;

/// A closed rectangle with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    /// The corner with the least real and imaginary parts.
    pub low: Complex64,
    /// The opposite corner.
    pub high: Complex64,
}

impl Rectangle {
    /// The rectangle with these ascending ranges of the real and imaginary parts.
    pub fn new(re: [f64; 2], im: [f64; 2]) -> Self {
        Self { low: Complex64::new(re[0], im[0]), high: Complex64::new(re[1], im[1]) }
    }

    /// The width, and as the imaginary part the height.
    pub fn diagonal(&self) -> Complex64 {
        self.high - self.low
    }

    /// Where the diagonals cross.
    pub fn centre(&self) -> Complex64 {
        0.5 * (self.low + self.high)
    }

    /// The distance from `z` to the nearest side. It is negative outside.
    pub fn clearance(&self, z: Complex64) -> f64 {
        let above = z - self.low;
        let below = self.high - z;
        above.re.min(above.im).min(below.re).min(below.im)
    }

    /// The rectangle with each side moved out by `margin`, but not beyond `room`.
    pub(crate) fn widened(&self, margin: f64, room: &Self) -> Self {
        Self::new(
            [(self.low.re - margin).max(room.low.re), (self.high.re + margin).min(room.high.re)],
            [(self.low.im - margin).max(room.low.im), (self.high.im + margin).min(room.high.im)],
        )
    }

    /// The bottom, top, left and right sides, each in the direction of its axis.
    pub(crate) fn sides(&self) -> [[Complex64; 2]; 4] {
        let bottom_right = Complex64::new(self.high.re, self.low.im);
        let top_left = Complex64::new(self.low.re, self.high.im);
        [
            [self.low, bottom_right],
            [top_left, self.high],
            [self.low, top_left],
            [bottom_right, self.high],
        ]
    }
}
