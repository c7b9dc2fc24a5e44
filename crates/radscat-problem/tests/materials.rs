//! Materials, alone and in problem files. The coefficients and rows are made up.

mod common;

use common::{encodings, seeded};
use proptest::prelude::*;
use radscat_modes::Complex64 as C;
use radscat_problem::{Error, Material, ProblemFile};

fn formula(number: usize, coefficients: &str) -> String {
    format!(
        "DATA:\n  - type: formula {number}\n    wavelength_range: 0.25 4\n    coefficients: {coefficients}\n"
    )
}

fn parse(text: &str) -> Result<Material, Error> {
    Material::parse("m", text.as_bytes())
}

/// The values are worked by hand at 2 µm, with the database's own statement of each formula.
#[test]
fn the_nine_formulas_give_their_values() {
    let l = 1.0 / 3.972;
    let cases = [
        (1, "0.5 1.5 1 5 3", 0.0, 0.5f64.sqrt()),
        (2, "0.5 1.5 2 1", 5.5f64.sqrt(), 0.0),
        (3, "2 0.5 2 4 -2", 5f64.sqrt(), 0.0),
        (4, "1 3 1 4 0.5 7 0 0.5 1 0.25 2", 7f64.sqrt(), 0.0),
        (5, "1.5 1 -2 2 -4", 1.875, 0.0),
        (6, "0.25 1 2.25", 1.75, 0.0),
        (7, "3 0.5 0.25 0.1 0.01 0.001", 3.624 + 0.5 * l + 0.25 * l * l, 0.0),
        (8, "0.1 0.15 1 0.05", 2.0, 0.0),
        (9, "2 3 1 8 1 3", 5f64.sqrt(), 0.0),
    ];
    for (number, coefficients, n, k) in cases {
        let found = parse(&formula(number, coefficients)).unwrap().index(2.0).unwrap();
        assert!((found - C::new(n, k)).norm() < 1e-15, "formula {number}: {found}");
    }
    // The terms that are left off would be 0/0 here.
    assert_eq!(parse(&formula(4, "4")).unwrap().index(1.0).unwrap(), 2.0.into());
}

const SPLIT: &str = "# made up\nREFERENCES: |\n    Größe: <i>none</i>\nDATA:\n  - type: tabulated n\n    data: |\n        \
    0.75 2\n\n        0.25\t1\n        0.75 3\n        1.5 3\n  - type: tabulated k\n    data: |\n        0.125 0\n        \
    1.125 1\nPROPERTIES:\n    thermal:\n      - type: formula A\n        data: 1 2\n";

#[test]
fn n_and_k_hold_where_both_are_known() {
    for bytes in encodings(SPLIT) {
        let material = Material::parse("m", &bytes).unwrap();
        assert_eq!(material.range(), 0.25..=1.125);
        let found = [0.25, 0.5, 1.0].map(|wavelength| material.index(wavelength).unwrap());
        assert_eq!(found, [C::new(1.0, 0.125), C::new(1.5, 0.375), C::new(3.0, 0.875)]);
        let error = material.index(1.25).unwrap_err();
        assert!(error.message().contains("from 0.25 to 1.125 µm"), "{error}");
    }
    let pasted = format!("```yaml\n{}```", SPLIT.replace(": ", ":\u{a0}").replace("  ", "\t"));
    assert_eq!(parse(&pasted).unwrap().range(), 0.25..=1.125);
    let single = parse("DATA:\n- type: tabulated nk\n  data: 0.6328 1.5 0.1").unwrap();
    assert_eq!(single.index(632.8 / 1000.0).unwrap(), C::new(1.5, 0.1));
    assert!(single.index(0.633).unwrap_err().message().contains("only at 0.6328 µm"));
}

#[test]
fn a_table_as_people_save_it_reads_like_the_clean_one() {
    for table in [
        "wl,n,k\n0.25,1,0\n0.75,2,1\n",
        "wl,n\n0.25,1\n0.75,2\n\nwl,k\n0.125,-0.25\n1,1.5\n",
        "wl,n\n0.25,1\n0.75,2\n,\nwl,k\n0.25,0\n0.75,1\n",
        "wl\tk\n0.25\t0\n0.75\t1\n\nwl\tn\n0.25\t1\n0.75\t2\n",
        "Gold, 2 samples\nwl;n\n0,25;1\n0,75;2\n;\nLoss\nwl;k\n0,25;0\n0,75;1\n",
        "\"Wavelength, µm\",\"n\"\n0.25,1\n0.75,2\n\"Wavelength, nm\",\"k\"\n250,0\n750,1\n",
        "0.75 2 1\n0.25 1 0\n",
        "# lambda (nm)  n  k\n250 1 0\n750 2 1\n",
        "k,n,wavelength_nm\n0,1,250\n1,2,750\n",
        "λ/Å,Re(n),Im(n)\n2500,1,0\n7500,2,1\n",
        "Wavelength,n,k\nnm,,\n250,1,0\n750,2,1\n",
        "Wellenlänge [m];n;k\n2,5e-7;1;0\n7,5e-7;2;1\n",
        "Wavelength (microns),Refractive index (n),Extinction coefficient (k)\n0.25,1,0\n0.75,2,1\n",
        "wl,n\n0.25,1\n0.75,2+1j\n",
    ] {
        let is_latin = !table.contains('λ');
        for bytes in encodings(table).into_iter().take(if is_latin { 7 } else { 6 }) {
            let material = Material::parse("m", &bytes).unwrap_or_else(|error| panic!("{error}"));
            assert!((material.index(0.5).unwrap() - C::new(1.5, 0.5)).norm() < 1e-15, "{table}");
            assert_eq!(material.notes(), [""; 0]);
        }
    }
    assert!(parse("wl,n,alpha\n1,1,5\n2,1,5").unwrap().notes()[0].contains("`alpha`"));
}

#[test]
fn a_file_without_one_index_is_refused_by_name() {
    let rows =
        |kind: &str, data: &str| format!("  - type: tabulated {kind}\n    data: |\n      {data}\n");
    let data = |entries: &[String]| format!("DATA:\n{}", entries.concat());
    let deep = format!("{}X: {}", formula(1, "1"), "[".repeat(100));
    let cases = [
        (data(&[rows("k", "1 2")]), "no refractive index", None),
        ("wl,k\n1,2".into(), "no refractive index", None),
        (data(&[rows("n2", "1 2e-20")]), "nonlinear", Some(2)),
        (data(&[rows("n", "1 2"), rows("k", "2 1")]), "never both", None),
        (data(&[rows("n", "1 2"), rows("nk", "1 2 3")]), "gives n too", Some(5)),
        (data(&[rows("nk", "1 2 3\n      2 2")]), "has 2 numbers", Some(5)),
        (data(&[rows("n", "1 2\n      2 nan")]), "`nan`", Some(5)),
        (formula(10, "1"), "no formula 10", Some(2)),
        (formula(8, "1 2 3 4 5"), "4 coefficients", Some(2)),
        (formula(1, "1").replace("wavelength_range", "span"), "`wavelength_range`", Some(2)),
        (format!("a: &a [1, 1]\nb: [*a, *a]\n{}", formula(1, "1")), "aliases", Some(2)),
        (deep, "limit of 32", Some(5)),
        (formula(1, "\"1"), "not valid YAML", Some(4)),
        ("wl (eV),n\n1,2".into(), "not a unit of length", Some(1)),
        ("Energy (eV),n,k\n1,2,3".into(), "no column `wavelength`", Some(1)),
        ("wl,eps\n1,2".into(), "no column `n`", Some(1)),
        ("1,2\n2,2\n\n1,0\n2,0".into(), "could be k", Some(4)),
        ("wl,n\n0,2\n1,2".into(), "positive", Some(2)),
    ];
    for (text, expected, line) in cases {
        let error = Material::parse("glass.txt", text.as_bytes()).expect_err(&text);
        assert!(error.message().contains(expected) && error.line() == line, "{text}: {error}");
        assert!(error.to_string().contains("glass.txt") && error.is_bad_input());
    }
}

fn problem(top: &str, material: &str) -> Result<ProblemFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.yml"), material).unwrap();
    let rest = "[[layer]]\nradius = 1\nmaterial = 'm.yml'\n[pulse]\nat = [2, 0]\nsignal = 't'";
    ProblemFile::parse("p.toml", format!("{top}\n{rest}").as_bytes(), folder.path())
}

fn eps(file: &ProblemFile) -> Result<C, Error> {
    Ok(file.medium()?.sample(&[0.5])?[0].unwrap().eps)
}

#[test]
fn a_material_follows_the_wavelength_in_any_unit() {
    for (unit, micrometre) in
        [("nm", 1e3), ("µm", 1.0), ("UM", 1.0), ("mm", 1e-3), ("cm", 1e-4), ("m", 1e-6)]
    {
        let file = problem(&format!("unit = '{unit}'"), SPLIT).unwrap();
        let file = ProblemFile::from_snapshot(file.snapshot()).unwrap();
        for (wavelength, n) in [(0.25, C::new(1.0, 0.125)), (1.125, C::new(3.0, 1.0))] {
            let at = file.with("k", std::f64::consts::TAU / (wavelength * micrometre)).unwrap();
            assert!((eps(&at).unwrap() - n * n).norm() < 1e-14 && at.check_materials().is_ok());
        }
        let error =
            file.with("wavelength", 2.0 * micrometre).unwrap().check_materials().unwrap_err();
        assert!(error.message().contains("1.125 µm, but the wavelength is 2 µm"), "{error}");
    }
}

#[test]
fn only_a_formula_goes_on_to_complex_k() {
    let top = "unit = 'um'\nk = '4 - 0.1i'";
    let wavelength = std::f64::consts::TAU / C::new(4.0, -0.1);
    let exact = 1.0 + 1.25 / (1.0 - 0.01 / (wavelength * wavelength));
    assert!(
        (eps(&problem(top, &formula(1, "0 1.25 0.1")).unwrap()).unwrap() - exact).norm() < 1e-15
    );
    let error = eps(&problem(top, SPLIT).unwrap()).unwrap_err();
    assert!(error.message().contains("m.yml: a table gives no index at a complex k"), "{error}");
}

#[test]
fn a_material_needs_a_unit_and_one_frequency() {
    assert!(problem("k = 10", SPLIT).unwrap_err().message().contains("add unit"));
    assert!(problem("unit = 'ft'", SPLIT).unwrap_err().message().contains("unknown unit"));
    let error = problem("unit = 'um'\nk = 10", SPLIT).unwrap().pulse().err().unwrap();
    assert!(error.message().contains("depends on the frequency") && error.line() == Some(5));
}

#[test]
fn unit_may_still_start_a_title_and_name_a_parameter() {
    let text = b"Unit disc in a host\n[parameters]\nunit = 2\nhost = 3\n[[layer]]\nradius = 'unit*host'\nq = 1";
    assert_eq!(ProblemFile::parse("p", text, "").unwrap().medium().unwrap().radius(), 6.0);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_edit_panics(
        original in prop::sample::select(vec![SPLIT.into(), formula(4, "1 2 3"), "wl,n\n0.2,1\n1,2\n\nwl,k\n0.2,0\n1,1".into()]),
        edits in prop::collection::vec((0..1000usize, 0..4usize, r#"[-:|\[\]{}&*"',.#\n\t µ0-9nk]{0,3}"#), 1..4),
    ) {
        let mut bytes = original.into_bytes();
        for (at, length, text) in edits {
            let at = at % bytes.len();
            bytes.splice(at..(at + length).min(bytes.len()), text.bytes());
        }
        let found = Material::parse("m", &bytes).and_then(|material| material.index(0.5));
        prop_assert!(found.map_or_else(|error| error.is_bad_input(), |index| index.is_finite()));
    }
}
