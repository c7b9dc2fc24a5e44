//! E and H at points in space, and the far field.

use super::body::{Block, ObliqueCylinder, blocks};
use super::rim::outgoing;
use crate::angle::Angle;
use crate::harmonics::{Harmonics, Polar, cartesian, checked_extent, polar, sample, sample_inside};
use crate::monitor::in_parallel;
use crate::points::{SpacePoints, ULPS_PER_RADIAN, onto_core, radius};
use crate::scatterer::{Illuminated, Part, UnitField};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::Substance;
use radscat_special::bessel;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4};
use std::sync::Arc;

/// The most values at the edges of panels that the field inside may keep: 1.3 GB.
const EDGE_VALUES: usize = 20_000_000;

pub(super) struct ObliqueField {
    pub(super) cylinder: Arc<ObliqueCylinder>,
    /// The incident direction in the xy plane.
    pub(super) angle: Angle,
}

impl ObliqueField {
    /// The incident `e`, or `h`, of order 0. For Hz polarization `ih = cos e`.
    fn amplitude(&self) -> Complex64 {
        let ObliqueCylinder { is_hz, rise, .. } = *self.cylinder;
        if is_hz { Complex64::new(0.0, -rise.re) } else { rise.re.into() }
    }

    /// The sum over the orders `±m` of `terms`, which are for `m ≥ 0`, at `angle` from the x axis.
    /// A mirror keeps the sign of the fields that are `even`, and changes that of the rest.
    fn sum_orders<const COUNT: usize>(
        &self,
        terms: &[[Complex64; COUNT]],
        angle: Angle,
        even: [bool; COUNT],
    ) -> [Complex64; COUNT] {
        let step = angle.direction() * self.angle.direction().conj();
        let mut phasor = Complex64::ONE;
        let mut sums = [Complex64::ZERO; COUNT];
        for term in &terms[1..] {
            phasor *= step;
            for i in 0..COUNT {
                sums[i] += term[i] * if even[i] { phasor.re } else { phasor.im };
            }
        }
        std::array::from_fn(|i| {
            if even[i] { terms[0][i] + 2.0 * sums[i] } else { 2.0 * Complex64::I * sums[i] }
        })
    }

    fn incident(&self, [x, y, z]: [f64; 3]) -> [Complex64; 6] {
        let ObliqueCylinder { k, rise, is_hz, .. } = *self.cylinder;
        let Complex64 { re: cos, im: sin } = self.angle.direction();
        let [px, py, pz] = [-rise.im * cos, -rise.im * sin, rise.re];
        let fields =
            if is_hz { [-sin, cos, 0.0, px, py, pz] } else { [px, py, pz, sin, -cos, 0.0] };
        let phase = (Complex64::I * k * (rise.re * (x * cos + y * sin) + rise.im * z)).exp();
        fields.map(|part| part * phase)
    }

    /// Every order's solution inside, for the incident polarization alone.
    fn solve_inside(&self) -> Result<Vec<Block<'_>>, Error> {
        let cylinder = &*self.cylinder;
        let count = cylinder.orders.len();
        if cylinder.plan(&(0..1), true)?.rim() * count > EDGE_VALUES {
            let cause = format!(
                "the field inside needs more than the limit of {EDGE_VALUES} orders times intervals"
            );
            return Err(Error::unresolved(cylinder.radius(), None, cause));
        }
        let stage = cylinder.options.stage("modes", count);
        in_parallel(blocks(count as u32), |orders| {
            let mut block = cylinder.solve_block(orders, true)?;
            block.solutions[usize::from(!cylinder.is_hz)] = Vec::new();
            stage.advance(block.orders.len()).map(|()| block)
        })
    }

    /// `H_m(z)` from `m = −1`. The recurrence is stable upwards unless `Im z < 0`.
    fn hankels(&self, z: Complex64) -> Result<Vec<Complex64>, Error> {
        let mut values: Vec<Complex64> = Vec::with_capacity(self.cylinder.orders.len() + 1);
        for order in -1..self.cylinder.orders.len() as i64 {
            let value = match values[..] {
                [.., before, last] if z.im >= 0.0 => (2 * order - 2) as f64 * last / z - before,
                _ => bessel(&*self.cylinder.options.backend, order, z)?.h.to_complex(),
            };
            values.push(value);
        }
        Ok(values)
    }
}

impl Illuminated for ObliqueField {
    fn components(&self) -> [usize; 2] {
        [6, 2]
    }

    fn sample(&self, points: SpacePoints, part: Part) -> Result<UnitField, Error> {
        let cylinder = &*self.cylinder;
        let [nearest, farthest] = checked_extent(points, cylinder.k.norm())?;
        let blocks = if nearest <= cylinder.radius() { self.solve_inside()? } else { Vec::new() };
        let sampler = Sampler { field: self, blocks, part };
        let span = [cylinder.guide.resolved().core_radius(), cylinder.radius()];
        let values = sample(&sampler, points, 0..6, span, &cylinder.options)?;
        // The orders' errors add as their amplitudes do, which at a focus is in phase.
        let inside = sampler.blocks.iter().flat_map(|block| &block.orders).map(|order| order.error);
        let of_orders = inside.fold(cylinder.error(), f64::max);
        let of_phase = ULPS_PER_RADIAN * f64::EPSILON * cylinder.k.norm() * farthest;
        let growth = (2.0 * cylinder.k.im.abs() * cylinder.rise.re * cylinder.radius()).exp();
        Ok(UnitField {
            values,
            error: 0.0,
            magnitude: 1.0,
            relative_error: of_orders / growth + of_phase,
        })
    }

    /// The patterns F of Ez and of Hz: each scattered field is `F exp(i(κr + βz))/√r` far away.
    fn far_field(&self, angles: &[Angle]) -> Result<UnitField, Error> {
        let cylinder = &*self.cylinder;
        // DLMF 10.2.5. Its (−i)^m cancels the plane wave's i^m.
        let spreading = (FRAC_2_PI / (cylinder.k * cylinder.rise.re)).sqrt();
        let factor = self.amplitude() * spreading * Complex64::cis(-FRAC_PI_4);
        let term = |[e, h]: [Complex64; 2]| [factor * e, factor * Complex64::I * h];
        let terms: Vec<_> = cylinder.responses().map(|response| term(response.axial())).collect();
        let even = [!cylinder.is_hz, cylinder.is_hz];
        let values =
            angles.iter().flat_map(|&angle| self.sum_orders(&terms, angle, even)).collect();
        let magnitude = terms.iter().flatten().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let error = factor.norm() * cylinder.error() * (terms.len() as f64).sqrt();
        Ok(UnitField { values, error, magnitude, relative_error: 0.0 })
    }
}

/// One part of the field, with the solutions inside if a point needs them.
struct Sampler<'a> {
    field: &'a ObliqueField,
    blocks: Vec<Block<'a>>,
    part: Part,
}

impl Sampler<'_> {
    /// Whether the waves at `r` are the scattered ones. A bare conductor's surface is outside it.
    fn is_outside(&self, r: f64) -> bool {
        let resolved = self.field.cylinder.guide.resolved();
        let r = onto_core(r, resolved.core_radius());
        r > resolved.radius() || (r == resolved.radius() && r == resolved.core_radius())
    }
}

impl Harmonics for Sampler<'_> {
    fn at_radii(&self, radii: &[f64]) -> Result<Vec<Polar>, Error> {
        let cylinder = &*self.field.cylinder;
        let count = cylinder.orders.len();
        let mut waves = vec![Polar::default(); radii.len() * count];
        let mut put = |at: usize, order: usize, fields: Polar| {
            let weight = self.field.amplitude() * Complex64::I.powu(order as u32 % 4);
            waves[at * count + order] = fields.map(|field| field * weight);
        };
        for Block { radial, solutions, .. } in &self.blocks {
            let solutions = &solutions[usize::from(cylinder.is_hz)];
            sample_inside(radial, solutions, cylinder.k, radii, |at, index, fields| {
                put(at, solutions[index].wave.order as usize, fields);
            })?;
        }
        for (at, &r) in radii.iter().enumerate().filter(|&(_, &r)| self.is_outside(r)) {
            let x = cylinder.k * r;
            let hankels = self.field.hankels(cylinder.rise.re * x)?;
            for (order, response) in cylinder.responses().enumerate() {
                let wave = cylinder.wave(order as u32);
                let frame =
                    outgoing(&wave, hankels[order + 1], x / cylinder.rise.re * hankels[order]);
                let fields = frame[0] * response.outgoing[0] + frame[1] * response.outgoing[1];
                put(at, order, polar(fields, &wave, &Substance::HOST, x));
            }
        }
        Ok(waves)
    }

    fn sum(&self, waves: &[Polar], point @ [x, y, z]: [f64; 3]) -> [Complex64; 6] {
        let ObliqueCylinder { k, rise, is_hz, .. } = *self.field.cylinder;
        // A mirror keeps Er, Ez and Hθ of a wave in Ez polarization.
        let even = [!is_hz, is_hz, !is_hz, is_hz, !is_hz, is_hz];
        let angle = Angle::of([x, y]);
        let along = (Complex64::I * k * (rise.im * z)).exp();
        let sums = cartesian(self.field.sum_orders(waves, angle, even), angle.direction());
        let sums = sums.map(|sum| sum * along);
        let sign = match (self.part, self.is_outside(radius([x, y]))) {
            (Part::Total, true) => 1.0,
            (Part::Scattered, false) => -1.0,
            _ => return sums,
        };
        let incident = self.field.incident(point);
        std::array::from_fn(|i| sums[i] + sign * incident[i])
    }
}
