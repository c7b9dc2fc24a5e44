//! `pulse`.

use std::f64::consts::TAU;

use crate::{Folder, table};

/// The wave in free space, (1/2π) ∫ signal(t − d cosh s) ds over s > 0, by the trapezoid rule.
fn free_space(distance: f64, t: f64) -> f64 {
    let term = |s: f64| (-4.0 * (t - distance * s.cosh() - 3.0).powi(2)).exp();
    (0.5 * term(0.0) + (1..2000).map(|i| term(0.005 * f64::from(i))).sum::<f64>()) * 0.005 / TAU
}

#[test]
fn without_contrast_the_wave_is_that_of_free_space() {
    let line = "pulse disc.toml --set index=1 --tolerance 1e-9 --points - --times 0:9:4";
    let rows = table(&Folder::new().quiet(line, "0,0\n-1,4"), "t,x,y,u");
    assert_eq!((rows.len(), &rows[3][..3]), (8, &[3.0, -1.0, 4.0][..]));
    for row in rows {
        let exact = free_space((row[1] - 2.0).hypot(row[2]), row[0]);
        assert!((row[3] - exact).abs() < 1e-10, "{row:?} {exact}");
    }
}

#[test]
fn snapshots_become_an_array_frames_or_an_animation() {
    let folder = Folder::new();
    let line = "pulse disc.toml --tolerance 1e-4 --times 4,5,6 --grid 13 --extent 3";
    let rows = table(&folder.run(line, "").stdout, "t,x,y,u");
    assert_eq!(folder.run(&format!("{line} -o u.npy"), "").status, Some(0));
    let (header, array) = folder.npy("u.npy");
    assert!(header.contains("'<f8'") && header.contains("(3, 13, 13, )"));
    assert_eq!(array.iter().filter(|value| value.is_nan()).count(), 3, "the source is on the grid");
    assert!(
        rows.iter().zip(&array).all(|(row, &u)| row[3] == u || (row[3].is_nan() && u.is_nan()))
    );

    folder.quiet(&format!("{line} -o u.png"), "");
    folder.quiet(&format!("{line} -o u.gif --show abs"), "");
    assert_eq!(folder.names(), ["disc.toml", "u-1.png", "u-2.png", "u-3.png", "u.gif", "u.npy"]);
    assert_ne!(folder.read("u-1.png"), folder.read("u-2.png"));
    assert_eq!(
        gif::Decoder::new(&folder.read("u.gif")[..]).unwrap().into_iter().flatten().count(),
        3
    );
}
