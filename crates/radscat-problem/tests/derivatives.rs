//! Derivatives with respect to the parameters, against central differences of whole solves.

use radscat_modes::Complex64 as C;
use radscat_problem::ProblemFile;

/// Parameters in a value, a density, a constant layer, each kind of radius, and another parameter.
const MEDIUM: &str = r#"
k = 4
tolerance = 1e-13
[parameters]
height = 0.8
width = 0.6
loss = 0.1
hole = 0.2
rim = "1 + width"
unused = 3
[core]
radius = "hole"
boundary = "neumann"
[[layer]]
radius = "rim"
q = "(height + i*loss)*exp(-(r/width)^2)"
density = "1 + height*r/k"
[[layer]]
radius = "rim + hole"
n = "sqrt(2 + i*loss)"
"#;

fn parse(text: &str) -> ProblemFile {
    ProblemFile::parse("p.toml", text.as_bytes(), "").unwrap()
}

#[test]
fn the_jacobian_matches_central_differences() {
    let file = parse(MEDIUM);
    let solution = file.problem().unwrap().solve().unwrap();
    // `rim` follows `width` unless it is an unknown itself.
    for names in [&["unused", "height", "width", "loss", "hole"][..], &["rim"]] {
        let jacobian = solution.jacobian(&[file.unknown(names).unwrap()]).unwrap();
        for (name, column) in names.iter().zip(jacobian.t_matrix()) {
            let value = file.parameters().unwrap().iter().find(|entry| entry.0 == *name).unwrap().1;
            let shifted =
                |step: f64| file.with(name, value + step).unwrap().problem().unwrap().solve();
            let [above, below] = [1e-5, -1e-5].map(|step| shifted(step).unwrap());
            let difference = |m: usize| -> C { (above.t_matrix()[m] - below.t_matrix()[m]) / 2e-5 };
            for (m, &derivative) in column.iter().enumerate().take(12) {
                assert!(
                    (derivative - difference(m)).norm() < 1e-7,
                    "{name}, mode {m}: {derivative}"
                );
            }
        }
    }
}

/// Dispersion in a formula, a material, the host and a radius.
const SPECTRUM: &str = r#"
wavelength = "300/frequency"
unit = "nm"
shape = "sphere"
wave = "electromagnetic"
tolerance = 1e-13
[parameters]
frequency = 0.5
[host]
HOST
[[layer]]
radius = "40 + wavelength/100"
eps = "4 - 5e-4/(k^2 + 1e-3i*k) + r/100"
[[layer]]
radius = 60
material = """
wavelength (nm),n,k
500,0.9,1.8
650,0.2,3.4"""
[[layer]]
radius = 70
q = 0.3
[[layer]]
radius = 80
table = """
r,n
70,1.5
75,1.7
75,1.6
80,1.4"""
"#;

const SELLMEIER: &str = r#"material = """
DATA:
  - type: formula 1
    wavelength_range: 0.2 2
    coefficients: 0 0.7 0.2
""""#;

#[test]
fn a_spectrum_s_slope_follows_every_dispersion() {
    for host in ["n = 1.33", "eps = '1.7 + 9*k + frequency/7'", SELLMEIER] {
        let file = parse(&SPECTRUM.replace("HOST", host));
        let solution = file.problem().unwrap().solve().unwrap();
        for (name, value) in [("wavelength", 600.0), ("k", solution.k().re), ("frequency", 0.5)] {
            let jacobian = solution.jacobian(&[file.unknown(&[name]).unwrap()]).unwrap();
            let found = jacobian.cross_sections().unwrap()[0].extinction * value;
            let [above, below] = [1.0 + 1e-6, 1.0 - 1e-6].map(|factor| {
                let moved = file.with(name, value * factor).unwrap().problem().unwrap();
                moved.solve().unwrap().cross_sections().unwrap().extinction
            });
            let wanted = (above - below) / 2e-6;
            assert!((found / wanted - 1.0).abs() < 1e-7, "{host}, {name}: {found}, not {wanted}");
        }
    }
}

#[test]
fn what_has_no_derivative_in_the_medium_is_refused() {
    let cases = [
        ("exp(-(r/width)^2)", "if(r < width, 1, 0)", "width", "split the layer"),
        ("", "", "hieght", "`height`?"),
    ];
    for (from, to, name, expected) in cases {
        let error = parse(&MEDIUM.replace(from, to)).unknown(&[name]).err().unwrap();
        assert!(error.message().contains(expected), "{error}");
    }
}
