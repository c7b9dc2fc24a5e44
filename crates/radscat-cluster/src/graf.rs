//! Graf's addition theorem (DLMF 10.23.7), which moves a series to another centre.
//!
//! The wave of order `n` about a source is `Σ_m W_{n−m}` times that of order `m` about a target,
//! where `W_p = Z_p(kd) e^{ipθ}` and `(d, θ)` leads from the source to the target. Z is H when an
//! outgoing series becomes a regular one, and otherwise J. Every factor carries a power of two,
//! and only their product is formed, so nothing overflows however high the order or small the body.

use crate::convolution;
use crate::error::Error;
use crate::frame::{Frame, Series, Side};
use crate::shifts::{Shifts, polar};
use crate::space::{Function, Space, Values};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Level, MAX_LANES, Number};

/// The distances in one table of Bessel values, which then stays in the first cache.
pub(crate) const BATCH: usize = 2 * MAX_LANES;
/// Circles with one centre are put this share of a radius apart. The move is far below rounding.
const LEAST_OFFSET: f64 = 1e-25;

/// Storage for translations. It allocates only to grow.
pub(crate) struct Translator<'a> {
    pub(crate) space: &'a Space<'a>,
    level: Level,
    values: Values,
    shifts: Shifts,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(space: &'a Space<'a>) -> Self {
        Self { space, level: Level::best(), values: Values::new(), shifts: Shifts::default() }
    }

    /// Adds `sources`, moved to `target` by `function`, to its `stored` coefficients on `side`.
    pub(crate) fn add(
        &mut self,
        function: Function,
        sources: &[&Series],
        (target, side): (&Frame, Side),
        stored: &mut [Complex64],
    ) -> Result<(), Error> {
        let (long, short): (Vec<&Series>, Vec<&Series>) = sources.iter().partition(|source| {
            convolution::serves(self.space.k, function, source, (target, side))
        });
        for source in long {
            let (distance, turn) = offset(source, target);
            let reach = source.order + target.order;
            self.values.compute(self.space, reach, [distance].into_iter())?;
            self.shifts.fill(&self.values, function, 0, turn, reach);
            convolution::add(self.space, &self.shifts, source, (target, side), stored);
        }
        if short.is_empty() {
            return Ok(());
        }
        let sources = &short;
        self.level.run(Translate { translator: self, function, sources, target, side, stored })
    }
}

/// The distance and the direction from `source` to `target`.
#[inline(always)]
fn offset(source: &Series, target: &Frame) -> (f64, Complex64) {
    polar(target.centre - source.centre, LEAST_OFFSET * target.radius.max(source.radius))
}

struct Translate<'a, 's> {
    translator: &'a mut Translator<'s>,
    function: Function,
    sources: &'a [&'a Series],
    target: &'a Frame,
    side: Side,
    stored: &'a mut [Complex64],
}

/// The sum for one order of the target, with the source's orders across the lanes.
struct Sum<V> {
    lanes: ComplexLanes<V>,
    exponent: f64,
}

impl Kernel for Translate<'_, '_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { translator, function, sources, target, side, stored } = self;
        let Translator { space, values, shifts, .. } = translator;
        let empty = |exponent| Sum { lanes: ComplexLanes::real(zero), exponent };
        let mut sums: Vec<Sum<V>> = target.exponents(side).map(empty).collect();

        for batch in sources.chunks(BATCH) {
            // 1. The cylinder functions at each source's distance.
            let mut offsets = [(0.0, Complex64::ONE); BATCH];
            let mut highest = 0;
            for (own, source) in offsets.iter_mut().zip(batch) {
                *own = offset(source, target);
                highest = highest.max(source.order + target.order);
            }
            values.compute(space, highest, offsets[..batch.len()].iter().map(|offset| offset.0))?;

            // 2. Each source's product with the Toeplitz matrix of W.
            for (node, source) in batch.iter().enumerate() {
                shifts.fill(values, function, node, offsets[node].1, source.order + target.order);
                accumulate(zero, shifts, source, &mut sums);
            }
        }

        for (value, sum) in stored.iter_mut().zip(&sums) {
            *value += Complex64::new(sum.lanes.re.sum(), sum.lanes.im.sum());
        }
        Ok(())
    }
}

#[inline(always)]
fn accumulate<V: Lanes>(zero: V, shifts: &Shifts, source: &Series, sums: &mut [Sum<V>]) {
    let [re, im, exponents] = source.planes();
    for first in (0..2 * source.order + 1).step_by(V::LEN) {
        let coefficient = ComplexLanes { re: zero.load(&re[first..]), im: zero.load(&im[first..]) };
        let own_exponent = zero.load(&exponents[first..]);
        // As the target's order m falls, n − m rises: each sum reads W one place further on.
        let span = first..first + sums.len() + V::LEN - 1;
        let w_re = &shifts.re[span.clone()];
        let w_im = &shifts.im[span.clone()];
        let w_exponent = &shifts.exponent[span];
        for (place, sum) in sums.iter_mut().rev().enumerate() {
            let exponent = zero.load(&w_exponent[place..]) + own_exponent;
            let power = (exponent - zero.splat(sum.exponent)).exp2();
            let w = ComplexLanes { re: zero.load(&w_re[place..]), im: zero.load(&w_im[place..]) };
            sum.lanes = w.scale(power).times_plus(coefficient, sum.lanes);
        }
    }
}
