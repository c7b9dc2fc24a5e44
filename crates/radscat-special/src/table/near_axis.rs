//! Im J beside the real axis, where it is far below the rounding of |J|. Weak absorption needs it.
//!
//! J is real on the axis, so at z = x + iy the Cauchy-Riemann equations give
//! Im J = tan(y d/dx) Re J = y Re J′ + y³ Re J‴ / 3 + ..., and real parts have all their digits.

use super::{Node, Table};
use num_complex::Complex64;
use radscat_simd::{Lanes, MAX_LANES};

/// The series serves while t = y max(1, (ν + 3)/|z|) is below this. Its next term is at most
/// 2t⁵/15 of the envelope, which is then below rounding.
const REACH: f64 = 5e-4;

/// Replaces Im J in the row of a node in the first quadrant, at the orders where the series serves.
#[inline(always)]
pub(super) fn refine<V: Lanes>(token: V, table: &mut Table, row: usize, node: Node, bottom: f64) {
    let z = node.z + node.residual;
    if z.im >= REACH * z.re.min(1.0) {
        return;
    }
    let Table { j: [re, im], exponent, stride, .. } = table;
    let mut series = Series {
        re: re.row(row, *stride),
        im: im.rows(row..row + 1, *stride),
        exponent: exponent.row(row, *stride),
        bottom,
        y: z.im,
        y_over_z: (z.im / z.re) / Complex64::new(1.0, z.im / z.re),
    };
    let end = *stride - MAX_LANES;
    for vector in (0..end / V::LEN).rev() {
        series.replace(token, 1 + vector * V::LEN, Neighbour::Below);
    }
    series.replace(0.0, 0, Neighbour::Above);
    // The last vector reached one place into the padding.
    series.im[end] = 0.0;
}

/// The order that gives J′ (DLMF 10.6.2).
enum Neighbour {
    Below,
    Above,
}

/// One row of J, and its argument.
struct Series<'a> {
    re: &'a [f64],
    im: &'a mut [f64],
    exponent: &'a [f64],
    /// The order at index zero.
    bottom: f64,
    y: f64,
    y_over_z: Complex64,
}

impl Series<'_> {
    /// Replaces one vector of Im J, from `index` on.
    #[inline(always)]
    fn replace<V: Lanes>(&mut self, token: V, index: usize, neighbour: Neighbour) {
        let (other, sign) = match neighbour {
            Neighbour::Below => (index - 1, token.splat(1.0)),
            Neighbour::Above => (index + 1, token.splat(-1.0)),
        };
        let order = token.generate(|lane| lane as f64) + token.splat(self.bottom + index as f64);
        let (re, im) = (token.load(&self.re[index..]), token.load(&self.im[index..]));
        let units = token.load(&self.exponent[index..]) - token.load(&self.exponent[other..]);
        let y = token.splat(self.y);
        let (w, w_im) = (token.splat(self.y_over_z.re), token.splat(self.y_over_z.im));

        // The real parts of yJ′, y²J″ and y³J‴; the last two from Bessel's equation, with w = y/z.
        let beside = token.load(&self.re[other..]) * (y * units.exp2());
        let first = sign * (beside - order * (w * re - w_im * im));
        let centrifugal = (order * w) * (order * w);
        let potential = centrifugal - y * y;
        let second = potential * re - w * first;
        let third = (potential + w * w) * first - w * (second + (centrifugal + centrifugal) * re);

        let refined = third.mul_add(token.splat(1.0 / 3.0), first);
        let t = (order + token.splat(3.0)) * w;
        t.if_less(token.splat(REACH), refined, im).store(&mut self.im[index..]);
    }
}
