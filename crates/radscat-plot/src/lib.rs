//! The pictures that radscat's programs draw. It follows their needs and promises no stable API.
//!
//! In every label `*x*` is italic, `_{x}` a subscript and `^{x}` a superscript.
//!
//! ```
//! use radscat_plot::{LinePlot, Series};
//!
//! let parabola = Series::line((0..=20).map(|i| [f64::from(i), f64::from(i * i)]));
//! let mut png = Vec::new();
//! LinePlot::new("*x*", "*x*^{2}").series(parabola).draw().write_png(&mut png)?;
//! # Ok::<(), std::io::Error>(())
//! ```

mod animation;
mod axis;
mod canvas;
mod colors;
mod frame;
mod line;
mod map;
mod picture;
mod polar;
mod poles;
mod raster;
mod text;

pub use animation::Animation;
pub use colors::ColorScale;
pub use line::{LinePlot, Series};
pub use map::FieldMap;
pub use picture::Picture;
pub use polar::polar_plot;
pub use poles::{Pole, pole_plot};
