//! Measured profiles: chosen columns, formulas in them, scans across the diameter, and the centre.

use radscat_modes::Complex64 as C;
use radscat_problem::{Error, ProblemFile};

fn parse(table: &str, keys: &str) -> Result<ProblemFile, Error> {
    let top = "k = 5\nunit = 'mm'\ntolerance = 1e-13\n[parameters]\nbase = 1.444";
    let text = format!("{top}\n[[layer]]\nradius = 1\n{keys}\ntable = '''\n{table}'''");
    ProblemFile::parse("p.toml", text.as_bytes(), "")
}

fn table(header: &str, radii: &[f64], row: impl Fn(f64) -> String) -> String {
    radii.iter().fold(format!("{header}\n"), |text, &r| text + &row(r) + "\n")
}

/// Eighths from `first` up to at least 1.
fn eighths(first: f64) -> Vec<f64> {
    (0..).map(|j| first + f64::from(j) / 8.0).take_while(|&r| r < 1.124).collect()
}

fn lens(r: f64) -> f64 {
    1.5 - 0.2 * r * r
}

fn assert_index(table: &str, keys: &str, exact: impl Fn(f64) -> f64) {
    let file = parse(table, keys).unwrap_or_else(|error| panic!("{keys}: {error}"));
    let radii = [0.0, 0.01, 0.1, 0.33, 0.49, 0.51, 0.97, 1.0];
    for (found, r) in file.medium().unwrap().sample(&radii).unwrap().into_iter().zip(radii) {
        let n = found.unwrap().eps.sqrt();
        assert!((n - exact(r)).norm() < 1e-14, "{keys}: n({r}) = {n}\n{table}");
    }
    assert_eq!(file.notes(), [""; 0], "{keys}");
}

#[test]
fn columns_are_picked_by_header_or_by_place() {
    let row = |r: f64| format!("{},7,{},ok", 1000.0 * r, lens(r) - 1.444);
    let scan = table("Scan 12\nPosition (µm),Stress,Delta n,State", &eighths(0.0), row);
    for columns in [
        "r = 'Position (µm)', dn = 3",
        "r = 'position (um)', dn = 'delta N'",
        "R = 'Position', dn = 'Delta n'",
        "r = 1, dn = 3",
    ] {
        assert_index(&scan, &format!("n = 'base + dn'\ncolumns = {{ {columns} }}"), lens);
    }
    assert_index(&scan, "n = 'base + delta_n'\ncolumns = { r = 1, delta_n = 3 }", lens);
    let bare = table("", &eighths(0.0), |r| format!("{} 7 {r}", lens(r)));
    assert_index(&bare, "columns = { r = 3, n = 1 }", lens);
    let rivals = table("r,n,n,eps", &eighths(0.0), |r| format!("{r},9,{},9", lens(r)));
    assert_index(&rivals, "columns = { n = 3 }", lens);
}

#[test]
fn columns_are_interpolated_before_the_formula_is_applied() {
    let scan =
        table("r,Ne (cm^-3),b", &eighths(0.0), |r| format!("{r},{:e},{}", 1e18 * lens(r), r * r));
    assert_index(&scan, "eps = '1 - Ne/4e18 + b'", |r| (1.0 - lens(r) / 4.0 + r * r).sqrt());
    assert_index(&scan, "n = 'exp(b*r)*ne/1e18'", |r| (r * r * r).exp() * lens(r));

    let solve =
        |file: Result<ProblemFile, Error>| file.unwrap().problem().unwrap().solve().unwrap();
    let measured = solve(parse(&scan, "n = 'exp(b*r)'\ndensity = '1 + b^2'"));
    let text = b"k = 5\n[[layer]]\nradius = 1\nn = 'exp(r^3)'\ndensity = '1 + r^4'";
    let exact = solve(ProblemFile::parse("p.toml", text, ""));
    assert!(measured.t_matrix().iter().zip(exact.t_matrix()).all(|(a, b)| (a - b).norm() < 1e-11));
}

#[test]
fn a_density_in_a_formula_is_not_also_the_acoustic_one() {
    let file = parse("r,density\n0,2\n1,2", "eps = '1 - density/4'").unwrap();
    let found = file.medium().unwrap().sample(&[0.5]).unwrap()[0].unwrap();
    assert_eq!((found.eps, found.density), (0.5.into(), C::ONE));
}

#[test]
fn a_scan_across_the_diameter_takes_a_side() {
    let tilted = |r: f64| lens(r) + r / 100.0;
    let scan = |radii: &[f64]| table("r,n", radii, |r| format!("{r},{}", tilted(r)));
    let mut radii = eighths(-1.0);
    for _ in ["ascending", "descending"] {
        assert_index(&scan(&radii), "side = 'positive'", tilted);
        assert_index(&scan(&radii), "side = 'negative'", |r| tilted(-r));
        assert_index(&scan(&radii), "side = 'mean'", lens);
        radii.reverse();
    }
    // Pixel centres, rows that do not mirror each other, and radii with rounding in them.
    let tenths: Vec<f64> =
        (0..=20).scan(-1.1, |r, _| Some(*r + 0.1).inspect(|next| *r = *next)).collect();
    for radii in [eighths(-1.0625), eighths(-1.1), tenths] {
        assert_index(&scan(&radii), "side = 'mean'", lens);
    }
    let steps = "r,n\n-1,1\n-0.25,1\n-0.25,3\n-0.2,3\n0.1,3\n0.5,3\n0.5,2\n1.2,2";
    let mean = |r: f64| [3.0, 2.0, 1.5][usize::from(r > 0.25) + usize::from(r > 0.5)];
    assert_index(steps, "side = 'mean'\ninterpolation = 'linear'", mean);
}

#[test]
fn a_table_that_starts_near_the_centre_reaches_it() {
    for first in [1e-9, 0.01, 0.0625, 0.125] {
        assert_index(&table("r,n", &eighths(first), |r| format!("{r},{}", lens(r))), "", lens);
    }
    let flat = |r: f64| 2.0 + (r - 0.25).max(0.0);
    assert_index("r,n\n0.25,2\n1.25,3", "interpolation = 'linear'", flat);
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("r,n\n-1,1\n0,1\n1,1", "", "side = \"positive\""),
        ("r,n\n0,1\n1,1", "side = 'mean'", "on the negative side"),
        ("r,n\n-1,1\n0.5,1\n0,1\n1,1", "side = 'mean'", "sort the rows"),
        ("r,n\n-0.5,1\n0,1\n1,1", "side = 'mean'", "covers r = 0 to 0.5"),
        ("r,n\n0.4,1\n0.7,1\n1,1", "", "covers r = 0.4 to 1"),
        ("r,a\n0,1\n0.9,1", "n = 'a^2'", "covers r = 0 to 0.9"),
        ("r,dn\n0,1\n1,1", "n = '1 + dm'", "did you mean `dn`?"),
        ("r,n\n0,1\n1,1", "n = 1.5", "only one of"),
        ("r,n,k\n0,1,0\n1,1,0", "n = 'n + i*k'", "this column or the problem's own"),
        ("r,n,k\n0,1,0\n1,1,0", "columns = { k = 3 }", "`n_im`"),
        ("r,n,a\n0,1,0\n1,1,0", "columns = { loss = 3 }", "would not be read"),
        ("r,n,a\n0,1,0\n1,1,0", "columns = { eps_im = 3 }", "would be ignored"),
        ("r,n\n0,1\n1,1", "columns = { n = 3 }", "there are 2"),
        ("r,n\n0,1\n1,1", "columns = { n = 0 }", "counted from 1"),
        ("r,n\n0,1\n1,1", "columns = { r = 1, n = 'r' }", "the same column"),
        ("Radial,n\n0,1\n1,1", "columns = { r = 'Radail' }", "did you mean `Radial`?"),
        ("r,n\n0,1\n1,1", "columns = [1, 2]", "must name each column"),
        ("0,1\n1,1", "columns = { r = 'x', n = 2 }", "give the column's place"),
    ];
    for (table, keys, expected) in cases {
        let sample = |file: ProblemFile| file.medium()?.sample(&[0.5]).map_err(|e| file.explain(e));
        let error = parse(table, keys).and_then(sample).expect_err(keys);
        assert!(error.message().contains(expected) && error.line().is_some(), "{keys}: {error}");
    }
}

fn t_matrix(file: &ProblemFile) -> Vec<C> {
    file.problem().unwrap().solve().unwrap().t_matrix().to_vec()
}

fn assert_derivative(found: &[C], shifted: impl Fn(f64) -> ProblemFile, what: &str) {
    // Near a resonance the plain central difference is itself off by more than the bound.
    let [above, below, far_above, far_below] =
        [1e-5, -1e-5, 2e-5, -2e-5].map(|step| t_matrix(&shifted(step)));
    for m in 0..8 {
        let difference = (8.0 * (above[m] - below[m]) - (far_above[m] - far_below[m])) / 12e-5;
        assert!((found[m] - difference).norm() < 1e-7, "{what}, mode {m}: {}", found[m]);
    }
}

#[test]
fn derivatives_for_the_entries_match_central_differences() {
    let across = [-1.1, -0.7, -0.45, -0.1, 0.2, 0.5, 0.8, 1.05];
    let cases = [
        ("n", &[0.0, 0.3, 0.6, 0.8, 1.0][..], ""),
        ("n", &[0.125, 0.375, 0.625, 0.875, 1.125], ""),
        ("n", &across, "side = 'negative'"),
        ("a", &across, "side = 'mean'\neps = '4 - 2*a'"),
        ("a", &across, "side = 'positive'\neps = 'a'\nmu = 'a^2'"),
        (
            "a",
            &across,
            "side = 'mean'\nn = 'sqrt(a + 0.1i*r)'\ndensity = 'a'\ninterpolation = 'linear'",
        ),
    ];
    for (name, radii, keys) in cases {
        let shifted = |at: f64, step: f64| {
            let value =
                |r: f64| lens(r) + (3.0 * r).sin() / 10.0 + if r == at { step } else { 0.0 };
            parse(&table(&format!("r,{name}"), radii, |r| format!("{r},{}", value(r))), keys)
                .unwrap()
        };
        let file = shifted(0.0, 0.0);
        let solution = file.problem().unwrap().solve().unwrap();
        let jacobian = solution.jacobian(&[file.table_entries(0, None).unwrap()]).unwrap();
        assert_eq!(jacobian.unknowns(), radii.len());
        for (column, &r) in jacobian.t_matrix().iter().zip(radii) {
            assert_derivative(column, |step| shifted(r, step), &format!("{keys} at {r}"));
        }
    }
}

#[test]
fn a_parameter_beside_columns_has_its_derivative() {
    let scan = table("r,a,b", &eighths(0.0625), |r| format!("{r},{},{r}", lens(r)));
    let file = parse(&scan, "n = 'sqrt(base*a) + b/9'").unwrap();
    let solution = file.problem().unwrap().solve().unwrap();
    let jacobian = solution.jacobian(&[file.unknown(&["base"]).unwrap()]).unwrap();
    assert_derivative(
        &jacobian.t_matrix()[0],
        |step| file.with("base", 1.444 + step).unwrap(),
        "base",
    );
    assert!(file.table_entries(0, None).unwrap_err().message().contains("`a` or `b`"));
    assert!(file.table_entries(0, Some("b")).is_ok());
    for formula in ["n = 'abs(a)'", "n = 'if(a > 1.4, 2, a)'"] {
        let error = parse(&scan, formula).unwrap().table_entries(0, None).unwrap_err();
        assert!(error.message().contains("no derivative"), "{error}");
    }
}

/// The entries' derivatives, weighted by r², add up to that of a parameter in front of r².
#[test]
fn the_entries_of_a_long_scan_add_up() {
    let radii: Vec<f64> = (0..300).map(|j| f64::from(j) / 147.0 - 1.01).collect();
    let scan = table("r,a", &radii, |r| format!("{r},{}", lens(r)));
    let file = parse(&scan, "side = 'mean'\nn = 'a + (base - 1.444)*r^2'").unwrap();
    let unknowns = [file.unknown(&["base"]).unwrap(), file.table_entries(0, None).unwrap()];
    let jacobian = file.problem().unwrap().solve().unwrap().jacobian(&unknowns).unwrap();
    let (whole, entries) = jacobian.t_matrix().split_first().unwrap();
    for m in 0..8 {
        let sum: C = entries.iter().zip(&radii).map(|(entry, r)| entry[m] * r * r).sum();
        assert!((sum - whole[m]).norm() < 1e-9, "mode {m}: {sum}, {}", whole[m]);
    }
}
