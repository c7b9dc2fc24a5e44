//! Exit statuses and their messages.

use crate::{DISC, Folder};

#[test]
fn bad_input_ends_with_status_2_and_leaves_nothing_behind() {
    let cases = [
        ("solve absent.toml", "no such file"),
        ("solve .", "folder"),
        ("solve disc.toml -k 0", "k:"),
        ("solve disc.toml -k 1e9", "limit"),
        ("solve disc.toml -k 2 --set wavelength=1", "set twice"),
        ("solve disc.toml --set indx=2", "did you mean `index`?"),
        ("solve disc.toml --tolerance -1", "tolerance"),
        ("solve disc.toml --backend nativ", "native"),
        ("solve disc.toml --threads 0", "--threads"),
        ("field disc.toml", "--points"),
        ("field - --points -", "both"),
        ("field disc.toml --grid 100000", "10000"),
        ("field disc.toml --grid 9 --extent 1,2", "--extent"),
        ("field disc.toml --grid 9 --extent 0", "no area"),
        ("field disc.toml --grid 9 -o u.jpg", ".npy"),
        ("field disc.toml --grid 9 -o absent/u.npy", "folder does not exist"),
        ("field disc.toml --grid 9 -k 0 -o u.npy", "k:"),
        ("report disc.toml -k 0 -o figures", "k:"),
        ("sweep disc.toml --vary k=1:2", "A:B:N"),
        ("sweep disc.toml --vary k=1:2:1e9", "limit"),
        ("sweep disc.toml --vary index=1:2:3 -k 1+i", "real k"),
        ("sweep disc.toml --vary index=1:2:3 --tolerance 0", "tolerance"),
        ("pulse disc.toml --times 0:1:9999 --grid 9999", "limit"),
        ("pulse disc.toml --times 1 --grid 9 -k 2", "many frequencies"),
        ("example gauss", "gaussian"),
    ];
    let folder = Folder::new();
    for (line, expected) in cases {
        let run = folder.run(line, DISC);
        assert_eq!((run.status, &*run.stdout), (Some(2), ""), "{line}: {}", run.stderr);
        assert!(run.stderr.contains(expected), "{line}: {}", run.stderr);
    }
    assert_eq!(folder.names(), ["disc.toml"]);
}

#[test]
fn the_solvers_complaints_point_into_the_file() {
    let cases = [
        ("solve -", "k = 3", "k = 0", ":1:5"),
        ("solve -", "'index'", "'0/(r - r)'", ":6:5"),
        ("field - --grid 3", "[pulse]", "[incident]\nkind = 'formula'\nu = 'x*y'\n[pulse]", ":9:5"),
        ("pulse - --grid 2 --times 1", "exp(-4", "exp(i - 4", ":9:10"),
    ];
    for (line, from, to, place) in cases {
        let run = Folder::new().run(line, &DISC.replace(from, to));
        let place = format!("standard input{place}");
        assert!(run.status == Some(2) && run.stderr.contains(&place), "{to}: {}", run.stderr);
    }
}

#[test]
fn a_problem_out_of_reach_ends_with_status_1() {
    let run = Folder::new().run("solve -", &DISC.replace("n = 'index'", "q = '1/r^3'"));
    assert!(run.status == Some(1) && run.stderr.contains("at r ="), "{}", run.stderr);
    assert!(run.stderr.contains("standard input:6:5"), "{}", run.stderr);
}

#[test]
fn a_backend_is_not_called_rounding() {
    let folder = Folder::new();
    let options = "disc.toml --backend amos --tolerance 1e-16";
    for command in ["solve", "far-field", "field --grid 2", "sweep --vary k=1,2"] {
        let warning = folder.run(&format!("{command} {options}"), "").stderr;
        assert!(warning.contains("backend `amos`") && !warning.contains("rounding"), "{warning}");
    }
}

#[test]
fn what_a_table_leaves_out_is_noted() {
    let folder = Folder::new();
    folder.write("t.csv", "r,n,extinction coefficient\n0,1.5,0.1\n1,1.4,0.1");
    let run = folder.run("solve -", "k = 1\n[[layer]]\nradius = 1\ntable = 't.csv'");
    assert!(run.stderr.starts_with("note: ") && run.stderr.contains("extinction coefficient"));
    assert_eq!(run.status, Some(0));
    let run = folder.run("field disc.toml --points -", "x,y\n0,0\n#1,2\n3,4");
    assert!(run.stderr.starts_with("note: ") && run.stderr.contains("#1"), "{}", run.stderr);
}
