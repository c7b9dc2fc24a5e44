//! The exact solutions of a constant medium: J, and a second solution G.
//!
//! G is Y for a positive wavenumber, which keeps real problems real. Otherwise it is H, which is
//! small where J is large.

use crate::flux::{LayerEdge, Loss};
use crate::medium::LEAST_EPS;
use crate::resolve::Local;
use crate::transfer::Transfer;
use num_complex::Complex64;
use radscat_simd::{Lanes, Number, two_sum};
use radscat_special::{Node, Row};
use std::f64::consts::FRAC_2_PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Basis {
    /// The local wavenumber, in the upper half plane, as the sum of two doubles.
    kappa: [Complex64; 2],
    density: Complex64,
    loss: Loss,
}

impl Basis {
    pub(crate) fn exterior(k: Complex64) -> Self {
        Self { kappa: [k, Complex64::ZERO], density: Complex64::ONE, loss: Loss::None }
    }

    pub(crate) fn of(k: Complex64, local: &Local) -> Self {
        if local.q == Complex64::ZERO {
            return Self { density: local.density, ..Self::exterior(k) };
        }
        let [index, index_low] = refractive_index(local);
        let (product, product_low) = two_product(k, index);
        let (high, low) = two_sum(product, product_low + k * index_low);
        let sign = if high.im < 0.0 { -1.0 } else { 1.0 };
        // Adding zero turns an imaginary part of −0 into +0.
        let kappa = [high * sign + Complex64::ZERO, low * sign];
        Self { kappa, density: local.density, loss: Loss::None }
    }

    /// The same waves, for a layer out to `radius` whose absorption is wanted.
    pub(crate) fn absorbing(self, radius: f64) -> Self {
        Self { loss: Loss::of(self.wavenumber(), self.density, radius), ..self }
    }

    /// What gives the flux where the argument is `z`, unless the flux is constant or not wanted.
    pub(crate) fn lossy_edge(&self, z: Complex64, shift: f64) -> Option<LayerEdge> {
        let Self { loss, density, .. } = *self;
        (loss != Loss::None).then_some(LayerEdge { loss, z, density, shift })
    }

    pub(crate) fn wavenumber(&self) -> Complex64 {
        self.kappa[0]
    }

    pub(crate) fn inverse_density(&self) -> Complex64 {
        self.density.inv()
    }

    /// Whether G is Y.
    pub(crate) fn is_real(&self) -> bool {
        self.kappa[0].im == 0.0 && self.kappa[0].re > 0.0
    }

    /// `r(J G' − G J')` (DLMF 10.5.2 and 10.5.3).
    pub(crate) fn wronskian(&self) -> Complex64 {
        if self.is_real() { FRAC_2_PI.into() } else { Complex64::new(0.0, FRAC_2_PI) }
    }

    /// The argument at the radius `start + offset`. Its rounding would act as an error in phase.
    #[inline(always)]
    pub(crate) fn node(&self, start: f64, offset: f64) -> Node {
        let (r, r_low) = two_sum(start, offset);
        let [kappa, kappa_low] = self.kappa;
        let z = kappa * r;
        let rounding = Complex64::new(kappa.re.mul_add(r, -z.re), kappa.im.mul_add(r, -z.im));
        Node { z, residual: rounding + kappa_low * r + kappa * r_low }
    }

    /// The matrix from the amplitudes of J and G to `(w, y)`.
    #[inline(always)]
    pub(crate) fn edge<V: Lanes, N: Number<V>>(
        &self,
        row: &BesselRow,
        at: usize,
        order: V,
    ) -> Transfer<V, N> {
        let balance_in = row.balance::<V, N>(at, order);
        let [j, g] = row.values::<V, N>(at, balance_in);
        let [j_slope, g_slope] = row.slopes(at, balance_in, order, [j, g]);

        // y/w is about the rate over the density.
        let of_density = 0.5 * Lanes::exponent(self.density.l1_norm());
        let balance_out = (order.splat(of_density) - row.half_log_rate(order)).round();
        let to_w = (-balance_out).exp2();
        let inverse_density = self.inverse_density();
        let to_y = N::constant(order, inverse_density).scale(balance_out.exp2());
        Transfer {
            columns: [[j.scale(to_w), j_slope * to_y], [g.scale(to_w), g_slope * to_y]],
            exponent: order.splat(0.0),
            balance_in,
            balance_out,
            determinant: self.wronskian() * inverse_density,
        }
    }
}

/// `√eps` as the sum of two doubles.
fn refractive_index(local: &Local) -> [Complex64; 2] {
    let eps = if local.eps.l1_norm() < LEAST_EPS { LEAST_EPS.into() } else { local.eps };
    let root = square_root(eps);
    if local.q.l1_norm() < 0.5 {
        // Near 1, q has more digits than eps.
        return two_sum(Complex64::ONE, local.q / (root + 1.0)).into();
    }
    let (square, square_low) = two_product(root, root);
    let newton_step = ((eps - square) - square_low) / (2.0 * root);
    [root, newton_step]
}

/// The principal root, with each part accurate relative to itself, as weak loss in a metal needs.
fn square_root(z: Complex64) -> Complex64 {
    let larger = (0.5 * (z.norm() + z.re.abs())).sqrt();
    let smaller = 0.5 * z.im / larger;
    if z.re >= 0.0 {
        Complex64::new(larger, smaller)
    } else {
        Complex64::new(smaller.abs(), larger.copysign(z.im))
    }
}

/// A rounded product, and its rounding error.
pub fn two_product(a: Complex64, b: Complex64) -> (Complex64, Complex64) {
    let dot = |w: f64, x: f64, y: f64, z: f64| {
        let (sum, low) = two_sum(w * x, y * z);
        (sum, low + w.mul_add(x, -(w * x)) + y.mul_add(z, -(y * z)))
    };
    let (re, re_low) = dot(a.re, b.re, -a.im, b.im);
    let (im, im_low) = dot(a.re, b.im, a.im, b.re);
    (Complex64::new(re, im), Complex64::new(re_low, im_low))
}

/// J and G at one argument, for a run of orders. `at` is always a place in that run.
pub(crate) struct BesselRow<'a> {
    row: Row<'a>,
    z: Complex64,
    is_real: bool,
    shift: f64,
}

impl<'a> BesselRow<'a> {
    /// `row` holds the waves of `basis` at `node`, for an equation with this `shift`.
    #[inline(always)]
    pub(crate) fn new(row: Row<'a>, basis: &Basis, node: &Node, shift: f64) -> Self {
        Self { row, z: node.z, is_real: basis.is_real(), shift }
    }

    /// Half the binary exponent of `√|z² − ν²|`, the rate at which a wave changes in `ln r`.
    #[inline(always)]
    fn half_log_rate<V: Lanes>(&self, order: V) -> V {
        let z_squared = self.z * self.z;
        let barrier = order.mul_add(order, order.splat(-z_squared.re)).abs();
        // A wave still changes at its turning point, and at the centre.
        let floor = order.splat(z_squared.im.abs() + self.z.l1_norm() + 1.0);
        (barrier + floor).exponent() * order.splat(0.25)
    }

    /// The balance that makes J and G equally large: `|J G|` is about one over the rate.
    #[inline(always)]
    pub(crate) fn balance<V: Lanes, N: Number<V>>(&self, at: usize, order: V) -> V {
        let mut g_size = order.load(&self.row.h_im[at..]).abs();
        if N::COMPLEX && !self.is_real {
            g_size = g_size + order.load(&self.row.h_re[at..]).abs();
        }
        let g_exponent = order.load(&self.row.exponent[at..]) + g_size.exponent();
        let balance = g_exponent + self.half_log_rate(order).round();
        // Y has zeros, where it oscillates and is as large as J.
        if self.is_real { balance.max(order.splat(0.0)) } else { balance }
    }

    /// `J·2^balance` and `G·2^−balance`.
    #[inline(always)]
    pub(crate) fn values<V: Lanes, N: Number<V>>(&self, at: usize, balance: V) -> [N; 2] {
        let Row { j_re, j_im, h_re, h_im, exponent } = self.row;
        let power = balance - balance.load(&exponent[at..]);
        let j_re = balance.load(&j_re[at..]);
        let h_im = balance.load(&h_im[at..]);
        let (j, g) = if N::COMPLEX && !self.is_real {
            (N::new(j_re, balance.load(&j_im[at..])), N::new(balance.load(&h_re[at..]), h_im))
        } else {
            (N::real(j_re), N::real(h_im))
        };
        [j.scale(power.exp2()), g.scale((-power).exp2())]
    }

    /// `z C' − s C = (ν − s) C_ν − z C_{ν+1}` for each `C` of `values` (DLMF 10.6.2). This is `ρy`.
    #[inline(always)]
    pub(crate) fn slopes<V: Lanes, N: Number<V>>(
        &self,
        at: usize,
        balance: V,
        order: V,
        values: [N; 2],
    ) -> [N; 2] {
        let next = self.values::<V, N>(at + 1, balance);
        let minus_z = N::constant(order, -self.z);
        let power = order - order.splat(self.shift);
        [
            next[0].times_plus(minus_z, values[0].scale(power)),
            next[1].times_plus(minus_z, values[1].scale(power)),
        ]
    }
}

/// `ln |J_ν(z)|` without its algebraic factor, from Debye's expansion (DLMF 10.19.3).
pub(crate) fn log_bessel(order: f64, z: Complex64) -> f64 {
    if z.im == 0.0 {
        let root = ((order - z.re) * (order + z.re)).max(0.0).sqrt();
        return if root == 0.0 { 0.0 } else { root - order * ((order + root) / z.re.abs()).ln() };
    }
    let root = ((order - z) * (order + z)).sqrt();
    root.re - order * ((order + root).norm() / z.norm()).ln()
}
