//! The radial functions of E and H, for a wave along the axis with E at the azimuth 0.
//!
//! Write `g` and `f` for the electric and the magnetic modes' `w`, and `g̃` and `f̃` for their `y/kr`,
//! each times `iⁿ (2n + 1)/(n(n + 1)) √(π/2kr)`. Then, as in Bohren and Huffman's (4.40) and (4.45),
//!
//! ```text
//! E_r = cos φ sin θ Σ −i n(n + 1) g π_n/(kr·eps)      H_r = sin φ sin θ Σ −i n(n + 1) f π_n/(kr·mu)
//! E_θ = cos φ Σ (f π_n − i g̃ τ_n)                     H_θ = sin φ Σ (g π_n − i f̃ τ_n)
//! E_φ = −sin φ Σ (f τ_n − i g̃ π_n)                    H_φ = cos φ Σ (g τ_n − i f̃ π_n)
//! ```
//!
//! The six components here are those sums.

use super::angular::{plane_wave_weight, to_legendre};
use super::body::VectorSphere;
use crate::incident::spherical_factor;
use crate::monitor::{Stage, in_parallel};
use crate::multipoles::Multipoles;
use crate::synthesis::{AngularFactors, Radial, Sampled, SampledBlock, peak_rows, radii_inside};
use num_complex::Complex64;
use radscat_core::{Error, Request, Samples};
use radscat_special::Scaled;
use std::ops::Range;

pub(super) const COMPONENTS: usize = 6;

pub(super) struct Components<'a> {
    sphere: &'a VectorSphere,
    /// That of each mode's `w`, from `n = 1`, without its factor `1/√r`.
    weights: Vec<Scaled>,
}

/// One family's modes at some radii.
struct Modes {
    /// In order, each with its number of modes.
    blocks: Vec<(usize, Samples)>,
    /// eps or mu at each radius.
    densities: Vec<Complex64>,
}

/// `g` and `g̃`, or `f` and `f̃`, at one radius, from `n = 1`.
#[derive(Default)]
struct Terms {
    values: Vec<Complex64>,
    slopes: Vec<Complex64>,
}

impl Modes {
    fn read(&self, row: usize, r: f64, k: Complex64, terms: &mut Terms) {
        let of_value = Complex64::from(r.sqrt().recip());
        let of_slope = of_value / (k * r);
        terms.values.clear();
        terms.slopes.clear();
        for (count, samples) in &self.blocks {
            let scaled = |[re, im]: [&[f64]; 2], factor: Complex64, list: &mut Vec<Complex64>| {
                list.extend(
                    re[..*count].iter().zip(im).map(|(&re, &im)| Complex64::new(re, im) * factor),
                );
            };
            scaled(samples.values(row), of_value, &mut terms.values);
            scaled(samples.slopes(row), of_slope, &mut terms.slopes);
        }
    }
}

impl<'a> Components<'a> {
    pub(super) fn new(sphere: &'a VectorSphere) -> Self {
        let count_of = |family: &Multipoles| family.field_equation().mode_count();
        let count = count_of(&sphere.electric).max(count_of(&sphere.magnetic));
        let factor = spherical_factor(sphere.electric.wavenumber());
        let weight =
            |n: usize| (factor * Complex64::I.powu(n as u32 % 4) * plane_wave_weight(n)).into();
        Self { sphere, weights: (1..=count).map(weight).collect() }
    }

    /// The Legendre orders, from 0 to the highest `n`.
    pub(super) fn orders(&self) -> usize {
        self.weights.len() + 1
    }

    /// One family inside the sphere, with each mode's outgoing amplitude and relative error.
    fn solve(
        &self,
        family: &Multipoles,
        radii: &[f64],
        stage: Option<&Stage>,
    ) -> Result<(Modes, Vec<(Scaled, f64)>), Error> {
        let equation = family.field_equation();
        let request = Request { radii, slopes: true, source: None, weights: &self.weights };
        let blocks =
            in_parallel(equation.blocks(self.weights.len(), radii.len()).into_iter(), |modes| {
                // Each family is half of the work.
                stage.map_or(Ok(()), |stage| stage.advance(modes.len().div_ceil(2)))?;
                equation.solve(modes, &request)
            })?;
        let modes = blocks.iter().flat_map(|block| &block.modes);
        let results = modes.map(|mode| (mode.outgoing, mode.field_error)).collect();
        let blocks = blocks.into_iter().map(|block| (block.modes.len(), block.samples)).collect();
        let densities = radii.iter().map(|&r| family.resolved.material_inside(r).density).collect();
        Ok((Modes { blocks, densities }, results))
    }

    /// Both families outside the sphere. `outgoing` has the electric amplitudes, then the magnetic.
    fn outside(&self, outgoing: &[Scaled], radii: &[f64]) -> Result<[Modes; 2], Error> {
        let equation = self.sphere.electric.field_equation();
        let modes = |amplitudes: &[Scaled]| -> Result<Modes, Error> {
            let samples = equation.outgoing_with_slopes(0, amplitudes, radii)?;
            Ok(Modes {
                blocks: vec![(amplitudes.len(), samples)],
                densities: vec![Complex64::ONE; radii.len()],
            })
        };
        let (electric, magnetic) = outgoing.split_at(self.weights.len());
        Ok([modes(electric)?, modes(magnetic)?])
    }

    /// The Legendre coefficients of the six components.
    fn combine(&self, families: &[Modes; 2], radii: &[f64]) -> Vec<Samples> {
        let k = self.sphere.electric.wavenumber();
        let highest = self.weights.len();
        let mut components: Vec<_> =
            (0..COMPONENTS).map(|_| Samples::new(radii.len(), self.orders(), false)).collect();
        let mut terms = [Terms::default(), Terms::default()];
        for (row, &r) in radii.iter().enumerate() {
            for (modes, terms) in families.iter().zip(&mut terms) {
                modes.read(row, r, k, terms);
            }
            // H is E with the families exchanged.
            for (own, [radial, polar, azimuthal]) in
                components.as_chunks_mut::<3>().0.iter_mut().enumerate()
            {
                let per_radial = -Complex64::I.fdiv(k * r * families[own].densities[row]);
                let along_r =
                    |n: usize| terms[own].values[n - 1] * per_radial * (n * (n + 1)) as f64;
                let of_other = |n: usize| terms[1 - own].values[n - 1];
                let of_slope = |n: usize| -Complex64::I * terms[own].slopes[n - 1];
                to_legendre(highest, |n| [along_r(n), Complex64::ZERO], writer(radial, row));
                to_legendre(highest, |n| [of_other(n), of_slope(n)], writer(polar, row));
                to_legendre(highest, |n| [of_slope(n), of_other(n)], writer(azimuthal, row));
            }
        }
        components
    }

    /// The squared error on the axis, where `π_n = τ_n = n(n + 1)/2`, with each mode at its peak.
    fn error_squared(&self, modes: &Modes, radii: &[f64], errors: &[f64]) -> f64 {
        let k = self.sphere.electric.wavenumber();
        let mut peaks = vec![0.0f64; errors.len()];
        let mut terms = Terms::default();
        for row in peak_rows(radii.len()) {
            modes.read(row, radii[row], k, &mut terms);
            for (peak, (value, slope)) in
                peaks.iter_mut().zip(terms.values.iter().zip(&terms.slopes))
            {
                *peak = peak.max(value.norm_sqr() + slope.norm_sqr());
            }
        }
        let on_axis = |n: usize| 0.5 * (n * (n + 1)) as f64;
        (1..)
            .zip(errors)
            .zip(peaks)
            .map(|((n, error), peak)| (error * on_axis(n)).powi(2) * peak)
            .sum()
    }

    fn sample_all(&self, radii: &[f64], stage: Option<&Stage>) -> Result<Sampled, Error> {
        let inner_radii = &radii_inside(&self.sphere.electric.field_equation(), radii);
        let outer_radii = &radii[inner_radii.len()..];
        let (electric, of_electric) = self.solve(&self.sphere.electric, inner_radii, stage)?;
        let (magnetic, of_magnetic) = self.solve(&self.sphere.magnetic, inner_radii, stage)?;
        let (outgoing, errors): (Vec<_>, Vec<_>) =
            of_electric.into_iter().chain(of_magnetic).unzip();
        let inside = [electric, magnetic];
        let outside = self.outside(&outgoing, outer_radii)?;

        let error_squared = |families: &[Modes; 2], radii: &[f64]| -> f64 {
            let by_family = families.iter().zip(errors.chunks(self.weights.len()));
            by_family.map(|(modes, errors)| self.error_squared(modes, radii, errors)).sum()
        };
        let error =
            error_squared(&inside, inner_radii).max(error_squared(&outside, outer_radii)).sqrt();
        let block = SampledBlock {
            orders: 0..self.orders(),
            inside_count: inner_radii.len(),
            inside: self.combine(&inside, inner_radii),
            outside: self.combine(&outside, outer_radii),
            outgoing,
            errors,
        };
        Ok(Sampled { blocks: vec![block], error })
    }
}

fn writer(samples: &mut Samples, row: usize) -> impl FnMut(usize, Complex64) {
    let [re, im] = samples.values_mut(row);
    move |l, coefficient| {
        re[l] = coefficient.re;
        im[l] = coefficient.im;
    }
}

impl Radial for Components<'_> {
    fn sample(
        &self,
        radii: &[f64],
        _: &AngularFactors,
        orders: Range<usize>,
        stage: Option<&Stage>,
    ) -> Result<Sampled, Error> {
        let weights = self.weights[..orders.end.min(self.orders()) - 1].to_vec();
        Self { sphere: self.sphere, weights }.sample_all(radii, stage)
    }

    fn sample_outside(&self, block: &SampledBlock, radii: &[f64]) -> Result<Vec<Samples>, Error> {
        Ok(self.combine(&self.outside(&block.outgoing, radii)?, radii))
    }

    fn modes_within(&self, radius: f64) -> Result<Option<usize>, Error> {
        let count_of =
            |family: &Multipoles| family.field_equation().modes_within(radius, self.weights.len());
        Ok(Some(1 + count_of(&self.sphere.electric)?.max(count_of(&self.sphere.magnetic)?)))
    }
}
