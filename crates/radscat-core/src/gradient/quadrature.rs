//! Panels on one layer that resolve each factor of the integrand: the square of a mode, the
//! reciprocal of the density, and the changes of the medium.

use super::change::Change;
use super::gauss::GaussRule;
use super::unknown::Property;
use crate::Error;
use crate::resolve::Piece;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};
use std::ops::Range;

/// For each of [`NODE_COUNTS`], the most radians of a mode across a panel. The terms of `u²` from
/// the degree `n` on, about `J_n(radians)`, are then under 1e-5, and fall ever faster.
const MAX_PHASES: [f64; 4] = [0.02, 2.0, 7.5, LONGEST_PANEL];
pub(super) const LONGEST_PANEL: f64 = 13.0;
/// The low orders also vary as powers of `r`, like a wave of this many radians to a factor of e.
const RADIANS_PER_E_FOLDING: f64 = 8.0;
/// The tail of `1/density²` on a panel, over its largest value there. The error is about its square.
const DENSITY_TAIL: f64 = 1e-6;
/// The noise in that tail, from rounding in the density's series, where the density is of order 1.
const DENSITY_NOISE: f64 = 32.0 * f64::EPSILON;
/// The share of a change's integral that one panel may miss. At a kink the error is as large as the
/// tail, so this is a little under the aim of 1e-9.
const CHANGE_TAIL: f64 = 3e-10;
/// The share of a change's peak under which its terms are dropped, far below that aim.
pub(super) const NEGLIGIBLE_CHANGE: f64 = 1e-12;
/// Rounding would crowd the nodes of a panel that is narrower than this share of the layer's radius.
const LEAST_RELATIVE_WIDTH: f64 = 1e-14;
/// The nodes of a panel that only looks at the changes: three to a parameter.
const PROBE_NODES: usize = NODE_COUNTS[1];
/// The most nodes on a layer, and values of all the changes at them: 800 MB.
const MAX_LAYER_NODES: usize = 5_000_000;
const MAX_CHANGE_VALUES: usize = 50_000_000;

/// The changes that are felt on one panel of a quadrature.
pub(super) struct PanelChanges {
    /// Its nodes, among the layer's.
    pub(super) nodes: Range<usize>,
    pub(super) changes: Vec<ChangeSeries>,
}

/// One change on one panel.
#[derive(Clone)]
pub(super) struct ChangeSeries {
    pub(super) column: usize,
    pub(super) property: Property,
    /// The coefficients of `P_0, P_1, …`, as far as they matter.
    pub(super) legendre: Vec<Complex64>,
}

#[derive(Clone, Copy)]
struct Panel {
    inner: f64,
    outer: f64,
    nodes: usize,
}

impl Panel {
    fn width(&self) -> f64 {
        self.outer - self.inner
    }

    fn rule(&self) -> &'static GaussRule {
        GaussRule::with(self.nodes)
    }

    fn radii(&self) -> impl Iterator<Item = f64> + use<> {
        self.rule().nodes_on(self.inner, self.outer)
    }

    fn radii_and_ends(&self) -> impl Iterator<Item = f64> + use<> {
        self.rule().nodes_and_ends_on(self.inner, self.outer)
    }

    /// The panel with the largest rule, or if it has that already, its halves.
    fn refined(self) -> Vec<Self> {
        if self.nodes < MAX_NODES {
            return vec![Self { nodes: MAX_NODES, ..self }];
        }
        let middle = 0.5 * (self.inner + self.outer);
        vec![Self { outer: middle, ..self }, Self { inner: middle, ..self }]
    }

    fn is_narrowest(&self, layer_radius: f64) -> bool {
        self.nodes == MAX_NODES && self.width() < LEAST_RELATIVE_WIDTH * layer_radius
    }

    /// The forms hold `1/density²`, which has a pole near a zero of the density, however smooth that is.
    fn resolves_density(&self, piece: &Piece) -> bool {
        // At the centre the modes vanish with the density.
        if piece.density.variation() == 0.0 || self.inner == 0.0 || self.is_narrowest(piece.outer) {
            return true;
        }
        // Scaled by one of its values, so that the square stays in range.
        let scale = piece.at(self.inner + 0.5 * self.width()).density;
        let values: Vec<_> =
            self.radii().map(|r| scale.fdiv(piece.at(r).density).powi(2)).collect();
        let noise = DENSITY_NOISE * piece.density.variation() / scale.norm();
        let is_rough = self.rule().tail(&values) > DENSITY_TAIL.max(noise) * largest(&values);
        !is_rough
    }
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
            add_panels(&mut panels, piece, k, widest)?;
        }
        Self::on(panels)
    }

    fn on(panels: Vec<Panel>) -> Result<Self, Error> {
        let (mut radii, mut weights) = (Vec::new(), Vec::new());
        for panel in &panels {
            radii.extend(panel.radii());
            weights.extend(panel.rule().weights.iter().map(|weight| 0.5 * panel.width() * weight));
            if radii.len() > MAX_LAYER_NODES {
                return Err(too_many_nodes(panel.outer));
            }
        }
        Ok(Self { panels, radii, weights })
    }

    /// Refines the panels until they resolve the changes that `sample` gives at their nodes.
    pub(super) fn refine(
        &mut self,
        sample: impl Fn(&[f64]) -> Result<Vec<Change>, Error>,
    ) -> Result<Vec<Change>, Error> {
        loop {
            let radii: Vec<f64> = self.panels.iter().flat_map(Panel::radii_and_ends).collect();
            let mut changes = sample(&radii)?;
            let mut is_rough = vec![false; self.panels.len()];
            for change in &mut changes {
                let ends = self.take_ends(change);
                self.mark_rough(&change.values, &ends, &mut is_rough);
            }
            if !is_rough.contains(&true) {
                return Ok(changes);
            }

            let layer_radius = self.radii[self.radii.len() - 1];
            let is_full = self.radii.len() * changes.len() > MAX_CHANGE_VALUES;
            let mut panels = Vec::new();
            for (&panel, is_rough) in self.panels.iter().zip(is_rough) {
                if !is_rough {
                    panels.push(panel);
                } else if panel.is_narrowest(layer_radius) || (is_full && panel.nodes == MAX_NODES)
                {
                    return Err(too_many_nodes(0.5 * (panel.inner + panel.outer)));
                } else {
                    panels.extend(panel.refined());
                }
            }
            *self = Self::on(panels)?;
        }
    }

    /// Each change on each panel as a short Legendre series. A panel is a few wavelengths long, so
    /// a mode's square then has to be summed against a few polynomials, not against every change.
    pub(super) fn panel_changes(&self, changes: &[Change]) -> Vec<PanelChanges> {
        let floors: Vec<f64> =
            changes.iter().map(|change| NEGLIGIBLE_CHANGE * largest(&change.values)).collect();
        let on_panel = |(panel, nodes): (&Panel, Range<usize>)| {
            let series = |(change, &floor): (&Change, &f64)| {
                let legendre = match change.values.get(nodes.clone()) {
                    Some(values) => legendre_series(panel.rule(), values, floor)?,
                    None => vec![Complex64::ONE],
                };
                Some(ChangeSeries { column: change.column, property: change.property, legendre })
            };
            let changes = changes.iter().zip(&floors).filter_map(series).collect();
            PanelChanges { nodes, changes }
        };
        self.panels_with_nodes().map(on_panel).collect()
    }

    /// The panels that cover a piece with this `span`.
    pub(super) fn panels_within(&self, span: [f64; 2]) -> Range<usize> {
        let [first, end] = span.map(|r| self.panels.partition_point(|panel| panel.inner < r));
        first..end
    }

    /// The radii and the nodes that some `panels` span.
    pub(super) fn extent(&self, panels: Range<usize>) -> ([f64; 2], Range<usize>) {
        let span = [self.panels[panels.start].inner, self.panels[panels.end - 1].outer];
        (span, self.nodes_below(span[0])..self.nodes_below(span[1]))
    }

    /// The first node of the panel around `r`, and the weights of its nodes in the value there.
    pub(super) fn interpolation(&self, r: f64) -> (usize, Vec<f64>) {
        let panel = &self.panels[self.panels.partition_point(|panel| panel.outer < r)];
        let place = (r - panel.inner) / (0.5 * panel.width()) - 1.0;
        (self.nodes_below(panel.inner), panel.rule().interpolation(place))
    }

    fn nodes_below(&self, edge: f64) -> usize {
        self.radii.partition_point(|&r| r < edge)
    }

    /// Parts a change's values at the nodes, which it keeps, from those at each panel's two ends.
    fn take_ends(&self, change: &mut Change) -> Vec<[Complex64; 2]> {
        let mut ends = Vec::with_capacity(self.panels.len());
        for (index, (_, nodes)) in self.panels_with_nodes().enumerate() {
            let lower = nodes.start + 2 * index;
            let upper = lower + nodes.len() + 1;
            ends.push([change.values[lower], change.values[upper]]);
            change.values.copy_within(lower + 1..upper, nodes.start);
        }
        change.values.truncate(self.radii.len());
        ends
    }

    /// Marks the panels that miss too much of a change with these `values` and `ends`.
    fn mark_rough(&self, values: &[Complex64], ends: &[[Complex64; 2]], is_rough: &mut [bool]) {
        let terms = values.iter().zip(&self.weights).zip(&self.radii);
        let integral: f64 = terms.map(|((value, weight), r)| value.l1_norm() * weight * r).sum();
        for (index, (panel, nodes)) in self.panels_with_nodes().enumerate() {
            let values = &values[nodes];
            let is_zero = values.iter().chain(&ends[index]).all(|&value| value == Complex64::ZERO);
            if is_rough[index] || is_zero {
                continue;
            }
            // Each part counts with the factor r of the integral.
            let [lower, upper] = panel.rule().end_misses(values, ends[index]);
            let missed = lower * panel.inner + (panel.rule().tail(values) + upper) * panel.outer;
            is_rough[index] = missed * panel.width() > CHANGE_TAIL * integral;
        }
    }

    /// Each panel, with the places of its nodes among the layer's.
    fn panels_with_nodes(&self) -> impl Iterator<Item = (&Panel, Range<usize>)> {
        self.panels.iter().scan(0, |end, panel| {
            *end += panel.nodes;
            Some((panel, *end - panel.nodes..*end))
        })
    }
}

/// Nodes across a piece, on panels at most `widest` wide, just to see the shape of some changes.
pub(super) fn probe_radii(piece: &Piece, widest: f64) -> Result<Vec<f64>, Error> {
    let count = (piece.width() / widest).ceil().max(1.0);
    let edge = |i: usize| piece.inner + piece.width() * (i as f64 / count);
    let panel = |i: usize| Panel { inner: edge(i), outer: edge(i + 1), nodes: PROBE_NODES };
    let quadrature = Quadrature::on((0..count as usize).map(panel).collect())?;
    Ok(quadrature.panels.iter().flat_map(Panel::radii_and_ends).collect())
}

/// Covers a piece with panels that resolve the modes and the density.
fn add_panels(panels: &mut Vec<Panel>, piece: &Piece, k: f64, widest: f64) -> Result<(), Error> {
    let largest_eps = piece.samples().map(|(_, local)| local.eps.norm()).fold(0.0, f64::max);
    let wavenumber = k * largest_eps.sqrt();
    let widest = widest.min(LONGEST_PANEL / wavenumber);
    let mut inner = piece.inner;
    while inner < piece.outer {
        // 1. Take the longest step. Waves that have passed a body are singular at the centre.
        let step = if piece.inner > 0.0 { widest.min(inner) } else { widest };
        let outer = piece.outer.min(inner + step);

        // 2. Take the smallest rule that resolves both the waves and the medium.
        let phase = (outer - inner) * (wavenumber + RADIANS_PER_E_FOLDING / outer);
        let is_enough =
            |&(nodes, max_phase): &(usize, f64)| phase <= max_phase && nodes > piece.terms() + 1;
        let smallest = NODE_COUNTS.into_iter().zip(MAX_PHASES).find(is_enough);
        let nodes = smallest.map_or(MAX_NODES, |(nodes, _)| nodes);

        // 3. Refine it towards any near zero of the density. The innermost part is taken first.
        let mut pending = vec![Panel { inner, outer, nodes }];
        while let Some(panel) = pending.pop() {
            if panel.resolves_density(piece) {
                panels.push(panel);
            } else {
                pending.extend(panel.refined().into_iter().rev());
            }
            if panels.len() * NODE_COUNTS[0] > MAX_LAYER_NODES {
                return Err(too_many_nodes(panel.outer));
            }
        }
        inner = outer;
    }
    Ok(())
}

/// The Legendre coefficients up to the last that is over `floor`, or `None` if no value is.
pub(super) fn legendre_series(
    rule: &GaussRule,
    values: &[Complex64],
    floor: f64,
) -> Option<Vec<Complex64>> {
    if largest(values) <= floor {
        return None;
    }
    let mut series: Vec<_> = (0..values.len()).map(|d| rule.coefficient(d, values)).collect();
    let last = series.iter().rposition(|coefficient| coefficient.l1_norm() > floor);
    series.truncate(last.unwrap_or(0) + 1);
    Some(series)
}

fn largest(values: &[Complex64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.l1_norm().max(largest))
}

fn too_many_nodes(radius: f64) -> Error {
    let cause = format!(
        "the gradient's integrand is singular, or needs more than the limit of {MAX_LAYER_NODES} nodes"
    );
    Error::unresolved(radius, None, cause)
}
