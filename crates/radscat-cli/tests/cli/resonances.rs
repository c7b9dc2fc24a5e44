//! `resonances`, and `field --resonance`.

use std::f64::consts::{PI, TAU};

use radscat_modes::Complex64 as C;

use crate::{Folder, last_pair, table};

const HEADER: &str = "order,family,k_re,k_im,q,error";
/// It has no wavenumber, and needs none.
const BALL: &str = "shape = 'sphere'\nwave = 'scalar'\n[[layer]]\nradius = 1\nn = 1.5\n";

/// The ball's monopoles solve `tan nk = −in`.
fn monopole(j: u32) -> C {
    C::new((f64::from(j) + 0.5) * PI, -(1.0f64 / 1.5).atanh()) / 1.5
}

#[test]
fn a_balls_monopoles_by_wavenumber_and_by_wavelength() {
    let folder = Folder::new();
    let rows = table(&folder.quiet("resonances - --range 1:6 --depth 1 --orders 0", BALL), HEADER);
    assert_eq!(rows.len(), 3);
    for (row, k) in rows.iter().zip((0..).map(monopole)) {
        assert!((C::new(row[2], row[3]) - k).norm() < 1e-14, "{row:?}");
        assert!((row[4] + 0.5 * k.re / k.im).abs() < 1e-12, "{row:?}");
    }

    // The first has Q = 0.98, and the second 2.9.
    let text = folder.quiet("resonances - --wavelengths 1:7 --min-q 3 --orders 0", BALL);
    let rows = table(&text, &format!("{HEADER},wavelength"));
    assert_eq!(rows.len(), 1);
    assert!((rows[0][6] - TAU / monopole(2).re).abs() < 1e-14);
}

#[test]
fn poles_and_modes_are_drawn() {
    let folder = Folder::new();
    folder.quiet("resonances disc.toml --range 2:8 --depth 1 -o poles.png", "");
    assert!(folder.colors("poles.png") > 10);

    folder.write("ball.toml", BALL);
    let line = "field ball.toml --resonance 0:5.236 --points -";
    let rows = table(&folder.quiet(line, "x,y,z\n0,0,0\n0,0.6,0\n"), "x,y,z,re,im");
    let phase = 1.5 * 0.6 * monopole(2);
    assert!((last_pair(&rows[1]) / last_pair(&rows[0]) - phase.sin() / phase).norm() < 1e-13);
}

#[test]
fn what_cannot_be_searched_is_refused_by_name() {
    let folder = Folder::new();
    for (options, words) in [
        ("--range 0:5 --depth 1", "must be positive"),
        ("--range 1:5 --depth -1", "must be positive"),
        ("--range 1:5 --depth 1 --orders 3:1", "must ascend"),
        ("--range 1:5 --depth 1 -k 2", "its own wavenumber"),
        ("--range 1:1e6 --depth 1", "past the limit"),
        ("--range 1:5 --depth 1 --method paper", "paper"),
    ] {
        folder.refuses(&format!("resonances disc.toml {options}"), "", words);
    }
    folder.write("metal.csv", "wavelength,n,k\n0.4,1,2\n0.9,0.2,5\n");
    folder.write("wire.toml", "unit = 'um'\n[[layer]]\nradius = 0.1\nmaterial = 'metal.csv'\n");
    folder.refuses("resonances wire.toml --wavelengths 0.5:0.7 --min-q 3", "", "complex");
}
