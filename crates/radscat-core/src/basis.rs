//! The exact solutions of a constant medium: J, and a second solution G.
//!
//! G is Y for a positive wavenumber, which keeps real problems real. Otherwise it is H, which is
//! small where J is large.

use crate::medium::LEAST_EPS;
use crate::resolve::Local;
use crate::scattering::Scattering;
use num_complex::Complex64;
use radscat_simd::{Lanes, Number, two_sum};
use radscat_special::{Node, Row};
use std::f64::consts::FRAC_2_PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Basis {
    /// The local wavenumber, in the upper half plane, as the sum of two doubles.
    kappa: [Complex64; 2],
    density: Complex64,
}

impl Basis {
    pub(crate) fn exterior(k: Complex64) -> Self {
        Self { kappa: [k, Complex64::ZERO], density: Complex64::ONE }
    }

    pub(crate) fn of(k: Complex64, local: &Local) -> Self {
        if local.q == Complex64::ZERO {
            return Self { density: local.density, ..Self::exterior(k) };
        }
        let eps = if local.eps.l1_norm() < LEAST_EPS { LEAST_EPS.into() } else { local.eps };
        let root = eps.sqrt();
        let (index, index_low) = if local.q.l1_norm() < 0.5 {
            two_sum(Complex64::ONE, local.q / (root + 1.0))
        } else {
            let (square, square_low) = two_product(root, root);
            (root, ((eps - square) - square_low) / (2.0 * root))
        };
        let (product, low) = two_product(k, index);
        let (high, low) = two_sum(product, low + k * index_low);
        let sign = if high.im < 0.0 { -1.0 } else { 1.0 };
        Self { kappa: [high * sign + Complex64::ZERO, low * sign], density: local.density }
    }

    pub(crate) fn wavenumber(&self) -> Complex64 {
        self.kappa[0]
    }

    /// One over the density.
    pub(crate) fn lightness(&self) -> Complex64 {
        self.density.inv()
    }

    /// Whether G is Y.
    pub(crate) fn is_real(&self) -> bool {
        self.kappa[0].im == 0.0 && self.kappa[0].re > 0.0
    }

    /// `r(J G' − G J')`.
    pub(crate) fn wronskian(&self) -> Complex64 {
        if self.is_real() { FRAC_2_PI.into() } else { Complex64::new(0.0, FRAC_2_PI) }
    }

    /// The argument at the radius `start + offset`. Its rounding would act as an error in phase.
    #[inline(always)]
    pub(crate) fn node(&self, start: f64, offset: f64) -> Node {
        let ((r, r_low), [kappa, kappa_low]) = (two_sum(start, offset), self.kappa);
        let z = kappa * r;
        let rounding = Complex64::new(kappa.re.mul_add(r, -z.re), kappa.im.mul_add(r, -z.im));
        Node { z, residual: rounding + kappa_low * r + kappa * r_low }
    }

    /// The matrix from the amplitudes of J and G to `(u, r u'/density)`.
    #[inline(always)]
    pub(crate) fn edge<V: Lanes, N: Number<V>>(
        &self,
        waves: &Waves,
        at: usize,
        order: V,
    ) -> Scattering<V, N> {
        let tilt = waves.balance::<V, N>(at, order);
        let [j, g] = waves.values::<V, N>(at, tilt);
        let [j_slope, g_slope] = waves.slopes(at, tilt, order, [j, g]);
        let density_tilt = 0.5 * Lanes::exponent(self.density.l1_norm());
        let tilt_out = (order.splat(density_tilt) - waves.rate_tilt(order)).round();
        let (down, up) = ((-tilt_out).exp2(), tilt_out.exp2());
        let lightness = self.lightness();
        let up = N::constant(order, lightness).scale(up);
        Scattering {
            columns: [[j.scale(down), j_slope * up], [g.scale(down), g_slope * up]],
            size: order.splat(0.0),
            tilt_in: tilt,
            tilt_out,
            determinant: self.wronskian() * lightness,
        }
    }
}

/// A rounded product, and its rounding error.
pub fn two_product(a: Complex64, b: Complex64) -> (Complex64, Complex64) {
    let dot = |w: f64, x: f64, y: f64, z: f64| {
        let (sum, low) = two_sum(w * x, y * z);
        (sum, low + w.mul_add(x, -(w * x)) + y.mul_add(z, -(y * z)))
    };
    let (re, im) = (dot(a.re, b.re, -a.im, b.im), dot(a.re, b.im, a.im, b.re));
    (Complex64::new(re.0, im.0), Complex64::new(re.1, im.1))
}

/// J and G at one argument, for a run of orders.
pub(crate) struct Waves<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) z: Complex64,
    pub(crate) is_real: bool,
}

impl Waves<'_> {
    /// A quarter of the exponent of `|z² − m²|`, the squared rate of change of a wave in `ln r`.
    #[inline(always)]
    fn rate_tilt<V: Lanes>(&self, order: V) -> V {
        let square = self.z * self.z;
        let floor = order.splat(square.im.abs() + self.z.l1_norm() + 1.0);
        (order.mul_add(order, order.splat(-square.re)).abs() + floor).exponent() * order.splat(0.25)
    }

    /// The tilt that makes J and G equally large.
    #[inline(always)]
    pub(crate) fn balance<V: Lanes, N: Number<V>>(&self, at: usize, order: V) -> V {
        let mut size = order.load(&self.row.h_im[at..]).abs();
        if N::COMPLEX && !self.is_real {
            size = size + order.load(&self.row.h_re[at..]).abs();
        }
        let tilt =
            order.load(&self.row.exponent[at..]) + size.exponent() + self.rate_tilt(order).round();
        // Y has zeros, where it oscillates and needs no tilt.
        if self.is_real { tilt.max(order.splat(0.0)) } else { tilt }
    }

    /// `J·2^tilt` and `G·2^−tilt`.
    #[inline(always)]
    pub(crate) fn values<V: Lanes, N: Number<V>>(&self, at: usize, tilt: V) -> [N; 2] {
        let Row { j_re, j_im, h_re, h_im, exponent } = self.row;
        let shift = tilt - tilt.load(&exponent[at..]);
        let (j_re, h_im) = (tilt.load(&j_re[at..]), tilt.load(&h_im[at..]));
        let (j, g) = if N::COMPLEX && !self.is_real {
            (N::new(j_re, tilt.load(&j_im[at..])), N::new(tilt.load(&h_re[at..]), h_im))
        } else {
            (N::real(j_re), N::real(h_im))
        };
        [j.scale(shift.exp2()), g.scale((-shift).exp2())]
    }

    /// `z` times the derivatives of `values`, which needs the next order (DLMF 10.6.2).
    #[inline(always)]
    pub(crate) fn slopes<V: Lanes, N: Number<V>>(
        &self,
        at: usize,
        tilt: V,
        order: V,
        values: [N; 2],
    ) -> [N; 2] {
        let (next, z) = (self.values::<V, N>(at + 1, tilt), N::constant(order, -self.z));
        [
            next[0].times_plus(z, values[0].scale(order)),
            next[1].times_plus(z, values[1].scale(order)),
        ]
    }
}

/// `ln |J_m(z)|` without its algebraic factor, from the exponent of Debye's expansion.
pub(crate) fn log_size(order: f64, z: Complex64) -> f64 {
    if z.im == 0.0 {
        let root = ((order - z.re) * (order + z.re)).max(0.0).sqrt();
        return if root == 0.0 { 0.0 } else { root - order * ((order + root) / z.re.abs()).ln() };
    }
    let root = ((order - z) * (order + z)).sqrt();
    root.re - order * ((order + root).norm() / z.norm()).ln()
}
