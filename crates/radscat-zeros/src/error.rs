//! Why a search has no answer.

use crate::rectangle::Rectangle;
use num_complex::Complex64;
use std::fmt;

/// Why a search has no answer. It never returns a shorter list instead.
#[derive(Clone, Debug, PartialEq)]
pub enum Error<E> {
    /// The caller's own error.
    Function(E),
    /// The count cannot be vouched for.
    Uncounted {
        /// Which function.
        function: usize,
        /// The part of the rectangle whose zeros are not known.
        region: Rectangle,
        /// What went wrong there.
        cause: Cause,
    },
}

/// What kept a region from being counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The phase could not be followed past this point: it has a zero, a jump, noise or no value.
    Contour(Complex64),
    /// The phase turns backwards, so the function has a pole.
    Pole,
    /// The region holds this many zeros, and no cut through it could be followed.
    Inseparable(usize),
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Contour(z) => write!(f, "the phase cannot be followed past {z}"),
            Self::Pole => write!(f, "the function is not analytic there"),
            Self::Inseparable(count) => {
                write!(f, "the count is {count}, but the function is too rough there to search")
            }
        }
    }
}
