//! The series panel of the coupled equations.
//!
//! As in `leaf/series_panel.rs` the medium is a short polynomial, and each power of the panel's
//! coordinate `t` costs a few convolutions. Here a lane holds one solution, which is known at `t = 0`
//! and wanted up to `t = 1`. With `S = Dy`, the coefficients of `t^j` obey
//!
//! ```text
//! S_j = M y_j + (terms in earlier y and S),       M = the equations' matrix at t = 0.
//! ```
//!
//! Where `r = r₀(1 + δt)`, `δ S_j = (j + 1) y_{j+1} + δ j y_j` gives the next term. At the centre
//! `r = r₁t`, and the series is Frobenius's, times `t^m`. There `S_j = (m + j) y_j`, and `M² = m²`
//! makes the inverse of `m + j − M` equal to `(m + j + M)/(j(2m + j))`.

use super::frame::{Balance, Tangential};
use super::guide::{Segment, Substance};
use super::harmonic::Harmonic;
use crate::leaf::{MOST_TERMS, NEGLIGIBLE, Polynomial, RECIPROCALS};
use crate::resolve::{Coefficient, Piece};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Level, Number};

/// A solution that has decayed to this has no digits left to converge.
const TINY: f64 = 1e-300;

/// The medium on a panel, in powers of `t`.
pub(super) struct Expansion {
    /// `δ`, or `None` at the centre.
    delta: Option<f64>,
    /// At `t = 0`.
    pub(super) substance: Substance,
    /// The terms after the constant.
    n_squared: Option<Polynomial>,
    eps: Option<Polynomial>,
    mu: Option<Polynomial>,
    x_squared: [Complex64; 3],
}

impl Expansion {
    /// From the radius `from`, where `t = 0`, to `to`.
    pub(super) fn new(segment: &Segment, k: Complex64, [from, to]: [f64; 2]) -> Self {
        let expand = |piece: &Piece, coefficient: &Coefficient| {
            let place = [piece.coordinate(from, 0.0), 2.0 * (to - from) / piece.width()];
            (coefficient.series.coefficients().len() > 1).then(|| {
                let negligible = NEGLIGIBLE * coefficient.variation();
                Polynomial::of(0.0, coefficient, place, false)
                    .trimmed(negligible, piece.loss_weight)
            })
        };
        let x = k * from;
        let step = k * (to - from);
        Self {
            delta: (from > 0.0).then(|| (to - from) / from),
            substance: segment.at(from),
            n_squared: expand(segment.index, &segment.index.eps),
            eps: segment.eps.and_then(|piece| expand(piece, &piece.density)),
            mu: segment.mu.and_then(|piece| expand(piece, &piece.density)),
            x_squared: [x * x, 2.0 * x * step, step * step],
        }
    }

    /// Bounds on the change of `n²`, eps and mu in the disc `|t| ≤ 1`.
    pub(super) fn variations(&self) -> [f64; 3] {
        self.tails().map(|tail| tail.iter().map(|term| term.l1_norm()).sum())
    }

    /// Whether eps and mu have no zero in the disc `|t| ≤ radius`, by Rouché's theorem.
    pub(super) fn has_no_zero_within(&self, radius: f64) -> bool {
        let [_, eps, mu] = self.tails();
        let change = |tail: &[Complex64]| {
            tail.iter().rev().fold(0.0, |sum, term| (sum + term.l1_norm()) * radius)
        };
        change(eps) < self.substance.eps.norm() && change(mu) < self.substance.mu.norm()
    }

    #[inline(always)]
    fn tails(&self) -> [&[Complex64]; 3] {
        [&self.n_squared, &self.eps, &self.mu]
            .map(|all| all.as_ref().map_or(&[][..], Polynomial::rest))
    }

    /// Each solution at each of `places`, solution by solution. `None` if a series does not converge.
    ///
    /// `is_real` says that the medium and `k` are. At the centre the factor `t^m` is left out.
    pub(super) fn advance(
        &self,
        is_scalar: bool,
        is_real: bool,
        starts: &[Start],
        places: &[f64],
    ) -> Option<Vec<Tangential>> {
        let is_real = is_real && starts.iter().all(|at| at.wave.is_real() && at.fields.is_real());
        Level::best().run(Advance { expansion: self, is_scalar, is_real, starts, places })
    }
}

/// One solution at `t = 0`.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) wave: Harmonic,
    pub(super) fields: Tangential,
    pub(super) balance: Balance,
}

struct Advance<'a> {
    expansion: &'a Expansion,
    is_scalar: bool,
    is_real: bool,
    starts: &'a [Start],
    places: &'a [f64],
}

impl Kernel for Advance<'_> {
    type Output = Option<Vec<Tangential>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        match (self.is_real, self.is_scalar) {
            (true, true) => self.all::<V, V, true>(zero),
            (true, false) => self.all::<V, V, false>(zero),
            (false, true) => self.all::<V, ComplexLanes<V>, true>(zero),
            (false, false) => self.all::<V, ComplexLanes<V>, false>(zero),
        }
    }
}

impl Advance<'_> {
    #[inline(always)]
    fn all<V: Lanes, N: Number<V>, const SCALAR: bool>(&self, zero: V) -> Option<Vec<Tangential>> {
        let count = self.places.len();
        let mut found = vec![Tangential::default(); self.starts.len() * count];
        let mut terms = Vec::with_capacity(MOST_TERMS / 2);
        for (starts, found) in self.starts.chunks(V::LEN).zip(found.chunks_mut(V::LEN * count)) {
            let series = Series::<V, N, SCALAR>::new(zero, self.expansion, starts);
            series.sum(starts, &mut terms)?;
            for (at, &place) in self.places.iter().enumerate() {
                let value = series.evaluate(&terms, place);
                let parts = value.map(
                    #[inline(always)]
                    |value| [value.re().to_array(), value.im().to_array()],
                );
                for lane in 0..starts.len() {
                    found[lane * count + at] =
                        parts.map(|[re, im]| Complex64::new(re[lane], im[lane]));
                }
            }
        }
        Some(found)
    }
}

/// The coefficients of one power of `t`.
#[derive(Clone, Copy)]
struct Term<N> {
    y: Tangential<N>,
    /// `S`.
    slope: Tangential<N>,
    /// `n²e` and `n²h`, or for a scalar wave `κ²e`: what `x²` multiplies.
    inertia: [N; 2],
}

/// The equations on a panel, for one vector of solutions.
struct Series<'a, V, N, const SCALAR: bool> {
    expansion: &'a Expansion,
    order: V,
    kappa_squared: N,
    /// `bm`.
    coupling: N,
    /// `n²`, or for a scalar wave `κ²`.
    inertia: N,
    /// `m² − x²·inertia`.
    barrier: N,
    mu: N,
    over_eps: N,
    over_mu: N,
}

/// A value for each lane. Lanes past the last solution repeat it.
#[inline(always)]
fn gather<V: Lanes, N: Number<V>>(
    zero: V,
    starts: &[Start],
    value: impl Fn(&Start) -> Complex64,
) -> N {
    let value = |lane: usize| value(&starts[lane.min(starts.len() - 1)]);
    let re = zero.generate(|lane| value(lane).re);
    N::new(re, if N::COMPLEX { zero.generate(|lane| value(lane).im) } else { zero })
}

/// `Σ tail[i]·part(terms[last − i])`: a product's next term, but for the factor's constant.
#[inline(always)]
fn convolve<V: Lanes, N: Number<V>, const COUNT: usize>(
    zero: V,
    tail: &[Complex64],
    terms: &[Term<N>],
    part: impl Fn(&Term<N>) -> [N; COUNT],
) -> [N; COUNT] {
    let count = tail.len().min(terms.len());
    let mut sums = [N::real(zero); COUNT];
    for (&factor, term) in tail[..count].iter().rev().zip(&terms[terms.len() - count..]) {
        let factor = N::constant(zero, factor);
        for (sum, value) in sums.iter_mut().zip(part(term)) {
            *sum = value.times_plus(factor, *sum);
        }
    }
    sums
}

impl<'a, V: Lanes, N: Number<V>, const SCALAR: bool> Series<'a, V, N, SCALAR> {
    #[inline(always)]
    fn new(zero: V, expansion: &'a Expansion, starts: &[Start]) -> Self {
        let substance = &expansion.substance;
        let order: V = gather(zero, starts, |start| f64::from(start.wave.order).into());
        let kappa_squared: N = gather(zero, starts, |start| start.wave.kappa_squared(substance));
        let b: N = gather(zero, starts, |start| start.wave.b);
        let inertia = if SCALAR { kappa_squared } else { N::constant(zero, substance.n_squared) };
        let minus_x_squared = N::constant(zero, -expansion.x_squared[0]);
        Self {
            expansion,
            order,
            kappa_squared,
            coupling: b.scale(order),
            inertia,
            barrier: inertia.times_plus(minus_x_squared, N::real(order * order)),
            mu: N::constant(zero, substance.mu),
            over_eps: N::constant(zero, substance.eps.finv()),
            over_mu: N::constant(zero, substance.mu.finv()),
        }
    }

    /// `M y`.
    #[inline(always)]
    fn matrix_times(&self, y: Tangential<N>) -> Tangential<N> {
        if SCALAR {
            return Tangential { e: self.mu * y.q, q: self.barrier * y.e * self.over_mu, ..y };
        }
        Tangential {
            e: self.kappa_squared.times_plus(y.q, self.coupling * y.h) * self.over_eps,
            h: self.kappa_squared.times_plus(y.p, self.coupling * y.e) * self.over_mu,
            p: self.barrier.times_plus(y.h, -(self.coupling * y.q)) * self.over_eps,
            q: self.barrier.times_plus(y.e, -(self.coupling * y.p)) * self.over_mu,
        }
    }

    /// What the `earlier` terms give to the next `S`, and to the next inertia.
    #[inline(always)]
    fn history(&self, earlier: &[Term<N>]) -> (Tangential<N>, [N; 2]) {
        let zero = self.order.splat(0.0);
        let none = N::real(zero);
        let [n_squared, eps, mu] = self.expansion.tails();
        let [x_squared, x_tail @ ..] = &self.expansion.x_squared;
        let x_squared = N::constant(zero, *x_squared);
        if SCALAR {
            let [of_e] = convolve(zero, n_squared, earlier, |term| [term.y.e]);
            let [of_radius] = convolve(zero, x_tail, earlier, |term| [term.inertia[0]]);
            let [e, of_slope] = convolve(zero, mu, earlier, |term| [term.y.q, term.slope.q]);
            let q = -(x_squared.times_plus(of_e, of_radius) + of_slope) * self.over_mu;
            return (Tangential { e, h: none, p: none, q }, [of_e, none]);
        }
        let [of_e, of_h, of_p, of_q] =
            convolve(zero, n_squared, earlier, |Term { y, .. }| [y.e, y.h, y.p, y.q]);
        let of_radius = convolve(zero, x_tail, earlier, |term| term.inertia);
        let of_eps = convolve(zero, eps, earlier, |term| [term.slope.e, term.slope.p]);
        let of_mu = convolve(zero, mu, earlier, |term| [term.slope.h, term.slope.q]);
        let slope = Tangential {
            e: (of_q - of_eps[0]) * self.over_eps,
            h: (of_p - of_mu[0]) * self.over_mu,
            p: -(x_squared.times_plus(of_h, of_radius[1]) + of_eps[1]) * self.over_eps,
            q: -(x_squared.times_plus(of_e, of_radius[0]) + of_mu[1]) * self.over_mu,
        };
        (slope, [of_e, of_h])
    }

    /// `first·factor + second`, in the fields that the wave has.
    #[inline(always)]
    fn combine(first: Tangential<N>, factor: V, second: Tangential<N>) -> Tangential<N> {
        let both = first.zip(
            second,
            #[inline(always)]
            |first, second| first.scale_plus(factor, second),
        );
        if SCALAR { Tangential { e: both.e, q: both.q, ..second } } else { both }
    }

    /// Fills `terms` until they are under rounding.
    #[inline(always)]
    fn sum(&self, starts: &[Start], terms: &mut Vec<Term<N>>) -> Option<()> {
        let zero = self.order.splat(0.0);
        let none = N::real(zero);
        let nothing = Tangential { e: none, h: none, p: none, q: none };
        let electric: V = gather(zero, starts, |start| start.balance.electric.into());
        let magnetic: V = gather(zero, starts, |start| start.balance.magnetic.into());
        let weights = [electric, magnetic, magnetic.inverse(), electric.inverse()];
        let mut y: Tangential<N> = Tangential {
            e: gather(zero, starts, |start| start.fields.e),
            h: gather(zero, starts, |start| start.fields.h),
            p: gather(zero, starts, |start| start.fields.p),
            q: gather(zero, starts, |start| start.fields.q),
        };
        let allowed = Self::size(y, weights).mul_add(zero.splat(NEGLIGIBLE), zero.splat(TINY));
        // The terms say nothing of their end until every term of the medium has entered.
        let fewest = self.expansion.tails().iter().fold(0, |most, tail| tail.len().max(most)) + 4;

        terms.clear();
        let mut last_size = zero;
        for degree in 0..=MOST_TERMS {
            let j = zero.splat(degree as f64);
            let (history, inertia) = self.history(terms);
            if self.expansion.delta.is_none() && degree > 0 {
                let sum = Self::combine(history, self.order + j, self.matrix_times(history));
                y = Self::combine(sum, (j * (self.order + self.order + j)).inverse(), nothing);
            }
            let slope = Self::combine(history, zero.splat(1.0), self.matrix_times(y));
            let inertia = [
                self.inertia.times_plus(y.e, inertia[0]),
                self.inertia.times_plus(y.h, inertia[1]),
            ];
            terms.push(Term { y, slope, inertia });

            if degree + 1 >= fewest {
                let size = Self::size(y, weights);
                if degree >= fewest && (size + last_size - allowed).largest() <= 0.0 {
                    return size.sum().is_finite().then_some(());
                }
                last_size = size;
            }
            if let Some(delta) = self.expansion.delta {
                // A rounded 1/n would make the same error on every panel.
                let [high, low] = RECIPROCALS[degree + 1];
                let step = Self::combine(Self::combine(y, -j, slope), zero.splat(delta), nothing);
                y = Self::combine(
                    step,
                    zero.splat(high),
                    Self::combine(step, zero.splat(low), nothing),
                );
            }
        }
        None
    }

    #[inline(always)]
    fn size(y: Tangential<N>, [e, h, p, q]: [V; 4]) -> V {
        let electric = y.e.size().mul_add(e, y.q.size() * q);
        if SCALAR { electric } else { y.h.size().mul_add(h, y.p.size().mul_add(p, electric)) }
    }

    #[inline(always)]
    fn evaluate(&self, terms: &[Term<N>], place: f64) -> Tangential<N> {
        let t = self.order.splat(place);
        let mut sum = terms[terms.len() - 1].y;
        for term in terms.iter().rev().skip(1) {
            sum = Self::combine(sum, t, term.y);
        }
        sum
    }
}
