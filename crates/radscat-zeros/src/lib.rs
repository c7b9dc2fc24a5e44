//! Every zero of analytic functions in a rectangle, with a count that shows none is missing.
//! Internal: depend on `radscat-modes` instead.
//!
//! The argument principle counts the zeros. The rectangle is cut until each cell holds one, and the
//! secant method finds that one from the cell's first moment. No derivative is needed.
//!
//! Many functions are searched in step, and their points are asked for in batches. They share their
//! contours, so a caller can evaluate all the functions at one point together.
//!
//! ```
//! use num_complex::Complex64;
//! use radscat_zeros::{Point, Rectangle, Search, Value};
//!
//! let rectangle = Rectangle::new([1.0, 10.0], [-1.0, 1.0]);
//! let sine = |points: &[Point]| -> Result<Vec<Value>, ()> {
//!     Ok(points.iter().map(|point| point.z.sin().into()).collect())
//! };
//! let zeros = &Search::new(rectangle, 1.0).zeros(1, sine).unwrap()[0];
//! assert_eq!(zeros.len(), 3);
//! assert!((zeros[0].z - Complex64::from(std::f64::consts::PI)).norm() < 1e-15);
//! ```

mod cell;
mod error;
mod path;
mod polish;
mod rectangle;
mod sampler;
mod search;

pub use error::{Cause, Error};
pub use rectangle::Rectangle;
pub use sampler::{Point, Value};
pub use search::{Search, Zero};
