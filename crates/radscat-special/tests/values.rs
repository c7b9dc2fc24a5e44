//! Single values: identities that no regime builds in, the edges of the range, and decimal text.

use num_complex::Complex64 as C;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use radscat_special::{Backend, BesselError, Native, Pair, Scaled};
use radscat_special::{backend, backend_names, bessel, bessel_half_integer};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

fn pair(backend: &dyn Backend, order: f64, z: C) -> Result<Pair, BesselError> {
    match order.fract() {
        0.0 => bessel(backend, order as i64, z),
        _ => bessel_half_integer(backend, order.floor() as i64, z),
    }
}

fn native(order: impl Into<f64>, z: C) -> Pair {
    pair(&Native, order.into(), z).unwrap()
}

fn product(a: Scaled, b: Scaled) -> C {
    Scaled::new(a.mantissa() * b.mantissa(), a.exponent() + b.exponent()).to_complex()
}

fn in_units_of(value: Scaled, unit: Scaled) -> C {
    Scaled::new(value.mantissa(), value.exponent() - unit.exponent()).to_complex()
}

/// A whole or half-integer order up to 4e9, and an argument in the upper half plane, often where regimes meet.
fn order_and_argument() -> impl Strategy<Value = (f64, C)> {
    let order = prop_oneof![1..130i64, (0.0..9.6).prop_map(|x| 10f64.powf(x) as i64)];
    let angle = prop_oneof![Just(0.0), Just(FRAC_PI_2), 0.0..1e-3, 0.0..3.1];
    (order, angle, -1.0..1.0f64, 0..3, 0..2).prop_map(|(order, angle, spread, kind, half)| {
        let (m, direction) = (order as f64 - 0.5 * f64::from(half), C::cis(angle));
        let z = match kind {
            0 => m + direction * 14.0 * m.cbrt() * spread,
            1 => direction * m * 3f64.powf(spread),
            _ => direction * 10f64.powf(14.0 * spread),
        };
        (m, C::new(z.re, z.im.abs()))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_wronskian_holds((order, z) in order_and_argument()) {
        let (here, next) = (native(order, z), native(order + 1.0, z));
        let terms = [product(next.j, here.h), product(here.j, next.h)];
        let error = (terms[0] - terms[1] - C::I * FRAC_2_PI / z).norm();
        let envelope = terms[0].norm() + terms[1].norm() + order.cbrt() / z.norm();
        prop_assert!(error < (4e-15 + 1e-23 * order) * envelope, "{}", error / envelope);
    }

    #[test]
    fn neighbouring_orders_keep_the_recurrence((order, z) in order_and_argument()) {
        let [below, here, above] = [-1.0, 0.0, 1.0].map(|step| native(order + step, z).h);
        let middle = 2.0 * order / z * here.mantissa();
        let (below, above) = (in_units_of(below, here), in_units_of(above, here));
        let error = (below + above - middle).norm() / (below.norm() + above.norm());
        prop_assert!(error < 4e-15 + 1e-23 * order, "{error}");
    }

    #[test]
    fn a_double_reads_back_from_its_text(value in proptest::num::f64::NORMAL) {
        prop_assert_eq!(Scaled::from(C::from(value)).re_text().parse(), Ok(value));
    }
}

#[test]
fn text_goes_past_the_range_of_a_double() {
    // 2^20000 = 3.9802768403379665924e6020, and 2^-20000 = 2.5123880576987445852e-6021.
    for (power, digits, decade) in
        [(20_000, 3.980_276_840_337_966_6, "6020"), (-20_000, 2.512_388_057_698_744_6, "-6021")]
    {
        let text = Scaled::new(-C::I, power).im_text();
        let (found, exponent) = text.split_once('e').unwrap();
        assert_eq!(exponent, decade);
        assert!((found.parse::<f64>().unwrap() + digits).abs() < 1e-15, "{text}");
    }
}

#[test]
fn the_smallest_double_has_its_leading_terms() {
    let z = C::from(f64::from_bits(1));
    assert_eq!(native(0, z).j.to_complex(), C::ONE);
    let y = FRAC_2_PI * (0.577_215_664_901_532_9 - 1075.0 * 2f64.ln());
    assert!((native(0, z).h.to_complex().im / y - 1.0).abs() < 1e-15);
    let Pair { j, h } = native(2, z);
    assert!((in_units_of(j, Scaled::new(C::ONE, -2151)) - 1.0).norm() < 1e-15);
    assert!((in_units_of(h, Scaled::new(C::ONE, 2149)) + C::I * FRAC_2_PI).norm() < 1e-15);
}

#[test]
fn the_lowest_half_integer_orders_have_their_closed_forms() {
    for direction in [C::ONE, C::I, -C::I, C::new(-1.0, 0.0), C::new(-0.8, -0.6), C::new(0.6, 0.8)]
    {
        for z in [1e-300, 1e-170, 1e-9, 0.3, 2.0, 77.7].map(|size| direction * size) {
            // DLMF 10.16.1 and 10.16.2.
            let root = FRAC_2_PI.sqrt() / z.norm().sqrt() * (z / z.norm()).sqrt().conj();
            let wave = (C::I * z).exp();
            for (order, j, h) in [(0.5, z.sin(), -C::I * wave), (-0.5, z.cos(), wave)] {
                let found = native(order, z);
                for (found, wanted) in [(found.j, root * j), (found.h, root * h)] {
                    let error = (found.to_complex() - wanted).norm() / wanted.norm();
                    assert!(error < 2e-15, "order {order} at {z}: {error}");
                }
            }
        }
    }
}

#[test]
fn a_backend_of_whole_orders_declines_the_others_by_name() {
    struct Whole;
    impl Backend for Whole {
        fn name(&self) -> &str {
            "whole"
        }
        fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
            Native.pair(order, z)
        }
    }
    let message = bessel_half_integer(&Whole, 2, C::ONE).unwrap_err().to_string();
    for part in ["`whole`", "order 2.5", "half-integer", "`native` can"] {
        assert!(message.contains(part), "{message}");
    }
}

/// The first zeros of J and of Y, by bisection down to neighbouring doubles.
fn zeros(order: f64, count: usize) -> Vec<f64> {
    let signs = |x: f64| {
        let h = native(order, x.into()).h.to_complex();
        (h.re > 0.0, h.im > 0.0)
    };
    // Zeros of J and of Y alternate, more than one apart.
    let starts = (0..).map(|step| order + 0.25 + f64::from(step));
    let bisect = |mut low: f64| {
        let mut high = low + 1.0;
        while low.next_up() < high {
            let middle = low.midpoint(high);
            if signs(middle) == signs(low) { low = middle } else { high = middle }
        }
        low
    };
    starts.filter(|&x| signs(x) != signs(x + 1.0)).take(count).map(bisect).collect()
}

#[test]
fn every_backend_holds_at_the_zeros_of_j_and_y() {
    let mut failures = Vec::new();
    for order in
        (0..24).chain([80, 81, 99, 100, 101, 102, 171, 172, 600]).map(|i| f64::from(i) / 2.0)
    {
        let zeros = zeros(order, if order < 3.0 { 700 } else { 60 });
        let beside = |&x: &f64| [x.next_down(), x, x.next_up(), x.next_up().next_up()];
        for x in zeros.iter().flat_map(beside) {
            // A library may reach one order through a zero of another.
            for order in [order.fract(), order, order + 1.0, order + 7.0, (order - 1.0).abs()] {
                let wanted = native(order, x.into()).h.to_complex();
                for name in backend_names() {
                    let found = pair(&*backend(name).unwrap(), order, x.into());
                    let error = found.map(|found| (found.h.to_complex() / wanted - 1.0).norm());
                    let bound = 30.0 * (20.0 + 4.0 * x.max(order)) * f64::EPSILON;
                    if !error.as_ref().is_ok_and(|&error| error < bound) {
                        failures.push(format!("{name}, order {order} at {x}: {error:?}"));
                    }
                }
            }
        }
    }
    assert!(failures.is_empty(), "{} failures: {:#?}", failures.len(), failures.chunks(30).next());
}

#[test]
fn libraries_reach_tiny_arguments_at_half_integer_orders() {
    for name in backend_names() {
        for (order, x) in [(0.5, 1e-199), (1.5, 1e-199), (40.5, 1e-199), (2.5, 1e-120), (7.5, 1e-9)]
        {
            let found = pair(&*backend(name).unwrap(), order, C::from(x)).unwrap();
            let wanted = native(order, C::from(x));
            for (found, wanted) in [(found.j, wanted.j), (found.h, wanted.h)] {
                let error = (in_units_of(found, wanted) / wanted.mantissa() - 1.0).norm();
                assert!(error < 1e-12, "{name}, order {order} at {x:e}: {error}");
            }
        }
    }
}

#[test]
fn re_h_is_j_on_the_real_axis_however_small() {
    for name in backend_names() {
        let Pair { j, h } = bessel(&*backend(name).unwrap(), 185, C::from(1.01)).unwrap();
        assert_eq!((h.re_text(), j.im_text()), (j.re_text(), "0".into()), "{name}");
        assert!(j.re_text().starts_with("3.112773058") && j.re_text().ends_with("e-396"));
    }
}

#[test]
fn values_out_of_range_are_errors() {
    for (order, z, cause) in [
        (0, C::ZERO, "infinite at zero"),
        (0, C::new(1.0, f64::NAN), "not finite"),
        (0, C::from(1e300), "1e15"),
        (i64::MIN, C::ONE, "order"),
    ] {
        let error = bessel(&Native, order, z).unwrap_err();
        assert!(error.to_string().contains(cause) && !error.is_unknown_backend(), "{error}");
    }
}

#[test]
fn a_missing_backend_says_what_it_needs() {
    for (name, advice) in [("amoss", "native"), ("gsl", "libgsl-dev"), ("amos-fortran", "gfortran")]
    {
        match backend(name) {
            Ok(found) => assert!(found.name() == name && backend_names().contains(&name)),
            Err(error) => assert!(error.is_unknown_backend() && error.to_string().contains(advice)),
        }
    }
}

#[test]
fn what_a_library_cannot_do_names_a_backend_that_can() {
    for (name, order, z) in [
        ("gsl", 1, C::new(1.0, 1.0)),
        ("amos-fortran", 40_000, C::from(40_000.0)),
        ("amos-fortran", 0, C::new(0.0, 900.0)),
        ("gsl", 100, C::from(1e14)),
        ("amos", 11, C::from(2e9)),
    ] {
        assert!(bessel(&Native, order, z).is_ok());
        if let Ok(library) = backend(name) {
            let message = bessel(&*library, order, z).unwrap_err().to_string();
            assert!(message.contains(name) && message.contains("`native` can"), "{message}");
        }
    }
}
