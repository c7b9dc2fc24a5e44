//! Point lists and profile tables as people save them.

mod common;

use common::{encodings, seeded};
use proptest::prelude::*;
use radscat_modes::Complex64 as C;
use radscat_problem::{Error, ProblemFile, parse_points};

/// The rows (0, 1.5), (0.5, -0.002) and (2, 3) under the names `A` and `B`.
const LAYOUTS: [&str; 21] = [
    "A,B\n0,1.5\n0.5,-0.002\n2,3\n",
    "A;B\n0;1,5\n0,5;-0,002\n2;3",
    "sep=;\nA;B;\n0;1,5;\n;;\n0,5;−2,0D-3;\n2;3;\n;;\n",
    "A\tB\n0\t\t1.5\n0.5\t-2e-3\n2\t3\n",
    "  A    B\n  0   1.5\n 0.5\t-.002\n\n  2   3  # the rim\n",
    "A B\n0 1,5\n0,5 -0,002\n2 3\n",
    "# Größe: A and B from a fit\n# A B\n0,1.5\n0.5,-0.002\n% pause\n2,3\n",
    "Profile no. 3, 2024\n\nExported,17\nA,B\n0,1.5\n0.5,-0.002\n2,3\n",
    "\"A\",\"B\"\n\"0\",\"1,5\"\n\"0,5\",\"-0,002\"\n\"2\",\"3\"\n",
    "B , A , remark\n1.5 , 0 , \"a, b; c\"\n-0.002 , 0.5 ,\n3 , 2 , µ\n",
    ",A,B\n0,0,1.5\n1,0.5,-0.002\n2,2,3\n",
    "A (µm),B [-]\n0,1.5\n0.5,-0.002\n2,3\n",
    "A (µm)  B\n0 1.5\n0.5 -0.002\n2 3\n",
    "A,B\nmm,-\n0,1.5\n0.5,-0.002\n2,3\n",
    "```csv\nA,B\n0,1.5\n0.5,-0.002\n2,3\n```\n",
    "| A | B |\n|---|---|\n| 0 | 1.5 |\n| 0.5 | -0.002 |\n| 2 | 3 |\n",
    "# columns: A, B\n0 1.5\n0.5 -0.002\n2 3\n",
    "A_mm,B\n0,1.5\n0.5,-0.002\n2,3\n",
    "A,B,note\n0,1.5,first\nA,B,note\n0.5,-0.002,second\n2,3,third\n",
    "A,B\n0,1.5\nA,B\n0.5,-0.002\n2,3\n",
    "A,B,note\n0,1.5,x\n0.5,-0.002\n2,3,#3\n",
];

fn load_table(bytes: &[u8], keys: &str) -> Result<ProblemFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), bytes).unwrap();
    let text = format!("k = 1\n[[layer]]\nradius = 2\ntable = 't.csv'\n{keys}");
    ProblemFile::parse("p.toml", text.as_bytes(), folder.path())
}

/// eps and the density at `r`, by straight lines.
fn material(bytes: &[u8], r: f64) -> Result<[C; 2], Error> {
    let file = load_table(bytes, "interpolation = 'Linear'")?;
    let sampled = file.medium()?.sample(&[r]).map_err(|error| file.explain(error))?;
    Ok(sampled[0].map(|material| [material.eps, material.density]).unwrap())
}

#[test]
fn every_layout_in_every_encoding_reads_like_the_clean_one() {
    for layout in LAYOUTS {
        for bytes in encodings(&layout.replace('A', "x").replace('B', "Y")) {
            let points = parse_points("p.csv", &bytes).map_err(|error| error.to_string());
            assert_eq!(points, Ok(vec![[0.0, 1.5], [0.5, -0.002], [2.0, 3.0]]), "{layout}");
        }
        for bytes in encodings(&layout.replace('A', "R").replace('B', "eps")) {
            let [eps, _] = material(&bytes, 1.25).unwrap_or_else(|error| panic!("{error}"));
            assert!((eps - 1.499).norm() < 1e-15, "{layout}");
        }
    }
}

#[test]
fn points_need_no_header() {
    for text in ["1,2\n3,4", "My points\n1, 2\n3, 4", "# at x = 1\n1 2\n3 4", "1,0;2,0\n3;4"] {
        assert_eq!(parse_points("p", text.as_bytes()).unwrap(), [[1.0, 2.0], [3.0, 4.0]], "{text}");
    }
}

#[test]
fn doubtful_points_are_refused_at_their_line() {
    let cases = [
        ("1,2,3\n4,5,6", 1, "3 columns and no header"),
        ("r,theta\n1,2", 1, "no column `x`"),
        ("x,y\n1,2\n0,5,1,5", 3, "decimal commas"),
        ("x y\n1,234 5\n", 2, "between thousands"),
        ("x;y\n1.5;2\n1,234;5\n", 3, "decimal point"),
        ("x,y\n1,2\n#N/A,4", 3, "`#N/A`"),
        ("x,y\nnan,nan\n1,2", 2, "`nan`"),
        ("x,y\nabc,def\n1,2", 2, "`abc`"),
        ("x,y\n1,\n1,2", 2, "no `y`"),
        ("1,n/a\n3,4", 1, "`n/a`"),
        ("about 1,2\n3,4", 1, "`about 1`"),
        ("x,y\n1,2i", 2, "must be real"),
        ("x,y,X\n1,2,3", 1, "the same thing"),
        ("x y z\n1 2 3\n1 2", 3, "this row has 2"),
    ];
    for (text, line, expected) in cases {
        let error = parse_points("p", text.as_bytes()).expect_err(text);
        assert!(
            error.message().contains(expected) && error.line() == Some(line),
            "{text}: {error}"
        );
    }
}

#[test]
fn profiles_may_be_complex_descending_and_dense() {
    let expected = [C::new(2.0, 0.5).powu(2), 3.0.into()];
    for text in [
        "r,n,n_im,density\n0,1,0,2\n2,3,1,4",
        "Density,Im(n),Re(n),Radius\n4,1,3,2\n2,0,1,0",
        "r,n,density\n0,1,2\n2,3+1j,4",
        "r n density\n(0+0j) (1+0j) (2+0j)\n(2+0j) (3+1j) (4+0j)",
    ] {
        assert_eq!(material(text.as_bytes(), 1.0).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_jump_keeps_its_sides_when_the_radii_descend() {
    let table = b"r,eps\n2,5\n1,5\n1,3\n0,3";
    assert_eq!([0.9, 1.1].map(|r| material(table, r).unwrap()[0].re), [3.0, 5.0]);
}

#[test]
fn doubtful_profiles_are_refused_at_their_line() {
    let cases = [
        ("0,1\n2,1", 1, "could be q, n or eps"),
        ("r,n,k\n0,1,0\n2,1,0", 1, "name it `n_im`"),
        ("r,q,n_im\n0,1,0\n2,1,0", 1, "name it `q_im`"),
        ("r,n,densty\n0,1,1\n2,1,1", 1, "name it `density`"),
        ("r,n,eps\n0,1,1\n2,1,1", 1, "the same thing"),
        ("r,value\n0,1\n2,1", 1, "`q`, `n` or `eps`"),
        ("r,q\n0,1\n\n1.5,1\n1,1\n2,1", 5, "sort the rows"),
        ("r,q\n0,1\n1.5,1", 4, "not extrapolated"),
    ];
    for (text, line, expected) in cases {
        let error = material(text.as_bytes(), 1.0).expect_err(text);
        assert!(
            error.message().contains(expected) && error.line() == Some(line),
            "{text}: {error}"
        );
    }
}

#[test]
fn too_many_rows_are_refused() {
    let text = "r,q\n".to_owned() + &"0,0\n".repeat(radscat_modes::limits::TABLE_ROWS + 1);
    assert!(load_table(text.as_bytes(), "").unwrap_err().message().contains("limit of 1000000"));
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_table_panics(text in r##"(x,y\n|r;q\n|r n\n)?([-+,;\t\n\r "#|().0-9eijxyrn−µ]|1,2\n|\PC){0,40}"##) {
        match parse_points("p", text.as_bytes()) {
            Ok(points) => prop_assert!(points.as_flattened().iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(error.is_bad_input() && !error.to_string().is_empty()),
        }
        let inline = format!("[[layer]]\nradius = 1\ntable = '''\n{text}\n0,0'''");
        let error = ProblemFile::parse("p", inline.as_bytes(), "").err();
        prop_assert!(error.is_none_or(|error| error.is_bad_input()));
    }

    #[test]
    fn no_bytes_panic(bytes in prop::collection::vec(any::<u8>(), 0..60)) {
        prop_assert!(parse_points("p", &bytes).err().is_none_or(|error| error.is_bad_input()));
        prop_assert!(ProblemFile::parse("p", &bytes, "").is_err());
    }

    #[test]
    fn written_points_read_back_exactly(
        points in prop::collection::vec(prop::array::uniform2(prop::num::f64::NORMAL), 1..6),
        separator in prop::sample::select(&[",", ";", "\t", " ", ", "][..]),
    ) {
        let text: String = points.iter().map(|[x, y]| format!("{x:e}{separator}{y:?}\n")).collect();
        prop_assert_eq!(parse_points("p", text.as_bytes()).unwrap(), points);
    }
}
