//! How many orders each body needs.
//!
//! The waves that a body receives are found for more orders than it answers. What it would answer
//! to those, on its rim, is the error of leaving them out. Close neighbours show in it by themselves.

use crate::error::Error;
use crate::excitation::Excitation;
use crate::frame::Layout;
use crate::limits;
use crate::response::{Kinds, Responses};
use radscat_simd::Lanes;
use std::f64::consts::PI;

/// A probe has half as many orders again, and at least this many more: two of each parity.
const LEAST_PROBE: usize = 4;
/// A body that needs more orders gets enough for an error this much smaller than asked, so that
/// the next solution does not ask again.
const MARGIN: f64 = 4.0;
/// The slowest decay that is believed, from the first half of a probe's orders to the second.
const SLOWEST_DECAY: f64 = 0.9;
/// The orders that close neighbours add, squared and summed over the bodies, stay under the square
/// of this: a thousand each in a dimer. That bounds the time of a product, which goes as that sum.
const ADDED_ORDERS: usize = 1500;
/// However many the bodies, each may gain this many, or leave its share of the sum to the others.
const LEAST_ADDED_ORDERS: usize = 24;
/// An order whose coupling is weaker than this slows the iteration by less than it would cost in
/// the preconditioner.
const STRONG_COUPLING: f64 = 0.03;

/// The orders that a body starts with, and how far it must be probed.
pub(crate) struct Bounds {
    pub(crate) least: Layout,
    /// Every probe goes this far, since up to here a strong order may follow weak ones.
    reach: Vec<usize>,
}

/// What a probe has shown.
pub(crate) struct Verdict {
    /// The orders that are needed, as far as the probe reached and the bounds allow.
    pub(crate) orders: Layout,
    /// The largest sum on a rim of the orders that those leave out.
    pub(crate) tail: f64,
    /// The body that has it.
    pub(crate) worst: usize,
}

impl Bounds {
    pub(crate) fn new(
        responses: &Responses,
        kinds: &dyn Kinds,
        excitation: &Excitation,
    ) -> Result<Self, Error> {
        let arrangement = &responses.arrangement;
        let count = arrangement.kinds.iter().max().map_or(0, |last| last + 1);
        let lone: Vec<usize> = (0..count).map(|kind| kinds.lone_order(kind)).collect();
        let lone = arrangement.kinds.iter().map(|&kind| lone[kind]);
        let highest = lone.clone().max().unwrap_or(0);
        if highest > limits::ORDER {
            return Err(Error::TooLarge(format!(
                "a body needs {highest} orders, a few more than its k·radius; the limit is {}",
                limits::ORDER
            )));
        }
        let least = Layout::new(lone);
        check_unknowns(&least)?;

        let resonant: Vec<usize> =
            (0..count).map(|kind| kinds.last_resonant_order(kind).min(limits::ORDER)).collect();
        let bodies = arrangement.kinds.iter().zip(&arrangement.tree.discs);
        // Past twice the limit, a regular wave underflows on any body that is accepted.
        let given = |row: usize| excitation.order(row).min(2 * limits::ORDER);
        let reach = bodies.map(|(&kind, disc)| resonant[kind].max(given(disc.row)));
        Ok(Self { least, reach: reach.collect() })
    }

    /// The orders at which to look for what `orders` leave out.
    pub(crate) fn probe(&self, orders: &Layout) -> Layout {
        Layout::new(orders.bodies().map(|body| {
            let order = orders.order(body);
            (order + (order / 2).max(LEAST_PROBE)).max(self.reach[body])
        }))
    }

    /// Raises `orders` until the `sizes` of the rest of `probe` sum to less than `allowed`.
    pub(crate) fn judge(
        &self,
        orders: &Layout,
        probe: &Layout,
        sizes: &[f64],
        allowed: f64,
    ) -> Verdict {
        // 1. What each body asks for.
        let tails: Vec<Vec<f64>> =
            orders.bodies().map(|body| tails(&sizes[probe.of(body)], orders.order(body))).collect();
        let asked = Layout::new(tails.iter().enumerate().map(|(body, tails)| {
            let order = orders.order(body);
            let room = (limits::ORDER - order).min(tails.len() - 1);
            let enough = (0..room).find(|&more| tails[more] <= allowed / MARGIN).unwrap_or(room);
            if tails[0] > allowed { order + enough } else { order }
        }));

        // 2. If that is too much, those that ask for the most are cut to one level.
        let added = |body: usize, level: usize| {
            let least = self.least.order(body);
            (asked.order(body) - least).min(level).max(orders.order(body) - least)
        };
        let squares = ADDED_ORDERS.pow(2).max(tails.len() * LEAST_ADDED_ORDERS.pow(2));
        let level = highest_level(tails.len(), squares, added).max(LEAST_ADDED_ORDERS);
        let needed =
            Layout::new(orders.bodies().map(|body| self.least.order(body) + added(body, level)));

        let left = |body: usize| (tails[body][needed.order(body) - orders.order(body)], body);
        let (tail, worst) =
            orders.bodies().map(left).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Verdict { orders: needed, tail, worst }
    }
}

/// The highest level at which the squares of `count(body, level)` sum to no more than `squares`.
fn highest_level(bodies: usize, squares: usize, count: impl Fn(usize, usize) -> usize) -> usize {
    let fits = |&level: &usize| {
        (0..bodies).map(|body| count(body, level).pow(2)).sum::<usize>() <= squares
    };
    Vec::from_iter(1..=limits::ORDER).partition_point(fits)
}

pub(crate) fn check_unknowns(orders: &Layout) -> Result<(), Error> {
    if orders.len() <= limits::UNKNOWNS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "it needs {} unknowns; the limit is {}. Raise the tolerance, or take fewer bodies",
        orders.len(),
        limits::UNKNOWNS
    )))
}

/// The sum of `sizes` past `±order`, past `±(order + 1)`, and so on to their end. Each includes the
/// orders beyond the end, as a geometric series.
fn tails(sizes: &[f64], order: usize) -> Vec<f64> {
    let highest = sizes.len() / 2;
    let terms: Vec<f64> =
        (order + 1..=highest).map(|m| sizes[highest - m] + sizes[highest + m]).collect();
    let half = terms.len() / 2;
    let earlier: f64 = terms[terms.len() - 2 * half..][..half].iter().sum();
    let later: f64 = terms[terms.len() - half..].iter().sum();
    let decay = if later < SLOWEST_DECAY * earlier { later / earlier } else { SLOWEST_DECAY };

    let mut tails = vec![later * decay / (1.0 - decay); terms.len() + 1];
    for (place, term) in terms.iter().enumerate().rev() {
        tails[place] = tails[place + 1] + term;
    }
    tails
}

/// The orders, within `orders`, that couple too strongly to leave to the iteration. The highest are
/// cut until their squares sum to no more than `squares`.
pub(crate) fn strong(responses: &Responses, k: f64, orders: &Layout, squares: usize) -> Layout {
    let arrangement = &responses.arrangement;
    // Σ |H_0(kd)|² over the bodies, roughly: what the whole cluster returns of a wave.
    let crowd = 2.0 * arrangement.len() as f64 / (1.0 + k * arrangement.radius());
    let strong = Layout::new(orders.bodies().map(|body| {
        let radius = arrangement.tree.discs[body].radius;
        let nearness = radius / (radius + arrangement.gaps[body]);
        let is_strong = |&m: &usize| {
            let t = responses.of(body)[m].t.norm();
            let by_all = t * Lanes::exp2(-2.0 * responses.scales(body)[m]) * crowd;
            // The static reflection, since |J_m H_m| tends to 1/πm, out to the nearest rim and back.
            let by_nearest = t * PI * m as f64 * nearness.powi(2 * m as i32);
            by_all.max(by_nearest) > STRONG_COUPLING
        };
        (0..=orders.order(body)).rfind(is_strong).unwrap_or(0)
    }));
    let cut = |body: usize, level: usize| strong.order(body).min(level);
    let level = highest_level(arrangement.len(), squares, cut);
    Layout::new(orders.bodies().map(|body| cut(body, level)))
}
