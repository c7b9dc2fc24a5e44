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

#[test]
fn what_has_no_derivative_in_the_medium_is_refused() {
    let cases = [
        ("k = 4", "k = '5*height'", "height", "wavenumber"),
        ("exp(-(r/width)^2)", "if(r < width, 1, 0)", "width", "split the layer"),
        ("", "", "k", "not one of"),
        ("", "", "hieght", "`height`?"),
    ];
    for (from, to, name, expected) in cases {
        let error = parse(&MEDIUM.replace(from, to)).unknown(&[name]).err().unwrap();
        assert!(error.message().contains(expected), "{error}");
    }
}
