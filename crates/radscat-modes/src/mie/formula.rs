//! The Mie coefficients, with an order in each lane.
//!
//! At the order `l`, let J and Y have the order `l + 1/2` and the argument `x`, and let ₊ mark the
//! next order. Inside, let `w = J(nx)` and `p = nx J₊(nx)`. Bohren and Huffman's (4.53) is then
//!
//! ```text
//! a or b = N/(N + iM),    N = w·xJ₊ − uJ,    M = w·xY₊ − uY,
//! ```
//!
//! with `u = p` for `b`, and `u = (l + 1)(1 − 1/eps) w + p/eps` for `a`. In this form nothing
//! cancels in a small sphere. By the Wronskian, `Re a − |a|² = (2/π) Im(u w̄)/|N + iM|²`.

use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};
use radscat_special::{Node, Row};

/// While `Im z · max(1, (ν + 3)/|z|)` is under this, a table's `Im J` has digits of its own. It is
/// a little under the reach of the series that gives them, in `radscat-special`.
const NEAR_AXIS: f64 = 4e-4;

/// What the formula needs of a sphere.
pub(super) struct Formula {
    pub(super) x: f64,
    /// `nx`, moved to the first quadrant.
    pub(super) argument: Node,
    /// The unit of `a` and `b`: the size of `a_1`, so that a tiny sphere's squares do not underflow.
    pub(super) unit: f64,
    /// The sign of `Im eps`. Gain is solved as its conjugate: loss, with Y turned over.
    pub(super) loss_sign: f64,
    inverse_eps: Complex64,
    /// `1 − 1/eps`.
    contrast: Complex64,
    /// The error of `Im J(nx)` over that of `Re J(nx)`.
    off_axis: f64,
}

/// A vector of `a` or of `b`. Its errors are for a relative error of 1 in each Bessel value.
pub(super) struct Coefficient<V> {
    pub(super) value: ComplexLanes<V>,
    pub(super) error: V,
    /// `(π/2)(Re a − |a|²)`, but for the sign of the loss.
    pub(super) absorbed: V,
    pub(super) absorbed_error: V,
}

/// What a family's coefficient needs of the inside. A value's error is relative to its envelope.
struct Inside<V, N> {
    w: N,
    w_envelope: V,
    u: N,
    u_envelope: V,
    /// `Im(u w̄)`.
    flux: V,
    flux_error: V,
}

/// `[J, xJ₊]` and `[Y, xY₊]`, as mantissas.
struct Outside<V> {
    j: [V; 2],
    y: [V; 2],
    /// The unit of J over that of Y.
    scale: V,
}

impl Formula {
    /// For the orders up to `highest`.
    pub(super) fn new(n: Complex64, x: f64, highest: u32) -> Self {
        let loss_sign = if n.re == 0.0 || n.im == 0.0 { 0.0 } else { (n.re * n.im).signum() };
        let n = Complex64::new(n.re.abs(), n.im.abs());
        let z = n * x;
        let residual = Complex64::new(n.re.mul_add(x, -z.re), n.im.mul_add(x, -z.im));
        let inverse_eps = Complex64::new((n.re - n.im) * (n.re + n.im), 2.0 * n.re * n.im).inv();
        let off_axis = z.im.max((f64::from(highest) + 4.5) * n.im / n.l1_norm());
        Self {
            x,
            argument: Node { z, residual },
            unit: x.min(1.0).powi(3),
            loss_sign,
            inverse_eps,
            contrast: Complex64::new(((n - 1.0) * (n + 1.0) * inverse_eps).re, -inverse_eps.im),
            off_axis: if off_axis < NEAR_AXIS { off_axis } else { 1.0 },
        }
    }

    /// `a` and `b` from the place `at` in the rows of `nx` and `x`, for these orders. `is_wanted`
    /// is 1 or 0 in each lane. Unless `SCALED`, the rows' exponents are all zero.
    #[inline(always)]
    pub(super) fn coefficients<V: Lanes, N: Number<V>, const SCALED: bool>(
        &self,
        [inner, outer]: &[Row; 2],
        at: usize,
        order: V,
        is_wanted: V,
    ) -> [Coefficient<V>; 2] {
        let one = order.splat(1.0);
        let outside = self.outside::<V, SCALED>(one, outer, at);

        // 1. J inside, at two orders, in the unit of the first.
        let w = N::new(one.load(&inner.j_re[at..]), one.load(&inner.j_im[at..]));
        let mut next = N::new(one.load(&inner.j_re[at + 1..]), one.load(&inner.j_im[at + 1..]));
        if SCALED {
            let step = one.load(&inner.exponent[at + 1..]) - one.load(&inner.exponent[at..]);
            next = next.scale((-step).exp2());
        }
        let z = N::constant(one, self.argument.z);
        let p = next * z;

        // 2. Where J oscillates, each order fills the other's zeros. In a small sphere it does not.
        let share = z.size().min(one);
        let w_envelope = next.size().mul_add(share, w.size());
        let p_envelope = w.size().mul_add(share, next.size()) * z.size();

        // 3. The magnetic family.
        let overlap = p * N::new(w.re(), -w.im());
        let flux_error = w_envelope * p_envelope * one.splat(self.off_axis);
        let magnetic =
            Inside { w, w_envelope, u: p, u_envelope: p_envelope, flux: overlap.im(), flux_error };

        // 4. The electric family. Its flux is taken term by term, which keeps a weak loss.
        let inverse_eps = N::constant(one, self.inverse_eps);
        let contrast = N::constant(one, self.contrast).scale(order + one);
        let electric = Inside {
            u: contrast.times_plus(w, p * inverse_eps),
            u_envelope: contrast.size().mul_add(w_envelope, p_envelope * inverse_eps.size()),
            flux: contrast.im().mul_add(w.norm_sqr(), (overlap * inverse_eps).im()),
            flux_error: flux_error * inverse_eps.size(),
            ..magnetic
        };
        [self.matched(&electric, &outside, is_wanted), self.matched(&magnetic, &outside, is_wanted)]
    }

    #[inline(always)]
    fn outside<V: Lanes, const SCALED: bool>(&self, one: V, row: &Row, at: usize) -> Outside<V> {
        let x = one.splat(self.x);
        let turn = one.splat(1f64.copysign(self.loss_sign));
        let mut j = [one.load(&row.j_re[at..]), one.load(&row.j_re[at + 1..]) * x];
        let mut y = [one.load(&row.h_im[at..]) * turn, one.load(&row.h_im[at + 1..]) * (x * turn)];
        let mut scale = one;
        if SCALED {
            let exponent = one.load(&row.exponent[at..]);
            let step = one.load(&row.exponent[at + 1..]) - exponent;
            j[1] = j[1] * (-step).exp2();
            y[1] = y[1] * step.exp2();
            scale = (-(exponent + exponent)).exp2();
        }
        Outside { j, y, scale }
    }

    #[inline(always)]
    fn matched<V: Lanes, N: Number<V>>(
        &self,
        inside: &Inside<V, N>,
        outside: &Outside<V>,
        is_wanted: V,
    ) -> Coefficient<V> {
        // 1. The conjugate of N + iM, in the unit of Y. Lanes past the table hold zeros.
        let scale = outside.scale;
        let (n, n_error) = inside.cross(outside.j);
        let (m, m_error) = inside.cross(outside.y);
        let conjugate =
            ComplexLanes { re: n.re().mul_add(scale, -m.im()), im: -n.im().mul_add(scale, m.re()) };
        let inverse_square = is_wanted / conjugate.norm_sqr().max(scale.splat(f64::MIN_POSITIVE));
        let inverse_size = conjugate.size() * inverse_square;

        // 2. The coefficient, which changes by ((1 − a) δN − i a δM)/(N + iM).
        let per_unit = scale * scale.splat(1.0 / self.unit);
        let value = (n.complex() * conjugate).scale(inverse_square * per_unit);
        let error = n_error.mul_add(per_unit, m_error * value.size()) * inverse_size;

        // 3. Its absorption, with the errors of the flux and of the squared denominator.
        let per_flux = inverse_square * scale;
        let relative = (m_error + m_error) * inverse_size;
        Coefficient {
            value,
            error,
            absorbed: inside.flux * per_flux,
            absorbed_error: inside.flux.abs().mul_add(relative, inside.flux_error) * per_flux,
        }
    }
}

impl<V: Lanes, N: Number<V>> Inside<V, N> {
    /// `N` for J and `M` for Y, and its error.
    #[inline(always)]
    fn cross(&self, [wave, next]: [V; 2]) -> (N, V) {
        let value = self.w.scale_plus(next, -self.u.scale(wave));
        (value, self.w_envelope.mul_add(next.abs(), self.u_envelope * wave.abs()))
    }
}
