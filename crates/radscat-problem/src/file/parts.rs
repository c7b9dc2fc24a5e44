//! Sections of a file on their own, for a medium whose other parts no file can hold.

use radscat_modes::{Host, Layer};

use super::scope::{Regime, Scope};
use super::{ProblemFile, medium};
use crate::error::Error;

impl ProblemFile {
    /// The file's first layer, if it were to start at `inner`.
    #[doc(hidden)]
    pub fn first_layer(&self, inner: f64, is_for_pulse: bool) -> Result<Layer, Error> {
        let scope = self.scope_for(is_for_pulse)?;
        let layer = self.shared.description.layers.first();
        let layer = layer.ok_or_else(|| self.shared.source.whole("it has no layer"))?;
        medium::layer(layer, &scope, [inner, scope.real(&layer.radius)?])
    }

    /// The file's host.
    #[doc(hidden)]
    pub fn host(&self, is_for_pulse: bool) -> Result<Host, Error> {
        let scope = self.scope_for(is_for_pulse)?;
        self.shared.description.host.as_ref().map_or(Ok(Host::default()), |host| host.build(&scope))
    }

    fn scope_for(&self, is_for_pulse: bool) -> Result<Scope<'_>, Error> {
        self.scope(if is_for_pulse { Regime::Pulse } else { Regime::Harmonic })
    }
}
