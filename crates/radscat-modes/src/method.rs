//! The choice of algorithm.

use std::fmt;

/// The algorithm that solves a [`Problem`](crate::Problem).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The default, for every medium.
    #[default]
    Fast,
    /// The algorithm of Hoskins and Rokhlin as their paper has it: an independent check, and
    /// thousands of times slower. It refuses cores, densities, sources on the disc, residuals and
    /// Jacobians.
    Paper,
}

impl Method {
    /// Every method, the default first. Each displays as its name: `fast`, `paper`.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[Self::Fast, Self::Paper];
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fast => "fast",
            Self::Paper => "paper",
        })
    }
}
