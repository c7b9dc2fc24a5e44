//! The terms of one block of modes. On smooth spans they follow that block's own wavelengths.
//!
//! Far from its turning points a block takes long intervals, by Levin's method. Near them its waves
//! are slow, so a few panels do. Behind its barriers it needs nothing.

use super::form::Form;
use super::gauss::GaussRule;
use super::levin::Interval;
use super::quadrature::{
    ChangeSeries, LONGEST_PANEL, NEGLIGIBLE_CHANGE, PanelChanges, legendre_series,
};
use super::smooth::SmoothSpan;
use super::terms::{Integral, PointTerm, Terms};
use super::unknown::Property;
use crate::equation::Equation;
use crate::error::Error;
use crate::plan::{NextInterval, Plan};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use std::ops::Range;

/// Levin's method costs, for each change, as much as panels over this half phase.
const HALF_PHASE_PER_CHANGE: f64 = 2.0;

/// Tries Levin's method on an interval, and gives a number for it if that succeeds.
pub(super) type TryPhase<'t> = dyn FnMut(&Interval) -> Option<usize> + 't;

/// A block's own terms, and the rows at the edges of each of its numbered intervals.
pub(super) struct Layout<'a> {
    pub(super) terms: Terms<'a>,
    pub(super) phase_rows: Vec<(usize, [usize; 2])>,
}

/// A part of a smooth span.
enum Part {
    Panel([f64; 2]),
    Phase([f64; 2], usize),
}

struct Builder<'a, 'b, 't> {
    equation: &'b Equation<'b>,
    /// The block's lowest and highest order.
    orders: [f64; 2],
    /// The radius at which its first modes start.
    start: f64,
    try_phase: &'b mut TryPhase<'t>,
    layout: Layout<'a>,
}

impl<'a> Layout<'a> {
    /// `shared` are the terms that would serve any block.
    pub(super) fn new(
        equation: &Equation,
        shared: &Terms<'a>,
        modes: &Range<u32>,
        try_phase: &mut TryPhase,
    ) -> Result<Self, Error> {
        let steps = Plan::new(equation, modes.clone(), None)?.steps;
        let mut builder = Builder {
            equation,
            orders: [modes.start, modes.end - 1].map(|mode| equation.family().order(mode as usize)),
            start: steps.first().map_or(f64::INFINITY, |step| step.span[0]),
            try_phase,
            layout: Self { terms: Terms::new(shared.columns), phase_rows: Vec::new() },
        };
        let mut points = shared.points.iter().peekable();
        for integral in &shared.integrals {
            while let Some(point) = points.next_if(|point| point.row < integral.first_row) {
                builder.add_point(shared, point);
            }
            builder.add_integral(shared, integral);
        }
        points.for_each(|point| builder.add_point(shared, point));
        Ok(builder.layout)
    }
}

impl<'a> Builder<'a, '_, '_> {
    fn add_point(&mut self, shared: &Terms, point: &PointTerm) {
        self.layout.terms.add_point(point.column, shared.radii[point.row], point.form);
    }

    fn add_integral(&mut self, shared: &Terms, whole: &Integral<'a>) {
        let mut own = Integral {
            first_row: self.layout.terms.radii.len(),
            forms: Default::default(),
            panels: Vec::new(),
            smooth: Vec::new(),
            table: whole.table,
            table_columns: whole.table_columns.clone(),
        };
        let radii = &shared.radii[whole.first_row..];
        let mut next = 0;
        for smooth in &whole.smooth {
            self.copy_panels(whole, next..smooth.panels.start, radii, &mut own);
            self.add_smooth(smooth, &mut own);
            next = smooth.panels.end;
        }
        self.copy_panels(whole, next..whole.panels.len(), radii, &mut own);
        self.layout.terms.integrals.push(own);
    }

    fn copy_panels(
        &mut self,
        whole: &Integral,
        panels: Range<usize>,
        radii: &[f64],
        own: &mut Integral,
    ) {
        for PanelChanges { nodes, changes } in &whole.panels[panels] {
            if radii[nodes.end - 1] >= self.start {
                let forms = whole.forms.each_ref().map(|forms| forms.get(nodes.clone()));
                let nodes = self.add_nodes(&radii[nodes.clone()], forms, own);
                own.panels.push(PanelChanges { nodes, changes: changes.clone() });
            }
        }
    }

    /// Gives their places among the integral's nodes. Forms that are not given are zero.
    fn add_nodes(
        &mut self,
        radii: &[f64],
        forms: [Option<&[Form]>; 2],
        own: &mut Integral,
    ) -> Range<usize> {
        let first = self.layout.terms.radii.len() - own.first_row;
        self.layout.terms.radii.extend(radii);
        for (own, forms) in own.forms.iter_mut().zip(forms) {
            own.extend(forms.unwrap_or_default());
            own.resize(first + radii.len(), Form::default());
        }
        first..first + radii.len()
    }

    fn add_smooth(&mut self, smooth: &SmoothSpan, own: &mut Integral) {
        let table = (!own.table_columns.is_empty()).then_some(self.layout.terms.integrals.len());
        if smooth.changes.is_empty() && table.is_none() {
            return;
        }
        for part in self.divide(smooth, table).into_iter().rev() {
            match part {
                Part::Panel(span) => self.add_panel(smooth, span, own),
                Part::Phase(span, number) => {
                    let row = own.first_row + self.add_nodes(&span, [None; 2], own).start;
                    self.layout.phase_rows.push((number, [row, row + 1]));
                }
            }
        }
    }

    /// The parts of a span, from the outside inwards.
    fn divide(&mut self, smooth: &SmoothSpan, table: Option<usize>) -> Vec<Part> {
        let piece = &self.equation.medium.pieces[smooth.piece];
        let least_half_phase = HALF_PHASE_PER_CHANGE * smooth.changes.len() as f64;
        let shared_width = (smooth.span[1] - smooth.span[0]) / smooth.panels.len() as f64;
        let floor = smooth.span[0].max(self.start);
        let mut outer = smooth.span[1];
        let mut reach = floor;
        let mut parts = Vec::new();
        while outer > floor {
            let next = NextInterval::new(self.equation, piece, [reach, outer], self.orders);
            let inner_for = |width: f64| if width < outer - floor { outer - width } else { floor };
            let phase = next.phase_interval().filter(|phase| phase.half_phase >= least_half_phase);
            let part = if let Some(phase) = phase {
                let span = [inner_for(phase.width).max(reach), outer];
                let interval = Interval::new(self.equation, smooth, span, table);
                let Some(number) = (self.try_phase)(&interval) else {
                    reach = span[0].midpoint(outer);
                    continue;
                };
                Part::Phase(span, number)
            } else {
                // The shared panels resolve every mode that has not decayed.
                let width = next.width_of_phase(LONGEST_PANEL).max(shared_width);
                Part::Panel([inner_for(width), outer])
            };
            let (Part::Panel([inner, _]) | Part::Phase([inner, _], _)) = part;
            parts.push(part);
            outer = inner;
            reach = floor;
        }
        parts
    }

    fn add_panel(&mut self, smooth: &SmoothSpan, [inner, outer]: [f64; 2], own: &mut Integral) {
        let rule = GaussRule::with(MAX_NODES);
        let radii: Vec<f64> = rule.nodes_on(inner, outer).collect();
        let weighted = |forms: [Form; MAX_NODES]| -> [Form; MAX_NODES] {
            let weight = |node: usize| Complex64::from(0.5 * (outer - inner) * rule.weights[node]);
            std::array::from_fn(|node| forms[node] * weight(node))
        };
        let forms = Property::ALL.map(|property| smooth.forms(property, &radii).map(weighted));
        let forms = forms.each_ref().map(|forms| forms.as_ref().map(|forms| &forms[..]));
        let nodes = self.add_nodes(&radii, forms, own);

        let changes = smooth.changes.iter().filter_map(|change| {
            let values = smooth.values(&change.series, &radii);
            let legendre = legendre_series(rule, &values, NEGLIGIBLE_CHANGE * change.peak)?;
            Some(ChangeSeries { column: change.column, property: change.property, legendre })
        });
        own.panels.push(PanelChanges { nodes, changes: changes.collect() });
    }
}
