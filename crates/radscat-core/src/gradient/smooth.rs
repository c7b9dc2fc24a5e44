//! The long parts of a layer on which the integrand's factors are polynomials, all but the modes.
//!
//! There each block of modes can choose intervals of its own, however many wavelengths long.

use super::change::Change;
use super::form::Form;
use super::quadrature::Quadrature;
use super::unknown::Property;
use crate::resolve::Piece;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_simd::Level;
use std::ops::Range;

/// The error of a polynomial, relative to a change's peak or to a form's size. The aim is 1e-9.
const MISFIT: f64 = 2e-11;
/// A span repays the work that each block spends on it from this many panels, and this many more
/// for each change.
const LEAST_PANELS: usize = 8;
const PANELS_PER_CHANGE: usize = 4;

pub(super) struct SmoothSpan {
    /// The panels of the layer's quadrature that it stands for.
    pub(super) panels: Range<usize>,
    pub(super) span: [f64; 2],
    /// Its place among all the medium's pieces.
    pub(super) piece: usize,
    /// For each [`Property`] that changes, the [`Form::in_volume`] parts of its form.
    forms: [Option<[Series; 3]>; 2],
    pub(super) changes: Vec<SmoothChange>,
}

pub(super) struct SmoothChange {
    pub(super) column: usize,
    pub(super) property: Property,
    pub(super) series: Series,
    /// Its largest size in the layer.
    pub(super) peak: f64,
}

impl SmoothSpan {
    /// `series`, which is one of this span's, at up to [`MAX_NODES`] radii.
    pub(super) fn values(&self, series: &Series, radii: &[f64]) -> [Complex64; MAX_NODES] {
        let mut places = [0.0; MAX_NODES];
        for (place, &r) in places.iter_mut().zip(radii) {
            *place = place_in(self.span, r);
        }
        let mut values = [Complex64::ZERO; MAX_NODES];
        series.evaluate(Level::best(), &places[..radii.len()], &mut values[..radii.len()]);
        values
    }

    /// The forms of one property at those radii, if it changes.
    pub(super) fn forms(&self, property: Property, radii: &[f64]) -> Option<[Form; MAX_NODES]> {
        let parts = self.forms[property as usize].as_ref()?.each_ref();
        let parts = parts.map(|series| self.values(series, radii));
        Some(std::array::from_fn(|node| Form::from_volume(parts.each_ref().map(|part| part[node]))))
    }
}

fn place_in([inner, outer]: [f64; 2], r: f64) -> f64 {
    (r - inner) / (0.5 * (outer - inner)) - 1.0
}

/// What a layer's quadrature has sampled.
pub(super) struct Integrand<'a> {
    pub(super) quadrature: &'a Quadrature,
    /// At its nodes, times their weights.
    pub(super) forms: &'a [Vec<Form>; 2],
    pub(super) changes: &'a [Change],
}

impl Integrand<'_> {
    /// The smooth spans of the layer's `pieces`, ascending. The first has the index `first_piece`.
    pub(super) fn smooth_spans(&self, pieces: &[Piece], first_piece: usize) -> Vec<SmoothSpan> {
        let peak = |change: &Change| change.values.iter().map(Complex64::l1_norm).reduce(f64::max);
        let peaks: Vec<f64> =
            self.changes.iter().map(|change| peak(change).unwrap_or(1.0)).collect();
        let mut spans = Vec::new();
        for (index, piece) in (first_piece..).zip(pieces) {
            let mut pending = vec![self.quadrature.panels_within([piece.inner, piece.outer])];
            while let Some(panels) = pending.pop() {
                if panels.len() < LEAST_PANELS {
                    continue;
                }
                match self.fit(panels.clone(), index, &peaks) {
                    Some(span) if is_worthwhile(&span) => spans.push(span),
                    Some(_) => {}
                    None => {
                        let middle = panels.start.midpoint(panels.end);
                        pending.extend([middle..panels.end, panels.start..middle]);
                    }
                }
            }
        }
        spans
    }

    fn fit(&self, panels: Range<usize>, piece: usize, peaks: &[f64]) -> Option<SmoothSpan> {
        let fitter = Fitter::new(self.quadrature, panels.clone());
        let mut forms = [None, None];
        for (fitted, weighted) in
            forms.iter_mut().zip(self.forms).filter(|(_, own)| !own.is_empty())
        {
            let fit_part = |part: usize| {
                let value =
                    |node: usize| weighted[node].in_volume()[part] / self.quadrature.weights[node];
                fitter.fit(&value, fitter.largest(&value))
            };
            *fitted = Some([fit_part(0)?, fit_part(1)?, fit_part(2)?]);
        }
        let mut changes = Vec::new();
        for (Change { column, property, values }, &peak) in self.changes.iter().zip(peaks) {
            let value = |node: usize| values.get(node).copied().unwrap_or(Complex64::ONE);
            if fitter.largest(&value) > 0.0 {
                let series = fitter.fit(&value, peak)?;
                changes.push(SmoothChange { column: *column, property: *property, series, peak });
            }
        }
        Some(SmoothSpan { panels, span: fitter.span, piece, forms, changes })
    }
}

fn is_worthwhile(span: &SmoothSpan) -> bool {
    span.panels.len() >= LEAST_PANELS + PANELS_PER_CHANGE * span.changes.len()
}

/// Fits polynomials to functions that are known at the nodes of some panels.
struct Fitter<'a> {
    quadrature: &'a Quadrature,
    span: [f64; 2],
    nodes: Range<usize>,
    /// For each Chebyshev node, the first node of its panel, and the weights of that panel's nodes.
    interpolations: Vec<(usize, Vec<f64>)>,
}

impl<'a> Fitter<'a> {
    fn new(quadrature: &'a Quadrature, panels: Range<usize>) -> Self {
        let (span, nodes) = quadrature.extent(panels);
        let at =
            |fraction: &f64| quadrature.interpolation(span[0] + (span[1] - span[0]) * fraction);
        let interpolations = Rule::with(MAX_NODES).fractions().iter().map(at).collect();
        Self { quadrature, span, nodes, interpolations }
    }

    fn largest(&self, value: &dyn Fn(usize) -> Complex64) -> f64 {
        self.nodes.clone().map(|node| value(node).l1_norm()).fold(0.0, f64::max)
    }

    /// The polynomial that matches `value` at every node, relative to `size`, if there is one.
    fn fit(&self, value: &dyn Fn(usize) -> Complex64, size: f64) -> Option<Series> {
        let interpolate = |(first, weights): &(usize, Vec<f64>)| -> Complex64 {
            (*first..).zip(weights).map(|(node, weight)| value(node) * weight).sum()
        };
        let values: Vec<_> = self.interpolations.iter().map(interpolate).collect();
        let mut series = Series::fit(Rule::with(MAX_NODES), &values);
        if series.tail() > MISFIT * size {
            return None;
        }
        // Rounding in the last terms would grow with each derivative.
        series.chop(MAX_NODES as f64 * f64::EPSILON * size);
        let matches = |node: usize| {
            let place = place_in(self.span, self.quadrature.radii[node]);
            (series.at(place) - value(node)).l1_norm() <= MISFIT * size
        };
        self.nodes.clone().all(matches).then_some(series)
    }
}
