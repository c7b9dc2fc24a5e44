//! Spheres, through every command.

use std::f64::consts::{PI, TAU};

use radscat_modes::Complex64 as C;

use crate::{DISC, Folder, last_pair, table};

const LIGHT: &str = "shape = 'sphere'\nwave = 'electromagnetic'\n";
const SOUND: &str = "shape = 'sphere'\nwave = 'scalar'\n";
/// The example of Bohren and Huffman's appendix A.
const GLASS: &str = "wavelength = 0.6328\n[[layer]]\nradius = 0.525\nn = 1.55\n";
const EMPTY: &str = "k = 2\n[[layer]]\nradius = 1\nn = 1\n";
const E_AND_H: &str =
    "x,y,z,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

fn with_file(parts: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write("ball.toml", &parts.concat());
    folder
}

#[test]
fn bohren_and_huffmans_example_comes_out_of_solve_sweep_and_far_field() {
    let folder = with_file(&[LIGHT, GLASS]);
    let answer = folder.json("solve ball.toml --json", "");
    let efficiency = |name: &str| answer["efficiencies"][name].as_f64().unwrap();
    assert!((efficiency("extinction") - 3.10543).abs() < 1e-5);
    assert!((efficiency("backscattering") - 2.92534).abs() < 1e-5);
    assert!(answer.get("t_matrix").is_none() && answer.get("target_strength").is_none());
    assert_eq!(answer["modes"], answer["b"].as_array().unwrap().len());

    let sweep = folder.quiet("sweep ball.toml --vary wavelength=0.6328,1 --efficiencies", "");
    let rows =
        table(&sweep, "wavelength,scattering,extinction,absorption,backscattering,asymmetry");
    assert!((rows[0][4] - efficiency("backscattering")).abs() < 1e-13);
    assert!((rows[0][5] - answer["asymmetry"].as_f64().unwrap()).abs() < 1e-14);

    let far = folder.quiet("far-field ball.toml --angles 3 --mueller", "");
    let rows = table(&far, "angle,s1_re,s1_im,s2_re,s2_im,s11,s12,s33,s34");
    let size = TAU * 0.525 / 0.6328;
    assert_eq!([rows[0][0], rows[1][0], rows[2][0]], [0.0, 90.0, 180.0]);
    assert!((4.0 * rows[0][1] / (size * size) - efficiency("extinction")).abs() < 1e-12);
    assert!((4.0 * rows[2][5] / (size * size) - efficiency("backscattering")).abs() < 1e-12);
}

#[test]
fn a_soft_ball_has_its_closed_form_and_a_target_strength() {
    let folder = with_file(&[SOUND, "k = 0.001\n[core]\nradius = 2\nboundary = 'dirichlet'"]);
    // At low frequency f is minus the radius.
    let far = table(&folder.quiet("far-field ball.toml", ""), "angle,re,im");
    assert!(far.len() == 181 && (far[180][1] + 2.0).abs() < 1e-4);
    assert!(folder.quiet("solve ball.toml", "").contains("target strength 6.020"));
}

#[test]
fn an_absorbing_host_has_no_cross_sections() {
    let folder = with_file(&[LIGHT, GLASS, "[host]\nn = '1.3 + 0.01i'"]);
    let answer = folder.json("solve ball.toml --json", "");
    for name in ["cross_sections", "efficiencies", "asymmetry"] {
        assert!(answer.get(name).unwrap().is_null(), "{name}");
    }
    folder.refuses("sweep ball.toml --vary k=1,2", "", "an absorbing host");
}

#[test]
fn the_plane_wave_has_its_direction_and_polarization() {
    let half = 0.5f64.sqrt();
    let [zero, one, real, imaginary] = [C::ZERO, C::ONE, half.into(), C::I * half];
    for (incident, phase, wanted) in [
        ("", 0.3, [one, zero, zero, zero, one, zero]),
        (
            "direction = [0, 5, 0]\ne = [1j, 0, 1]",
            0.2,
            [imaginary, zero, real, real, zero, -imaginary],
        ),
    ] {
        let folder = with_file(&[LIGHT, EMPTY, "[incident]\n", incident]);
        let csv = folder.quiet("field ball.toml --points -", "Z;X;Y\n0,3;0,1;0,2");
        let row = &table(&csv, E_AND_H)[0];
        assert_eq!(row[..3], [0.1, 0.2, 0.3]);
        for (found, wanted) in row[3..].chunks(2).zip(wanted) {
            assert!((last_pair(found) - wanted * C::cis(2.0 * phase)).norm() < 1e-12, "{csv}");
        }
    }
}

#[test]
fn a_grid_lies_in_its_plane_and_may_meet_the_source() {
    let folder = with_file(&[SOUND, EMPTY, "[incident]\nkind = 'point'\nat = [0, 0, 2]"]);
    for (option, second) in [
        ("", [0.0, 0.0, -2.0]),
        (" --plane yz", [0.0, 0.0, -2.0]),
        (" --plane XY", [0.0, -2.0, 0.0]),
    ] {
        let run = folder.run(&format!("field ball.toml --grid 3 --extent 2{option}"), "");
        let rows = table(&run.stdout, "x,y,z,re,im");
        assert!(rows[1][..3] == second && (rows[0][0] == 0.0) == option.ends_with("yz"));
        for row in rows {
            let distance = row[0].hypot(row[1]).hypot(row[2] - 2.0);
            let free = C::cis(2.0 * distance) / (4.0 * PI * distance);
            assert!(if distance == 0.0 {
                row[3].is_nan()
            } else {
                (last_pair(&row) - free).norm() < 1e-12
            });
        }
    }
}

#[test]
fn arrays_have_the_components_last() {
    let folder = with_file(&[LIGHT, GLASS]);
    folder.quiet("field ball.toml --grid 3 -o u.npy", "");
    let (header, values) = folder.npy("u.npy");
    let rows = table(&folder.quiet("field ball.toml --grid 3", ""), E_AND_H);
    assert!(header.contains("(3, 3, 6, )") && values[12..24] == rows[1][3..], "{header}");
    folder.quiet("far-field ball.toml --angles 5 -o far.npy", "");
    assert!(folder.npy("far.npy").0.contains("(5, 2, )"));
}

#[test]
fn every_picture_is_drawn() {
    let folder = with_file(&[LIGHT, GLASS]);
    let mut pictures = Vec::new();
    for line in [
        "field ball.toml --grid 30",
        "field ball.toml --grid 30 --component h",
        "field ball.toml --grid 30 --component Ez --show re --scattered",
        "far-field ball.toml",
        "far-field ball.toml --mueller",
        "sweep ball.toml --vary k=1:9:30 --efficiencies",
    ] {
        folder.quiet(&format!("{line} -o out.png"), "");
        assert!(folder.colors("out.png") > 100 && !pictures.contains(&folder.read("out.png")));
        pictures.push(folder.read("out.png"));
    }
    assert_eq!(folder.quiet("report ball.toml --grid 30 -o light", "").lines().count(), 3);
    let report = folder.quiet("report - --grid 30 -o sound", &[SOUND, GLASS].concat());
    assert_eq!(report.lines().count(), 4);
}

#[test]
fn backends_are_compared_by_their_mie_coefficients() {
    let answer = with_file(&[LIGHT, GLASS]).json("compare ball.toml --json", "");
    let gap = answer["backends"][0]["difference"]["amos"].as_f64().unwrap();
    assert!(gap > 0.0 && gap < 1e-12, "{gap}");
}

#[test]
fn a_pulse_in_empty_space_is_the_delayed_signal() {
    let pulse = "[pulse]\nat = [0, 1, 2]\nsignal = 'exp(-4*(t - 3)^2)'";
    let folder = with_file(&[SOUND, EMPTY, pulse]);
    let csv = folder.quiet("pulse ball.toml --points - --times 5.5 --tolerance 1e-8", "0,0.1,0.8");
    let row = &table(&csv, "t,x,y,z,u")[0];
    assert!((row[4] - (-4.0f64).exp() / (4.0 * PI * 1.5)).abs() < 1e-9, "{csv}");
    folder.refuses("pulse - --grid 3 --times 1", &[LIGHT, EMPTY, pulse].concat(), "a scalar wave");
}

#[test]
fn options_that_a_geometry_lacks_are_refused() {
    let folder = with_file(&[LIGHT, GLASS]);
    folder.refuses("field ball.toml --points -", "x,y\n1,2", "no column `z`");
    for (line, words) in [
        ("field ball.toml --grid 9 --show re -o u.png", "--component"),
        ("field ball.toml --grid 9 --component ex", "for pictures"),
        ("field ball.toml --grid 4001 -o u.npy", "limit of 4000"),
        ("field disc.toml --grid 9 --component ex -o u.png", "electromagnetic"),
        ("field disc.toml --grid 9 --plane xz", "does not depend on z"),
        ("far-field disc.toml --mueller", "needs a sphere"),
        ("sweep disc.toml --vary k=1,2 --efficiencies", "needs a sphere"),
    ] {
        folder.refuses(line, "", words);
    }
}

#[test]
fn keys_that_a_geometry_lacks_are_refused() {
    let folder = Folder::new();
    for (top, end, words) in [
        ("shape = 'sphere'\n", "", "needs its `wave`"),
        ("shape = 'shpere'\n", "", "did you mean `sphere`?"),
        ("", "shape = 'sphere'", "move it to the top"),
        ("", "[parameters]\nwave = 'scalar'", "move it to the top"),
        ("shape = 'sphere'\nwave = 'scalar'\npolarization = 'Ez'\n", "", "is for a cylinder"),
        ("", "[incident]\ndirection = [1, 0, 0]", "needs shape"),
        (LIGHT, "[incident]\nangle = 30", "takes direction"),
        (LIGHT, "[incident]\nkind = 'point'\nat = [0, 0, 2]", "needs a scalar wave"),
        (LIGHT, "[incident]\ne = [1, 0, 1]", "normal to the direction"),
        (LIGHT, "density = 2", "feels no density"),
        (SOUND, "[incident]\ne = [1, 0, 0]", "electromagnetic"),
        (SOUND, "[incident]\nkind = 'mode'\norder = 1", "needs a cylinder"),
        (SOUND, "[incident]\nkind = 'point'\nat = [0, 2]", "[x, y, z]"),
        (SOUND, "[core]\nradius = 0.1\nboundary = 'conductor'", "electromagnetic"),
    ] {
        folder.refuses("far-field -", &[top, GLASS, end].concat(), words);
    }
}

#[test]
fn a_parameter_may_have_the_name_of_a_geometrys_key() {
    let folder = Folder::new();
    let t_matrix = |text: &str| folder.json("solve - --json", text)["t_matrix"].clone();
    for name in ["shape", "wave", "method"] {
        assert_eq!(t_matrix(&DISC.replace("index", name)), t_matrix(DISC));
    }
}
