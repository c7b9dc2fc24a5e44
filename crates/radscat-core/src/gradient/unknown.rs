//! The quantities that a Jacobian can be taken with respect to.

use crate::CallbackError;
use num_complex::Complex64;
use std::fmt;
use std::sync::Arc;

pub(super) type Derivatives =
    dyn Fn(usize, &[f64], &mut ParameterDerivatives) -> Result<(), CallbackError> + Send + Sync;

/// One or more columns of a Jacobian. Layers count from 0.
#[derive(Clone)]
pub struct Unknown {
    pub(super) kind: Kind,
    /// The interfaces that move with one of its columns, and how fast.
    pub(super) motions: Vec<(usize, Interface, f64)>,
}

#[derive(Clone)]
pub(super) enum Kind {
    Value(usize),
    Density(usize),
    /// It only moves interfaces.
    Radius,
    Table(usize),
    Parameters(usize, Arc<Derivatives>),
}

/// A radius at which a medium changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interface {
    /// The surface of the core.
    Core,
    /// The outer radius of a layer.
    Layer(usize),
}

impl Unknown {
    /// A constant added to the layer's own quantity: its q, n or eps, whichever it was given.
    pub fn layer_value(layer: usize) -> Self {
        Self::new(Kind::Value(layer))
    }

    /// A constant added to the layer's density.
    pub fn layer_density(layer: usize) -> Self {
        Self::new(Kind::Density(layer))
    }

    /// The layer's outer radius. The profiles on both sides stay the same functions of `r`.
    pub fn layer_radius(layer: usize) -> Self {
        Self::new(Kind::Radius).moving(0, Interface::Layer(layer), 1.0)
    }

    /// The radius of the core.
    pub fn core_radius() -> Self {
        Self::new(Kind::Radius).moving(0, Interface::Core, 1.0)
    }

    /// The values in the table of the layer's own quantity: a column for each row.
    pub fn table_entries(layer: usize) -> Self {
        Self::new(Kind::Table(layer))
    }

    /// `count` parameters that the profiles depend on: a column for each.
    ///
    /// `derivatives` is given a layer and radii in it, and sets the derivatives that are not zero.
    /// A jump that moves with a parameter must be an interface: see [`Self::moving`].
    pub fn parameters(
        count: usize,
        derivatives: impl Fn(usize, &[f64], &mut ParameterDerivatives) -> Result<(), CallbackError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self::new(Kind::Parameters(count, Arc::new(derivatives)))
    }

    /// Says that the radius of `interface` has this `derivative` with respect to a parameter.
    #[must_use]
    pub fn moving(mut self, parameter: usize, interface: Interface, derivative: f64) -> Self {
        self.motions.push((parameter, interface, derivative));
        self
    }

    fn new(kind: Kind) -> Self {
        Self { kind, motions: Vec::new() }
    }
}

impl fmt::Debug for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Kind::Value(layer) => write!(f, "the value of layer {layer}"),
            Kind::Density(layer) => write!(f, "the density of layer {layer}"),
            Kind::Radius => write!(f, "the radius in {:?}", self.motions),
            Kind::Table(layer) => write!(f, "the table of layer {layer}"),
            Kind::Parameters(count, _) => write!(f, "{count} parameters"),
        }
    }
}

/// The derivatives of one layer's profiles at some radii. They start as zero.
#[derive(Debug)]
pub struct ParameterDerivatives {
    radii: usize,
    /// For each parameter, of the value and of the density; empty while all zero.
    pub(super) columns: Vec<[Vec<Complex64>; 2]>,
    pub(super) is_sound: bool,
}

impl ParameterDerivatives {
    pub(super) fn new(parameters: usize, radii: usize) -> Self {
        Self { radii, columns: vec![Default::default(); parameters], is_sound: true }
    }

    /// Sets the derivative of the layer's own q, n or eps, at the radius with this index.
    #[inline]
    pub fn set_value(&mut self, parameter: usize, radius: usize, derivative: impl Into<Complex64>) {
        self.set(parameter, 0, radius, derivative.into());
    }

    /// Sets the derivative of the layer's density, at the radius with this index.
    #[inline]
    pub fn set_density(
        &mut self,
        parameter: usize,
        radius: usize,
        derivative: impl Into<Complex64>,
    ) {
        self.set(parameter, 1, radius, derivative.into());
    }

    #[inline]
    fn set(&mut self, parameter: usize, quantity: usize, radius: usize, derivative: Complex64) {
        match self.columns.get_mut(parameter).map(|columns| &mut columns[quantity]) {
            Some(column) if radius < self.radii && derivative.is_finite() => {
                if column.is_empty() && derivative != Complex64::ZERO {
                    column.resize(self.radii, Complex64::ZERO);
                }
                column.get_mut(radius).into_iter().for_each(|entry| *entry = derivative);
            }
            _ => self.is_sound = false,
        }
    }
}
