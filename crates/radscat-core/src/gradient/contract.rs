//! Sums a gradient's terms over the samples of one block of modes, a vector of modes at a time.

use super::form::Form;
use super::gauss::GaussRule;
use super::levin::{PhaseIntegrals, Share};
use super::quadrature::PanelChanges;
use super::terms::{Integral, Terms};
use super::unknown::Property;
use crate::family::Family;
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

/// Vectors of modes summed at once, to hide the latency of an FMA.
const GROUP: usize = 4;

/// One number for each mode of a group.
type Group<V> = [ComplexLanes<V>; GROUP];

/// An integral's index, a radius, and the weight of its table's value there.
type TableShare<V> = (usize, f64, ComplexLanes<V>);

pub(super) struct Contract<'a> {
    pub(super) terms: &'a Terms<'a>,
    pub(super) samples: &'a Samples,
    pub(super) family: Family,
    pub(super) modes: Range<u32>,
}

impl Contract<'_> {
    /// The derivatives by column and order, with those parts that Levin's method has taken.
    #[inline(always)]
    pub(super) fn run<V: Lanes>(
        self,
        zero: V,
        phases: &[PhaseIntegrals<V>],
    ) -> Vec<Vec<Complex64>> {
        // 1. Each mode's ν² − s² in vectors, and a sum for each column and vector.
        let shift = self.family.shift();
        let mut barriers = Vec::new();
        for first in self.modes.clone().step_by(V::LEN) {
            let barrier = |lane| self.family.order(first as usize + lane).powi(2) - shift * shift;
            barriers.push(zero.generate(barrier));
        }
        let zeros = vec![ComplexLanes::real(zero); barriers.len().next_multiple_of(GROUP)];
        let mut sums = vec![zeros; self.terms.columns];

        // 2. The forms at single radii.
        for term in &self.terms.points {
            for (vector, (sum, &barrier)) in sums[term.column].iter_mut().zip(&barriers).enumerate()
            {
                *sum = *sum + term.form.apply(self.samples, term.row, vector * V::LEN, barrier);
            }
        }

        // 3. The integrals over long intervals. A table's shares wait for the rest of its layer.
        let mut of_tables = vec![Vec::new(); barriers.len()];
        for (vector, of_tables) in of_tables.iter_mut().enumerate() {
            for phase in phases {
                phase.evaluate(
                    self.samples,
                    vector,
                    #[inline(always)]
                    |share, value| match share {
                        Share::Column(column) => {
                            sums[column][vector] = sums[column][vector] + value
                        }
                        Share::Table { integral, radius } => {
                            of_tables.push((integral, radius, value))
                        }
                    },
                );
            }
        }

        // 4. The integrals over panels.
        for (index, integral) in self.terms.integrals.iter().enumerate() {
            let mut moments = [[ComplexLanes::real(zero); GROUP]; MAX_NODES];
            for panel in &integral.panels {
                for property in Property::ALL {
                    self.add_panel(integral, panel, property, &barriers, &mut moments, &mut sums);
                }
            }
            self.add_table(index, &of_tables, &barriers, &mut sums);
        }

        // 5. Out of the vectors, and times iπ/2.
        let mut columns = Vec::with_capacity(sums.len());
        for sums in sums {
            let mut column = Vec::with_capacity(barriers.len() * V::LEN);
            for sum in &sums[..barriers.len()] {
                let (re, im) = (sum.re.to_array(), sum.im.to_array());
                let entry = |lane: usize| Complex64::new(-im[lane], re[lane]) * FRAC_PI_2;
                column.extend((0..V::LEN).map(entry));
            }
            column.truncate(self.modes.len());
            columns.push(column);
        }
        columns
    }

    /// Adds one panel's integrals for the changes of one property. `moments` is scratch space.
    #[inline(always)]
    fn add_panel<V: Lanes>(
        &self,
        integral: &Integral,
        panel: &PanelChanges,
        property: Property,
        barriers: &[V],
        moments: &mut [Group<V>; MAX_NODES],
        sums: &mut [Vec<ComplexLanes<V>>],
    ) {
        let changes = panel.changes.iter().filter(|change| change.property == property);
        let Some(degrees) = changes.clone().map(|change| change.legendre.len()).max() else {
            return;
        };
        let forms = &integral.forms[property as usize][panel.nodes.clone()];
        let first_row = integral.first_row + panel.nodes.start;
        let started = self.started_modes(first_row + forms.len() - 1);
        for (group, barriers) in barriers[..started.div_ceil(V::LEN)].chunks(GROUP).enumerate() {
            self.find_moments(forms, first_row, group * GROUP, barriers, &mut moments[..degrees]);
            for change in changes.clone() {
                let sums = &mut sums[change.column].as_chunks_mut::<GROUP>().0[group];
                *sums = add_series(*sums, &change.legendre, moments);
            }
        }
    }

    /// The number of modes up to the last that is not 0 at a row. Each starts at some radius, and lasts.
    fn started_modes(&self, row: usize) -> usize {
        let [re, im] = self.samples.values(row);
        let last = (0..self.modes.len()).rfind(|&mode| re[mode] != 0.0 || im[mode] != 0.0);
        last.map_or(0, |mode| mode + 1)
    }

    /// The integrals of one panel's `forms` against `P_0, P_1, …`, for a group from `first_vector`.
    #[inline(always)]
    fn find_moments<V: Lanes>(
        &self,
        forms: &[Form],
        first_row: usize,
        first_vector: usize,
        barriers: &[V],
        moments: &mut [Group<V>],
    ) {
        let zero = barriers[0].splat(0.0);
        let mut at_nodes = [[ComplexLanes::real(zero); GROUP]; MAX_NODES];
        for (node, (values, form)) in at_nodes.iter_mut().zip(forms).enumerate() {
            for (vector, (value, &barrier)) in values.iter_mut().zip(barriers).enumerate() {
                let first_mode = (first_vector + vector) * V::LEN;
                *value = form.apply(self.samples, first_row + node, first_mode, barrier);
            }
        }
        for (moment, polynomial) in moments.iter_mut().zip(&GaussRule::with(forms.len()).legendre) {
            let mut sums = [ComplexLanes::real(zero); GROUP];
            for (&p, values) in polynomial.iter().zip(&at_nodes) {
                for (sum, value) in sums.iter_mut().zip(values) {
                    *sum = value.scale_plus(zero.splat(p), *sum);
                }
            }
            *moment = sums;
        }
    }

    /// Adds the columns for a table's entries, by the transpose of its interpolation.
    #[inline(always)]
    fn add_table<V: Lanes>(
        &self,
        index: usize,
        shares: &[Vec<TableShare<V>>],
        barriers: &[V],
        sums: &mut [Vec<ComplexLanes<V>>],
    ) {
        let integral = &self.terms.integrals[index];
        let Some(table) = integral.table.filter(|_| !integral.table_columns.is_empty()) else {
            return;
        };
        let forms = &integral.forms[Property::Value as usize];
        let own = |vector: usize| shares[vector].iter().filter(|share| share.0 == index);
        let mut radii = self.terms.radii[integral.first_row..][..forms.len()].to_vec();
        radii.extend(own(0).map(|share| share.1));
        for (vector, &barrier) in barriers.iter().enumerate() {
            let mut at_nodes = Vec::with_capacity(forms.len());
            for (row, form) in (integral.first_row..).zip(forms) {
                at_nodes.push(form.apply(self.samples, row, vector * V::LEN, barrier));
            }
            at_nodes.extend(own(vector).map(|share| share.2));
            let by_entry = table.transpose(barrier, &radii, &at_nodes);
            for &first_column in &integral.table_columns {
                for (sums, &derivative) in sums[first_column..].iter_mut().zip(&by_entry) {
                    sums[vector] = sums[vector] + derivative;
                }
            }
        }
    }
}

/// `sums + Σ coefficient·moment`. A real coefficient, as most are, takes half the work.
#[inline(always)]
fn add_series<V: Lanes>(
    mut sums: Group<V>,
    coefficients: &[Complex64],
    moments: &[Group<V>],
) -> Group<V> {
    let zero = sums[0].re.splat(0.0);
    for (&coefficient, moments) in coefficients.iter().zip(moments) {
        for (sum, moment) in sums.iter_mut().zip(moments) {
            *sum = if coefficient.im == 0.0 {
                moment.scale_plus(zero.splat(coefficient.re), *sum)
            } else {
                moment.times_plus(Number::constant(zero, coefficient), *sum)
            };
        }
    }
    sums
}
