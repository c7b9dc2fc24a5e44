//! Nothing in a table is dropped in silence.

use radscat_modes::Complex64 as C;
use radscat_problem::{ProblemFile, parse_points, parse_rows};

/// The index at r = 1, by straight lines, and the notes.
fn read(table: &str, keys: &str) -> (C, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), table).unwrap();
    let text = format!("[[layer]]\nradius = 2\ntable = 't.csv'\ninterpolation = 'linear'\n{keys}");
    let file = ProblemFile::parse("p.toml", text.as_bytes(), folder.path());
    let file = file.unwrap_or_else(|error| panic!("{table}: {error}"));
    let eps = file.medium().unwrap().sample(&[1.0]).unwrap()[0].unwrap().eps;
    (eps.sqrt(), file.notes().to_vec())
}

#[test]
fn what_is_not_read_is_named_with_its_line() {
    let cases = [
        ("r,n,extinction coefficient\n0,1,0.1\n2,3,0.1", "", 1, "`extinction coefficient`"),
        ("r,n,n_meter\n0,1,5\n2,3,5", "", 1, "`n_meter`"),
        ("r,n,T,stress\n0,1,,7\n2,3,300,nan", "", 1, "`T` and `stress`"),
        ("x,n,k\n0,1,0.1\n2,3,0.1", "columns = { r = 1 }", 1, "`k`"),
        ("r,dn,dn_im\n0,0,0.1\n2,2,0.1", "n = '1 + dn'", 1, "`dn_im`"),
        ("r,n (1e18 m^-3)\n0,1\n2,3", "", 1, "1e18 m^-3"),
        ("Shot 7\nr  n [1e18 m^-3]\n0 1\n2 3", "", 2, "1e18 m^-3"),
        ("r,n\n(mm),(per cc)\n0,1\n2,3", "", 1, "per cc"),
        ("r (px),n\n0,1\n2,3", "", 1, "`px`"),
        ("r,n,density (kg/m3)\n0,1,1\n2,3,1", "", 1, "kg/m3"),
        (
            "id,r,n\n#1,0,5\nref,0,1\n#2,1,5\nref,2,3",
            "",
            2,
            "`#1,0,5` fits the columns but, like 1",
        ),
        ("id,r,n\nref,0,1\n\"#2\",1,5\nref,2,3", "", 3, "as a comment"),
        ("r,n,note\n0,1,\"open\n1,5,shut\"\n2,3,", "", 3, "in quotes"),
    ];
    for (table, keys, line, expected) in cases {
        let (n, notes) = read(table, keys);
        assert_eq!((n, notes.len()), (2.0.into(), 1), "{table}: {notes:?}");
        let place = format!("t.csv:{line}: ");
        assert!(notes[0].contains(expected) && notes[0].contains(&place), "{}", notes[0]);
    }
}

#[test]
fn an_ordinary_table_gets_no_note() {
    for table in [
        "r (µm),n [-],note\n0,1,7\n2,3,8",
        ",radius [in mm],Refractive index (n),operator\n0,0,1,A. B.\n1,2,3,C. D.",
        "r,n (at 632.8 nm)\n0,1\n#0.5,9\n# 1,9\n#2 was a bad day\n2,3",
        "sample,r,n\n#1,0,1\n# a remark\n#2,2,3",
        "r,n,note\n0,1,\"a \"\"good\"\", even scan\"\n2,3,\"\"\"\"",
        "r;note;n\n0;\"two\nlines; # and\n\n\"\"more\"\"\";1\n2;\"\";3",
        "\"r\n(mm)\"\t\"n\"\n0\t1\n2\t3",
        "r n note\n0 1 \"a \"\"b c\"\" d\"\n2\t\"3\"\te",
        // Ditto marks and inches are not quotes.
        "r,n,note\n0,1,\"\n2,3,\"",
        "r,n,note\n0,1,\"open\n2,3,a 5\" rod",
    ] {
        assert_eq!(read(table, ""), (2.0.into(), vec![]), "{table}");
    }
}

#[test]
fn two_columns_make_one_complex_number() {
    for header in [
        "r,n (real),n (imag)",
        "r,N [Re],N [Im]",
        "r,n (real part),n (imaginary part)",
        "r,Real part of n,Imaginary part of n",
        "r,Refractive index (real),Refractive index (imag.)",
        "r,Re{n},Im{n}",
        "r,n.real,n.imag",
        "r,n',n\"",
        "r,n_r,n_i",
        "r n (real) n (imag)",
    ] {
        let rows = "0,1,0\n2,3,1".replace(',', if header.contains(',') { "," } else { " " });
        let (n, notes) = read(&format!("{header}\n{rows}"), "");
        assert!((n - C::new(2.0, 0.5)).norm() < 1e-15 && notes.is_empty(), "{header}: {notes:?}");
    }
    let (n, _) = read("r,eps1,eps2\n0,3,4\n2,3,4", "");
    assert!((n - C::new(2.0, 1.0)).norm() < 1e-15);
}

#[test]
fn numbered_points_are_read_or_noted() {
    assert_eq!(parse_points("p", b"id,x,y\n#1,1,2\n#2,3,4").unwrap(), [[1.0, 2.0], [3.0, 4.0]]);
    let (points, notes) = parse_rows("p", b"id,x,y\n#1,1,2\nref,3,4", ["x", "y"]).unwrap();
    assert_eq!(points, [[3.0, 4.0]]);
    assert!(notes[0].starts_with("p:2: `#1,1,2`"), "{notes:?}");
}

#[test]
fn k_beside_n_is_an_extinction_coefficient() {
    for (keys, expected) in [
        ("n = 0.47\nk = 1.83", "n = \"0.47 + 1.83i\""),
        ("K = '-2e-3'\nn = '1.5 - r'", "n = \"1.5 - r - 2e-3i\""),
        ("n = 1.5\nkappa = '1 - r'", "n = \"1.5 + i*(1 - r)\""),
        ("q = 1\nk = 5", "top of the file"),
    ] {
        let text = format!("[[layer]]\nradius = 1\n{keys}");
        let error = ProblemFile::parse("p.toml", text.as_bytes(), "").unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
}
