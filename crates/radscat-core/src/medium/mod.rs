//! A medium as its user describes it.

mod layer;
mod material;
mod profile;
mod spline;
mod table;

pub use layer::Layer;
pub(crate) use layer::Quantity;
pub(crate) use material::LEAST_EPS;
pub use material::{Host, Material, Polarization};
pub use profile::Profile;
pub use table::Interpolation;
pub(crate) use table::Table;

use crate::{Error, Place, limits};
use layer::check_radius;
use num_complex::Complex64;
use std::sync::Arc;

/// The condition on the surface of a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// `u = 0`: a sound-soft body, or a conductor in Ez polarization.
    Dirichlet,
    /// `∂u/∂r = 0`: a rigid body, or a conductor in Hz polarization.
    Neumann,
    /// A perfect electric conductor: whichever condition that gives the wave.
    Conductor,
}

/// Concentric layers, from the centre outwards, around an optional impenetrable core.
#[derive(Clone, Debug, Default)]
pub struct Medium {
    pub(crate) core: Option<(f64, Boundary)>,
    pub(crate) layers: Arc<Vec<Layer>>,
    pub(crate) polarization: Polarization,
    pub(crate) host: Host,
}

impl Medium {
    /// An empty medium. It needs a core or a layer before it can be solved.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts an impenetrable core at the centre.
    #[must_use]
    pub fn core(self, radius: f64, boundary: Boundary) -> Self {
        Self { core: Some((radius, boundary)), ..self }
    }

    /// Adds a layer around those so far.
    #[must_use]
    pub fn layer(mut self, layer: Layer) -> Self {
        Arc::make_mut(&mut self.layers).push(layer);
        self
    }

    /// Sets the polarization, which is otherwise Ez.
    #[must_use]
    pub fn polarization(self, polarization: Polarization) -> Self {
        Self { polarization, ..self }
    }

    /// Sets the medium around the body, which is otherwise vacuum.
    #[must_use]
    pub fn host(self, host: Host) -> Self {
        Self { host, ..self }
    }

    /// The medium around the body.
    #[doc(hidden)]
    pub fn surroundings(&self) -> Host {
        self.host
    }

    /// The outer radius.
    pub fn radius(&self) -> f64 {
        self.inner_radius(self.layers.len())
    }

    /// The radius of the core, if there is one.
    pub fn core_radius(&self) -> Option<f64> {
        self.core.map(|(radius, _)| radius)
    }

    /// The outer radius of each layer.
    pub fn interfaces(&self) -> Vec<f64> {
        self.layers.iter().map(|layer| layer.radius).collect()
    }

    /// The material at each radius, or `None` inside the core. An interface belongs to the layer
    /// inside it.
    pub fn sample(&self, radii: &[f64]) -> Result<Vec<Option<Material>>, Error> {
        self.check()?;
        if let Some(at) = radii.iter().position(|r| r.is_nan() || *r < 0.0) {
            return Err(Error::invalid(
                Place::Point(at),
                "a radius must be a number, not negative",
            ));
        }
        let owner = |r: f64| self.layers.partition_point(|layer| layer.radius < r);
        let mut materials = Vec::with_capacity(radii.len());
        for run in radii.chunk_by(|&a, &b| owner(a) == owner(b)) {
            let index = owner(run[0]);
            let found = match self.layers.get(index) {
                Some(layer) => {
                    let lowest = self.inner_radius(index).max(layer.radius * f64::EPSILON);
                    let inside: Vec<_> = run.iter().map(|r| r.max(lowest)).collect();
                    self.materials(index, &inside)?
                }
                None => vec![Material::VACUUM; run.len()],
            };
            let core = self.inner_radius(0);
            materials
                .extend(found.into_iter().zip(run).map(|(found, &r)| (r >= core).then_some(found)));
        }
        Ok(materials)
    }

    /// The materials of the layer `index` at `radii`.
    pub(crate) fn materials(&self, index: usize, radii: &[f64]) -> Result<Vec<Material>, Error> {
        let layer = &self.layers[index];
        let [values, seconds] = layer.evaluate(index, radii)?;
        let material =
            |(value, second)| layer.material(&self.host, [value, second], self.polarization);
        Ok(values.into_iter().zip(seconds).map(material).collect())
    }

    /// The material of the layer `index`, if it is the same throughout.
    pub(crate) fn constant_material(&self, index: usize) -> Option<Material> {
        let layer = &self.layers[index];
        let second = layer.second_profile().map_or(Some(Complex64::ONE), Profile::constant)?;
        Some(layer.material(&self.host, [layer.value.constant()?, second], self.polarization))
    }

    /// Whether the density of the layer `index` is its squared index.
    pub(crate) fn density_is_eps(&self, index: usize) -> bool {
        self.polarization == Polarization::Hz && self.layers[index].mu.is_none()
    }

    /// Whether the density of the layer `index` is the same throughout.
    pub(crate) fn has_constant_density(&self, index: usize) -> bool {
        let layer = &self.layers[index];
        let profile = match self.polarization {
            Polarization::Ez => layer.second_profile(),
            Polarization::Hz => Some(&layer.value),
        };
        profile.is_none_or(|profile| profile.constant().is_some())
    }

    /// Where the layer `index` starts.
    pub(crate) fn inner_radius(&self, index: usize) -> f64 {
        index.checked_sub(1).map_or(self.core_radius().unwrap_or(0.0), |i| self.layers[i].radius)
    }

    /// The outer radius, if the medium is sound.
    #[doc(hidden)]
    pub fn checked_radius(&self) -> Result<f64, Error> {
        self.check().map(|()| self.radius())
    }

    fn check(&self) -> Result<(), Error> {
        if self.layers.is_empty() && self.core.is_none() {
            return Err(Error::invalid(Place::Medium, "it is empty; add a layer or a core"));
        }
        if self.layers.len() > limits::LAYERS {
            let message =
                format!("it has {} layers; the limit is {}", self.layers.len(), limits::LAYERS);
            return Err(Error::invalid(Place::Medium, message));
        }
        self.check_host()?;
        self.core_radius().map_or(Ok(()), |radius| check_radius(radius, Place::Core))?;
        let mut layers = self.layers.iter().enumerate();
        layers.try_for_each(|(i, layer)| layer.check(i, self.inner_radius(i), self.polarization))
    }

    /// Refuses what only an electromagnetic wave can feel, for a scalar wave on a sphere.
    #[doc(hidden)]
    pub fn check_acoustic(&self) -> Result<(), Error> {
        let advice = "needs wave = \"electromagnetic\"";
        if let Some(index) = self.layers.iter().position(|layer| layer.mu.is_some()) {
            return Err(Error::invalid(Place::Mu(index), format!("on a sphere, mu {advice}")));
        }
        if let Some((_, Boundary::Conductor)) = self.core {
            let message =
                format!("a conducting sphere {advice}; for sound use dirichlet or neumann");
            return Err(Error::invalid(Place::Core, message));
        }
        Ok(())
    }

    /// Refuses what only a scalar wave can feel.
    #[doc(hidden)]
    pub fn check_electromagnetic(&self) -> Result<(), Error> {
        let message = "an electromagnetic wave feels no density; give mu, or use a scalar wave";
        if let Some(index) = self.layers.iter().position(Layer::has_density) {
            return Err(Error::invalid(Place::Density(index), message));
        }
        if self.host.density != Complex64::ONE {
            return Err(Error::invalid(Place::Host, message));
        }
        if let Some((_, Boundary::Dirichlet | Boundary::Neumann)) = self.core {
            let message = "in an electromagnetic wave the boundary must be a conductor";
            return Err(Error::invalid(Place::Core, message));
        }
        Ok(())
    }

    /// Whether the polarization is Hz.
    #[doc(hidden)]
    pub fn is_hz(&self) -> bool {
        self.polarization == Polarization::Hz
    }

    fn check_host(&self) -> Result<(), Error> {
        let is_magnetic = |layer: &Layer| layer.mu.is_some();
        if self.host.density != Complex64::ONE
            && (self.polarization == Polarization::Hz || self.layers.iter().any(is_magnetic))
        {
            let message = "a density is acoustic, and does not go with Hz polarization or with mu";
            return Err(Error::invalid(Place::Host, message));
        }
        self.host.check()
    }
}

impl From<Layer> for Medium {
    fn from(layer: Layer) -> Self {
        Self::new().layer(layer)
    }
}
