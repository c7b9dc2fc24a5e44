//! A problem file's cylinder as a waveguide.

use std::sync::Arc;

use radscat_modes::{CallbackError, Waveguide};

use super::ProblemFile;
use crate::error::Error;
use crate::unit::Unit;

impl ProblemFile {
    /// The cylinder, for a search for its guided modes. Their group index and dispersion include
    /// those of its materials, and of its formulas in `k` or `wavelength`. The dispersion needs the
    /// file's `unit`, and materials whose n is a formula.
    pub fn waveguide(&self) -> Result<Waveguide, Error> {
        self.require_lone_body("a search for guided modes")?;
        let mut guide = Waveguide::new(self.problem()?);
        if let Some(metres) = self.unit_in_metres().filter(|_| !self.has_tabulated_index()) {
            guide = guide.unit(metres);
        }
        if self.pulse_medium().is_ok() {
            return Ok(guide);
        }
        let file = self.clone();
        Ok(guide.dispersive(move |k| {
            let medium = file.with("k", k).and_then(|file| file.medium());
            medium.map_err(|error| {
                let reason = "the group index needs the medium within 0.4% of the wavelength";
                Arc::new(Error::new(format!("{reason}, but {}", error.message()))) as CallbackError
            })
        }))
    }

    /// Whether a material's n is rows joined by straight lines, which have no second derivative.
    #[doc(hidden)]
    pub fn has_tabulated_index(&self) -> bool {
        self.shared.description.materials().any(|named| named.material.is_tabulated())
    }

    /// The length of the file's `unit`.
    #[doc(hidden)]
    pub fn unit_in_metres(&self) -> Option<f64> {
        self.shared.description.unit.map(|unit| unit.convert(1.0, Unit::METRE))
    }
}
