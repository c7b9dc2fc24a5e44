//! `guided`, `field --guided`, and a cylinder in an electromagnetic wave.

use crate::{Folder, table};

const HEADINGS: &str = "order,name,n_eff_re,n_eff_im,group_index,dispersion,effective_area,error";
const ROD: &str = "k = 5\nwave = 'electromagnetic'\n[[layer]]\nradius = 1\nn = 1.5\n";

fn cells(csv: &str) -> Vec<Vec<&str>> {
    csv.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

#[test]
fn a_telecom_fibre_has_one_mode_and_its_zero_of_dispersion() {
    let folder = Folder::new();
    let fibre = folder.quiet("example telecom", "");
    let listing = folder.quiet("guided -", &fibre);
    assert_eq!(listing.lines().next(), Some(HEADINGS));
    assert!(matches!(&cells(&listing)[..], [row] if row[1] == "HE11"));

    // ITU-T G.652 puts the zero between these two wavelengths.
    let curve = folder.quiet("guided - --orders 1 --vary wavelength=1.3,1.324", &fibre);
    assert!(curve.starts_with("wavelength,order,"));
    let dispersion: Vec<f64> = cells(&curve).iter().map(|row| row[6].parse().unwrap()).collect();
    assert!(dispersion[0] < 0.0 && dispersion[1] > 0.0, "{dispersion:?}");
    folder.quiet("guided - --vary wavelength=0.8:1.6:5 -o curves.png", &fibre);
    assert!(folder.colors("curves.png") > 20);
}

#[test]
fn a_long_name_is_quoted_and_can_be_asked_for() {
    let folder = Folder::new();
    let fibre = "k = 15\nwave = 'scalar'\n[[layer]]\nradius = 1\nn = 1.5\n";
    assert!(folder.quiet("guided - --orders 10", fibre).contains("\n10,\"LP10,1\",1."));
    let field = folder.quiet("field - --guided lp10,1 --grid 200 --extent 2", fibre);
    let power: f64 =
        table(&field, "x,y,re,im").iter().map(|row| row[2] * row[2] + row[3] * row[3]).sum();
    assert!((power * (4.0_f64 / 199.0).powi(2) - 1.0).abs() < 1e-4);
}

#[test]
fn what_is_left_out_is_explained() {
    let folder = Folder::new();
    let run = folder.run("guided -", &folder.quiet("example capillary", ""));
    assert!(run.stdout.trim() == HEADINGS && run.stderr.contains("leaky modes need --range"));

    folder.write("glass.csv", "wavelength,n\n1,1.5\n1.55,1.49\n2,1.47\n");
    let fibre = "wavelength = 1.55\nunit = 'um'\nwave = 'scalar'\n[[layer]]\nradius = 0.5\n\
                 material = 'glass.csv'\n";
    let run = folder.run("guided -", fibre);
    assert!(cells(&run.stdout)[0][5].is_empty() && run.stderr.contains("straight lines"));
}

#[test]
fn an_elevation_is_read_and_can_be_swept() {
    let folder = Folder::new();
    let tilted = format!("{ROD}[parameters]\nrise = 30\n[incident]\nelevation = 'rise'\n");
    let answer = folder.json("solve - --json", &tilted);
    assert!(answer["t_matrices"][1][1][0].as_f64().unwrap().abs() > 1e-4);
    let sweep = folder.quiet("sweep - --vary rise=0,30", &tilted);
    let rows = table(&sweep, "rise,scattering,extinction,absorption");
    let scalar = folder.json("solve disc.toml -k 5 --json", "");
    for (row, answer) in rows.iter().zip([scalar, answer]) {
        assert!((row[1] - answer["cross_sections"]["scattering"].as_f64().unwrap()).abs() < 1e-12);
    }
    assert!(folder.quiet("far-field -", &tilted).starts_with("angle,ez_re,ez_im,hz_re,hz_im\n"));
}

#[test]
fn bad_requests_are_refused_by_name() {
    let folder = Folder::new();
    for (line, words) in [
        ("guided disc.toml", "need their wave"),
        ("guided - --depth 1", "--range"),
        ("guided - --range 2", "A:B"),
        ("guided - -o curves.png", "--vary"),
        ("guided - --vary k=1,2 -k 3", "both varied and set"),
        ("guided - --vary k=1,2 --show dispersion -o curves.png", "unit"),
        ("guided - --method paper", "paper"),
        ("field - --grid 2 --guided HE19", "order 1 has HE11"),
        ("field - --grid 2 --guided LP01", "LP modes need"),
        ("field - --grid 2 --guided fundamental", "not a mode's name"),
        ("field - --grid 2 --range 1:2", "--guided"),
        ("field - --grid 2 --guided HE11 --scattered", "--scattered"),
    ] {
        folder.refuses(line, ROD, words);
    }
    let scalar = "k = 1\n[[layer]]\nradius = 1\nn = 2\n[incident]\nelevation = 5\n";
    folder.refuses("solve -", scalar, "electromagnetic");
    assert_eq!(folder.names(), ["disc.toml"]);
}
