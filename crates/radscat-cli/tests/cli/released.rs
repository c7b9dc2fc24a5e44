//! The flags and output fields of radscat 0.1.0, on which users' scripts rely. Only add to them.

use crate::Folder;

const GENERAL: &str = "-h --help --threads -v --verbose";

const FLAGS: [(&str, &str); 10] = [
    ("", "-V --version"),
    ("solve", "--json -k --set --tolerance --backend"),
    (
        "field",
        "--points --grid --extent --scattered -o --output --show -k --set --tolerance --backend",
    ),
    ("far-field", "--angles -o --output --linear -k --set --tolerance --backend"),
    ("sweep", "--vary -o --output --log -k --set --tolerance --backend"),
    ("pulse", "--times --points --grid --extent -o --output --show --set --tolerance --backend"),
    ("report", "-o --output --grid --extent -k --set --tolerance --backend"),
    ("compare", "--json -k --set --tolerance"),
    ("bessel", "--table --backend"),
    ("example", ""),
];

const PULSE: &str = "pulse disc.toml --tolerance 1e-3 --times 4,5 --grid 2";

const HEADERS: [(&str, &str); 6] = [
    ("field disc.toml --grid 2", "x,y,re,im"),
    ("far-field disc.toml", "angle,re,im"),
    ("sweep disc.toml --vary k=1:2:2", "k,scattering,extinction,absorption"),
    ("sweep disc.toml --vary index=1,2", "index,scattering,extinction,absorption"),
    (PULSE, "t,x,y,u"),
    ("bessel 1 2+3i", "order,re,im,j_re,j_im,h_re,h_im"),
];

/// As JSON pointers.
const FIELDS: [(&str, &str); 2] = [
    (
        "solve disc.toml --json",
        "/k/1 /modes /t_matrix/0/1 /error_estimate /cross_sections/scattering \
         /cross_sections/extinction /cross_sections/absorption /backend /seconds",
    ),
    (
        "compare disc.toml --json",
        "/backends/0/backend /backends/0/seconds /backends/0/modes /backends/0/error_estimate \
         /backends/0/difference/amos /backends/0/error",
    ),
];

/// The type and the shape of each array.
const ARRAYS: [(&str, &str, &str); 4] = [
    ("field disc.toml --grid 2", "'<c16'", "(2, 2, )"),
    ("far-field disc.toml", "'<c16'", "(360, )"),
    ("sweep disc.toml --vary k=1:2:3", "'<f8'", "(3, 4, )"),
    (PULSE, "'<f8'", "(2, 2, 2, )"),
];

#[test]
fn every_flag_is_offered() {
    let folder = Folder::new();
    for (command, flags) in FLAGS {
        let help = folder.quiet(format!("{command} --help").trim(), "");
        let offered: Vec<&str> = (help.lines())
            .flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')))
            .map(|flag| flag.trim_end_matches([',', '.']))
            .collect();
        for flag in flags.split_whitespace().chain(GENERAL.split(' ')) {
            assert!(offered.contains(&flag), "`radscat {command}` has lost {flag}");
        }
    }
}

#[test]
fn every_keyword_is_taken() {
    let folder = Folder::new();
    for show in ["abs", "re", "im", "phase"] {
        folder.quiet(&format!("field disc.toml --grid 2 --show {show} -o u.png"), "");
    }
    folder.quiet(&format!("{PULSE} --show re -o u.png"), "");
    folder.quiet(&format!("{PULSE} --show abs -o u.gif"), "");
    for name in ["gaussian", "random", "eaton", "luneburg", "nanowire", "acoustic", "fibre"] {
        assert!(folder.quiet(&format!("example {name}"), "").contains("radius"));
    }
}

#[test]
fn every_output_keeps_its_fields() {
    let folder = Folder::new();
    for (line, header) in HEADERS {
        assert_eq!(folder.quiet(line, "").lines().next(), Some(header), "{line}");
    }
    for (line, fields) in FIELDS {
        let answer = folder.json(line, "");
        for field in fields.split(' ') {
            assert!(answer.pointer(field).is_some(), "`radscat {line}` has lost {field}");
        }
    }
    for (line, kind, shape) in ARRAYS {
        folder.quiet(&format!("{line} -o u.npy"), "");
        let (header, _) = folder.npy("u.npy");
        assert!(header.contains(kind) && header.contains(shape), "{line}: {header}");
    }
    let summary = folder.quiet("solve disc.toml", "");
    for name in
        "k,modes,T_0,scattering,extinction,absorption,error estimate,backend,time".split(',')
    {
        assert!(summary.lines().any(|line| line.starts_with(&format!("{name} "))), "{name}");
    }
    folder.quiet("report disc.toml --grid 2 -o .", "");
    for name in ["profile.png", "field.png", "residual.png", "nodes.png"] {
        assert!(folder.path(name).is_file(), "{name}");
    }
}

#[test]
fn a_cluster_keeps_its_fields() {
    let folder = Folder::new();
    assert!(folder.quiet("example bend", "").contains("[cluster]"));
    let answer = folder.json("solve - --json --tolerance 1e-3", &folder.quiet("example dimer", ""));
    for field in
        "/bodies /unknowns /iterations /error_estimate /cross_sections/extinction".split(' ')
    {
        assert!(answer.pointer(field).is_some(), "a cluster has lost {field}");
    }
}
