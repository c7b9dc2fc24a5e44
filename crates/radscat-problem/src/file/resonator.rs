//! A problem file's body at every wavenumber.

use std::sync::Arc;

use radscat_modes::{CallbackError, Resonator};

use super::ProblemFile;
use crate::error::Error;

impl ProblemFile {
    /// The body, for a search for its resonances. The file's own wavenumber plays no part: formulas
    /// in `k` or `wavelength`, and materials, take the complex wavenumbers of the search.
    pub fn resonator(&self) -> Result<Resonator, Error> {
        self.require_lone_body("a search for resonances")?;
        // Whatever else keeps a medium from being built, the search reports at its first wavenumber.
        let resonator = match self.pulse_medium() {
            Ok(medium) => Resonator::new(medium),
            Err(_) => {
                let file = self.clone();
                Resonator::dispersive(move |k| {
                    let medium = file.with("k", k).and_then(|file| file.medium());
                    medium.map_err(|error| Arc::new(error) as CallbackError)
                })
            }
        };
        let resonator = self.geometry().resonator(resonator, self.method());
        Ok(resonator.map_err(|error| self.explain(error))?.backend(self.backend()?))
    }
}
