//! The host, and magnetic layers, against the problems in vacuum that they equal.

use radscat_modes::{Complex64 as C, Incident};
use radscat_problem::{Error, ProblemFile};

fn parse(top: &str, layer: &str, host: &str) -> Result<ProblemFile, Error> {
    let text =
        format!("{top}\n[parameters]\na = 2\n[[layer]]\nradius = 1\n{layer}\n[host]\n{host}");
    ProblemFile::parse("p.toml", text.as_bytes(), "")
}

/// The first T_m, a value of the field, and the extinction.
fn results(file: Result<ProblemFile, Error>) -> Vec<C> {
    let solution = file.unwrap().problem().unwrap().solve().unwrap();
    let field = solution.field(&Incident::plane(0.0)).unwrap().at([1.5, 0.5]).unwrap();
    let extinction = solution.cross_sections().unwrap().extinction;
    [&solution.t_matrix()[..8], &[field, extinction.into()]].concat()
}

fn assert_same(found: &[C], exact: &[C], what: &str) {
    assert!(found.iter().zip(exact).all(|(a, b)| (a - b).norm() < 1e-11), "{what}: {found:?}");
}

#[test]
fn a_host_scales_the_wavenumber_and_the_layers() {
    let exact = results(parse("k = 5", "n = 1.5\ndensity = 3", ""));
    for (layer, host) in [
        ("n = 1.875\ndensity = 3", "n = 1.25"),
        ("eps = '1.875^2'\ndensity = 6", "eps = '1.25^2'\ndensity = 'a'"),
        ("q = 1.25\ndensity = 3", "material = '''\nwl,n\n1,1.25\n2,1.25'''"),
    ] {
        assert_same(&results(parse("k = 4\nunit = 'um'", layer, host)), &exact, host);
    }
}

#[test]
fn eps_and_mu_swap_with_the_polarization() {
    let exact = results(parse("k = 3\npolarization = 'Hz'", "eps = '2 + r^2'", ""));
    for layer in
        ["eps = 1\nmu = '2 + r^2'", "mu = 'a + b^2'\ntable = '''\nr,eps,b\n0,1,0\n1,1,1'''"]
    {
        assert_same(&results(parse("k = 3", layer, "")), &exact, layer);
    }
}

#[test]
fn mistakes_are_shown_at_their_line() {
    let water = "material = '''\nwl,n\n1,1.3\n2,1.3'''";
    for (layer, host, line, expected) in [
        ("n = 2\nmu = 2", "", 8, "only beside eps"),
        ("n = 2", "n = 0", 8, "not zero"),
        ("n = 2", "n = 1.3\neps = 2", 10, "only one of"),
        ("n = 2", "n = 1.3\nk = 1e-3", 10, "1.3 + 1e-3i"),
        ("n = 2", "n = '1 + r'", 9, "of a layer"),
        ("n = 2", water, 9, "from 1 to 2 µm"),
        ("n = 2", "density = 'a'", 9, "no derivatives for the host's density"),
        ("eps = 2\nmu = 2\ndensity = 'a/2'", "", 9, "a density beside mu"),
    ] {
        let error = parse("k = 1\nunit = 'um'", layer, host).and_then(|file| {
            file.check_materials()?;
            file.medium()?.sample(&[0.5]).map_err(|error| file.explain(error))?;
            file.unknown(&["a"])
        });
        let error = error.expect_err(expected);
        assert!(error.message().contains(expected) && error.line() == Some(line), "{error}");
    }
}

#[test]
fn derivatives_hold_in_a_host_and_beside_mu() {
    for (layer, host) in [
        ("n = 'a - r/9'", "n = 1.3"),
        ("q = 'a*r'", "eps = 2"),
        ("eps = 'a'\nmu = '1 + a*r'", "n = 1.3"),
    ] {
        let file = parse("k = 3\ntolerance = 1e-13", layer, host).unwrap();
        let solution = file.problem().unwrap().solve().unwrap();
        let jacobian = solution.jacobian(&[file.unknown(&["a"]).unwrap()]).unwrap();
        let [above, below] = [1e-5, -1e-5].map(|step| results(file.with("a", 2.0 + step)));
        for (m, found) in jacobian.t_matrix()[0].iter().enumerate().take(8) {
            assert!((found - (above[m] - below[m]) / 2e-5).norm() < 1e-7, "{layer}, mode {m}");
        }
    }
}
