//! `solve`, `sweep`, `compare`, `bessel` and `example`.

use radscat_modes::Complex64 as C;

use crate::{DISC, Folder, table};

fn pair(value: &serde_json::Value) -> C {
    C::new(value[0].as_f64().unwrap(), value[1].as_f64().unwrap())
}

/// J_0(1) and Y_0(1), from Abramowitz and Stegun's table 9.1, to the digits of a double.
const BESSEL_AT_ONE: C = C::new(0.765_197_686_557_966_6, 0.088_256_964_215_676_96);

#[test]
fn a_soft_cylinder_has_its_closed_form() {
    let answer =
        Folder::new().json("solve - --json", "k = 1\n[core]\nradius = 1\nboundary = 'dirichlet'");
    assert!((pair(&answer["t_matrix"][0]) + BESSEL_AT_ONE.re / BESSEL_AT_ONE).norm() < 1e-14);
    assert_eq!(answer["modes"], answer["t_matrix"].as_array().unwrap().len());
    assert_eq!((pair(&answer["k"]), answer["backend"].as_str()), (C::ONE, Some("native")));
    assert!(answer["error_estimate"].as_f64().unwrap() <= 1e-12);
    assert!(answer["seconds"].as_f64().unwrap() > 0.0);
    assert!(answer["cross_sections"]["absorption"].as_f64().unwrap().abs() < 1e-13);
}

#[test]
fn options_replace_the_files_values_and_threads_change_nothing() {
    let folder = Folder::new();
    let edited = DISC.replace("k = 3", "k = '40 - 0.5i'").replace("1.5", "'pi/2'");
    let from_file = folder.json("solve - --json --threads 1", &edited);
    let from_options =
        folder.json("solve disc.toml --json -k 40-0.5i --set index=pi/2 --threads 3", "");
    assert_eq!(from_file["t_matrix"], from_options["t_matrix"]);
    assert!(from_file["cross_sections"].is_null());
}

#[test]
fn remarks_go_to_standard_error_once() {
    let folder = Folder::new();
    for (options, expected) in
        [("--set index=1.5-0.1i", "gain"), ("--tolerance 1e-15 -k 900", "accuracy reached")]
    {
        let run = folder.run(&format!("solve disc.toml {options}"), "");
        assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1), "{}", run.stderr);
        assert!(run.stderr.contains(expected) && run.stdout.contains("modes"), "{}", run.stderr);
    }
    assert!(folder.run("solve disc.toml -v", "").stderr.contains("time.busy"));
}

#[test]
fn every_example_stands_alone_and_solves() {
    let folder = Folder::new();
    let names = folder.quiet("example", "");
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap();
    let files = files.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.lines().count(), files.filter(|name| name.ends_with(".toml")).count());
    for name in names.lines() {
        let text = folder.quiet(&format!("example {name}"), "");
        let answer = folder.json("solve - --json --tolerance 1e-8", &text);
        assert!(answer["error_estimate"].as_f64().unwrap() < 1e-8, "{name}");
        // The crystal's source has no cross-sections.
        let scattering = answer["cross_sections"]["scattering"].as_f64();
        assert!(name == "bend" || scattering.unwrap() > 0.0, "{name}");
    }
}

#[test]
fn a_sweep_agrees_with_single_solves() {
    let folder = Folder::new();
    for (name, setting) in [("k", "k=2"), ("wavelength", "wavelength=2"), ("index", "index=2")] {
        let csv = folder.quiet(&format!("sweep disc.toml --vary {name}=1.5:3:4"), "");
        let rows = table(&csv, &format!("{name},scattering,extinction,absorption"));
        let single = folder.json(&format!("solve disc.toml --json --set {setting}"), "");
        assert_eq!((rows.len(), rows[1][0]), (4, 2.0));
        assert_eq!(rows[1][1], single["cross_sections"]["scattering"]);
    }
}

#[test]
fn one_failed_point_does_not_lose_the_sweep() {
    let folder = Folder::new();
    let run = folder.run("sweep disc.toml --vary k=0:2:3 -o s.csv", "");
    assert!(run.status == Some(1) && run.stderr.contains("at k = 0:"), "{}", run.stderr);
    let csv = String::from_utf8(folder.read("s.csv")).unwrap();
    let rows = table(&csv, "k,scattering,extinction,absorption");
    assert!(csv.contains("\n0.0,,,\n") && rows[1][1] > 0.0 && rows[2][1] > 0.0);
}

#[test]
fn the_backends_are_compared_with_each_other() {
    let folder = Folder::new();
    let answer = folder.json("compare disc.toml --json", "");
    let native = &answer["backends"][0];
    assert_eq!(native["backend"], "native");
    assert!(native["difference"]["amos"].as_f64().unwrap() < 1e-12);
    assert!(folder.quiet("compare disc.toml", "").contains("vs amos"));
}

#[test]
fn bessel_values_come_singly_or_by_table() {
    let (folder, header) = (Folder::new(), "order,re,im,j_re,j_im,h_re,h_im");
    let single = table(&folder.quiet("bessel 0 1", ""), header);
    assert!((crate::last_pair(&single[0]) - BESSEL_AT_ONE).norm() < 1e-15);
    assert_eq!(table(&folder.quiet("bessel -3 -1+2i", ""), header)[0][..3], [-3.0, -1.0, 2.0]);

    let run = folder.run("bessel --table -", "order,re,im\n0,1,0\n1,0,0\n1000,1,0\n");
    let lines: Vec<_> = run.stdout.lines().collect();
    assert_eq!((run.status, run.stderr.lines().count(), lines[2]), (Some(0), 1, "1,0,0,,,,"));
    // J_1000(1) is near 2^-1000/1000!, which is 2.32e-2869.
    assert!(lines[3].starts_with("1000,1,0,2.31") && lines[3].contains("e-2869"), "{}", lines[3]);
}

#[test]
fn a_bessel_order_may_be_a_half() {
    let folder = Folder::new();
    let row = &table(&folder.quiet("bessel 0.5 2", ""), "order,re,im,j_re,j_im,h_re,h_im")[0];
    // H of order 1/2 is −i e^{iz} √(2/πz): DLMF 10.16.2.
    let h = -C::I * C::cis(2.0) / std::f64::consts::PI.sqrt();
    assert!(row[0] == 0.5 && (row[3] - h.re).abs() < 1e-15);
    assert!((crate::last_pair(row) - h).norm() < 1e-15);
    folder.refuses("bessel 0.25 2", "", "a half");
}

#[test]
fn a_solve_gives_its_derivatives() {
    let folder = Folder::new();
    let answer = folder.json("solve disc.toml --json --jacobian index,k", "");
    for (name, value) in [("index", 1.5), ("k", 3.0)] {
        let [above, below] = [1e-5, -1e-5].map(|step| {
            let line = format!("solve disc.toml --json --set {name}={}", value + step);
            folder.json(&line, "")["cross_sections"]["scattering"].as_f64().unwrap()
        });
        let found = answer["jacobian"][name]["cross_sections"]["scattering"].as_f64().unwrap();
        assert!((found - (above - below) / 2e-5).abs() < 1e-6, "{name}: {found}");
    }
    assert!(folder.quiet("solve disc.toml --jacobian k", "").contains("derivatives by k\nT_0"));
    folder.refuses("solve disc.toml --jacobian indx", "", "`index`?");
}

#[test]
fn each_shell_gets_its_completions() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.quiet(&format!("completions {shell}"), "");
        assert!(script.contains("far-field") && script.contains("min-q"), "{shell}");
    }
    folder.refuses("completions tcsh", "", "bash");
}
