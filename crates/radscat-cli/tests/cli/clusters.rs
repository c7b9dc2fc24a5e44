//! Clusters, through every command.

use std::f64::consts::{FRAC_PI_4, PI};

use radscat_modes::{Cluster, Complex64 as C, Incident, Layer, Problem};

use crate::{Folder, last_pair, table};

const RODS: &str = "k = 2\ntolerance = 1e-9\nunit = 'um'\n[parameters]\nsize = 1\nindex = 1.5\n\
    [[layer]]\nradius = 'size'\nn = 'index'\n[cluster]\ntable = 'rods.csv'\n";
const ROWS: &str = "x,y,size\n0,0,1\n3,0.5,0.5\n0,4,1\n";

fn with_rows(rows: &str) -> Folder {
    let folder = Folder::new();
    folder.write("rods.toml", RODS);
    folder.write("rods.csv", rows);
    folder
}

fn extinction(folder: &Folder) -> f64 {
    folder.json("solve rods.toml --json", "")["cross_sections"]["extinction"].as_f64().unwrap()
}

#[test]
fn every_command_gives_the_library_s_cluster() {
    let rods = Cluster::new([[0.0, 0.0], [0.0, 4.0]]).bodies(Layer::n(0.5, 1.5), [[3.0, 0.5]]);
    let solution = Problem::new(2.0, Layer::n(1.0, 1.5)).cluster(rods).solve().unwrap();
    let wanted = solution.cross_sections().unwrap().extinction;

    let folder = with_rows(ROWS);
    let answer = folder.json("solve rods.toml --json", "");
    assert!(answer["bodies"] == 3 && answer["iterations"] == 0 && answer.get("t_matrix").is_none());
    assert!((extinction(&folder) / wanted - 1.0).abs() < 1e-9);

    let sweep = folder.quiet("sweep rods.toml --vary index=1,1.5", "");
    let rows = table(&sweep, "index,scattering,extinction,absorption");
    assert!(rows[0][2].abs() < 1e-20 && (rows[1][2] / wanted - 1.0).abs() < 1e-9);

    let far = table(&folder.quiet("far-field rods.toml --angles 4", ""), "angle,re,im");
    let removed = -(4.0 * PI).sqrt() * (last_pair(&far[0]) * C::cis(FRAC_PI_4)).re;
    assert!((removed / wanted - 1.0).abs() < 1e-9);

    let field = solution.field(&Incident::plane(0.0)).unwrap();
    for row in table(&folder.quiet("field rods.toml --points -", "3.1,0.4\n1.5,0\n"), "x,y,re,im") {
        assert!((last_pair(&row) - field.at([row[0], row[1]]).unwrap()).norm() < 1e-9);
    }
    let compared = folder.json("compare rods.toml --json", "");
    assert!(compared["backends"][0]["difference"]["amos"].as_f64().unwrap() < 1e-9);
}

#[test]
fn a_picture_frames_and_outlines_the_bodies() {
    let folder = with_rows("x,y\n100,0\n104,0\n");
    let grid = table(&folder.quiet("field rods.toml --grid 2", ""), "x,y,re,im");
    assert!((95.0..99.0).contains(&grid[0][0]) && (105.0..109.0).contains(&grid[3][0]));
    // Without contrast the modulus is 1 everywhere, so only the outlines tell two pictures apart.
    let line = "field rods.toml --grid 20 --set index=1 --extent 90,110,-10,10 -o u.png";
    folder.quiet(line, "");
    let both = folder.colors("u.png");
    folder.write("rods.csv", "x,y\n0,0\n");
    folder.quiet(line, "");
    assert!(both > folder.colors("u.png"));
}

#[test]
fn a_table_reads_as_it_was_saved() {
    let wanted = extinction(&with_rows(ROWS));
    for rows in [
        "\u{feff}Three rods\r\nSize;Y;X;note\r\n1;0;0;a\r\n0,5;0,5;3;b\r\n\r\n1;4;0;c\r\n",
        "# x (nm)\ty (nm)\tsize (um)\n0\t0\t1\n3000\t500\t0.5\n0\t4000\t1\n",
    ] {
        assert_eq!(extinction(&with_rows(rows)), wanted, "{rows}");
    }
    let run = with_rows("x,y,radius\n0,0,1\n3,0,0.5\n").run("solve rods.toml", "");
    assert!(run.status == Some(0) && run.stderr.contains("`radius` is not used"), "{}", run.stderr);
}

#[test]
fn a_bad_table_is_refused_with_its_row() {
    for (rows, words) in [
        ("x,y\n0,0\n9,0\n1,1\n", "rows 1 and 3 overlap"),
        ("x,y\n0,0\n9,0\n1,1\n", "rods.csv:4"),
        ("x,size\n0,1\n", "no column `y`"),
        ("0,0,1\n3,0,1\n", "no header"),
        ("x,y,size\n0,0,1\n3,0,-1\n", "body 2 of the cluster"),
        ("x,y,size\n0,0,1\n3,0,\n", "rods.csv:3"),
    ] {
        with_rows(rows).refuses("solve rods.toml", "", words);
    }
    let crowd: String = (0..=Cluster::MAX_BODIES).map(|row| format!("{},0\n", 3 * row)).collect();
    with_rows(&crowd).refuses("solve rods.toml", "", "50000");
}

#[test]
fn what_a_cluster_cannot_do_is_refused_by_name() {
    let folder = with_rows(ROWS);
    let pulse = "[pulse]\nat = [9, 0]\nsignal = 'exp(-4*(t - 3)^2)'";
    for (line, [before, after], words) in [
        ("solve - --method paper", ["", ""], "does not solve a cluster"),
        ("solve -", ["shape = 'sphere'\nwave = 'scalar'\n", ""], "not of spheres"),
        ("solve -", ["wave = 'electromagnetic'\n", ""], "a cluster takes only a scalar wave"),
        ("pulse - --times 1 --grid 2", ["", pulse], "not a cluster"),
        ("resonances - --range 1:2 --depth 1", ["", ""], "not a cluster"),
        ("field - --grid 2 --resonance 1:2", ["", ""], "not a cluster"),
        ("report - -o .", ["", ""], "not a cluster"),
        ("solve - --set size=2", ["", ""], "a column of the cluster"),
        ("sweep - --vary size=1,2", ["", ""], "a column of the cluster"),
        ("sweep - --vary k=1,2", ["", "[incident]\nkind = 'mode'\norder = 1"], "plane wave"),
    ] {
        folder.refuses(line, &[before, RODS, after].concat(), words);
    }
}
