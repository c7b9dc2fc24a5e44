//! Sums a gradient's terms over the samples of one block of modes.

use super::form::Form;
use super::{Gradient, Integral};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

/// Nodes whose forms stay in the nearest cache while every column passes over them.
const TILE: usize = 24;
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
        let mut tile =
            vec![[[ComplexLanes::real(zero); GROUP]; TILE]; orders.len().div_ceil(GROUP)];
        for (is_density, forms) in [false, true].into_iter().zip(&integral.forms) {
            let changes = integral.changes.iter().filter(|change| change.is_density == is_density);
            for (first, forms) in (0..)
                .step_by(TILE)
                .zip(forms.chunks(TILE))
                .filter(|_| changes.clone().next().is_some())
            {
                let groups = self.fill(&mut tile, forms, integral.first_row + first, orders);
                for change in changes.clone().filter(|_| groups > 0) {
                    let shape = change
                        .shape
                        .get(first..first + forms.len())
                        .unwrap_or(&[Complex64::ONE; TILE][..forms.len()]);
                    if shape.iter().all(|&weight| weight == Complex64::ZERO) {
                        continue;
                    }
                    let is_real = shape.iter().all(|weight| weight.im == 0.0);
                    for (sums, tile) in sums[change.column]
                        .as_chunks_mut::<GROUP>()
                        .0
                        .iter_mut()
                        .zip(&tile[..groups])
                    {
                        let mut partial = *sums;
                        for (&weight, values) in shape.iter().zip(tile) {
                            for (sum, value) in partial.iter_mut().zip(values) {
                                *sum = if is_real {
                                    value.scale_plus(zero.splat(weight.re), *sum)
                                } else {
                                    value.times_plus(Number::constant(zero, weight), *sum)
                                };
                            }
                        }
                        *sums = partial;
                    }
                }
            }
        }
    }

    /// Evaluates `forms` on the rows from `first_row`. Gives how many groups are not all zero.
    #[inline(always)]
    fn fill<V: Lanes>(
        &self,
        tile: &mut [[[ComplexLanes<V>; GROUP]; TILE]],
        forms: &[Form],
        first_row: usize,
        orders: &[V],
    ) -> usize {
        // Modes start at some radius and then last, so the outermost row shows which are alive.
        let [re, im] = self.samples.values(first_row + forms.len() - 1);
        let alive = (0..self.orders.len())
            .rfind(|&at| re[at] != 0.0 || im[at] != 0.0)
            .map_or(0, |at| at + 1);
        let groups = alive.div_ceil(GROUP * V::LEN);
        for (node, form) in forms.iter().enumerate() {
            for (index, &order) in orders.iter().enumerate().take(groups * GROUP) {
                tile[index / GROUP][node][index % GROUP] =
                    form.apply(self.samples, first_row + node, index * V::LEN, order);
            }
        }
        groups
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
