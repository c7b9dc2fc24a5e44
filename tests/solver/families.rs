//! The one radial equation at half-integer orders, and each T relative to itself.

use crate::honesty::body;
use crate::oracle::{Body, Shell};
use crate::{FAMILIES, assert_close, complex, difference, family_waves};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use radscat_core::{Equation, Family, Mode, Request, Resolved, Target};
use radscat_modes::{Complex64, Layer, Medium, Native};

fn with_equation<R>(
    medium: &Medium,
    k: Complex64,
    family: Family,
    job: impl FnOnce(Equation) -> R,
) -> R {
    let resolved = Resolved::for_family(medium, k, family).unwrap();
    job(Equation::new(&resolved, k, &Native, Target::new(&resolved, k, 1e-13)))
}

fn all_modes(equation: Equation) -> Vec<Mode> {
    let blocks = equation.blocks(equation.mode_count(), 0).into_iter();
    blocks.flat_map(|modes| equation.solve(modes, &Request::default()).unwrap().modes).collect()
}

fn t_matrix(modes: &[Mode]) -> Vec<Complex64> {
    modes.iter().map(|mode| mode.outgoing.to_complex()).collect()
}

#[test]
fn a_ball_has_the_s_wave_of_the_textbooks() {
    // sin(nkr) inside meets sin(kr + δ) outside, and T = i sin δ e^{iδ}.
    let (k, n) = (2.3f64, 1.7f64);
    let shift = ((n * k).tan() / n).atan() - k;
    let modes = with_equation(&Layer::n(1.0, n).into(), k.into(), Family::ScalarSphere, all_modes);
    assert_close(
        &t_matrix(&modes)[..1],
        &[Complex64::I * shift.sin() * Complex64::cis(shift)],
        4e-15,
    );
}

#[test]
fn a_small_ball_has_the_dipole_of_rayleigh() {
    let (k, eps) = (1e-9f64, complex(-3.0, 0.4));
    let medium = Body::new([Shell::constant(1.0, eps)]).in_hz().medium();
    let modes = with_equation(&medium, k.into(), Family::VectorSphere, all_modes);
    let dipole = complex(0.0, 2.0 / 3.0) * k.powi(3) * (eps - 1.0) / (eps + 2.0);
    assert_close(&t_matrix(&modes), &[dipole], 1e-14);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(11), cases: 128, failure_persistence: None, ..Config::default() })]

    #[test]
    fn random_spheres_have_the_oracles_t_matrix(
        body in body(),
        family in prop_oneof![Just(Family::ScalarSphere), Just(Family::VectorSphere)],
        log_k in -3.0..3.3f64,
        damping in prop_oneof![4 => Just(0.0), 1 => -1.0..2.0],
    ) {
        let k = complex(log_k.exp(), damping);
        let (modes, cut) = with_equation(&body.medium(), k, family, |equation| (all_modes(equation), equation.cut_error()));
        let exact: Vec<_> = (0..modes.len() + 3).map(|mode| body.solve(k, family, mode, &[]).t).collect();
        let largest = exact.iter().map(|t| t.norm()).fold(0.0, f64::max);
        let ledger = modes.iter().map(|mode| mode.rounding + mode.discretization).fold(cut, f64::max);
        let (error, estimate) = (difference(&t_matrix(&modes), &exact), ledger / largest + 2.0 * f64::EPSILON);
        prop_assert!(error <= 3.0 * estimate && error < 1e-11, "error {error:e}, estimate {estimate:e}");
    }
}

#[test]
fn high_orders_keep_their_own_digits() {
    let coated = [Shell::constant(0.6, 4.0), Shell::constant(1.0, complex(-8.0, 1.0))];
    let bodies = [
        Body::new([Shell::constant(1.0, 2.25)]),
        Body::new([Shell::constant(0.5, 2.25), Shell::constant(1.0, 1.0)]),
        Body::new([Shell::new(1.0, [2.0, 0.0, -1.0])]),
        Body::new(coated.clone()),
        Body::new(coated).in_hz(),
    ];
    for (body, family) in bodies.iter().flat_map(|body| FAMILIES.map(|family| (body, family))) {
        let k = complex(0.5, 0.0);
        let modes =
            with_equation(&body.medium(), k, family, |equation| equation.solve_each_mode(0..40));
        for (mode, found) in modes.unwrap().iter().enumerate().step_by(3) {
            // The oracle's T is a difference, so its J needs more digits than a double has. That of
            // vacuum is zero, and shows what is missing.
            let vacuum = Body::new([Shell::constant(1.0, 1.0)]).solve(k, family, mode, &[]).t;
            let exact = body.solve(k, family, mode, &[]).t - vacuum;
            let [j, _, h, _] = family_waves(family, mode, k);
            let oracle_error = 1e-15 + 1e-28 * (j.norm() / h.norm()) / exact.norm();
            let error = (found.outgoing.to_complex().fdiv(exact) - 1.0).norm();
            let estimate = found.relative_error;
            assert!(
                error <= (3.0 * estimate).min(1e-13) + 3.0 * oracle_error && estimate < 1e-11,
                "{body:?}, {family:?}, mode {mode}: error {error:e}, estimate {estimate:e}"
            );
        }
    }
}

#[test]
fn an_order_past_the_range_of_doubles_keeps_its_exponent() {
    // In the static limit T_m = iπ (k/2)^2m (eps − 1)/(eps + 1)/(m! (m − 1)!).
    let (k, eps, m) = (1e-9f64, 3.0, 300);
    let medium = Body::new([Shell::constant(1.0, eps)]).in_hz().medium();
    let modes = with_equation(&medium, k.into(), Family::Cylinder, |equation| {
        equation.solve_each_mode(m..m + 1)
    });
    let t = modes.unwrap()[0].outgoing;
    let log_factorials: f64 =
        (1..m).map(|j| 2.0 * f64::from(j).log2()).sum::<f64>() + f64::from(m).log2();
    let wanted =
        (std::f64::consts::PI * 0.5).log2() + f64::from(2 * m) * (k / 2.0).log2() - log_factorials;
    assert!((t.mantissa().im.log2() + t.exponent() as f64 - wanted).abs() < 1e-10);
}
