//! The 2×2 T-matrices, and their widths.

use super::rim::{Response, join};
use super::weak::radiated;
use crate::angle::Angle;
use crate::cross_sections::{CrossSections, sum_over_modes};
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::scatterer::{Coefficients, Summary};
use num_complex::Complex64;
use radscat_core::coupled::{Guide, Harmonic, Purpose, Radial, Solution, Spread, System};
use radscat_core::{Error, Family, Medium, Place};
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

/// The orders that share their panels. Each fills two lanes, and the highest sets the panels' width.
const BLOCK: u32 = 16;
/// A panel counts as this many nodes: the terms of its series.
const NODES_PER_PANEL: usize = 32;
/// A medium whose T-matrices are all under this is weak: its volume gives them with more digits than
/// its rim does.
const WEAK: f64 = 0.25;

/// What is kept of one order.
#[derive(Clone, Copy, Default)]
pub(super) struct Order {
    /// To the incident `e`, and to the incident `h`.
    pub(super) responses: [Response; 2],
    pub(super) error: f64,
    panels: usize,
}

/// Some orders, with their solutions inside for each incident wave.
pub(super) struct Block<'a> {
    pub(super) radial: Radial<'a>,
    pub(super) orders: Vec<Order>,
    pub(super) solutions: [Vec<Solution>; 2],
}

pub(crate) struct ObliqueCylinder {
    pub(super) guide: Guide,
    pub(super) options: Options,
    vacuum_k: Complex64,
    /// The host's.
    pub(super) k: Complex64,
    /// `cos e + i sin e`, of the elevation.
    pub(super) rise: Complex64,
    pub(super) is_hz: bool,
    pub(super) orders: Vec<Order>,
}

impl ObliqueCylinder {
    pub(crate) fn solve(
        medium: &Medium,
        k: Complex64,
        elevation: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        if elevation.is_nan() || elevation.abs() >= 90.0 {
            let message = format!(
                "the elevation must lie between −90 and 90 degrees, ends excluded, but is {elevation}"
            );
            return Err(Error::invalid(Place::Incident, message));
        }
        let guide = Guide::electromagnetic(medium, k)?;
        let mut cylinder = Self {
            guide,
            options: options.clone(),
            vacuum_k: k,
            k: medium.surroundings().wavenumber(k),
            rise: Angle::degrees(elevation).direction(),
            is_hz: medium.is_hz(),
            orders: Vec::new(),
        };
        if cylinder.k.re < 0.0 {
            let message =
                "for a cylinder in an electromagnetic wave its real part must not be negative";
            return Err(Error::invalid(Place::Wavenumber, message));
        }
        let count = cylinder.guide.order_count(cylinder.rise.re * cylinder.k * cylinder.radius());
        let stage = options.stage("modes", count as usize);
        let found = in_parallel(blocks(count), |orders| {
            let orders = cylinder.solve_block(orders, false)?.orders;
            stage.advance(orders.len()).map(|()| orders)
        })?;
        cylinder.orders = found.concat();
        if cylinder.guide.is_empty() {
            cylinder.orders.fill(Order::default());
        } else if cylinder.has_lost_digits() {
            let stage = options.stage("modes", count as usize);
            let found = in_parallel(blocks(count), |orders| {
                let orders = cylinder.solve_weak_block(orders)?;
                stage.advance(orders.len()).map(|()| orders)
            })?;
            cylinder.orders = found.concat();
        }
        Ok(cylinder)
    }

    /// Whether the tolerance is missed because the medium is weak, in a way that can be mended.
    fn has_lost_digits(&self) -> bool {
        let largest = self.largest();
        largest < WEAK && self.error() > self.options.tolerance * largest && self.guide.is_plain()
    }

    /// These orders again, each from the volume if that has the smaller error.
    fn solve_weak_block(&self, orders: Range<u32>) -> Result<Vec<Order>, Error> {
        let backend = &*self.options.backend;
        let size = (self.k.norm() * self.radius()).max(orders.end.into());
        // The incident wave has unit size, so the error of T is the total wave's relative error.
        let accuracy = self.error() + backend.accuracy(size);
        let Block { radial, mut orders, solutions } = self.solve_block(orders, true)?;
        let radiated = |solutions| radiated(backend, &radial, self.k, solutions, accuracy);
        let pairs = radiated(&solutions[0])?.into_iter().zip(radiated(&solutions[1])?);
        for (order, (of_e, of_h)) in orders.iter_mut().zip(pairs) {
            let error = of_e.error.max(of_h.error);
            if error < order.error {
                order.error = error;
                order.responses[0].outgoing = of_e.outgoing;
                order.responses[1].outgoing = of_h.outgoing;
            }
        }
        Ok(orders)
    }

    pub(super) fn radius(&self) -> f64 {
        self.guide.resolved().radius()
    }

    pub(super) fn wave(&self, order: u32) -> Harmonic {
        let host_kappa_squared = (self.rise.re * self.rise.re).into();
        Harmonic { order, b: self.rise.im.into(), host_kappa_squared }
    }

    pub(super) fn plan(&self, orders: &Range<u32>, inside: bool) -> Result<Radial<'_>, Error> {
        let spread = Spread {
            orders: [orders.start, orders.end - 1],
            host_kappa_squared: vec![self.wave(0).host_kappa_squared],
            inside,
            absorption: true,
        };
        Radial::new(&self.guide, self.vacuum_k, &*self.options.backend, System::Hybrid, &spread)
    }

    pub(super) fn solve_block(&self, orders: Range<u32>, inside: bool) -> Result<Block<'_>, Error> {
        let radial = self.plan(&orders, inside)?;
        let waves: Vec<_> = orders.map(|order| self.wave(order)).collect();
        let panels = radial.rim();
        let tracks = radial.outwards(&waves, panels, Purpose::Solution)?;
        let mut block = Block { radial, orders: Vec::new(), solutions: Default::default() };
        for (wave, track) in waves.into_iter().zip(tracks) {
            let responses =
                join(&*self.options.backend, &wave, &track.frame, self.k * self.radius())?;
            let mut error = 0.0_f64;
            for (response, solutions) in responses.iter().zip(&mut block.solutions) {
                let solution = Solution { wave, edges: track.retrace(panels, response.inside).0 };
                // Over the Wronskian of the host's J and H, which is 2i/πκ².
                let ledger =
                    FRAC_PI_2 * wave.host_kappa_squared.re * block.radial.ledger(&solution);
                if !(ledger + response.error).is_finite() {
                    let cause = "its waves are past the range of doubles";
                    return Err(Error::unresolved(self.radius(), Some(wave.order as usize), cause));
                }
                error = error.max(ledger + response.error);
                solutions.push(solution);
            }
            block.orders.push(Order { responses, error, panels });
        }
        Ok(block)
    }

    /// `[ee, eh, he, hh]` of each order, for `Ez = e` and `Hz = ih`.
    fn t_matrices(&self) -> Vec<[Complex64; 4]> {
        let matrix = |order: &Order| {
            let [[ee, he], [eh, hh]] = order.responses.map(|response| response.axial());
            [ee, -Complex64::I * eh, Complex64::I * he, hh]
        };
        self.orders.iter().map(matrix).collect()
    }

    /// The responses to the incident polarization.
    pub(super) fn responses(
        &self,
    ) -> impl DoubleEndedIterator<Item = &Response> + ExactSizeIterator {
        self.orders.iter().map(|order| &order.responses[usize::from(self.is_hz)])
    }

    /// The largest entry of the T-matrices.
    fn largest(&self) -> f64 {
        self.t_matrices().iter().flatten().map(|t| t.norm()).fold(0.0, f64::max)
    }

    /// The largest error of an entry of the T-matrices.
    pub(super) fn error(&self) -> f64 {
        self.orders.iter().map(|order| order.error).fold(0.0, f64::max)
    }

    pub(super) fn summarize(&self) -> Summary {
        let t_matrices = self.t_matrices();
        let largest = self.largest();
        let width = |share: fn(&Response) -> f64| {
            sum_over_modes(Family::Cylinder, self.k.re, self.responses().map(share))
        };
        let scattering = width(|response| response.axial().iter().map(Complex64::norm_sqr).sum());
        // Adding zero turns −0 into 0.
        let absorption = width(|response| response.absorbed) + 0.0;
        Summary {
            cross_sections: (self.k.im == 0.0).then(|| CrossSections::new(scattering, absorption)),
            nodes: self.orders.iter().map(|order| NODES_PER_PANEL * order.panels).collect(),
            error_estimate: if largest > 0.0 { self.error() / largest } else { 0.0 },
            has_gain: self.guide.resolved().has_gain(self.vacuum_k),
            coefficients: Coefficients { t_matrices, ..Coefficients::default() },
            ..Summary::default()
        }
    }
}

/// The first `count` orders, in blocks.
pub(super) fn blocks(count: u32) -> impl ExactSizeIterator<Item = Range<u32>> + Send {
    (0..count).step_by(BLOCK as usize).map(move |first| first..count.min(first + BLOCK))
}
