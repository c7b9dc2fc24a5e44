//! A form's integral over many wavelengths, from the modes at the two edges: Levin's method.
//!
//! On a phase leaf, `w = (P + M)/√σ` and `ỹ = y + ew = (P − M)√σ`, where `P` and `M` go as
//! `exp(±∫aσ)`. So any form is a sum of three products, with smooth factors:
//!
//! ```text
//! F = f S + g X + m C,      S = P² + M²,   X = P² − M²,   C = 2PM.
//! ```
//!
//! `C` is constant. The rest is the derivative of `uS + vX` if
//!
//! ```text
//! u = (g − v')/2aσ,      v = (f − u')/2aσ,                (1)
//! ```
//!
//! and iterating these finds their slowly varying solution.

use super::form::{Form, load};
use super::smooth::SmoothSpan;
use super::unknown::Property;
use crate::equation::Equation;
use crate::leaf::{Calculus, ErrorBudget, Nodes, PhaseLeaf, Values, Waves};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{ComplexLanes, Lanes, Number};
use std::ops::Range;

/// The error of an integral, relative to what it would be if the change had its peak throughout.
const AIM: f64 = 1e-10;
/// The iteration is asymptotic, as the phase leaf's is, but takes one derivative in each step.
const MOST_TERMS: usize = 20;
/// A table's interpolant is a cubic on a piece, so its values at these places fix it.
const CUBIC_PLACES: [f64; 4] = [-0.92, -0.38, 0.38, 0.92];

/// What an integral adds to.
#[derive(Clone, Copy)]
pub(super) enum Share {
    Column(usize),
    /// The weight of the value of this layer's table at a radius.
    Table {
        integral: usize,
        radius: f64,
    },
}

/// The integrals over one interval, for a block of modes.
pub(super) struct PhaseIntegrals<V> {
    /// Those of the samples at its edges.
    pub(super) rows: [usize; 2],
    pub(super) shares: Vec<Share>,
    /// For each vector of modes, `σ` and `e` at each edge.
    waves: Vec<[[ComplexLanes<V>; 2]; 2]>,
    /// By vector, and then by share.
    factors: Vec<Factors<V>>,
}

#[derive(Clone, Copy)]
struct Factors<V> {
    /// `u` and `v` at each edge.
    edges: [[ComplexLanes<V>; 2]; 2],
    /// The integral of `m`.
    mean: ComplexLanes<V>,
}

/// One change, at the interval's nodes.
struct NodalChange {
    share: Share,
    property: Property,
    values: Values<Complex64>,
    peak: f64,
}

/// An interval of a smooth span, and what is to be integrated there.
pub(super) struct Interval {
    nodes: Nodes,
    /// Times the half width.
    forms: [Option<Values<Form>>; 2],
    changes: Vec<NodalChange>,
}

impl Interval {
    /// `table` is the index of the layer's integral, if its table's entries are wanted.
    pub(super) fn new(
        equation: &Equation,
        smooth: &SmoothSpan,
        span: [f64; 2],
        table: Option<usize>,
    ) -> Self {
        let rule = Rule::with(MAX_NODES);
        let half_width = 0.5 * (span[1] - span[0]);
        let radius_at = |x: f64| span[0] + half_width * (1.0 + x);
        let radii: Vec<f64> = rule.nodes().iter().map(|&x| radius_at(x)).collect();

        let mut changes = Vec::new();
        for change in &smooth.changes {
            changes.push(NodalChange {
                share: Share::Column(change.column),
                property: change.property,
                values: smooth.values(&change.series, &radii),
                peak: change.peak,
            });
        }
        for (integral, own) in
            table.into_iter().flat_map(|table| CUBIC_PLACES.map(|own| (table, own)))
        {
            let lagrange = |x: f64| {
                let others = CUBIC_PLACES.iter().filter(|&&other| other != own);
                others.map(|other| (x - other) / (own - other)).product::<f64>()
            };
            changes.push(NodalChange {
                share: Share::Table { integral, radius: radius_at(own) },
                property: Property::Value,
                values: std::array::from_fn(|node| lagrange(rule.nodes()[node]).into()),
                peak: 1.0,
            });
        }
        let forms_of = |property: Property| {
            let is_wanted = changes.iter().any(|change| change.property == property);
            let forms = smooth.forms(property, &radii).filter(|_| is_wanted)?;
            Some(forms.map(|form| form * Complex64::from(half_width)))
        };
        let forms = Property::ALL.map(forms_of);
        let nodes = Nodes::new(equation, &equation.medium.pieces[smooth.piece], span, MAX_NODES);
        Self { nodes, forms, changes }
    }

    /// The integrals' factors for these `modes`, or `None` if the interval is too long for them.
    #[inline(always)]
    pub(super) fn integrate<V: Lanes>(
        &self,
        zero: V,
        equation: &Equation,
        modes: &Range<u32>,
    ) -> Option<PhaseIntegrals<V>> {
        let budget = ErrorBudget { error: AIM, inside: false };
        let mut real = equation.is_real.then(|| PhaseLeaf::<V, V>::new(zero, &self.nodes, budget));
        let mut complex = PhaseLeaf::<V, ComplexLanes<V>>::new(zero, &self.nodes, budget);
        let mut calculus = Calculus::new(zero);
        let shares = self.changes.iter().map(|change| change.share).collect();
        let mut integrals =
            PhaseIntegrals { rows: [0; 2], shares, waves: Vec::new(), factors: Vec::new() };

        let family = equation.family();
        for first in modes.clone().step_by(V::LEN) {
            let mode = |lane: usize| (first as usize + lane).min(modes.end as usize - 1);
            let order = zero.generate(|lane| family.order(mode(lane)));
            let waves = match &mut real {
                Some(real) => real.waves(order, false)?,
                None => complex.waves(order, equation.conjugated)?,
            };
            let [sigma, e] = [calculus.at_edges(&waves.sigma), calculus.at_edges(&waves.e)];
            integrals.waves.push([[sigma[0], e[0]], [sigma[1], e[1]]]);

            let barrier = order.mul_add(order, zero.splat(-family.shift() * family.shift()));
            let at = integrals.factors.len();
            let none = ComplexLanes::real(zero);
            let unknown = Factors { edges: [[none; 2]; 2], mean: none };
            integrals.factors.resize(at + self.changes.len(), unknown);
            for (property, forms) in Property::ALL.into_iter().zip(&self.forms) {
                let Some(forms) = forms else { continue };
                let integrand = Integrand::new(forms, &waves, barrier);
                for (change, factors) in self.changes.iter().zip(&mut integrals.factors[at..]) {
                    if change.property == property {
                        *factors = integrand.factors(change, &mut calculus)?;
                    }
                }
            }
        }
        Some(integrals)
    }
}

/// A form as the factors of `S`, `X` and `C`, for one vector of modes.
struct Integrand<V> {
    /// `1/2aσ`.
    step: Values<ComplexLanes<V>>,
    /// `f` and `g`, times that. Only a change of the density has a `g`.
    first_terms: [Option<Values<ComplexLanes<V>>>; 2],
    mean: Values<ComplexLanes<V>>,
    /// The size of the integral, for a change of 1.
    size: V,
}

impl<V: Lanes> Integrand<V> {
    #[inline(always)]
    fn new(forms: &Values<Form>, waves: &Waves<V>, barrier: V) -> Self {
        let zero = barrier.splat(0.0);
        let has_slopes = forms.iter().any(Form::needs_slopes);
        let [mut step, mut of_sum, mut of_product, mut mean] =
            [[ComplexLanes::real(zero); MAX_NODES]; 4];
        let mut size = zero;
        for (i, form) in forms.iter().enumerate() {
            let [ww, centrifugal, yy] = form.in_volume();
            let inverse_sigma = waves.sigma[i].inverse();
            step[i] = inverse_sigma * Number::constant(zero, 0.5 * waves.inverse_a[i]);
            let ww = ComplexLanes::constant(zero, centrifugal)
                .scale_plus(barrier, Number::constant(zero, ww));
            // w² = (S + C)/σ, and ỹ² = (S − C)σ.
            let mut of_value = ww * inverse_sigma;
            let mut of_slope = ComplexLanes::real(zero);
            if has_slopes {
                let yy = ComplexLanes::constant(zero, yy);
                let e_yy = waves.e[i] * yy;
                of_value = (waves.e[i] * e_yy).times_plus(inverse_sigma, of_value);
                of_slope = yy * waves.sigma[i];
                of_product[i] = -((e_yy + e_yy) * step[i]);
            }
            of_sum[i] = (of_value + of_slope) * step[i];
            mean[i] = of_value - of_slope;
            size = size.max((of_value.size() + of_slope.size()) * step[i].size());
        }
        // Waves that grow leave only the terms at the edge. Otherwise each radian adds as much.
        let phase = step[MAX_NODES / 2].inverse();
        let radians = phase.im.abs() / (phase.re.abs() + zero.splat(1.0));
        let size = size * (zero.splat(1.0) + radians * zero.splat(0.25));
        Self { step, first_terms: [Some(of_sum), has_slopes.then_some(of_product)], mean, size }
    }

    #[inline(always)]
    fn factors(
        &self,
        change: &NodalChange,
        calculus: &mut Calculus<V, ComplexLanes<V>>,
    ) -> Option<Factors<V>> {
        let zero = self.size.splat(0.0);
        let none = ComplexLanes::real(zero);
        let allowed = self.size * zero.splat(AIM * change.peak);
        let mut mean = none;
        for (i, &weight) in Rule::with(MAX_NODES).weights().iter().enumerate().take(MAX_NODES) {
            mean = self.mean[i].times_plus(Number::constant(zero, change.values[i] * weight), mean);
        }

        // By (1) the terms from f belong to v and u in turn, and those from g to u and v.
        let mut sums = [[none; MAX_NODES]; 2];
        for (source, first) in self.first_terms.iter().enumerate() {
            let Some(mut term) = *first else { continue };
            for (term, &value) in term.iter_mut().zip(&change.values) {
                *term = *term * Number::constant(zero, value);
            }
            if !is_within(calculus.tail(&term), allowed) {
                return None;
            }
            for count in 0.. {
                for (sum, &term) in sums[(source + count + 1) % 2].iter_mut().zip(&term) {
                    *sum = *sum + term;
                }
                let size =
                    term[0].size().max(term[MAX_NODES / 2].size()).max(term[MAX_NODES - 1].size());
                // A change may vanish at those three nodes, but then its slope does not.
                if count > 0 && is_within(size, allowed) {
                    break;
                } else if count == MOST_TERMS {
                    return None;
                }
                let slopes = calculus.derivative(&term);
                for i in 0..MAX_NODES {
                    term[i] = -(slopes[i] * self.step[i]);
                }
            }
        }
        let [u, v] = [calculus.at_edges(&sums[0]), calculus.at_edges(&sums[1])];
        Some(Factors { edges: [[u[0], v[0]], [u[1], v[1]]], mean })
    }
}

/// False for a NaN too.
#[inline(always)]
fn is_within<V: Lanes>(size: V, allowed: V) -> bool {
    (size - allowed).largest() <= 0.0 && size.sum().is_finite()
}

impl<V: Lanes> PhaseIntegrals<V> {
    /// Gives `add` each share's integral, for the vector of modes with this index.
    #[inline(always)]
    pub(super) fn evaluate(
        &self,
        samples: &Samples,
        vector: usize,
        mut add: impl FnMut(Share, ComplexLanes<V>),
    ) {
        let zero = self.waves[vector][0][0].re.splat(0.0);
        let half = zero.splat(0.5);
        let mut products = [[ComplexLanes::real(zero); 3]; 2];
        for ((products, row), [sigma, e]) in
            products.iter_mut().zip(self.rows).zip(self.waves[vector])
        {
            let w = load(zero, samples.values(row), vector * V::LEN);
            let y = load(zero, samples.slopes(row), vector * V::LEN);
            let y = e.times_plus(w, y);
            let [of_value, of_slope] = [sigma * w * w, sigma.inverse() * y * y];
            *products =
                [(of_value + of_slope).scale(half), w * y, (of_value - of_slope).scale(half)];
        }
        // C is a difference, and so is taken at the edge where the solution is smaller.
        let [inner, outer] = products;
        let constant = ComplexLanes {
            re: inner[0].size().if_less(outer[0].size(), inner[2].re, outer[2].re),
            im: inner[0].size().if_less(outer[0].size(), inner[2].im, outer[2].im),
        };
        let factors = &self.factors[vector * self.shares.len()..];
        for (&share, Factors { edges: [at_inner, at_outer], mean }) in
            self.shares.iter().zip(factors)
        {
            let rise = at_outer[0].times_plus(outer[0], at_outer[1] * outer[1])
                - at_inner[0].times_plus(inner[0], at_inner[1] * inner[1]);
            add(share, mean.times_plus(constant, rise));
        }
    }
}
