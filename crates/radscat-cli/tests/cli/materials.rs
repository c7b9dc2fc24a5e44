//! Materials, and the readers' notes.

use crate::Folder;

const METAL: &str = "wavelength (nm),n,k\n250,1,0\n750,2,1\n";
const WIRE: &str = "unit = 'nm'\n[[layer]]\nradius = 50\nmaterial = 'metal.csv'\n";

#[test]
fn a_material_is_printed_and_drawn() {
    let folder = Folder::new();
    let printed = folder.quiet("material - --wavelengths 0.25:0.75:3", METAL);
    assert_eq!(printed, "wavelength,n,n_im\n0.25,1.0,0.0\n0.5,1.5,0.5\n0.75,2.0,1.0\n");
    let whole = folder.quiet("material -", METAL);
    assert!(whole.contains("\n0.25,1.0,0.0\n") && whole.ends_with("\n0.75,2.0,1.0\n"));
    folder.quiet("material - -o n.png", METAL);
    assert!(folder.read("n.png").starts_with(b"\x89PNG"));

    let run = folder.run("material - --wavelengths 0.5,500", METAL);
    assert_eq!((run.status, &*run.stdout), (Some(2), ""));
    assert!(run.stderr.contains("from 0.25 to 0.75 µm"), "{}", run.stderr);
}

#[test]
fn a_sweep_follows_a_material_and_stays_in_its_range() {
    let folder = Folder::new();
    folder.write("metal.csv", METAL);
    let typed = WIRE.replace("material = 'metal.csv'", "n = '1 + (1 + i)*(wavelength - 250)/500'");
    let sweep = "sweep - --vary wavelength=250:750:5";
    assert_eq!(folder.quiet(sweep, WIRE), folder.quiet(sweep, &typed));

    let run = folder.run("sweep - --vary wavelength=500,800,600", WIRE);
    assert_eq!((run.status, &*run.stdout), (Some(2), ""));
    assert!(run.stderr.contains("0.75 µm, but the wavelength is 0.8 µm"), "{}", run.stderr);
    assert_eq!(folder.run(&format!("{sweep} -o metal.csv"), WIRE).status, Some(2));
}

#[test]
fn what_a_reader_leaves_out_is_said() {
    let folder = Folder::new();
    folder.write("t.csv", "r,n,stress\n0,1,5\n1,1,5\n");
    for (line, input, expected) in [
        (
            "solve -",
            "k = 1\n[[layer]]\nradius = 1\ntable = 't.csv'",
            "t.csv:1: the column `stress`",
        ),
        ("field disc.toml --points -", "id,x,y\n#1,0,0\nref,1,1", "standard input:2: `#1,0,0`"),
        ("material -", "wl,n,alpha\n1,1,5\n2,1,5", "standard input:1: the column `alpha`"),
    ] {
        let run = folder.run(line, input);
        assert_eq!(run.status, Some(0));
        assert!(run.stderr.starts_with(&format!("note: {expected}")), "{}", run.stderr);
    }
}
