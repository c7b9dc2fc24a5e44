//! The beam `J_0(ks)/I_0(kb)`: the regular wave about a point displaced by `ib` along its axis.
//!
//! `b` is the Rayleigh length, and `s` is the complex distance from that point.

use super::expansion::{Expansion, invalid};
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_core::{Equation, Error, limits, two_product};
use radscat_simd::{Level, two_sum};
use radscat_special::{Native, Node, Scaled, Table};

/// Stands in for `ks = 0`, which a table of Bessel values does not take. `J_m` is the same to rounding.
const LEAST_ARGUMENT: f64 = 1e-30;
/// The logarithm of a mode that is about to underflow. A beam that weak on the disc needs no more.
const LOG_UNDERFLOW: f64 = -700.0;
/// A series that is too short grows by an eighth and by four modes, so that it overshoots by little.
const GROWTH_DIVISOR: usize = 8;
const LEAST_GROWTH: usize = 4;
/// The ulps of error for each radian of phase from the waist to the centre.
const ULPS_PER_RADIAN: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Beam {
    pub(super) waist: [f64; 2],
    pub(super) angle: f64,
    pub(super) rayleigh: f64,
}

impl Beam {
    pub(super) fn evaluate(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
    ) -> Result<Vec<Complex64>, Error> {
        Ok(self.bessel_ratios(k, points, 1)?.iter().map(|ratio| ratio.to_complex()).collect())
    }

    pub(super) fn expand(&self, equation: &Equation, tolerance: f64) -> Result<Expansion, Error> {
        // A beam that misses the disc reaches it through its high orders.
        let mut modes = equation.mode_count();
        while modes as f64 <= 2.0 * limits::SIZE {
            let expansion = self.first_modes(equation.wavenumber(), modes)?;
            let logs: Vec<f64> = expansion.log_magnitudes(equation).collect();
            let largest = |logs: &[f64]| logs.iter().copied().fold(f64::MIN, f64::max);
            let negligible = largest(&logs).max(LOG_UNDERFLOW) + tolerance.ln();
            if largest(&logs[modes - 2..]) <= negligible {
                return Ok(expansion);
            }
            modes += modes / GROWTH_DIVISOR + LEAST_GROWTH;
        }
        invalid(format!("the beam needs more than the limit of {:e} modes", limits::SIZE))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if !(self.waist.iter().all(|x| x.is_finite()) && self.angle.is_finite()) {
            return invalid("the beam's waist and angle must be finite");
        }
        if !(self.rayleigh.is_finite() && self.rayleigh >= 0.0) {
            return invalid(format!(
                "the Rayleigh length must be finite and not negative, but is {}",
                self.rayleigh
            ));
        }
        Ok(())
    }

    /// Graf's addition theorem (DLMF 10.23.7) about the complex centre `c`: the orders `±m` have
    /// the coefficients `J_m(k|c|)·((c_x ∓ i c_y)/|c|)^m`.
    fn first_modes(&self, k: Complex64, modes: usize) -> Result<Expansion, Error> {
        // 1. The two ratios (c_x ∓ i c_y)/|c|, where c = waist + ib·direction.
        let direction = Angle::degrees(self.angle).direction();
        let waist = Complex64::new(self.waist[0], self.waist[1]);
        let ib = Complex64::I * self.rayleigh;
        let k_times_c = self.argument(k, [0.0; 2]).z;
        let ratios = [waist.conj() + ib * direction.conj(), waist + ib * direction]
            .map(|component| k * component / k_times_c);

        // 2. Their powers, times J_m. Both may be past the range of doubles.
        let times = |a: Scaled, b: Scaled| {
            Scaled::new(a.mantissa() * b.mantissa(), a.exponent() + b.exponent())
        };
        let mut powers = [Scaled::from(Complex64::ONE); 2];
        let mut coefficients = Vec::with_capacity(modes);
        for j in self.bessel_ratios(k, &[[0.0; 2]], modes)? {
            coefficients.push(powers.map(|power| times(power, j)));
            for (power, ratio) in powers.iter_mut().zip(ratios) {
                *power = Scaled::new(power.mantissa() * ratio, power.exponent());
            }
        }

        // 3. The order 0 counts once.
        coefficients[0][1] = Complex64::ZERO.into();
        let error = ULPS_PER_RADIAN * f64::EPSILON * k.norm() * waist.norm();
        Ok(Expansion::from_coefficients(&coefficients, error))
    }

    /// `J_m(ks)/I_0(kb)` for the first `orders` orders, point by point.
    fn bessel_ratios(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
        orders: usize,
    ) -> Result<Vec<Scaled>, Error> {
        let mut table = Table::new(Level::best());
        table.compute(&Native, 0..1, &[self.argument(k, self.waist)])?;
        let (waist_mantissa, waist_exponent) = j_in(&table, 0, 0);

        let mut ratios = Vec::with_capacity(points.len() * orders);
        let mut nodes = Vec::new();
        for points in points.chunks(MAX_NODES) {
            nodes.clear();
            nodes.extend(points.iter().map(|&point| self.argument(k, point)));
            table.compute(&Native, 0..orders as u32, &nodes)?;
            for node in 0..nodes.len() {
                for order in 0..orders {
                    let (mantissa, exponent) = j_in(&table, node, order);
                    ratios.push(Scaled::new(mantissa / waist_mantissa, exponent - waist_exponent));
                }
            }
        }
        Ok(ratios)
    }

    /// `ks` at a point, in the upper half plane. Near the waist it is `ikb` and a small rest, which
    /// are kept apart: `J_0` grows like `e^{kb}`, so a rounded sum would cost `kb` ulp.
    fn argument(&self, k: Complex64, point: [f64; 2]) -> Node {
        // 1. The point in the beam's own axes.
        let direction = Angle::degrees(self.angle).direction();
        let [x, y] = [point[0] - self.waist[0], point[1] - self.waist[1]];
        let along = x * direction.re + y * direction.im;
        let across = y * direction.re - x * direction.im;

        // 2. −s² = axial² − across², so s = i(axial + rest), with the root that is nearer `axial`.
        let axial = Complex64::new(self.rayleigh, along);
        let root = ((axial - across) * (axial + across)).sqrt();
        let root = if (root * axial.conj()).re < 0.0 { -root } else { root };
        let rest = if across == 0.0 { Complex64::ZERO } else { -across * across / (root + axial) };

        // 3. Multiply by ik in double-double.
        let (sum, sum_error) = two_sum(axial, rest);
        let (z, product_error) = two_product(Complex64::I * k, sum);
        if z.l1_norm() < LEAST_ARGUMENT {
            return Node { z: LEAST_ARGUMENT.into(), residual: Complex64::ZERO };
        }
        let residual = product_error + Complex64::I * k * sum_error;

        // 4. J_0 is even. Adding zero turns a −0 into +0, the upper side of the cut.
        let sign = if z.im < 0.0 { -1.0 } else { 1.0 };
        Node { z: z * sign + Complex64::ZERO, residual: residual * sign }
    }
}

/// The mantissa and the power of two of one `J_m` in a table.
pub(super) fn j_in(table: &Table, node: usize, order: usize) -> (Complex64, i64) {
    let row = table.row(node);
    let im = if table.is_real() { 0.0 } else { row.j_im[order] };
    (Complex64::new(row.j_re[order], im), -row.exponent[order] as i64)
}
