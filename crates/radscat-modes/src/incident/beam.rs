//! The beam `J_0(ks)/I_0(kb)`: the regular wave about a point displaced by `ib` along its axis.

use super::{Expansion, invalid};
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_core::{Equation, Error, limits, two_product};
use radscat_simd::{Level, two_sum};
use radscat_special::{Native, Node, Scaled, Table};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Beam {
    pub(super) waist: [f64; 2],
    pub(super) angle: f64,
    pub(super) rayleigh: f64,
}

impl Beam {
    /// `ks` at a point, in the upper half plane. Near the waist it is `ikb` and a small rest, which
    /// are kept apart: `J_0` grows like `e^{kb}`, so a rounded sum would cost `kb` ulp.
    fn argument(&self, k: Complex64, point: [f64; 2]) -> Node {
        let (b, direction) = (self.rayleigh, Angle::degrees(self.angle).turn(1));
        let [x, y] = [point[0] - self.waist[0], point[1] - self.waist[1]];
        let (along, across) =
            (x * direction.re + y * direction.im, y * direction.re - x * direction.im);
        // −s² = (b + i·along)² − across².
        let axial = Complex64::new(b, along);
        let root = ((axial - across) * (axial + across)).sqrt();
        let root = if (root * axial.conj()).re < 0.0 { -root } else { root };
        let rest = if across == 0.0 { Complex64::ZERO } else { -across * across / (root + axial) };
        let (sum, lost) = two_sum(axial, rest);
        let (z, low) = two_product(Complex64::I * k, sum);
        let sign = if z.im < 0.0 { -1.0 } else { 1.0 };
        if z.l1_norm() < 1e-30 {
            return Node { z: 1e-30.into(), residual: Complex64::ZERO };
        }
        Node { z: z * sign + Complex64::ZERO, residual: (low + Complex64::I * k * lost) * sign }
    }

    /// `J_m(ks)/I_0(kb)` for `orders` orders at each of some points.
    fn waves(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
        orders: usize,
        mut each: impl FnMut(Scaled),
    ) -> Result<(), Error> {
        let (mut table, mut nodes) =
            (Table::new(Level::best()), vec![self.argument(k, self.waist)]);
        let j = |table: &Table, node: usize, order: usize| {
            let row = table.row(node);
            let im = if table.is_real() { 0.0 } else { row.j_im[order] };
            (Complex64::new(row.j_re[order], im), -row.exponent[order] as i64)
        };
        table.compute(&Native, 0..1, &nodes)?;
        let peak = j(&table, 0, 0);
        for points in points.chunks(MAX_NODES) {
            nodes.clear();
            nodes.extend(points.iter().map(|&point| self.argument(k, point)));
            table.compute(&Native, 0..orders as u32, &nodes)?;
            for (node, order) in
                (0..nodes.len()).flat_map(|node| (0..orders).map(move |order| (node, order)))
            {
                let (mantissa, exponent) = j(&table, node, order);
                each(Scaled::new(mantissa / peak.0, exponent - peak.1));
            }
        }
        Ok(())
    }

    pub(super) fn evaluate(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
        values: &mut [Complex64],
    ) -> Result<(), Error> {
        let mut values = values.iter_mut();
        self.waves(k, points, 1, |j| {
            values.next().into_iter().for_each(|value| *value = j.to_complex())
        })
    }

    pub(super) fn expand(&self, equation: &Equation, tolerance: f64) -> Result<Expansion, Error> {
        if !(self.waist.iter().all(|x| x.is_finite()) && self.angle.is_finite()) {
            return invalid("the beam's waist and angle must be finite");
        }
        if !(self.rayleigh.is_finite() && self.rayleigh >= 0.0) {
            return invalid(format!(
                "the Rayleigh length must be finite and not negative, but is {}",
                self.rayleigh
            ));
        }
        // A beam that misses the disc reaches it through its high orders.
        let mut modes = equation.mode_count();
        while modes as f64 <= 2.0 * limits::SIZE {
            let expansion = self.first_modes(equation.wavenumber(), modes)?;
            let logs: Vec<f64> = expansion.log_sizes(equation).collect();
            let largest = |logs: &[f64]| logs.iter().copied().fold(f64::MIN, f64::max);
            if largest(&logs[modes - 2..]) <= largest(&logs).max(-700.0) + tolerance.ln() {
                return Ok(expansion);
            }
            modes += modes / 8 + 4;
        }
        invalid(format!("the beam needs more than the limit of {:e} modes", limits::SIZE))
    }

    /// Graf's addition theorem (DLMF 10.23.7) about the complex centre `c`: the orders `±m` have
    /// the coefficients `J_m(k|c|)·((c_x ∓ i c_y)/|c|)^m`.
    fn first_modes(&self, k: Complex64, modes: usize) -> Result<Expansion, Error> {
        let (direction, waist) =
            (Angle::degrees(self.angle).turn(1), Complex64::new(self.waist[0], self.waist[1]));
        let shift = Complex64::I * self.rayleigh;
        let node = self.argument(k, [0.0; 2]);
        let ratios = [waist.conj() + shift * direction.conj(), waist + shift * direction]
            .map(|c| k * c / node.z);
        let (mut powers, mut coefficients) =
            ([Scaled::from(Complex64::ONE); 2], Vec::with_capacity(modes));
        self.waves(k, &[[0.0; 2]], modes, |j| {
            coefficients.push(powers.map(|power| {
                Scaled::new(power.mantissa() * j.mantissa(), power.exponent() + j.exponent())
            }));
            powers =
                [0, 1].map(|i| Scaled::new(powers[i].mantissa() * ratios[i], powers[i].exponent()));
        })?;
        coefficients[0][1] = Complex64::ZERO.into();
        Ok(Expansion::from_coefficients(
            &coefficients,
            f64::EPSILON * k.norm() * waist.norm() / 4.0,
        ))
    }
}
