//! One quantity as a function of the radius.

use super::table::{Interpolation, Table};
use crate::{CallbackError, Error};
use num_complex::Complex64;
use std::fmt;
use std::sync::Arc;

type Batch = dyn Fn(&[f64], &mut [Complex64]) -> Result<(), CallbackError> + Send + Sync;

/// A quantity as a function of `r`: a constant, a function or a table.
///
/// Real and complex numbers convert into constant profiles, which are solved exactly.
#[derive(Clone)]
pub struct Profile {
    shape: Shape,
    breakpoints: Vec<f64>,
}

#[derive(Clone)]
enum Shape {
    Constant(Complex64),
    Function(Arc<Batch>),
    Table(Arc<Table>),
}

impl Profile {
    /// A piecewise smooth function of `r`, real or complex. It is never called at `r = 0`.
    pub fn function<T: Into<Complex64>>(
        function: impl Fn(f64) -> T + Send + Sync + 'static,
    ) -> Self {
        Self::batch(move |radii, values| {
            values.iter_mut().zip(radii).for_each(|(value, &r)| *value = function(r).into());
            Ok(())
        })
    }

    /// A function that fills in the values at many radii at once, and may fail.
    pub fn batch(
        function: impl Fn(&[f64], &mut [Complex64]) -> Result<(), CallbackError> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Shape::Function(Arc::new(function)))
    }

    /// Values at ascending radii, which must cover the layer. A repeated radius is a jump.
    pub fn table(
        radii: &[f64],
        values: &[Complex64],
        interpolation: Interpolation,
    ) -> Result<Self, Error> {
        Ok(Self::new(Shape::Table(Arc::new(Table::new(radii, values, interpolation)?))))
    }

    /// Declares the radii of features too narrow to be found: those under 1/2000 of the layer.
    ///
    /// Radii outside the layer are ignored.
    #[must_use]
    pub fn breakpoints(mut self, radii: impl IntoIterator<Item = f64>) -> Self {
        self.breakpoints.extend(radii);
        self
    }

    fn new(shape: Shape) -> Self {
        Self { shape, breakpoints: Vec::new() }
    }

    pub(crate) fn constant(&self) -> Option<Complex64> {
        if let Shape::Constant(value) = self.shape { Some(value) } else { None }
    }

    pub(crate) fn rows(&self) -> Option<&Table> {
        if let Shape::Table(table) = &self.shape { Some(table) } else { None }
    }

    pub(crate) fn is_function(&self) -> bool {
        matches!(self.shape, Shape::Function(_))
    }

    pub(crate) fn declared(&self) -> &[f64] {
        &self.breakpoints
    }

    pub(crate) fn evaluate(&self, radii: &[f64], values: &mut [Complex64]) -> Result<(), Error> {
        match &self.shape {
            Shape::Constant(value) => values.fill(*value),
            Shape::Function(function) => function(radii, values).map_err(Error::Callback)?,
            Shape::Table(table) => {
                values.iter_mut().zip(radii).for_each(|(v, &r)| *v = table.at(r))
            }
        }
        Ok(())
    }
}

impl From<Complex64> for Profile {
    fn from(value: Complex64) -> Self {
        Self::new(Shape::Constant(value))
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Complex64::from(value).into()
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.shape {
            Shape::Constant(value) => write!(f, "Profile({value})"),
            Shape::Function(_) => write!(f, "Profile(function)"),
            Shape::Table(table) => write!(f, "Profile(table of {} rows)", table.radii().len()),
        }
    }
}
