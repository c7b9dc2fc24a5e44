//! The largest clusters that are accepted. Input past a limit is refused before any work.

/// Bodies in a cluster.
pub const BODIES: usize = 50_000;
/// The highest order of one body, which is a little more than its `|k|·radius`.
pub const ORDER: usize = 2_000;
/// Unknowns: twice the highest order and one, summed over the bodies.
pub const UNKNOWNS: usize = 2_000_000;
