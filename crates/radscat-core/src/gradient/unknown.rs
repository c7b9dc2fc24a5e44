//! The quantities that a Jacobian can be taken with respect to.

use crate::CallbackError;
use num_complex::Complex64;
use std::fmt;
use std::sync::Arc;

/// Given a layer and radii in it, sets the derivatives of its profiles there.
pub(super) type Derivatives =
    dyn Fn(usize, &[f64], &mut ParameterDerivatives) -> Result<(), CallbackError> + Send + Sync;

/// One or more columns of a Jacobian. Layers count from 0.
#[derive(Clone)]
pub struct Unknown {
    pub(super) kind: Kind,
    pub(super) motions: Vec<Motion>,
    pub(super) tunings: Vec<Tuning>,
}

/// How the wave and the host change with one of an unknown's columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub(super) parameter: usize,
    /// The derivative of the vacuum's wavenumber.
    pub(super) of_wavenumber: Complex64,
    /// That of the logarithm of the host's index.
    pub(super) of_host: Complex64,
}

/// An interface that moves with one of an unknown's columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    pub(super) parameter: usize,
    pub(super) interface: Interface,
    /// Of its radius.
    pub(super) derivative: f64,
}

/// What can change within a layer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Property {
    /// Its q, n or eps, whichever it was given.
    Value,
    Density,
}

impl Property {
    /// In the order of arrays that have an entry for each.
    pub(super) const ALL: [Self; 2] = [Self::Value, Self::Density];
}

#[derive(Clone)]
pub(super) enum Kind {
    /// A constant added to a property of this layer.
    Constant(usize, Property),
    /// It only moves interfaces.
    Radius,
    /// It only tunes the wave.
    Wavenumber,
    /// The entries of this layer's table.
    Table(usize),
    /// This many parameters.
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
        Self::new(Kind::Constant(layer, Property::Value))
    }

    /// A constant added to the layer's density, or to its mu if it has one.
    pub fn layer_density(layer: usize) -> Self {
        Self::new(Kind::Constant(layer, Property::Density))
    }

    /// The layer's outer radius. The profiles on both sides stay the same functions of `r`.
    pub fn layer_radius(layer: usize) -> Self {
        Self::new(Kind::Radius).moving(0, Interface::Layer(layer), 1.0)
    }

    /// The radius of the core.
    pub fn core_radius() -> Self {
        Self::new(Kind::Radius).moving(0, Interface::Core, 1.0)
    }

    /// The wavenumber in vacuum, with the medium and the host fixed. For the wavelength λ,
    /// multiply by `−k/λ`.
    pub fn wavenumber() -> Self {
        Self::new(Kind::Wavenumber).tuning(0, Complex64::ONE, Complex64::ZERO)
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
        self.motions.push(Motion { parameter, interface, derivative });
        self
    }

    /// Gives a parameter's derivatives of the vacuum's wavenumber, and of the logarithm of the
    /// host's index.
    #[doc(hidden)]
    #[must_use]
    pub fn tuning(
        mut self,
        parameter: usize,
        of_wavenumber: Complex64,
        of_host: Complex64,
    ) -> Self {
        self.tunings.push(Tuning { parameter, of_wavenumber, of_host });
        self
    }

    fn new(kind: Kind) -> Self {
        Self { kind, motions: Vec::new(), tunings: Vec::new() }
    }
}

impl fmt::Debug for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Kind::Constant(layer, Property::Value) => write!(f, "the value of layer {layer}"),
            Kind::Constant(layer, Property::Density) => write!(f, "the density of layer {layer}"),
            Kind::Radius => write!(f, "the radius in {:?}", self.motions),
            Kind::Wavenumber => write!(f, "the wavenumber"),
            Kind::Table(layer) => write!(f, "the table of layer {layer}"),
            Kind::Parameters(count, _) => write!(f, "{count} parameters"),
        }
    }
}

/// The derivatives of one layer's profiles at some radii. They start as zero.
#[derive(Debug)]
pub struct ParameterDerivatives {
    radii: usize,
    /// For each parameter, and each [`Property`]; empty while all zero.
    pub(super) columns: Vec<[Vec<Complex64>; 2]>,
    /// Whether every derivative so far was finite, with its indices in range.
    pub(super) is_valid: bool,
}

impl ParameterDerivatives {
    pub(super) fn new(parameters: usize, radii: usize) -> Self {
        Self { radii, columns: vec![Default::default(); parameters], is_valid: true }
    }

    /// Sets the derivative of the layer's own q, n or eps, at the radius with this index.
    #[inline]
    pub fn set_value(&mut self, parameter: usize, radius: usize, derivative: impl Into<Complex64>) {
        self.set(parameter, Property::Value, radius, derivative.into());
    }

    /// Sets the derivative of the layer's density, or of its mu if it has one, at the radius with this index.
    #[inline]
    pub fn set_density(
        &mut self,
        parameter: usize,
        radius: usize,
        derivative: impl Into<Complex64>,
    ) {
        self.set(parameter, Property::Density, radius, derivative.into());
    }

    #[inline]
    fn set(&mut self, parameter: usize, property: Property, radius: usize, derivative: Complex64) {
        if parameter >= self.columns.len() || radius >= self.radii || !derivative.is_finite() {
            self.is_valid = false;
            return;
        }
        let column = &mut self.columns[parameter][property as usize];
        if column.is_empty() {
            if derivative == Complex64::ZERO {
                return;
            }
            column.resize(self.radii, Complex64::ZERO);
        }
        column[radius] = derivative;
    }
}
