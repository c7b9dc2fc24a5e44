//! The radii at which to look at a medium from outside the solver.

use super::Resolved;
use crate::medium::Medium;

/// A radius at which the medium is worth sampling.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// At a layer's inner edge it is just inside the layer.
    pub radius: f64,
    /// Which layer holds it.
    pub layer: usize,
    /// Whether that layer was given as constants.
    pub is_constant: bool,
}

impl Resolved {
    /// Ascending radii that are enough to see the shape of `medium`, which this was resolved from.
    /// They include both edges of each layer.
    pub fn stations(&self, medium: &Medium) -> Vec<Station> {
        let mut stations = Vec::new();
        for piece in &self.pieces {
            let layer = piece.layer;
            let is_constant = medium.constant_material(layer).is_some();
            let inside = |r: f64| r.max(piece.inner.next_up()).min(piece.outer);
            let station = |(r, _)| Station { radius: inside(r), layer, is_constant };
            stations.extend(piece.samples().map(station));
        }
        stations
    }
}
