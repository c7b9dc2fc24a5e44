//! Resonances against closed forms, the scattering solver and Maxwell's equations.

use radscat_modes::{
    Boundary, Complex64 as C, Error, Host, Layer, Medium, Multipole, Polarization, Problem,
    Profile, Resonance, Resonator, SearchBox, Shape, Wave,
};
use std::f64::consts::PI;

fn ball(medium: impl Into<Medium>, wave: Wave) -> Resonator {
    Resonator::new(medium).shape(Shape::Sphere).wave(wave)
}

fn drude(k: C) -> C {
    1.0 - 9.0 / (k * (k + C::new(0.0, 0.05)))
}

fn drude_ball() -> Resonator {
    let medium = |k| Ok(Layer::eps(0.5, drude(k)).into());
    Resonator::dispersive(medium).shape(Shape::Sphere).wave(Wave::Electromagnetic)
}

/// `k` to 1e-13 and within its estimate, and `Im k` to 1e-9 of itself.
#[track_caller]
fn assert_poles(found: &[Resonance], expected: &[C]) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (pole, k) in found.iter().zip(expected) {
        let error = (pole.k - k).norm() / k.norm();
        assert!(error <= 3.0 * pole.error && pole.error < 1e-13, "{pole:?} for {k}");
        assert!(
            (pole.k.im / k.im - 1.0).abs() < 1e-9 && pole.has_accurate_q(),
            "{pole:?} for {k:e}"
        );
    }
}

/// The monopoles of a unit ball solve `tan nk = −in`, so `nk = (j + ½)π − i artanh(1/n)`.
fn monopoles(n: C, range: [f64; 2]) -> Vec<C> {
    let poles = (0..5000).map(|j| ((f64::from(j) + 0.5) * PI - C::I * n.inv().atanh()) / n);
    poles.filter(|k| (range[0]..range[1]).contains(&k.re)).collect()
}

#[test]
fn monopoles_of_a_ball_with_loss_or_gain_over_many_strips() {
    for n in [C::new(1.5, 0.0), C::new(2.0, 0.001), C::new(3.0, -0.01)] {
        let search = SearchBox::range(0.01, 400.0).depth(2.0).orders(0..=0);
        let found = ball(Layer::n(1.0, n), Wave::Scalar).resonances(&search).unwrap();
        assert_poles(&found, &monopoles(n, [0.01, 400.0]));
        assert_eq!(found.iter().any(|pole| pole.k.im > 0.0), n.im < 0.0);
    }
}

#[test]
fn poles_on_the_edges_are_inside() {
    let poles = monopoles(1.5.into(), [1.0, 9.0]);
    let search = SearchBox::range(poles[0].re, poles[3].re).depth(-poles[0].im).orders(0..=0);
    assert_poles(&ball(Layer::n(1.0, 1.5), Wave::Scalar).resonances(&search).unwrap(), &poles[..4]);
}

#[test]
fn a_conducting_sphere_has_the_zeros_of_its_hankel_functions() {
    let sphere = ball(Medium::new().core(1.0, Boundary::Conductor), Wave::Electromagnetic);
    let found = sphere.resonances(&SearchBox::range(0.1, 1.0).depth(1.6)).unwrap();
    let of = |family, order| {
        let is_it = |pole: &&Resonance| (pole.family, pole.order) == (Some(family), order);
        found.iter().filter(is_it).copied().collect::<Vec<_>>()
    };
    // The roots of k² + ik − 1 and of k² + 3ik − 3.
    assert_poles(&of(Multipole::Electric, 1), &[C::new(0.75f64.sqrt(), -0.5)]);
    assert_poles(&of(Multipole::Magnetic, 2), &[C::new(0.75f64.sqrt(), -1.5)]);
    assert_eq!(found.len(), 2);
}

#[test]
fn the_orders_left_out_have_no_poles() {
    let metal = Medium::from(Layer::eps(1.0, C::new(-1.2, 0.01))).polarization(Polarization::Hz);
    let film = Medium::from(Layer::n(0.95, 1.5)).layer(Layer::eps(1.0, C::new(-9.0, 0.1)));
    let bodies = [
        Resonator::new(Layer::n(1.0, 1.5)),
        Resonator::new(Medium::new().core(1.0, Boundary::Neumann)),
        Resonator::new(metal),
        ball(film, Wave::Electromagnetic),
    ];
    for body in bodies {
        let search = SearchBox::range(2.0, 12.0).depth(4.0);
        let found = body.resonances(&search).unwrap();
        let all = body.resonances(&search.orders(0..=300)).unwrap();
        assert!(found.len() > 5);
        assert_poles(&found, &all.iter().map(|pole| pole.k).collect::<Vec<_>>());
    }
}

#[test]
fn t_is_infinite_at_each_pole_of_a_graded_rod_in_a_host() {
    let layer = Layer::n(1.0, Profile::function(|r: f64| 3.0 - r * r));
    let medium = Medium::from(layer).polarization(Polarization::Hz).host(Host::n(1.33));
    let found =
        Resonator::new(medium.clone()).resonances(&SearchBox::range(3.0, 5.0).depth(0.5)).unwrap();
    assert!(found.len() > 10);
    for pole in found {
        let t = |offset: f64| {
            let problem = Problem::new(pole.k + offset, medium.clone());
            problem.solve().unwrap().t_matrix()[pole.order as usize]
        };
        assert!((t(1e-8) / t(-2e-8) + 2.0).norm() < 1e-3, "{pole:?}");
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let search = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let disc = Resonator::new(Layer::n(1.0, 1.5));
        pool.install(|| disc.resonances(&SearchBox::range(40.0, 50.0).depth(0.7)).unwrap())
    };
    assert_eq!(search(1), search(3));
}

#[test]
fn a_box_in_which_poles_accumulate_is_refused() {
    let refusal = |body: &Resonator, search: SearchBox| match body.resonances(&search) {
        Err(error @ Error::InvalidInput { .. }) => error.to_string(),
        other => panic!("{other:?}"),
    };
    let plasmons = refusal(&drude_ball(), SearchBox::range(1.0, 2.5).depth(0.5));
    assert!(
        plasmons.contains("2.12117 - 0.025i") && plasmons.contains("give the orders"),
        "{plasmons}"
    );

    // A Lorentz line has a zero beside its pole, which hides it from the argument principle.
    let eps = |k: C| 2.0 + 1e-4 / (4.0 - k * k - C::new(0.0, 0.02) * k);
    let dye = Resonator::dispersive(move |k| Ok(Layer::eps(1.0, eps(k)).into()));
    let line = refusal(&dye, SearchBox::range(1.0, 3.0).depth(0.5).orders(0..=1));
    assert!(line.contains("layer 1 is singular at k = 1.9999") && line.contains("0.01i"), "{line}");

    let modulus = Resonator::dispersive(|k: C| Ok(Layer::n(1.0, 1.0 + k.norm()).into()));
    assert!(refusal(&modulus, SearchBox::range(1.0, 3.0).depth(0.5)).contains("not analytic"));

    let plasma = Resonator::dispersive(|k: C| {
        let eps = Profile::function(move |r: f64| 1.0 + (drude(k) - 1.0) * (1.0 - 0.5 * r * r));
        Ok(Medium::from(Layer::eps(1.0, eps)).polarization(Polarization::Hz))
    });
    let cut = refusal(&plasma, SearchBox::range(2.0, 2.5).depth(0.5).orders(1..=1));
    assert!(cut.contains("continuous spectrum"), "{cut}");
}

#[test]
fn a_resonant_field_obeys_maxwells_equations() {
    let eps = |r: f64| if r < 1.0 { 9.0 - 2.0 * r * r } else { 1.0 };
    let sphere =
        ball(Layer::eps(1.0, Profile::function(|r: f64| 9.0 - 2.0 * r * r)), Wave::Electromagnetic);
    let poles = sphere.resonances(&SearchBox::range(1.0, 3.5).min_q(10.0).orders(3..=3)).unwrap();
    assert!(poles.iter().any(|pole| pole.family != poles[0].family));
    let h = 1e-5;
    for (pole, at) in
        poles.iter().flat_map(|pole| [[0.3, -0.4, 0.5], [1.1, 0.2, -0.7]].map(|at| (pole, at)))
    {
        let field = sphere.field(pole).unwrap();
        let shifted = |axis: usize, by: f64| {
            let mut point: [f64; 3] = at;
            point[axis] += by;
            field.sample(&[point]).unwrap()
        };
        let slope =
            |of: usize, axis: usize| (shifted(axis, h)[of] - shifted(axis, -h)[of]) / (2.0 * h);
        let values = shifted(0, 0.0);
        let size = values.iter().map(|value| value.norm()).sum::<f64>();
        let eps = eps(at.iter().map(|x| x * x).sum::<f64>().sqrt());
        for [i, j, l] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
            let curl = |first: usize| slope(first + l, j) - slope(first + j, l);
            assert!((curl(0) - C::I * pole.k * values[3 + i]).norm() < 1e-7 * size);
            assert!((curl(3) + C::I * pole.k * eps * values[i]).norm() < 1e-7 * size);
        }
    }
}

#[test]
fn a_monopoles_field_is_a_sine_inside_and_outgoing_outside() {
    let sphere = ball(Layer::n(1.0, 1.5), Wave::Scalar);
    let pole = sphere.nearest(0, 5.0).unwrap();
    assert_poles(&[pole], &monopoles(1.5.into(), [4.0, 6.0]));
    let radii = [0.0, 0.3, 0.9, 1.0, 2.5];
    let values = sphere.field(&pole).unwrap().sample(&radii.map(|r| [0.0, r, 0.0])).unwrap();
    let inside = |r: f64| (1.5 * pole.k * r).sin() / (1.5 * pole.k * r);
    for (r, value) in radii.into_iter().zip(&values).skip(1) {
        let exact =
            if r <= 1.0 { inside(r) } else { inside(1.0) * (C::I * pole.k * (r - 1.0)).exp() / r };
        assert!((value / values[0] - exact).norm() < 1e-12, "at {r}");
    }
}

/// From the exact transfer matrices in 1200-bit arithmetic.
#[test]
fn buried_lossy_and_amplified_modes_keep_the_digits_of_their_widths() {
    let check = |medium: Medium, order, k: C| {
        assert_poles(&[Resonator::new(medium).nearest(order, k.re).unwrap()], &[k]);
    };
    let buried =
        Medium::from(Layer::n(1.0, 3.0)).layer(Layer::n(1.8, 1.0)).layer(Layer::n(2.0, 1.5));
    check(buried, 80, C::new(31.194559883955883, -3.81860618023601e-43));

    let lossy = Layer::n(1.0, C::new(1.45, 1e-14));
    check(lossy.into(), 110, C::new(81.1387175363791, -5.639201555332416e-13));

    let in_water = Medium::from(Layer::n(1.0, 1.6)).host(Host::n(C::new(1.33, 1e-8)));
    check(in_water, 150, C::new(103.57791281420224, -0.0007294581817416595));

    let laser = Medium::from(Layer::n(0.8, 1.2)).layer(Layer::n(1.0, C::new(2.0, -1e-9)));
    check(
        laser.polarization(Polarization::Hz),
        45,
        C::new(25.808669267059262, 1.2660701908237234e-8),
    );
}
