//! The power that an interval absorbs, as the change in the flux `Im(y w̄)` across it.
//!
//! Each formula here gives the flux at an edge, up to a term that is the same at both edges. What
//! is left is proportional to the loss, so the difference keeps its digits however weak that is.

use crate::transfer::{Amplitudes, Transfer};
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};

/// The flux at a leaf's `edge`, for the leaf's `own` amplitudes at the balance of its input.
///
/// The columns `(w₁, y₁)` and `(w₂, y₂)` must be real in the absence of loss. The term left out is
/// their Wronskian times `Im(c₁ c̄₂)`.
#[inline(always)]
pub(crate) fn at_edge<V: Lanes, N: Number<V>>(edge: &Transfer<V, N>, own: &Amplitudes<V, N>) -> V {
    let [[w1, y1], [w2, y2]] = edge.columns;
    let [c1, c2] = own.columns[0];
    let direct = c1.norm_sqr() * im_dot(y1, w1) + c2.norm_sqr() * im_dot(y2, w2);
    let in_phase = re_dot(c1, c2) * (im_dot(y1, w2) + im_dot(y2, w1));
    let in_quadrature = im_dot(c1, c2) * (y1.im() * w2.im() - y2.im() * w1.im());
    direct + in_phase + in_quadrature + in_quadrature
}

/// How to find the flux at the edges of a constant layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    /// The flux does not change.
    None,
    /// From its definition.
    Strong,
    /// From Lommel's integral of `|w|²`, which is exact to first order in the loss.
    Weak,
}

impl Loss {
    /// The more accurate way for a layer with the wavenumber `kappa`, out to `radius`.
    pub(crate) fn of(kappa: Complex64, density: Complex64, radius: f64) -> Self {
        let square = kappa * kappa;
        if square.im == 0.0 && density.im == 0.0 {
            return Self::None;
        }
        let loss_tangent = (square.im / square.re).abs();
        // In a metal the wave reaches only one skin depth.
        let phase = kappa.norm() * radius;
        let optical_depth = loss_tangent * if square.re > 0.0 { phase } else { phase.min(1.0) };
        let error_if_weak = optical_depth * optical_depth;
        let error_if_strong = f64::EPSILON / optical_depth.max(loss_tangent);
        if loss_tangent < 1.0 && error_if_weak < error_if_strong {
            Self::Weak
        } else {
            Self::Strong
        }
    }
}

/// One edge of a constant layer.
pub(crate) struct LayerEdge {
    pub(crate) loss: Loss,
    /// The layer's wavenumber times the radius.
    pub(crate) z: Complex64,
    pub(crate) density: Complex64,
    pub(crate) shift: f64,
}

impl LayerEdge {
    /// The flux of the solution `(w, y)`.
    #[inline(always)]
    pub(crate) fn flux<V: Lanes, N: Number<V>>(&self, solution: &Amplitudes<V, N>, order: V) -> V {
        let [w, y] = solution.columns[0];
        if self.loss == Loss::Strong {
            return im_dot(y, w);
        }
        // 1. Undo the balance, and form r w' = ρy + sw.
        let w = w.scale(solution.balance_out.exp2());
        let rho_y = y.scale((-solution.balance_out).exp2()) * N::constant(order, self.density);
        let slope = w.scale_plus(order.splat(self.shift), rho_y);

        // 2. (Re z² − ν²)|w|² + |r w'|² is 2 Re κ² ∫|w|² r dr, as in DLMF 10.22.5.
        let z_squared = self.z * self.z;
        let lommel = (order.splat(z_squared.re) - order * order) * w.norm_sqr() + slope.norm_sqr();

        // 3. Im(r w' w̄) = −Im κ² ∫|w|² r dr, and the flux is Im(ρy w̄/ρ).
        let inverse_density = self.density.inv();
        let of_index = -0.5 * z_squared.im / z_squared.re * inverse_density.re;
        lommel * order.splat(of_index) + re_dot(rho_y, w) * order.splat(inverse_density.im)
    }
}

/// `Re(a b̄)`.
#[inline(always)]
fn re_dot<V: Lanes, N: Number<V>>(a: N, b: N) -> V {
    a.re().mul_add(b.re(), a.im() * b.im())
}

/// `Im(a b̄)`.
#[inline(always)]
fn im_dot<V: Lanes, N: Number<V>>(a: N, b: N) -> V {
    a.im().mul_add(b.re(), -(a.re() * b.im()))
}
