//! One interval of a plan.

use crate::basis::Basis;
use crate::equation::Equation;
use crate::leaf::ErrorBudget;
use crate::tuning::MEDIUM_BIAS;
use radscat_cheb::MAX_NODES;

#[derive(Clone, Copy, Debug)]
pub(crate) enum LeafKind {
    /// A constant medium, whose waves are known.
    Exact(Basis),
    /// A panel in the exterior's waves, with this many nodes.
    Bessel(usize),
    /// A panel in `(w, y)`.
    Series,
    Phase,
    /// A phase function in the exterior's waves.
    WeakPhase,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) span: [f64; 2],
    pub(crate) piece: usize,
    /// How many of the block's modes, from its lowest, cross the interval.
    pub(crate) active: usize,
    pub(crate) leaf: LeafKind,
    /// For an exact leaf, the error of taking the medium as constant.
    pub(crate) budget: ErrorBudget,
}

/// The effect of errors in the medium on a mode of order `ν`, relative to its norm at one edge, is
/// `constant + ν·per_order`.
#[derive(Clone, Copy)]
pub(crate) struct Bias {
    pub(crate) constant: f64,
    pub(crate) per_order: f64,
}

impl Bias {
    /// The sum over some `steps`.
    pub(crate) fn of(steps: &[Step], equation: &Equation, lowest_order: f64) -> Self {
        let mut sum = Self { constant: 0.0, per_order: 0.0 };
        for bias in steps.iter().map(|step| step.bias(equation, lowest_order)) {
            sum.constant += bias.constant;
            sum.per_order += bias.per_order;
        }
        sum
    }
}

impl Step {
    /// From the perturbation formula, with `|w|²` about the norm over the rate of change in `ln r`.
    /// `lowest_order` is the block's.
    pub(crate) fn bias(&self, equation: &Equation, lowest_order: f64) -> Bias {
        let piece = &equation.medium.pieces[self.piece];
        let [inner, outer] = self.span;
        let z = equation.k_modulus * outer;
        let knr = z * equation.local(piece, 0.5 * (inner + outer)).eps.l1_norm().sqrt();

        // Each edge is booked with half the interval's length in ln r.
        let mut half_length = (outer - inner) / (inner + outer);
        if let LeafKind::Exact(basis) = &self.leaf {
            // A lossy layer is felt only to its skin depth.
            half_length = half_length.min(0.5 / (basis.wavenumber().im * outer));
        }
        // Within a wavelength of the centre, the frame (w, y) balances order 0 at the rate kr.
        let least_rate = match self.leaf {
            LeafKind::Exact(_) | LeafKind::Bessel(_) | LeafKind::WeakPhase => 1.0,
            LeafKind::Series | LeafKind::Phase => z.min(1.0),
        };
        let eps_error = piece.misfit.eps + MEDIUM_BIAS * f64::EPSILON * piece.eps.size();
        let behind_barrier = (lowest_order * lowest_order - knr * knr).max(0.0).sqrt();
        let of_eps = 0.5 * eps_error * z * z / knr.max(least_rate).max(behind_barrier);
        Bias {
            constant: half_length * (of_eps + piece.misfit.density * knr),
            per_order: half_length * piece.misfit.density,
        }
    }

    pub(crate) fn nodes(&self) -> usize {
        match self.leaf {
            LeafKind::Exact(_) => 2,
            LeafKind::Bessel(nodes) => nodes,
            LeafKind::Series | LeafKind::Phase | LeafKind::WeakPhase => MAX_NODES,
        }
    }
}
