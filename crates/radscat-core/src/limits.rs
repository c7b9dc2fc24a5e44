//! The largest problems that are accepted. Input past a limit is refused before any work.

/// Layers in a medium.
pub const LAYERS: usize = 100_000;
/// Rows in one profile table.
pub const TABLE_ROWS: usize = 1_000_000;
/// `|k|` times the outer radius, and the number of modes.
pub const SIZE: f64 = 2e6;
/// Points times instants in one pulse.
pub const PULSE_SAMPLES: usize = 500_000_000;
