//! Problem files, formulas, tables and materials for radscat.
//!
//! ```
//! use radscat_problem::ProblemFile;
//!
//! let text = r#"
//!     k = 10
//!     [parameters]
//!     height = 1
//!     [[layer]]
//!     radius = "2*pi"
//!     q = "height*exp(-r^2)"
//! "#;
//! let file = ProblemFile::parse("bump.toml", text.as_bytes(), ".")?.with("height", 0.5)?;
//! assert_eq!(file.medium()?.radius(), std::f64::consts::TAU);
//! # Ok::<(), radscat_problem::Error>(())
//! ```

mod error;
mod file;
mod formula;
mod geometry;
mod material;
mod measured;
mod suggest;
mod table;
mod text;
mod unit;

pub use error::Error;
pub use file::{ProblemFile, Snapshot};
pub use formula::Formula;
pub use material::Material;
pub use table::{parse_points, parse_points_3d};
#[doc(hidden)]
pub use {
    geometry::{ALONG_Z, BOUNDARIES, Geometry, SHAPES, WAVES, method_named},
    table::{parse_rows, parse_rows_padded},
    text::{read_file, read_stream, read_text},
};

/// Input past these limits is refused.
pub mod limits {
    /// Bytes in a problem file.
    pub const PROBLEM_BYTES: u64 = 16 << 20;
    /// Bytes in a profile table.
    pub const TABLE_BYTES: u64 = 128 << 20;
    /// Rows of a table whose entries are unknowns through a formula, a side or the centre.
    pub const DERIVED_ROWS: usize = 2000;
    /// Bytes in a material's file.
    pub const MATERIAL_BYTES: u64 = 16 << 20;
    /// Levels of nesting in a material's YAML.
    pub const MATERIAL_DEPTH: usize = 32;
    /// Bytes in a list of points.
    pub const POINTS_BYTES: u64 = 256 << 20;
    /// Bytes in one line of a table or a list of points.
    pub const LINE_BYTES: usize = 100_000;
    /// Rows in a list of points.
    pub const POINTS: usize = 5_000_000;
    /// Bytes in one formula.
    pub const FORMULA_BYTES: usize = 100_000;
    /// Levels of nesting in one formula.
    pub const FORMULA_DEPTH: usize = 200;
}
