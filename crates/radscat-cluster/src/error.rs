//! Why a cluster has no result.

use radscat_special::BesselError;

/// Why a cluster has no result. Bodies are named by their row, from 0.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Two bodies overlap.
    #[error("bodies {rows:?} overlap")]
    Overlap {
        /// The earlier and the later.
        rows: [usize; 2],
    },
    /// The input is past one of the [`limits`](crate::limits).
    #[error("{0}")]
    TooLarge(String),
    /// The equations were not solved.
    #[error("{0}")]
    Unresolved(String),
    /// The Bessel backend cannot give a value.
    #[error(transparent)]
    Backend(#[from] BesselError),
    /// One of the caller's functions failed, or asked to stop.
    #[error(transparent)]
    Caller(Box<dyn std::error::Error + Send + Sync>),
}
