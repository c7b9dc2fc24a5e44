//! J and H over a window of orders and a set of nodes.

use crate::backend::check_argument;
use crate::{Backend, BesselError};
use num_complex::Complex64;
use radscat_simd::{Level, MAX_LANES};
use std::ops::Range;

/// The argument `z + residual`, in the closed upper half plane and not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// The rounded argument.
    pub z: Complex64,
    /// What rounding left out.
    pub residual: Complex64,
}

/// One node's values, J = j * 2^-exponent and H = h * 2^exponent, padded by `MAX_LANES`.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// Re j.
    pub j_re: &'a [f64],
    /// Im j, unless the table is real.
    pub j_im: &'a [f64],
    /// Re h, unless the table is real.
    pub h_re: &'a [f64],
    /// Im h.
    pub h_im: &'a [f64],
    /// Integers that keep |h| between 2^-150 and 2^150.
    pub exponent: &'a [f64],
}

/// Reusable storage for J and H over orders and nodes.
#[derive(Clone, Debug)]
pub struct Table {
    planes: [Vec<f64>; 5],
    stride: usize,
    real: bool,
}

impl Table {
    /// An empty table.
    pub fn new(_level: Level) -> Self {
        Self { planes: Default::default(), stride: 0, real: true }
    }

    /// Fills the table.
    pub fn compute(
        &mut self,
        _backend: &dyn Backend,
        orders: Range<u32>,
        nodes: &[Node],
    ) -> Result<(), BesselError> {
        self.stride = orders.len() + MAX_LANES;
        self.real = nodes.iter().all(|n| n.z.im == 0.0 && n.residual.im == 0.0 && n.z.re > 0.0);
        self.planes.iter_mut().for_each(Vec::clear);
        for node in nodes {
            check_argument(orders.start.into(), node.z)?;
            let mirrored = node.z.re < 0.0;
            let fold = |z: Complex64| if mirrored { -z.conj() } else { z };
            let pairs = crate::native::sequence(orders.clone(), fold(node.z), fold(node.residual));
            for (order, pair) in orders.clone().zip(pairs) {
                let exponent = Some(pair.h.exponent()).filter(|e| e.abs() > 140).unwrap_or(0);
                let (mut j, mut h) = (pair.j.in_units(-exponent), pair.h.in_units(exponent));
                if mirrored {
                    let parity = if order % 2 == 0 { 1.0 } else { -1.0 };
                    (j, h) = (j.conj() * parity, -h.conj() * parity);
                }
                let values = [j.re, j.im, h.re, h.im, exponent as f64];
                self.planes.iter_mut().zip(values).for_each(|(plane, value)| plane.push(value));
            }
            self.planes.iter_mut().for_each(|plane| plane.extend([0.0; MAX_LANES]));
        }
        Ok(())
    }

    /// Whether all nodes are real and positive, so that only `j_re` and `h_im` are filled.
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// Whether some exponent is not zero.
    pub fn is_scaled(&self) -> bool {
        self.planes[4].iter().any(|&exponent| exponent != 0.0)
    }

    /// The values at one node, from the first order on.
    #[inline]
    pub fn row(&self, node: usize) -> Row<'_> {
        let [j_re, j_im, h_re, h_im, exponent] =
            self.planes.each_ref().map(|plane| &plane[node * self.stride..][..self.stride]);
        Row { j_re, j_im, h_re, h_im, exponent }
    }
}
