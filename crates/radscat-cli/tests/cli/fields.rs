//! `field`, `far-field` and `report`.

use std::f64::consts::PI;

use radscat_modes::Complex64 as C;

use crate::{DISC, Folder, last_pair, table};

const HEADER: &str = "x,y,re,im";

#[test]
fn the_total_field_is_the_scattered_one_and_the_incident_one() {
    let (folder, points) = (Folder::new(), "y;x\n0,25;-0,5\n0;0\n1;4\n");
    let total = table(&folder.quiet("field disc.toml --points -", points), HEADER);
    let scattered = table(&folder.quiet("field disc.toml --points - --scattered", points), HEADER);
    assert_eq!([&total[0][..2], &total[2][..2]], [[-0.5, 0.25], [4.0, 1.0]]);
    for (total, scattered) in total.iter().zip(&scattered) {
        assert!((last_pair(total) - last_pair(scattered) - C::cis(3.0 * total[0])).norm() < 1e-12);
    }
}

#[test]
fn a_grid_agrees_with_its_points_in_every_format() {
    let folder = Folder::new();
    let csv = folder.quiet("field disc.toml --grid 41 --extent -1.5,2,-1,1.25", "");
    folder.quiet("field disc.toml --grid 41 --extent -1.5 2 -1 1.25 -o u.npy", "");
    let (grid, (header, array)) = (table(&csv, HEADER), folder.npy("u.npy"));
    assert!(header.contains("'<c16'") && header.contains("(41, 41, )"));
    assert_eq!([&grid[40][..2], &grid[1640][..2]], [[2.0, -1.0], [-1.5, 1.25]]);
    assert_eq!(array, grid.iter().flat_map(|row| [row[2], row[3]]).collect::<Vec<_>>());

    let some: Vec<_> = csv.lines().step_by(37).collect();
    let listed = table(&folder.quiet("field disc.toml --points -", &some.join("\n")), HEADER);
    for (listed, gridded) in listed.iter().zip(grid.iter().skip(36).step_by(37)) {
        assert!((last_pair(listed) - last_pair(gridded)).norm() < 2e-12);
    }
}

#[test]
fn a_source_on_the_grid_spoils_one_sample_only() {
    let folder = Folder::new();
    folder.write("p.toml", &format!("{DISC}[incident]\nkind = 'point'\nat = [2, 0]"));
    let run = folder.run("field p.toml --grid 5 --extent 2", "");
    let rows = table(&run.stdout, HEADER);
    let missing: Vec<_> = rows.iter().filter(|row| row[2].is_nan()).map(|row| &row[..2]).collect();
    assert!(run.status == Some(0) && run.stderr.contains("source") && missing == [[2.0, 0.0]]);

    let listed = folder.run("field p.toml --points -", "x,y\n1,1\n2,0");
    assert!(listed.status == Some(2) && listed.stderr.contains("point 2"), "{}", listed.stderr);
    folder.quiet("field p.toml --grid 81 --extent 2 -o u.png", "");
    assert!(folder.colors("u.png") > 300);
}

#[test]
fn the_far_field_obeys_the_optical_theorem() {
    let folder = Folder::new();
    let csv = folder.quiet("far-field disc.toml --angles 8 --set index=1.5+0.2i", "");
    let rows = table(&csv, "angle,re,im");
    let answer = folder.json("solve disc.toml --json --set index=1.5+0.2i", "");
    let extinction = -(8.0 * PI / 3.0).sqrt() * (C::cis(PI / 4.0) * last_pair(&rows[0])).re;
    assert!((answer["cross_sections"]["extinction"].as_f64().unwrap() - extinction).abs() < 1e-12);
    assert_eq!((rows.len(), rows[3][0]), (8, 135.0));
}

#[test]
fn every_kind_of_picture_is_drawn() {
    let folder = Folder::new();
    let listed = folder.quiet("report disc.toml --grid 40 -o figures/disc", "");
    assert_eq!(listed.lines().count(), 4);
    folder.quiet("field disc.toml --grid 30 --show Phase -o phase.PNG", "");
    folder.quiet("far-field disc.toml -o far.png", "");
    folder.quiet("sweep disc.toml --vary k=1:5:30 --log -o sweep.png", "");
    for name in listed.lines().chain(["phase.PNG", "far.png", "sweep.png"]) {
        assert!(folder.colors(name) > 10, "{name}");
    }
}

/// On this grid a list of the points, or a copy of the values, would alone pass the bound.
#[cfg(target_os = "linux")]
#[test]
fn a_grid_takes_its_values_and_300_megabytes() {
    let folder = Folder::new();
    let peak_bytes = |line: &str| {
        let mut child = folder.command(line).spawn().unwrap();
        let mut peak = 0.0;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
            let kilobytes = status.ok().and_then(|status| {
                status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<f64>().ok()
            });
            peak = kilobytes.map_or(peak, |kilobytes| 1024.0 * kilobytes);
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        assert!(child.wait().unwrap().success(), "{line}");
        peak
    };
    let values = (size_of::<C>() * 4500 * 4500) as f64;
    for output in ["u.npy", "u.png"] {
        let beside = peak_bytes(&format!("field disc.toml --grid 4500 -o {output}")) - values;
        assert!((-0.1 * values..300e6).contains(&beside), "{output}: {beside:e} bytes");
    }
}
