//! Guided modes, and a cylinder in an electromagnetic wave.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::sync::Arc;

use radscat_modes::{
    Complex64 as C, Error, GuidedMode, Layer, Monitor, Problem, Samples, Solution, Wave, Waveguide,
};
use radscat_problem::ProblemFile;

use crate::implement;

#[test]
fn waveguides() -> Result<(), Error> {
    implement!(Waveguide, GuidedMode => Clone + Debug);
    let _: fn(Problem, f64) -> Problem = Problem::elevation;
    let _: fn(&Solution) -> &[[C; 4]] = Solution::t_matrices;
    let _: fn(&ProblemFile) -> Result<Waveguide, radscat_problem::Error> = ProblemFile::waveguide;
    let _: fn(Waveguide, f64, f64) -> Waveguide = Waveguide::range;
    let _: [fn(Waveguide, f64) -> Waveguide; 2] = [Waveguide::depth, Waveguide::unit];
    let _: fn(Waveguide, RangeInclusive<u32>) -> Waveguide = Waveguide::orders;
    let _: fn(Waveguide, Arc<dyn Monitor>) -> Waveguide = Waveguide::monitor;
    let _: [fn(&GuidedMode) -> f64; 3] =
        [GuidedMode::group_index, GuidedMode::effective_area, GuidedMode::error_estimate];

    let rod = || Layer::n(1.0, 1.5);
    let guide = Waveguide::new(Problem::new(2.0, rod()).wave(Wave::Scalar));
    let modes: Vec<GuidedMode> = guide.dispersive(move |_: f64| Ok(rod().into())).modes()?;
    let mode = &modes[0];
    assert_eq!((mode.order(), mode.name(), mode.dispersion()), (0_u32, "LP01", None::<f64>));
    assert!(mode.n_eff().re > 1.0 && !mode.has_gain());
    let field: Samples<C> = mode.field(&[[0.0; 3]])?;
    assert_eq!(field.values.len(), mode.components());
    Ok(())
}
