//! Guided modes, against closed forms and the textbooks' counts and names.

use crate::{complex, waves};
use radscat_modes::{
    Complex64, GuidedMode, Host, Layer, Medium, Problem, Profile, Wave, Waveguide,
};
use std::f64::consts::{PI, TAU};

const K: f64 = TAU / 1.55;
const CLADDING: f64 = 1.444;
const APERTURE: f64 = 0.2;
/// The first zero of J₀.
const CUT_OFF: f64 = 2.404_825_557_695_773;

fn guide(medium: impl Into<Medium>, host: f64, wave: Wave) -> Waveguide {
    Waveguide::new(Problem::new(K, medium.into().host(Host::n(host))).wave(wave))
}

/// A step of this `v`, with `loss` in its eps.
fn step(v: f64, loss: f64, wave: Wave) -> Waveguide {
    let eps = complex(CLADDING.powi(2) + APERTURE.powi(2), loss);
    guide(Layer::eps(v / (K * APERTURE), eps), CLADDING, wave)
}

fn names(modes: &[GuidedMode]) -> String {
    modes.iter().map(GuidedMode::name).collect::<Vec<_>>().join(" ")
}

/// The zeros of `J_m` between 0 and `v`, which are more than 3 apart and lie above `m`.
fn zeros(order: usize, v: f64) -> usize {
    let places = (order.max(1)..v.ceil() as usize).map(|x| x as f64).chain([v]);
    let signs: Vec<_> = places.map(|x| waves(order, x.into())[0].re > 0.0).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// `LP_mn` is cut off at the zeros of `J_{m−1}`, with one at 0 for order 0.
fn lp_count(order: usize, v: f64) -> usize {
    if order == 0 { 1 + zeros(1, v) } else { zeros(order - 1, v) }
}

#[test]
fn a_step_has_the_textbooks_modes() {
    let scalar = step(5.6, 0.0, Wave::Scalar).modes().unwrap();
    assert_eq!(names(&scalar), "LP01 LP11 LP21 LP02 LP31 LP12");
    let vector = step(5.0, 0.0, Wave::Electromagnetic).modes().unwrap();
    assert_eq!(names(&vector), "HE11 TE01 HE21 TM01 EH11 HE31 HE12");
}

#[test]
fn a_large_fibre_has_every_mode() {
    let modes = step(200.0, 0.0, Wave::Scalar).modes().unwrap();
    for order in 0..200 {
        let count = modes.iter().filter(|mode| mode.order() as usize == order).count();
        assert_eq!(count, lp_count(order, 200.0), "order {order}");
    }
    assert!(modes.iter().any(|mode| mode.name() == "LP142,10"));

    // EH_mn is cut off at the zeros of J_m, and HE_mn a little above those of J_{m−2}.
    let modes = step(200.0, 0.0, Wave::Electromagnetic).orders(90..=90).modes().unwrap();
    let count = |family| modes.iter().filter(|mode| mode.name().starts_with(family)).count();
    assert_eq!([count("EH"), count("HE")], [zeros(90, 200.0), zeros(88, 200.0)]);
}

#[test]
fn a_huge_fibre_has_its_lowest_order() {
    let v = 1600.0;
    let modes = step(v, 0.0, Wave::Scalar).orders(0..=0).modes().unwrap();
    assert_eq!(modes.len(), lp_count(0, v));
    // U = j V/(V + 1), but for a term in 1/V³.
    let u = CUT_OFF * v / (v + 1.0);
    let wanted = (CLADDING.powi(2) + APERTURE.powi(2) * (1.0 - (u / v).powi(2))).sqrt();
    assert!((modes[0].n_eff().re - wanted).abs() < 1e-15);
}

/// Far from its rim a parabolic core is a harmonic oscillator.
#[test]
fn a_parabola_has_the_oscillators_index_group_index_dispersion_and_area() {
    let (radius, top) = (60.0, CLADDING.powi(2) + APERTURE.powi(2));
    let eps = Profile::function(move |r: f64| top - (APERTURE * r / radius).powi(2));
    let fibre = guide(Layer::eps(radius, eps), CLADDING, Wave::Scalar).unit(1e-6);
    let modes = fibre.orders(0..=1).modes().unwrap();
    for (mode, (name, level)) in modes.iter().zip([("LP01", 1.0), ("LP11", 2.0), ("LP02", 3.0)]) {
        let drop = 2.0 * level * APERTURE / (K * radius);
        let n_eff = (top - drop).sqrt();
        let dispersion = drop * drop / (4.0 * n_eff.powi(3)) * 1e6 / (299_792_458.0 * 1.55e-6);
        assert_eq!(mode.name(), name);
        assert!((mode.n_eff() - n_eff).norm() < 3.0 * mode.error_estimate());
        assert!((mode.group_index() - (n_eff + 0.5 * drop / n_eff)).abs() < 1e-14);
        assert!((mode.dispersion().unwrap() / dispersion - 1.0).abs() < 1e-6);
    }
    assert!((modes[0].effective_area() * K * APERTURE / (2.0 * PI * radius) - 1.0).abs() < 1e-9);
}

#[test]
fn derivatives_include_those_of_the_materials() {
    let medium = |k: f64| {
        let core = Profile::function(move |r: f64| 2.0 + 0.02 * k * k * (1.0 - 0.3 * r * r));
        Medium::from(Layer::eps(1.0, core).mu(1.0 + 0.05 * k)).host(Host::n(1.2 + 0.2 / k))
    };
    let modes = |k: f64| {
        let guide = Waveguide::new(Problem::new(k, medium(k)).wave(Wave::Electromagnetic));
        guide.dispersive(move |k| Ok(medium(k))).unit(1e-6).modes().unwrap()
    };
    let h = 2e-4;
    let [below, at, above] = [K - h, K, K + h].map(modes);
    assert!(at.len() > 3 && names(&below) == names(&above));
    for (i, mode) in at.iter().enumerate() {
        let beta =
            [(K - h) * below[i].n_eff().re, K * mode.n_eff().re, (K + h) * above[i].n_eff().re];
        assert!((mode.group_index() - (beta[2] - beta[0]) / (2.0 * h)).abs() < 1e-7);
        let curvature = (beta[2] - 2.0 * beta[1] + beta[0]) / (h * h);
        let dispersion = -K * curvature * 1e6 / (299_792_458.0 * 1.55e-6);
        assert!((mode.dispersion().unwrap() - dispersion).abs() < 0.01, "{mode:?}");
    }
}

#[test]
fn a_mode_is_there_just_above_its_cut_off_and_not_below() {
    let at = |share: f64| names(&step(CUT_OFF * share, 0.0, Wave::Scalar).modes().unwrap());
    assert_eq!([at(1.0 - 1e-12), at(1.0 + 1e-12)], ["LP01", "LP01 LP11"]);
}

/// Their indices are the host's, to many hundreds of digits.
#[test]
fn a_thin_guide_keeps_its_fundamental_mode() {
    for (wave, name) in [(Wave::Scalar, "LP01"), (Wave::Electromagnetic, "HE11")] {
        assert_eq!(names(&step(0.03, 0.0, wave).modes().unwrap()), name);
        let lossy = step(0.03, 1e-9, wave).range(CLADDING, 1.5).depth(1e-3);
        assert_eq!(names(&lossy.modes().unwrap()), name);
    }
    let wire = guide(Layer::eps(0.01, -18.0), CLADDING, Wave::Electromagnetic).range(1.0, 30.0);
    assert_eq!(names(&wire.modes().unwrap()), "TM01 HE11");
}

/// The two are found by different counts, and named by different rules.
#[test]
fn a_little_loss_changes_neither_the_list_nor_its_names() {
    for wave in [Wave::Scalar, Wave::Electromagnetic] {
        let lossless = step(12.0, 0.0, wave).modes().unwrap();
        let lossy = step(12.0, 1e-9, wave).range(CLADDING, 1.46).depth(1e-6).modes().unwrap();
        assert_eq!(names(&lossy), names(&lossless));
        for (lossy, lossless) in lossy.iter().zip(&lossless) {
            let change = lossy.n_eff() - lossless.n_eff();
            assert!(change.re.abs() < 1e-14 && change.im > 0.0 && change.im < 4e-10);
        }
    }
}

#[test]
fn a_hollow_cores_modes_are_not_named_after_its_walls() {
    let walls = [(20.0, 1.0), (20.37, CLADDING), (33.0, 1.0), (33.37, CLADDING)];
    let tubes =
        walls.into_iter().fold(Medium::new(), |medium, (r, n)| medium.layer(Layer::n(r, n)));
    let search = guide(tubes, 1.0, Wave::Electromagnetic).range(0.9985, 0.9999).depth(1e-6);
    assert_eq!(names(&search.orders(0..=2).modes().unwrap()), "HE11 TM01 HE21 TE01");
}

/// The values are roots of the layers' determinant of Bessel functions, in 900 bits.
#[test]
fn a_leak_far_under_rounding_keeps_its_digits() {
    let trench = Medium::from(Layer::n(4.0, CLADDING)).layer(Layer::n(30.0, 1.42));
    let search = guide(trench, CLADDING, Wave::Electromagnetic).range(1.43, 1.45).depth(1e-5);
    let modes = search.modes().unwrap();
    assert_eq!(names(&modes), "HE11 TE01 HE21 TM01");
    for (mode, wanted) in
        modes.iter().zip([1.1961674845e-24, 8.4853239737e-20, 9.6068008250e-20, 9.8646919907e-20])
    {
        assert!((mode.n_eff().im / wanted - 1.0).abs() < 1e-9, "{mode:?}");
    }
}

#[test]
fn what_it_cannot_do_is_refused() {
    let fibre = || step(3.0, 0.0, Wave::Scalar);
    let rod = || Layer::n(1.0, 1.5);
    let refusals = [
        (Waveguide::new(Problem::new(K, rod())), "need their wave"),
        (Waveguide::new(Problem::new(Complex64::new(K, 1.0), rod()).wave(Wave::Scalar)), "real"),
        (step(3.0, 1e-3, Wave::Scalar), "give a range"),
        (step(1e5, 0.0, Wave::Scalar), "limit"),
        (fibre().range(1.5, 1.4), "upwards"),
        (fibre().depth(1.0), "needs a range"),
        (fibre().range(1.4, 1.5).depth(f64::NAN), "positive"),
        (step(CUT_OFF, 0.0, Wave::Scalar), "at its cut-off"),
    ];
    for (guide, words) in refusals {
        let message = guide.modes().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
