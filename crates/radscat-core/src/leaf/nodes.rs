//! The medium at the Chebyshev nodes of one interval, shared by all modes.

use crate::equation::Equation;
use crate::resolve::{Local, Piece};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};

pub(crate) struct Nodes {
    pub(crate) rule: &'static Rule,
    pub(crate) len: usize,
    pub(crate) locals: [Local; MAX_NODES],
    /// `(kr)²`.
    pub(crate) z_squared: [Complex64; MAX_NODES],
    pub(crate) h_over_r: [f64; MAX_NODES],
    /// The equation's `s`.
    pub(crate) shift: f64,
    /// `dρ/dx`, which only an equation with a shift needs.
    pub(crate) density_slope: Option<[Complex64; MAX_NODES]>,
    pub(crate) has_density: bool,
    /// The relative rounding of the contrast, which is large where it is small for its piece.
    pub(crate) contrast_error: f64,
}

impl Nodes {
    pub(crate) fn new(
        equation: &Equation,
        piece: &Piece,
        [inner, outer]: [f64; 2],
        len: usize,
    ) -> Self {
        let Equation { level, k, conjugated, .. } = *equation;
        let width = outer - inner;
        let mut nodes = Self {
            rule: Rule::with(len),
            len,
            locals: [Local::default(); MAX_NODES],
            z_squared: [Complex64::ZERO; MAX_NODES],
            h_over_r: [0.0; MAX_NODES],
            shift: equation.family().shift(),
            density_slope: None,
            has_density: false,
            contrast_error: 0.0,
        };

        let mut places = [0.0; MAX_NODES];
        for (i, fraction) in nodes.rule.fractions().iter().enumerate() {
            let r = inner + width * fraction;
            places[i] = piece.coordinate(inner, width * fraction);
            nodes.z_squared[i] = (k * r) * (k * r);
            nodes.h_over_r[i] = 0.5 * width / r;
        }
        piece.evaluate(level, &places[..len], &mut nodes.locals);

        let mut contrast = f64::MIN_POSITIVE;
        for local in &mut nodes.locals[..len] {
            contrast = contrast.max(local.q.l1_norm() + local.density_excess.l1_norm());
            *local = if conjugated { local.conj() } else { *local };
            nodes.has_density |= local.density_excess != Complex64::ZERO;
        }
        nodes.contrast_error = f64::EPSILON * (piece.eps.size() + piece.density.size()) / contrast;

        if nodes.shift != 0.0 && piece.density.variation() > 0.0 {
            let mut slopes = [Complex64::ZERO; MAX_NODES];
            piece.density.series.derivative().evaluate(level, &places[..len], &mut slopes[..len]);
            let share = width / piece.width();
            let on_interval =
                |slope: Complex64| share * if conjugated { slope.conj() } else { slope };
            nodes.density_slope = Some(slopes.map(on_interval));
        }
        nodes
    }
}
