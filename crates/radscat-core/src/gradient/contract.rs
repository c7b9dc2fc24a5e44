//! Sums a gradient's terms over the samples of one block of modes.

use super::form::Form;
use super::{Gradient, Integral};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

/// Vectors of modes summed at once, to hide the latency of an FMA.
const GROUP: usize = 4;

pub(super) struct Contract<'a> {
    pub(super) gradient: &'a Gradient<'a>,
    pub(super) samples: &'a Samples,
    pub(super) orders: Range<u32>,
}

impl Kernel for Contract<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let (vectors, mut orders) = (self.orders.len().div_ceil(V::LEN), Vec::new());
        for index in 0..vectors {
            orders.push(
                zero.generate(|lane| f64::from(self.orders.start) + (index * V::LEN + lane) as f64),
            );
        }
        let mut sums = vec![
            vec![ComplexLanes::real(zero); vectors.next_multiple_of(GROUP)];
            self.gradient.columns
        ];
        for term in &self.gradient.terms {
            for (index, (sum, &order)) in sums[term.column].iter_mut().zip(&orders).enumerate() {
                *sum = *sum + term.form.apply(self.samples, term.row, index * V::LEN, order);
            }
        }
        for integral in &self.gradient.integrals {
            self.add_changes(integral, &orders, &mut sums);
            self.add_table(integral, &orders, &mut sums);
        }
        let mut columns = Vec::with_capacity(sums.len());
        for sums in sums {
            let mut column = Vec::with_capacity(vectors * V::LEN);
            for sum in &sums[..vectors] {
                let (re, im) = (sum.re.to_array(), sum.im.to_array());
                column.extend(
                    (0..V::LEN).map(|lane| Complex64::new(-im[lane], re[lane]) * FRAC_PI_2),
                );
            }
            column.truncate(self.orders.len());
            columns.push(column);
        }
        columns
    }
}

impl Contract<'_> {
    #[inline(always)]
    fn add_changes<V: Lanes>(
        &self,
        integral: &Integral,
        orders: &[V],
        sums: &mut [Vec<ComplexLanes<V>>],
    ) {
        let zero = orders[0].splat(0.0);
        let mut moments = [[ComplexLanes::real(zero); GROUP]; MAX_NODES];
        for (tile, is_density) in
            integral.tiles.iter().flat_map(|tile| [(tile, false), (tile, true)])
        {
            let changes = tile.changes.iter().filter(|change| change.1 == is_density);
            let Some(terms) = changes.clone().map(|change| change.2.coefficients().len()).max()
            else {
                continue;
            };
            let (forms, first_row) = (
                &integral.forms[usize::from(is_density)][tile.rows.clone()],
                integral.first_row + tile.rows.start,
            );
            // Modes start at some radius and then last, so the outermost row shows which are alive.
            let [re, im] = self.samples.values(first_row + forms.len() - 1);
            let alive = (0..self.orders.len())
                .rfind(|&at| re[at] != 0.0 || im[at] != 0.0)
                .map_or(0, |at| at + 1);
            for (group, orders) in orders[..alive.div_ceil(V::LEN)].chunks(GROUP).enumerate() {
                self.moments(forms, first_row, group * GROUP, orders, &mut moments[..terms]);
                for (column, _, series) in changes.clone() {
                    let sums = &mut sums[*column].as_chunks_mut::<GROUP>().0[group];
                    let mut partial = *sums;
                    for (&weight, moments) in series.coefficients().iter().zip(&moments) {
                        for (sum, moment) in partial.iter_mut().zip(moments) {
                            *sum = if weight.im == 0.0 {
                                moment.scale_plus(zero.splat(weight.re), *sum)
                            } else {
                                moment.times_plus(Number::constant(zero, weight), *sum)
                            };
                        }
                    }
                    *sums = partial;
                }
            }
        }
    }

    /// The sums of one panel's `forms` against `T_0, T_1, …`, for a group of vectors from `first`.
    #[inline(always)]
    fn moments<V: Lanes>(
        &self,
        forms: &[Form],
        first_row: usize,
        first: usize,
        orders: &[V],
        moments: &mut [[ComplexLanes<V>; GROUP]],
    ) {
        let (zero, rule) = (orders[0].splat(0.0), Rule::with(forms.len()));
        let mut values = [[ComplexLanes::real(zero); GROUP]; MAX_NODES];
        for (node, (values, form)) in values.iter_mut().zip(forms).enumerate() {
            for (index, (value, &order)) in values.iter_mut().zip(orders).enumerate() {
                *value =
                    form.apply(self.samples, first_row + node, (first + index) * V::LEN, order);
            }
        }
        for (degree, moment) in moments.iter_mut().enumerate() {
            let mut sums = [ComplexLanes::real(zero); GROUP];
            let to_polynomial = forms.len() as f64 / if degree == 0 { 1.0 } else { 2.0 };
            for (weight, values) in rule.analysis(degree).iter().zip(&values) {
                for (sum, value) in sums.iter_mut().zip(values) {
                    *sum = value.scale_plus(zero.splat(weight * to_polynomial), *sum);
                }
            }
            *moment = sums;
        }
    }

    #[inline(always)]
    fn add_table<V: Lanes>(
        &self,
        integral: &Integral,
        orders: &[V],
        sums: &mut [Vec<ComplexLanes<V>>],
    ) {
        let Some(table) = integral.table.filter(|_| !integral.table_columns.is_empty()) else {
            return;
        };
        let (forms, radii) = (&integral.forms[0], &self.gradient.radii[integral.first_row..]);
        for (index, &order) in orders.iter().enumerate() {
            let mut values = Vec::with_capacity(forms.len());
            for (node, form) in forms.iter().enumerate() {
                values.push(form.apply(
                    self.samples,
                    integral.first_row + node,
                    index * V::LEN,
                    order,
                ));
            }
            let rows = table.transpose(order, radii, &values);
            for &first in &integral.table_columns {
                for (sums, &row) in sums[first..].iter_mut().zip(&rows) {
                    sums[index] = sums[index] + row;
                }
            }
        }
    }
}
