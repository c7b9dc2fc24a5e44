//! The kernel that fills a table: the recurrence runs with a node in each lane, and square blocks
//! are transposed so that a row runs along the orders.

use super::{Node, Plane, Table, near_axis, seeds};
use crate::recurrence::{Argument, Seed, Walk};
use crate::{Backend, BesselError, native};
use radscat_simd::{ComplexLanes, Kernel, Lanes, MAX_LANES, Number};
use std::ops::Range;

/// From this place in the rows on, the exponents are greater by `shift`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rescaling {
    index: usize,
    shift: [f64; MAX_LANES],
}

pub(super) struct Fill<'a> {
    pub(super) table: &'a mut Table,
    pub(super) backend: &'a dyn Backend,
    pub(super) bottom: f64,
    pub(super) nodes: &'a [Node],
}

impl Kernel for Fill<'_> {
    type Output = Result<(), BesselError>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { table, backend, bottom, nodes } = self;
        let top = bottom + (table.stride - MAX_LANES) as f64;
        for (group, nodes) in nodes.chunks(V::LEN).enumerate() {
            let at = Argument::gather(zero, nodes, table.real);
            let seeds = if backend.is_native() {
                [native::hankel_seed(&at, bottom), native::bessel_seed(&at, top)]
            } else {
                seeds::from_pairs(zero, backend, nodes, [bottom, top])?
            };
            let rows = group * V::LEN..group * V::LEN + nodes.len();
            if table.real {
                fill_rows::<V, V>(table, rows, &at, seeds, [bottom, top]);
            } else {
                fill_rows::<V, ComplexLanes<V>>(table, rows.clone(), &at, seeds, [bottom, top]);
                for (row, node) in rows.zip(nodes) {
                    near_axis::refine(zero, table, row, node.in_first_quadrant(), bottom);
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn fill_rows<V: Lanes, N: Number<V>>(
    table: &mut Table,
    rows: Range<usize>,
    at: &Argument<V>,
    [hankel_seed, bessel_seed]: [Seed<V>; 2],
    [bottom, top]: [f64; 2],
) {
    let Table { j: [j_re, j_im], h: [h_re, h_im], rescalings, stride, .. } = table;
    let (mut hankel, exponent) = Walk::<V, N>::upwards(at, hankel_seed, top);
    let exponent = exponent + hankel.advance(bottom - hankel_seed.order);
    let mut bessel = Walk::<V, N>::downwards(at, bessel_seed);
    bessel.advance(bessel_seed.order - (top - 1.0));

    // Real lanes hold Y, which is the imaginary part of H.
    let planes = if N::COMPLEX { [h_re, h_im] } else { [h_im, h_re] };
    rescalings.clear();
    climb(&mut hankel, Rows::new(planes, rows.clone(), *stride), rescalings);
    bessel.normalize(&hankel, at);
    descend(bessel, Rows::new([j_re, j_im], rows.clone(), *stride), rescalings);
    if !rescalings.is_empty() || exponent.abs().largest() > 0.0 {
        write_exponents(table, rows, exponent.to_array());
    }
}

#[inline(always)]
fn climb<V: Lanes, N: Number<V>>(
    walk: &mut Walk<V, N>,
    mut rows: Rows,
    rescalings: &mut Vec<Rescaling>,
) {
    let mut block = [walk.value; MAX_LANES];
    let end = rows.stride - MAX_LANES;
    for first in (0..end).step_by(V::LEN) {
        let before = *walk;
        for value in &mut block[..V::LEN] {
            *value = walk.value;
            walk.step();
        }
        // |H| grows with the order, so the last of a block speaks for all.
        if !Walk::in_range(block[V::LEN - 1]) {
            *walk = before;
            for (offset, value) in block[..V::LEN].iter_mut().enumerate() {
                if let Some(shift) = walk.keep_in_range() {
                    rescalings.push(Rescaling { index: first + offset, shift: shift.to_array() });
                }
                *value = walk.value;
                walk.step();
            }
        }
        rows.store(first, &block);
    }
    rows.pad::<V, N>();
}

#[inline(always)]
fn descend<V: Lanes, N: Number<V>>(mut walk: Walk<V, N>, mut rows: Rows, rescalings: &[Rescaling]) {
    let mut block = [walk.value; MAX_LANES];
    let mut pending = rescalings;
    for first in (0..(rows.stride - MAX_LANES) / V::LEN).rev().map(|block| block * V::LEN) {
        for offset in (0..V::LEN).rev() {
            block[offset] = walk.value;
            walk.step();
            if let [earlier @ .., last] = pending
                && last.index == first + offset
            {
                walk.shrink(walk.value.re().load(&last.shift));
                pending = earlier;
            }
        }
        rows.store(first, &block);
    }
    rows.pad::<V, N>();
}

fn write_exponents(table: &mut Table, rows: Range<usize>, first: [f64; MAX_LANES]) {
    table.scaled_nodes = rows.end;
    for (lane, row) in table.exponent.rows(rows, table.stride).chunks_mut(table.stride).enumerate()
    {
        let (mut start, mut exponent) = (0, first[lane]);
        for rescaling in &table.rescalings {
            row[start..rescaling.index].fill(exponent);
            (start, exponent) = (rescaling.index, exponent + rescaling.shift[lane]);
        }
        row[start..].fill(exponent);
    }
}

/// The rows of one vector of nodes, in the planes of a number's two parts.
struct Rows<'a> {
    parts: [&'a mut [f64]; 2],
    stride: usize,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    fn new([first, second]: [&'a mut Plane; 2], rows: Range<usize>, stride: usize) -> Self {
        Self { parts: [first.rows(rows.clone(), stride), second.rows(rows, stride)], stride }
    }

    #[inline(always)]
    fn store<V: Lanes, N: Number<V>>(&mut self, first: usize, block: &[N; MAX_LANES]) {
        let (mut re, mut im) = ([block[0].re(); MAX_LANES], [block[0].im(); MAX_LANES]);
        for order in 0..V::LEN {
            (re[order], im[order]) = (block[order].re(), block[order].im());
        }
        store_transposed(re, &mut self.parts[0][first..], self.stride);
        if N::COMPLEX {
            store_transposed(im, &mut self.parts[1][first..], self.stride);
        }
    }

    /// Clears the padding, so that nothing depends on what the table held before.
    #[inline(always)]
    fn pad<V: Lanes, N: Number<V>>(&mut self) {
        for part in &mut self.parts[..if N::COMPLEX { 2 } else { 1 }] {
            let mut end = self.stride;
            while let Some(padding) = part.get_mut(end - MAX_LANES..end) {
                padding.copy_from_slice(&[0.0; MAX_LANES]);
                end += self.stride;
            }
        }
    }
}

#[inline(always)]
fn store_transposed<V: Lanes>(mut block: [V; MAX_LANES], rows: &mut [f64], stride: usize) {
    for _ in 0..V::LEN.ilog2() {
        let before = block;
        for i in 0..V::LEN / 2 {
            (block[2 * i], block[2 * i + 1]) = before[i].interleave(before[i + V::LEN / 2]);
        }
    }
    for (lane, values) in block[..V::LEN].iter().enumerate() {
        if let Some(place) = rows.get_mut(lane * stride..lane * stride + V::LEN) {
            values.store(place);
        }
    }
}
