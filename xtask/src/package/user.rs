//! A user's program. It does the jobs of `jobs.rs` with `radscat-modes` alone.

use radscat_modes::{
    Cluster, Error, Layer, Problem, Profile, Resonator, SearchBox, Shape, Wave, Waveguide,
};

/// The T-matrix of the paper's first experiment, and the number that each job gives.
pub(crate) fn answers() -> Result<(Vec<[f64; 2]>, Vec<f64>), Error> {
    let bump = Layer::q(std::f64::consts::TAU, Profile::function(|r| (-r * r).exp()));
    let solution = Problem::new(100.0, bump).tolerance(1e-13).solve()?;
    let t_matrix = solution.t_matrix().iter().map(|t| [t.re, t.im]).collect();

    let glass = Layer::n(1.0, 1.5);
    let rod = Problem::new(3.0, glass.clone());
    let light = rod.clone().wave(Wave::Electromagnetic);
    let extinction = |problem: Problem| {
        Ok::<_, Error>(problem.solve()?.cross_sections().map_or(f64::NAN, |own| own.extinction))
    };
    let numbers = vec![
        extinction(light.clone().shape(Shape::Sphere))?,
        extinction(light.clone().elevation(30.0))?,
        extinction(rod.cluster(Cluster::new([[0.0, 0.0], [3.0, 0.0]])))?,
        Resonator::new(glass).resonances(&SearchBox::range(3.0, 4.0).depth(0.5))?[0].k.re,
        Waveguide::new(light).modes()?[0].n_eff().re,
    ];
    Ok((t_matrix, numbers))
}
