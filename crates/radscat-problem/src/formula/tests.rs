use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::eaton::eaton90;
use super::operation::{Binary, Function};
use super::*;

fn value(text: &str) -> C {
    Formula::parse(text).and_then(|formula| formula.value(&[])).unwrap()
}

fn program(text: &str, inputs: &[&str]) -> Program {
    Formula::parse(text).unwrap().compile(inputs, &[]).unwrap()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("2**3 − 1.0D+1", -2.0),
        ("8/4/2 - 1 - 1", -1.0),
        ("3²+1", 10.0),
        ("if(1 < 2 < 3, 5, 6)", 5.0),
        ("if(1 < 3 < 2 or 0, 5, 6)", 6.0),
        ("max(1, 7, 3) + mod(-1, 3)", 9.0),
        ("i^2 + (1+2j)*(1-2i)", 4.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected.into(), "{text}");
    }
}

#[test]
fn negative_numbers_lie_above_the_cut() {
    assert_eq!(value("sqrt(-4)"), C::new(0.0, 2.0));
    assert_eq!(value("sqrt(-(4 + 0i))"), C::new(0.0, 2.0));
    assert_eq!(value("log(-1)"), C::new(0.0, PI));
    assert_eq!(value("sqrt(4 + 4e-200i)"), C::new(2.0, 1e-200));
}

#[test]
fn inverse_functions_invert() {
    for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"] {
        for z in ["0.3 + 0.4i", "-2 + 1i", "-0.5 - 3i", "1.5", "-0.25"] {
            let round_trip = value(&format!("{name}(a{name}({z}))"));
            assert!((round_trip - value(z)).norm() < 1e-14, "{name} at {z}: {round_trip}");
        }
    }
}

/// The values are mpmath's.
#[test]
fn bessel_functions_take_any_argument() {
    let cases = [
        ("besselj(0, 2.5)", C::new(-0.048383776468198, 0.0)),
        ("besselj(-3, -7)", C::new(-0.16755558799533424, 0.0)),
        ("besselj(2, 3i)", C::new(-2.245212440929951, 0.0)),
        ("besselj(0, 0) + besselj(1, 0)", C::ONE),
        ("bessely(1, 0.3)", C::new(-2.293105138388529, 0.0)),
        ("bessely(0, -2)", C::new(0.5103756726497451, 0.44778155828247134)),
        ("bessely(2, 3 - i)", C::new(-0.14336357078701013, -0.45769963640396664)),
        ("hankel1(1, 2 + 0.5i)", C::new(0.3420959906141637, -0.11672305757116283)),
    ];
    for (text, exact) in cases {
        let found = value(text);
        assert!(
            (found - exact).norm() < 2e-15 && (found.im == 0.0) == (exact.im == 0.0),
            "{text}: {found}"
        );
    }
}

#[test]
fn mistakes_are_named() {
    let deep = "(".repeat(100_000 / 2);
    let cases = [
        ("exq(1)", "did you mean `exp`"),
        ("2 pi", "write `*`"),
        ("(1 + 2", "never closed"),
        ("1,5", "decimal point"),
        ("min(1)", "two arguments"),
        ("besselj(2.4, 0)", "the order comes first"),
        ("bessely(1/3, 1)", "order is not whole"),
        ("hankel1(0, 0)", "not a finite number"),
        ("1/0", "not a finite number"),
        ("if(i < 1, 1, 2)", "not a finite number"),
        (&deep, "limit of 200"),
    ];
    for (text, expected) in cases {
        let error = Formula::parse(text).and_then(|formula| formula.value(&[])).unwrap_err();
        assert!(error.message().contains(expected), "{}", error.message());
    }
}

/// x = 2n/(n⁴ + 1) has one rounding for these n, which moves the root by under half an ulp.
#[test]
fn the_eaton_index_is_right_to_the_last_digit() {
    for n in (16..4000).map(|sixteenths| f64::from(sixteenths) / 16.0) {
        let found = eaton90(2.0 * n / (n * n * n * n + 1.0));
        assert!((found - n).abs() <= f64::EPSILON * n, "{n}: {found}");
    }
    assert!((eaton90(2e-300) / 1e100 - 1.0).abs() < 1e-15);
    assert!(eaton90(1.1).is_nan());
}

#[test]
fn slopes_match_central_differences() {
    for name in Function::names() {
        let text = match Function::named(name) {
            Some(Function::Unary(_)) => format!("{name}(a*b)"),
            Some(Function::Binary(Binary::Bessel(_))) => format!("{name}(1, 2*a*b)"),
            Some(Function::Binary(_)) => format!("{name}(a*b, 0.3*a + b/4)"),
            _ => "if(a < b, a/b, a*b)".into(),
        };
        let formula = Formula::parse(&text).unwrap();
        let program = program(&text, &["a", "b"]);
        for b in [C::from(0.9), C::new(0.9, 0.4)] {
            let at = |a: f64| formula.value(&[("a", a.into()), ("b", b)]);
            let (Ok(above), Ok(below)) = (at(0.7 + 1e-6), at(0.7 - 1e-6)) else {
                assert!(b.im != 0.0, "{text}");
                continue;
            };
            let mut slope = C::ZERO;
            let mut gradient = Gradient::new(&program, |input| input == 0);
            gradient.at(&[0.7.into(), b], |_, part| slope += part.along(C::ONE));
            assert!((slope - (above - below) / 2e-6).norm() < 1e-8, "{text} at {b}: {slope}");
        }
    }
}

fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["r", "r", "2", "0.5", "3i", "pi"][..]).prop_map(String::from);
    leaf.prop_recursive(4, 24, 3, |inner| {
        let function = prop::sample::select(&["sqrt", "log", "exp", "abs", "acos", "-"][..]);
        let operator = prop::sample::select(&["+", "-", "*", "/", "^", "<"][..]);
        prop_oneof![
            (function, inner.clone()).prop_map(|(function, a)| format!("{function}({a})")),
            (inner.clone(), operator, inner.clone())
                .prop_map(|(a, op, b)| format!("({a}){op}({b})")),
            (inner.clone(), inner).prop_map(|(a, b)| format!("if(r < 0.3, {a}, {b})")),
        ]
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(2000) })]

    #[test]
    fn no_text_panics(text in r"([-+*/^(),.<=!0-9eDijr _²−é]|if\(|min\(|exp|\PC){0,24}") {
        let values = [("r", C::ONE)];
        match Formula::parse(&text).and_then(|formula| formula.value(&values)) {
            Ok(value) => prop_assert!(value.is_finite()),
            Err(error) => prop_assert!(error.to_string().contains("formula:1:")),
        }
    }

    #[test]
    fn batches_agree_with_single_values(text in formulas()) {
        let radii: Vec<f64> = (0..70).map(|index| 0.05 * f64::from(index) - 1.01).collect();
        let mut batch = vec![C::ZERO; radii.len()];
        program(&text, &["r"]).evaluate(|_, point| radii[point], &mut batch);
        let formula = Formula::parse(&text).unwrap();
        for (&r, &found) in radii.iter().zip(&batch).step_by(3) {
            if let Ok(single) = formula.value(&[("r", r.into())]) {
                prop_assert!((found - single).norm() <= 1e-14 * single.norm(), "{r}: {found} {single}");
            }
        }
    }
}
