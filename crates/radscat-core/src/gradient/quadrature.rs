//! Nodes on one layer that resolve both the square of a mode and the changes of the medium.

use super::unknown::{Derivatives, ParameterDerivatives};
use crate::resolve::Piece;
use crate::{Error, Place};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, NODE_COUNTS, Rule, Series};

/// The half phase of `u²` that each rule integrates to about 1e-9.
const HALF_PHASES: [f64; 4] = [0.02, 2.0, 7.5, 13.0];
/// The share of a change's integral that its Chebyshev tail may have on one panel.
const TAIL: f64 = 1e-9;
/// The share of a change's peak under which its terms are dropped.
const FAINT: f64 = 1e-12;
const MOST_NODES: usize = 5_000_000;

/// A change of one layer's value or density, which one column of the Jacobian stands for.
pub(super) struct Change {
    pub(super) column: usize,
    pub(super) is_density: bool,
    /// At the nodes; empty for the constant 1.
    pub(super) shape: Vec<Complex64>,
}

/// The changes that one panel feels.
pub(super) struct Tile {
    /// Its nodes, among the layer's.
    pub(super) rows: std::ops::Range<usize>,
    /// The column, whether it changes the density, and by how much.
    pub(super) changes: Vec<(usize, bool, Series)>,
}

/// A user's parameters.
pub(super) struct Family<'a> {
    pub(super) unknown: usize,
    pub(super) columns: std::ops::Range<usize>,
    pub(super) derivatives: &'a Derivatives,
}

#[derive(Clone, Copy)]
struct Panel {
    span: [f64; 2],
    nodes: usize,
}

pub(super) struct Quadrature {
    panels: Vec<Panel>,
    pub(super) radii: Vec<f64>,
    pub(super) weights: Vec<f64>,
}

impl Quadrature {
    /// On a layer's `pieces`, for waves of wavenumber `k`, with panels at most `widest` wide.
    pub(super) fn new(pieces: &[Piece], k: f64, widest: f64) -> Result<Self, Error> {
        let mut panels = Vec::new();
        for piece in pieces {
            let index =
                piece.samples().map(|(_, local)| local.eps.norm()).fold(0.0, f64::max).sqrt();
            let longest = widest.min(HALF_PHASES[3] / (k * index));
            let mut inner = piece.inner;
            while inner < piece.outer {
                // Waves that have passed a body are singular at the centre.
                let reach = if piece.inner > 0.0 { longest.min(inner) } else { longest };
                let outer = piece.outer.min(inner + reach);
                let half_phase = (outer - inner) * (k * index + 8.0 / outer);
                let is_enough = |&(nodes, phase): &(usize, f64)| {
                    half_phase <= phase && nodes > piece.terms() + 1
                };
                let nodes = NODE_COUNTS
                    .into_iter()
                    .zip(HALF_PHASES)
                    .find(is_enough)
                    .map_or(MAX_NODES, |rule| rule.0);
                panels.push(Panel { span: [inner, outer], nodes });
                inner = outer;
                if panels.len() * NODE_COUNTS[0] > MOST_NODES {
                    return Err(too_many(inner));
                }
            }
        }
        Self::on(panels)
    }

    /// Panels at most `widest` wide, just to see the shape of some changes.
    pub(super) fn probe([inner, outer]: [f64; 2], widest: f64) -> Result<Self, Error> {
        let count = ((outer - inner) / widest).ceil().max(1.0);
        let edge = |i: usize| inner + (outer - inner) * (i as f64 / count);
        Self::on(
            (0..count as usize)
                .map(|i| Panel { span: [edge(i), edge(i + 1)], nodes: 12 })
                .collect(),
        )
    }

    fn on(panels: Vec<Panel>) -> Result<Self, Error> {
        let (mut radii, mut weights) = (Vec::new(), Vec::new());
        for &Panel { span: [inner, outer], nodes } in &panels {
            let rule = Rule::with(nodes);
            radii
                .extend(rule.fractions().iter().map(|fraction| inner + (outer - inner) * fraction));
            weights.extend(rule.weights().iter().map(|weight| 0.5 * (outer - inner) * weight));
            if radii.len() > MOST_NODES {
                return Err(too_many(outer));
            }
        }
        Ok(Self { panels, radii, weights })
    }

    /// The changes that `families` make to a layer, at these nodes.
    pub(super) fn sample(&self, layer: usize, families: &[Family]) -> Result<Vec<Change>, Error> {
        let mut changes = Vec::new();
        for family in families {
            let mut found = ParameterDerivatives::new(family.columns.len(), self.radii.len());
            (family.derivatives)(layer, &self.radii, &mut found).map_err(Error::Callback)?;
            if !found.is_sound {
                let message = format!(
                    "a derivative in layer {} is not finite, or its index is out of range",
                    layer + 1
                );
                return Err(Error::invalid(Place::Unknown(family.unknown), message));
            }
            for (column, shapes) in family.columns.clone().zip(found.columns) {
                let shapes =
                    [false, true].into_iter().zip(shapes).filter(|(_, shape)| !shape.is_empty());
                changes.extend(shapes.map(|(is_density, shape)| Change {
                    column,
                    is_density,
                    shape,
                }));
            }
        }
        Ok(changes)
    }

    /// Refines the panels until they resolve the changes that `families` make, and gives those.
    pub(super) fn resolve(
        &mut self,
        layer: usize,
        families: &[Family],
    ) -> Result<Vec<Change>, Error> {
        loop {
            let changes = self.sample(layer, families)?;
            let mut is_rough = vec![false; self.panels.len()];
            changes.iter().for_each(|change| self.mark_rough(&change.shape, &mut is_rough));
            if !is_rough.contains(&true) {
                return Ok(changes);
            }
            let mut panels = Vec::new();
            for (&Panel { span: [inner, outer], nodes }, is_rough) in
                self.panels.iter().zip(is_rough)
            {
                let middle = 0.5 * (inner + outer);
                match (is_rough, nodes) {
                    (false, _) => panels.push(Panel { span: [inner, outer], nodes }),
                    (true, ..MAX_NODES) => {
                        panels.push(Panel { span: [inner, outer], nodes: MAX_NODES })
                    }
                    _ if outer - inner < 1e-14 * self.radii[self.radii.len() - 1]
                        || self.radii.len() * changes.len() > 10 * MOST_NODES =>
                    {
                        return Err(too_many(middle));
                    }
                    _ => panels.extend(
                        [[inner, middle], [middle, outer]].map(|span| Panel { span, nodes }),
                    ),
                }
            }
            *self = Self::on(panels)?;
        }
    }

    /// Each change on each panel as a short Chebyshev series. A panel is a few wavelengths long, so
    /// a mode's square then has to be summed against a few polynomials, not against every change.
    pub(super) fn tiles(&self, changes: &[Change]) -> Vec<Tile> {
        let peak = |change: &Change| {
            change.shape.iter().fold(0.0, |peak, value| value.l1_norm().max(peak))
        };
        let (peaks, mut first): (Vec<f64>, _) = (changes.iter().map(peak).collect(), 0);
        let tile = |&Panel { nodes, .. }: &Panel| {
            let rows = first..first + nodes;
            first += nodes;
            let series = |(change, peak): (&Change, &f64)| {
                let mut series = Series::constant(Complex64::ONE);
                if let Some(values) = change.shape.get(rows.clone()) {
                    values.iter().find(|value| value.l1_norm() > FAINT * peak)?;
                    series = Series::fit(Rule::with(nodes), values);
                    series.chop(FAINT * peak);
                }
                Some((change.column, change.is_density, series))
            };
            Tile { changes: changes.iter().zip(&peaks).filter_map(series).collect(), rows }
        };
        self.panels.iter().map(tile).collect()
    }

    fn mark_rough(&self, shape: &[Complex64], is_rough: &mut [bool]) {
        let terms = shape.iter().zip(&self.weights).zip(&self.radii);
        let allowed =
            TAIL * terms.map(|((value, weight), r)| value.l1_norm() * weight * r).sum::<f64>();
        let mut rest = shape;
        for (&Panel { span: [inner, outer], nodes }, is_rough) in self.panels.iter().zip(is_rough) {
            let (values, later) = rest.split_at(nodes);
            let coefficient = |degree| {
                Rule::with(nodes)
                    .analysis(degree)
                    .iter()
                    .zip(values)
                    .map(|(a, b)| a * b)
                    .sum::<Complex64>()
                    .l1_norm()
            };
            *is_rough = *is_rough
                || (coefficient(nodes - 1) + coefficient(nodes - 2)) * (outer - inner) * outer
                    > allowed;
            rest = later;
        }
    }
}

fn too_many(radius: f64) -> Error {
    Error::unresolved(
        radius,
        None,
        format!(
            "the gradient's integrand is singular, or needs more than the limit of {MOST_NODES} nodes"
        ),
    )
}
