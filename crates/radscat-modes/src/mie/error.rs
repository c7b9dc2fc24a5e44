//! A failure, with the sphere that it belongs to.

use radscat_core::Error;
use std::fmt;

/// Why [`mie`](crate::mie()) or [`mie_many`](crate::mie_many) has no result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MieError {
    /// The sphere's place in the list, from 0; `None` if the work was cancelled.
    pub sphere: Option<usize>,
    /// The cause. In it `x` is the wavenumber, and `n` the value of the one layer.
    pub cause: Error,
}

impl MieError {
    pub(super) fn new(sphere: usize, cause: Error) -> Self {
        Self { sphere: (!matches!(cause, Error::Cancelled)).then_some(sphere), cause }
    }

    /// The cause in words, without its place.
    #[doc(hidden)]
    pub fn reason(&self) -> String {
        match &self.cause {
            Error::InvalidInput { message, .. } => message.clone(),
            other => other.to_string(),
        }
    }
}

impl fmt::Display for MieError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sphere {
            Some(index) => write!(f, "sphere {}: {}", index + 1, self.reason()),
            None => self.cause.fmt(f),
        }
    }
}

impl std::error::Error for MieError {}

/// The cause alone, so that `?` works beside the crate's other functions.
impl From<MieError> for Error {
    fn from(error: MieError) -> Self {
        error.cause
    }
}
