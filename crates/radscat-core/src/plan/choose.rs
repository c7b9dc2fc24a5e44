//! The next interval inwards, and its leaf: the cheapest that is accurate enough.

use super::Method;
use crate::basis::Basis;
use crate::equation::Equation;
use crate::leaf::Goal;
use crate::resolve::{Local, Piece};
use crate::target::Leaves;
use num_complex::Complex64;

/// Below this half phase, differentiation amplifies rounding and panels are as cheap.
const SHORTEST_PHASE: f64 = 20.0;
/// The phase from a turning point beyond which the iteration converges in a few steps.
const CLEAR_OF_TURNING: f64 = 30.0;
/// Past this `kr`, O(k²) panels cost too much to save the last digits of a weak medium.
const WEAK_MEDIA_UP_TO: f64 = 1e4;

/// The outer end of an interval yet to be chosen.
pub(super) struct Spot<'a> {
    pub(super) equation: &'a Equation<'a>,
    pub(super) piece: &'a Piece,
    pub(super) outer: f64,
    /// The most that the interval may span.
    pub(super) room: f64,
    /// The lowest and the highest live order.
    pub(super) orders: [f64; 2],
    pub(super) local: Local,
}

impl<'a> Spot<'a> {
    pub(super) fn new(
        equation: &'a Equation<'a>,
        piece: &'a Piece,
        [floor, outer]: [f64; 2],
        orders: [f64; 2],
    ) -> Self {
        Self {
            equation,
            piece,
            outer,
            room: outer - floor,
            orders,
            local: equation.local(piece, outer),
        }
    }

    /// The interval's width, leaf and goal.
    pub(super) fn choose(&self) -> (f64, Method, Goal) {
        let exact = |local: &Local, error| {
            (
                self.room,
                Method::Exact(Basis::of(self.equation.k, local)),
                Goal { error, inside: false },
            )
        };
        if let Some((local, error)) = self.as_centre() {
            return exact(&local, error);
        }
        let leaves = self.equation.target.leaves;
        let keeps_digits = self.keeps_digits();
        let is_constant = leaves == Leaves::Any && self.piece.is_constant();
        if is_constant && if keeps_digits { !self.is_thin() } else { self.is_vacuum() } {
            return exact(&self.local, 0.0);
        }
        if (leaves == Leaves::Phase || (leaves == Leaves::Any && keeps_digits))
            && let Some((width, half_phase)) = self.phase()
        {
            return (width, Method::Phase, self.goal(0.5 * width / self.outer, half_phase));
        }
        let is_weak = !keeps_digits || (!is_constant && self.is_faint());
        let (width, method) =
            if leaves == Leaves::BesselPanels || (leaves == Leaves::Any && is_weak) {
                let (width, nodes) = self.bessel_panel();
                (width, Method::Bessel(nodes))
            } else {
                (self.series_panel(), Method::Series)
            };
        let stretch = 0.5 * width / (self.outer - 0.5 * width);
        (width, method, self.goal(stretch, stretch * self.rate(self.square_at(self.outer))))
    }

    /// `z² eps` at `r`.
    pub(super) fn square_at(&self, r: f64) -> Complex64 {
        let z = self.equation.k * r;
        z * z * self.local_at(r).eps
    }

    pub(super) fn local_at(&self, r: f64) -> Local {
        if r == self.outer { self.local } else { self.equation.local(self.piece, r) }
    }

    /// The fastest change in `ln r` of any live mode, where `z² eps` is `square`.
    pub(super) fn rate(&self, square: Complex64) -> f64 {
        let gap = self.orders.map(|order| (square.re - order * order).abs());
        modulus(gap[0].max(gap[1]), square.im).sqrt()
    }

    /// How far `square` is from the turning point of any live mode.
    pub(super) fn distance(&self, square: Complex64) -> f64 {
        modulus(
            square.re - square.re.clamp(self.orders[0].powi(2), self.orders[1].powi(2)),
            square.im,
        )
    }

    fn is_vacuum(&self) -> bool {
        self.local.q == Complex64::ZERO && self.local.density_excess == Complex64::ZERO
    }

    /// A constant that can stand for the medium from here to the centre, and the error of that.
    fn as_centre(&self) -> Option<(Local, f64)> {
        let (piece, equation) = (self.piece, self.equation);
        if piece.inner > 0.0 || (!piece.is_constant() && self.outer > piece.width() / 64.0) {
            return None;
        }
        let mut local = equation.local(piece, 0.7 * self.outer);
        let z = equation.size * self.outer;
        let weight = z * z * (1.0 + local.stiffness_excess().l1_norm());
        let mut error = if self.keeps_digits() || self.is_vacuum() {
            0.0
        } else {
            16.0 * f64::EPSILON * weight
        };
        let others = if piece.is_constant() { &[][..] } else { &[0.0, self.outer][..] };
        for other in others.iter().map(|&r| equation.local(piece, r)) {
            let density = ((other.density_excess - local.density_excess) / local.density).l1_norm();
            let stiffness = (other.stiffness_excess() - local.stiffness_excess()).l1_norm();
            // The field of order 1 grows like z, and its T like z².
            error += 0.5 * z * z * stiffness
                + density * if equation.target.inside { z.max(weight) } else { weight };
        }
        if equation.is_real && local.eps.re < 0.0 {
            // Real arithmetic has no waves for negative eps; on a small enough disc its sign is lost.
            error += 2.0 * z * z * (local.eps / local.density).l1_norm();
            (local.eps, local.q) = (-local.eps, -local.eps - 1.0);
        }
        (error <= equation.allowed / 32.0).then_some((local, error))
    }

    /// Whether a leaf that holds the whole field, and not the scattered part, is accurate enough.
    fn keeps_digits(&self) -> bool {
        let (equation, local) = (self.equation, &self.local);
        let z = equation.size * self.outer;
        let ulps = 16.0 + if self.piece.is_constant() { 0.0 } else { z / 4.0 };
        let reachable =
            equation.target.tolerance + f64::EPSILON * equation.size * equation.medium.radius;
        if f64::EPSILON * ulps * (z * z).min(1.0) <= reachable * equation.target.scale
            || z > WEAK_MEDIA_UP_TO
        {
            return true;
        }
        // A piece this strong is no perturbation, whatever the size of the T-matrix.
        let index_excess = local.q.l1_norm() / (1.0 + local.eps.l1_norm().sqrt());
        let density = local.density_excess.l1_norm() * (1.0 + 1.0 / local.density.l1_norm());
        equation.size * self.piece.width() * index_excess
            + density * self.piece.width() / self.piece.outer
            > 4.0
    }

    /// Whether a constant layer is so thin that a difference of Bessel functions would cancel.
    fn is_thin(&self) -> bool {
        let stretch = 0.5 * self.piece.width() / self.piece.inner;
        let half_phase = stretch * (1.0 + self.rate(self.square_at(self.outer)));
        half_phase <= (0.1 * self.local.eps.l1_norm().sqrt()).clamp(0.1, 2.0)
    }

    /// Whether the first term of the integral equation is enough, which makes it the cheapest leaf.
    fn is_faint(&self) -> bool {
        let z_squared = (self.equation.k * self.outer).powi(2);
        let (contrast, rate) =
            (z_squared.l1_norm() * self.local.stiffness_excess().l1_norm(), self.rate(z_squared));
        self.local.density_excess == Complex64::ZERO
            && rate > 32.0
            && rate * self.room > 8.0 * self.outer
            && 100.0 * contrast < self.equation.allowed.sqrt() * rate * self.slowest_rate(z_squared)
    }

    /// The slowest change in `ln r` of any live mode in the exterior: one over its waves' squared size.
    pub(super) fn slowest_rate(&self, z_squared: Complex64) -> f64 {
        let (rate, size) = (self.distance(z_squared).sqrt().max(1.0), z_squared.l1_norm());
        if rate * rate * rate < size { size.cbrt() } else { rate }
    }

    /// The width and half phase of the longest interval that the phase leaf should manage.
    fn phase(&self) -> Option<(f64, f64)> {
        let mut width = self.room.min(0.55 * self.outer);
        let fastest =
            1.5 * self.distance(self.square_at(self.outer)).sqrt() / (self.outer - 0.5 * width);
        while 0.5 * width * fastest >= SHORTEST_PHASE {
            let squares =
                [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.square_at(self.outer - share * width));
            let variation = squares
                .iter()
                .map(|square| (square - squares[2]).norm_sqr())
                .fold(0.0, f64::max)
                .sqrt();
            let (distance, stretch) =
                (self.distance(squares[2]), 0.5 * width / (self.outer - 0.5 * width));
            let half_phase = stretch * distance.sqrt();
            // The phase from a turning point, were z² eps to go on in a straight line.
            let is_clear = |pair: &[Complex64]| {
                let nearest = self.distance(pair[0]).min(self.distance(pair[1]));
                stretch * nearest * nearest.sqrt()
                    >= 3.0 * CLEAR_OF_TURNING * (pair[0] - pair[1]).l1_norm()
            };
            if variation <= 0.55 * distance
                && half_phase >= SHORTEST_PHASE
                && squares.windows(2).all(is_clear)
            {
                // Two equal intervals are better than a long one and a remainder that needs panels.
                let rest = (self.room - width) / width * half_phase;
                let halves =
                    rest > 0.0 && rest < SHORTEST_PHASE && rest + half_phase > 2.3 * SHORTEST_PHASE;
                return Some(if halves {
                    (0.5 * self.room, 0.5 * (rest + half_phase))
                } else {
                    (width, half_phase)
                });
            }
            width *= 0.8;
        }
        None
    }
}

fn modulus(re: f64, im: f64) -> f64 {
    if im == 0.0 { re.abs() } else { (re * re + im * im).sqrt() }
}
