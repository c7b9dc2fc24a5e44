//! Closes in on a real root, a step at a time, so that many roots can share their evaluations.
//!
//! It is Chandrupatla's method (Advances in Engineering Software 28, 1997): inverse quadratic
//! interpolation where the last three points allow it, and otherwise bisection.

/// After an interpolation that moves this share of the first bracket, the next would move under
/// rounding: its order is 1.84.
const LAST_STEP: f64 = 1e-11;

/// A place, and the function's value there.
type Point = (f64, f64);

pub(super) struct Bracket {
    newest: Point,
    /// The end with the other sign.
    opposite: Point,
    /// The next place, as a share of the way from the newest end to the other.
    share: f64,
    first_width: f64,
}

impl Bracket {
    /// The places ascend and are positive. One value is negative, and the other is not.
    pub(super) fn new([newest, opposite]: [Point; 2]) -> Self {
        let share = newest.1 / (newest.1 - opposite.1);
        Self { newest, opposite, share, first_width: opposite.0 - newest.0 }
    }

    pub(super) fn low(&self) -> f64 {
        self.newest.0.min(self.opposite.0)
    }

    /// Where the function is wanted next.
    pub(super) fn next(&self) -> f64 {
        self.newest.0 + self.share * (self.opposite.0 - self.newest.0)
    }

    /// Takes the value at [`Self::next`], and gives the root once it is known to rounding.
    pub(super) fn narrow(&mut self, value: f64) -> Option<f64> {
        let point = (self.next(), value);
        let mut dropped = std::mem::replace(&mut self.newest, point);
        if (value < 0.0) != (dropped.1 < 0.0) {
            std::mem::swap(&mut dropped, &mut self.opposite);
        }
        let [(a, at_a), (b, at_b), (c, at_c)] = [self.newest, self.opposite, dropped];
        let width = (b - a).abs();
        let least_share = f64::EPSILON * a.max(b) / width;
        if value == 0.0 || least_share >= 0.5 {
            return Some(if at_a.abs() <= at_b.abs() { a } else { b });
        }

        let of_places = (a - b) / (c - b);
        let of_values = (at_a - at_b) / (at_c - at_b);
        self.share = 0.5;
        if of_values.powi(2) < of_places && (1.0 - of_values).powi(2) < 1.0 - of_places {
            self.share = at_a / (at_b - at_a) * at_c / (at_b - at_c)
                + (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b);
            if self.share * width <= LAST_STEP * self.first_width.min(a) {
                return Some(self.next());
            }
        }
        self.share = self.share.clamp(least_share, 1.0 - least_share);
        None
    }
}
