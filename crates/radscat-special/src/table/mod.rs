//! J and H over a window of orders and a set of nodes.

mod fill;
mod near_axis;
mod seeds;

use crate::backend::{LARGEST_ARGUMENT, check_argument};
use crate::{Backend, BesselError};
use fill::{Fill, Rescaling};
use num_complex::Complex64;
use radscat_simd::{Level, MAX_LANES};
use std::ops::Range;

/// Below this, one step of the recurrence could overflow.
const SMALLEST_NODE: f64 = 1e-200;

/// The argument `z + residual`, in the closed upper half plane and not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// The rounded argument.
    pub z: Complex64,
    /// What rounding left out.
    pub residual: Complex64,
}

impl Node {
    /// The node itself, or its mirror image in the imaginary axis.
    #[inline(always)]
    pub(crate) fn in_first_quadrant(self) -> Self {
        if self.z.re < 0.0 {
            Self { z: -self.z.conj(), residual: -self.residual.conj() }
        } else {
            self
        }
    }

    fn is_real(&self) -> bool {
        self.z.im == 0.0 && self.residual.im == 0.0 && self.z.re > 0.0
    }

    #[inline]
    fn check(&self, order: f64) -> Result<(), BesselError> {
        let Self { z, residual } = *self;
        if z.im >= 0.0
            && (SMALLEST_NODE..=LARGEST_ARGUMENT).contains(&z.l1_norm())
            && residual.is_finite()
        {
            return Ok(());
        }
        check_argument(order, z)?;
        let reason = "a table needs Im z >= 0 and |z| between 1e-200 and 1e15";
        Err(BesselError::out_of_range(order, z, reason))
    }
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

/// The values of one order after another, on a cache line of their own.
#[derive(Clone, Debug, Default)]
struct Plane {
    storage: Vec<f64>,
    offset: usize,
}

impl Plane {
    fn grow(&mut self, len: usize) {
        if self.storage.len() < len + MAX_LANES {
            self.storage = vec![0.0; len + MAX_LANES];
            self.offset =
                self.storage.as_ptr().align_offset(MAX_LANES * size_of::<f64>()) % MAX_LANES;
        }
    }

    #[inline(always)]
    fn rows(&mut self, nodes: Range<usize>, stride: usize) -> &mut [f64] {
        &mut self.storage[self.offset..][nodes.start * stride..nodes.end * stride]
    }

    #[inline(always)]
    fn row(&self, node: usize, stride: usize) -> &[f64] {
        &self.storage[self.offset + node * stride..][..stride]
    }
}

/// Reusable storage for J and H over orders and nodes. It allocates only to grow.
#[derive(Clone, Debug)]
pub struct Table {
    level: Level,
    /// Whether the index l stands for the order l + 1/2.
    half_integer: bool,
    j: [Plane; 2],
    h: [Plane; 2],
    exponent: Plane,
    rescalings: Vec<Rescaling>,
    /// The orders of a row: those asked for, rounded up to whole vectors, and the padding.
    stride: usize,
    /// The exponents of the nodes from this one on are all zero.
    scaled_nodes: usize,
    real: bool,
}

impl Table {
    /// An empty table of whole orders that computes with the instructions of `level`.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            half_integer: false,
            j: Default::default(),
            h: Default::default(),
            exponent: Plane::default(),
            rescalings: Vec::new(),
            stride: 0,
            scaled_nodes: 0,
            real: true,
        }
    }

    /// An empty table in which the index l holds J and H of order l + 1/2.
    pub fn half_integer(level: Level) -> Self {
        Self { half_integer: true, ..Self::new(level) }
    }

    /// Fills the table: H upwards and J downwards, from the backend's values at the two ends.
    ///
    /// Beside the positive real axis, Im J is accurate relative to Im z times the envelope of J′.
    pub fn compute(
        &mut self,
        backend: &dyn Backend,
        orders: Range<u32>,
        nodes: &[Node],
    ) -> Result<(), BesselError> {
        let bottom = f64::from(orders.start) + if self.half_integer { 0.5 } else { 0.0 };
        nodes.iter().try_for_each(|node| node.check(bottom))?;
        if self.is_scaled() {
            self.exponent.rows(0..self.scaled_nodes, self.stride).fill(0.0);
        }
        self.scaled_nodes = 0;
        self.stride = orders.len().max(1).next_multiple_of(self.level.lanes()) + MAX_LANES;
        self.real = nodes.iter().all(Node::is_real);
        for plane in self.j.iter_mut().chain(&mut self.h).chain([&mut self.exponent]) {
            plane.grow(nodes.len() * self.stride);
        }
        self.level.run(Fill { table: self, backend, bottom, nodes })?;
        for (index, _) in nodes.iter().enumerate().filter(|(_, node)| node.z.re < 0.0) {
            self.mirror(index, orders.start);
        }
        Ok(())
    }

    /// Takes a row from z to -conj(z) (DLMF 10.11.1 and 10.11.5). At a whole order m, J goes to
    /// (-1)^m conj J and H to -(-1)^m conj H. At l + 1/2, each goes to i (-1)^l times its conjugate.
    fn mirror(&mut self, node: usize, first_order: u32) {
        if self.half_integer {
            for [re, im] in [&mut self.j, &mut self.h] {
                let row = node..node + 1;
                re.rows(row.clone(), self.stride).swap_with_slice(im.rows(row, self.stride));
            }
        }
        // Whether the even or the odd indices change sign, in Re J, Im J, Re H and Im H.
        let parities = if self.half_integer { [1, 1, 1, 1] } else { [1, 0, 0, 1] };
        for (plane, parity) in self.j.iter_mut().chain(&mut self.h).zip(parities) {
            let row = plane.rows(node..node + 1, self.stride);
            for value in row.iter_mut().skip((first_order as usize + parity) % 2).step_by(2) {
                *value = -*value;
            }
        }
    }

    /// Whether all nodes are real and positive, so that only `j_re` and `h_im` are filled.
    #[inline]
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// Whether some exponent is not zero.
    #[inline]
    pub fn is_scaled(&self) -> bool {
        self.scaled_nodes > 0
    }

    /// The values at one node, from the first order on.
    #[inline(always)]
    pub fn row(&self, node: usize) -> Row<'_> {
        Row {
            j_re: self.j[0].row(node, self.stride),
            j_im: self.j[1].row(node, self.stride),
            h_re: self.h[0].row(node, self.stride),
            h_im: self.h[1].row(node, self.stride),
            exponent: self.exponent.row(node, self.stride),
        }
    }
}
