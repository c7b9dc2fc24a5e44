//! Problem files: their variants, their mistakes, and changes to them.

mod common;

use std::f64::consts::TAU;

use common::{encodings, seeded};
use proptest::prelude::*;
use radscat_modes::{Complex64 as C, Material};
use radscat_problem::{Error, ProblemFile};

const CLEAN: &str = r#"# Größe in µm
k = 0.5
polarization = "Hz"
[core]
radius = 0.25
boundary = "dirichlet"
[[layer]]
radius = 1
eps = "1.5 + 0.1i"
[[layer]]
radius = 2
q = "-0.001*r^2"
[incident]
kind = "point"
at = [-3, 0.5]
"#;

fn parse(text: &str) -> Result<ProblemFile, Error> {
    ProblemFile::parse("p.toml", text.as_bytes(), "")
}

type Meaning = (C, Vec<Option<Material>>, Option<[f64; 2]>);

fn meaning(file: &ProblemFile) -> Result<Meaning, Error> {
    let materials = file.medium()?.sample(&[0.2, 0.3, 1.5]).map_err(|error| file.explain(error))?;
    file.backend()?;
    Ok((file.k()?, materials, file.incident()?.source()))
}

#[test]
fn a_file_as_people_type_it_means_the_same() {
    let clean = meaning(&parse(CLEAN).unwrap()).unwrap();
    let changes = [
        ("\"Hz\"", "\"hz\""),
        ("\"Hz\"", "Hz  # along the axis"),
        ("\"dirichlet\"", "“Dirichlet”"),
        ("[core]\nradius", "[Core]\nRADIUS"),
        ("k = 0.5", "k = .5"),
        ("k = 0.5", "k\u{a0}=\u{a0}5.0D-1;"),
        ("k = 0.5", "k = \"half\"\nparameters = { half = \"1/2\" }"),
        ("# Größe in µm", "A coated wire\n```toml\n; another comment"),
        ("\"1.5 + 0.1i\"", "1.5+0.1j"),
        ("\"-0.001*r^2\"", "\"−1.0D-3 * r**2\""),
        ("\"-0.001*r^2\"", "\"\"\"\n-0.001 *\n r^2\"\"\"\nbreakpoints = [1.5, 7/4]"),
        ("[-3, 0.5]", "[−3, max(.5, 0)]"),
        ("[-3, 0.5]", "[\n-3,\n0.5,\n]\namplitude = 2i"),
    ];
    for (from, to) in changes {
        for bytes in encodings(&CLEAN.replace(from, to)) {
            let found = ProblemFile::parse("p.toml", &bytes, "").and_then(|file| meaning(&file));
            assert_eq!(found.map_err(|error| error.to_string()), Ok(clean.clone()), "{to}");
        }
    }
}

#[test]
fn a_mistake_is_shown_at_its_line_with_a_remedy() {
    let cases = [
        ("polarization", "polarisation", 3, "did you mean `polarization`?"),
        ("\"Hz\"", "\"TM\"", 3, "books differ"),
        ("k = 0.5", "k = 0,5", 2, "decimal point"),
        ("k = 0.5", "k = 0.5\nwavelength = 2", 3, "only one of"),
        ("k = 0.5", "k = 0.5\nK = 2", 3, "twice"),
        ("k = 0.5", "k = 0.5\nbackend = 'amoss'", 3, "amoss"),
        ("k = 0.5", "wavelength = -1", 2, "must be positive"),
        ("k = 0.5", "k =", 2, "missing"),
        ("k = 0.5", "tolerance 1e-3\nk = 0.5", 2, "TOML"),
        ("boundary = \"dirichlet\"", "", 4, "no `boundary`"),
        ("radius = 2", "radius = 0.5", 11, "centre outwards"),
        ("radius = 2", "radius = \"2*r\"", 11, "only in q"),
        ("radius = 2", "radius = \"2 + i\"", 11, "must be real"),
        ("radius = 2", "radius = 2\nn = 1", 13, "only one of"),
        ("radius = 2", "radius = 2\ntolerance = 1e-3", 12, "top of the file"),
        ("radius = 2", "radius = 2\nbreakpoints = [3]", 12, "outside the layer"),
        ("r^2", "exq(r)", 12, "did you mean `exp`?"),
        ("r^2", "R^2", 12, "did you mean `r`?"),
        ("r^2", "eaton90(r)", 12, "NaN"),
        ("\"1.5 + 0.1i\"", "nan", 9, "not a finite number"),
        ("eps = \"1.5 + 0.1i\"", "table = \"absent.csv\"", 9, "no such file"),
        ("kind = \"point\"", "", 15, "kind = \"point\""),
        ("[-3, 0.5]", "[-3, 0,5]", 15, "a point [x, y]"),
        ("[incident]", "[parameters]\na = 'b'\nb = '2*a'\n[incident]", 15, "in terms of itself"),
        ("[incident]", "[parameters]\ntolerance = 1e-3\n[incident]", 14, "top of the file"),
        ("[incident]", "[parameters]\nr = 1\n[incident]", 12, "both a coordinate"),
    ];
    for (from, to, line, expected) in cases {
        let error = parse(&CLEAN.replace(from, to)).and_then(|file| meaning(&file)).expect_err(to);
        assert!(error.message().contains(expected) && error.line() == Some(line), "{to}: {error}");
        assert!(error.is_bad_input());
    }
}

#[test]
fn an_error_underlines_its_place() {
    let error = parse("[[layer]]\nradius = 1\nq = \"µ + exq(r)\"").unwrap_err().to_string();
    let place = " --> p.toml:3:10\n3 | q = \"µ + exq(r)\"\n  |          ^^^";
    assert!(error.ends_with(place), "{error}");
}

const DISPERSIVE: &str = "wavelength = '4*a'\n[parameters]\nb = 'a*wavelength'\na = 0.5\n\
    [[layer]]\nradius = 1\neps = 'b'\n[pulse]\nat = [2, 0]\nsignal = 'exp(-t^2)'";

#[test]
fn a_change_reaches_everything_that_depends_on_it() {
    let file = parse(DISPERSIVE).unwrap();
    let k_and_eps = |file: ProblemFile| {
        [file.k().unwrap().re, file.medium().unwrap().sample(&[0.5]).unwrap()[0].unwrap().eps.re]
    };
    assert_eq!(k_and_eps(file.clone()), [TAU / 2.0, 1.0]);
    assert_eq!(k_and_eps(file.with("a", 2.0).unwrap()), [TAU / 8.0, 16.0]);
    assert_eq!(k_and_eps(file.with("k", TAU).unwrap()), [TAU, 0.5]);
    assert_eq!(k_and_eps(file.with("k", 1.0).unwrap().with("wavelength", 4.0).unwrap())[1], 2.0);
    assert!(file.with("wavelenght", 1.0).unwrap_err().message().contains("`wavelength`?"));
}

#[test]
fn a_pulse_refuses_a_dispersive_medium() {
    let file = parse(DISPERSIVE).unwrap();
    let error = file.pulse().err().unwrap();
    assert!(error.message().contains("depends on the frequency") && error.line() == Some(7));
    assert!(file.with("b", 2.0).unwrap().pulse().is_ok());
}

#[test]
fn a_snapshot_needs_no_files() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("data")).unwrap();
    std::fs::write(folder.path().join("data/table.csv"), "r,n\n0,1\n1,2\n2,1.5").unwrap();
    let path = folder.path().join("p.toml");
    std::fs::write(&path, "[[layer]]\nradius = 2\ntable = \"data\\table.csv\"").unwrap();
    let file = ProblemFile::load(path).unwrap().with("k", 3.0).unwrap().with_tolerance(1e-5);
    drop(folder);
    let restored = ProblemFile::from_snapshot(file.snapshot()).unwrap();
    assert_eq!(meaning(&restored).unwrap(), meaning(&file).unwrap());
    assert_eq!((restored.tolerance().unwrap(), restored.snapshot()), (1e-5, file.snapshot()));
}

#[test]
fn extreme_files_overflow_no_stack() {
    let chain: String = (0..50_000).map(|i| format!("a{i} = 'a{} + 1'\n", i + 1)).collect();
    let text = format!("k = 'a0'\n[[layer]]\nradius = 1\nq = 1\n[parameters]\n{chain}a50000 = 0");
    assert_eq!(parse(&text).unwrap().k().unwrap().re, 50_000.0);
    assert!(parse(&format!("k = {}", "[".repeat(100_000))).is_err());
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_edit_panics(
        edits in prop::collection::vec((0..CLEAN.len(), 0..4usize, r#"[\[\]{}"'=,.#\n\\ “µ0-9a-z]{0,3}"#), 1..4),
    ) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for (at, length, text) in edits {
            bytes.splice(at.min(bytes.len())..(at + length).min(bytes.len()), text.bytes());
        }
        let found = ProblemFile::parse("p.toml", &bytes, "").and_then(|file| meaning(&file));
        prop_assert!(found.err().is_none_or(|error| error.is_bad_input()));
    }
}
