//! The released flags and output fields, on which users' scripts rely. Only add to them.

use crate::{DISC, Folder};

const GENERAL: &str = "-h --help --threads -v --verbose";

/// The flags that replace a file's keys.
const OVERRIDES: &str = "--set --tolerance --method";

/// Of the commands that read a problem, beside those.
const PROBLEM_FLAGS: [(&str, &str); 9] = [
    ("solve", "--json --jacobian -k --backend"),
    (
        "field",
        "--points --grid --extent --plane --scattered --resonance --guided --range --depth -o \
         --output --show --component -k --backend",
    ),
    ("far-field", "--angles -o --output --linear --mueller -k --backend"),
    ("sweep", "--vary -o --output --log --efficiencies -k --backend"),
    ("pulse", "--times --points --grid --extent --plane -o --output --show --backend"),
    ("report", "-o --output --grid --extent --plane -k --backend"),
    ("compare", "--json --methods -k"),
    ("resonances", "--range --wavelengths --depth --min-q --orders -o --output -k --backend"),
    ("guided", "--range --depth --orders --vary -o --output --show -k --backend"),
];

const OTHER_FLAGS: [(&str, &str); 5] = [
    ("", "-V --version"),
    ("bessel", "--table --backend"),
    ("material", "--wavelengths -o --output"),
    ("example", "--long"),
    ("completions", ""),
];

const EXAMPLES: &str = "gaussian random eaton luneburg nanowire acoustic fibre plasma coated-wire \
    rainbow nanoshell bubble luneburg-sphere ring microsphere tilted telecom scan capillary dimer bend";

const PULSE: &str = "pulse disc.toml --tolerance 1e-3 --times 4,5 --grid 2";

const VECTOR_FIELD: &str =
    "x,y,z,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

const HEADERS: [(&str, &str); 18] = [
    ("field disc.toml --grid 2", "x,y,re,im"),
    ("far-field disc.toml", "angle,re,im"),
    ("sweep disc.toml --vary k=1:2:2", "k,scattering,extinction,absorption"),
    ("sweep disc.toml --vary index=1,2", "index,scattering,extinction,absorption"),
    (PULSE, "t,x,y,u"),
    ("bessel 1 2+3i", "order,re,im,j_re,j_im,h_re,h_im"),
    ("field bubble.toml --grid 2", "x,y,z,re,im"),
    ("field ball.toml --grid 2", VECTOR_FIELD),
    ("field rod.toml --grid 2", VECTOR_FIELD),
    ("far-field bubble.toml", "angle,re,im"),
    ("far-field ball.toml --mueller", "angle,s1_re,s1_im,s2_re,s2_im,s11,s12,s33,s34"),
    ("far-field rod.toml", "angle,ez_re,ez_im,hz_re,hz_im"),
    ("sweep ball.toml --vary k=1,2", "k,scattering,extinction,absorption,backscattering,asymmetry"),
    ("resonances disc.toml --range 3:4 --depth 0.5", "order,family,k_re,k_im,q,error"),
    (
        "resonances ball.toml --wavelengths 1.5:2 --min-q 2",
        "order,family,k_re,k_im,q,error,wavelength",
    ),
    ("guided rod.toml", "order,name,n_eff_re,n_eff_im,group_index,dispersion,effective_area,error"),
    (
        "guided rod.toml --vary k=1,2",
        "k,order,name,n_eff_re,n_eff_im,group_index,dispersion,effective_area,error",
    ),
    ("material metal.csv", "wavelength,n,n_im"),
];

/// As JSON pointers.
const FIELDS: [(&str, &str); 9] = [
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
    ("solve disc.toml --json -k 1 --tolerance 1e-6 --method paper", "/method"),
    ("compare disc.toml --json -k 1 --tolerance 1e-6 --methods", "/methods/0/method"),
    (
        "solve disc.toml --json --jacobian index",
        "/jacobian/index/t_matrix/0/1 /jacobian/index/cross_sections/extinction",
    ),
    ("solve bubble.toml --json", "/t_matrix/0/1 /target_strength"),
    (
        "solve ball.toml --json --jacobian k",
        "/a/0/1 /b/0/1 /asymmetry /cross_sections/backscattering /efficiencies/scattering \
         /efficiencies/extinction /efficiencies/absorption /efficiencies/backscattering \
         /jacobian/k/a/0/1 /jacobian/k/b/0/1",
    ),
    ("solve rod.toml --json", "/t_matrices/0/3/1 /cross_sections/extinction"),
    (
        "solve pair.toml --json",
        "/bodies /unknowns /iterations /error_estimate /cross_sections/extinction",
    ),
];

/// The type and the shape of each array.
const ARRAYS: [(&str, &str, &str); 7] = [
    ("field disc.toml --grid 2", "'<c16'", "(2, 2, )"),
    ("far-field disc.toml", "'<c16'", "(360, )"),
    ("sweep disc.toml --vary k=1:2:3", "'<f8'", "(3, 4, )"),
    (PULSE, "'<f8'", "(2, 2, 2, )"),
    ("field ball.toml --grid 2", "'<c16'", "(2, 2, 6, )"),
    ("far-field ball.toml", "'<c16'", "(181, 2, )"),
    ("material metal.csv --wavelengths 0.5,1", "'<f8'", "(2, 3, )"),
];

/// The disc, a body of every other geometry, and a material.
fn furnished() -> Folder {
    let folder = Folder::new();
    let body = DISC.split("[pulse]").next().unwrap();
    folder.write("bubble.toml", &format!("shape = 'sphere'\nwave = 'scalar'\n{body}"));
    folder.write("ball.toml", &format!("shape = 'sphere'\nwave = 'electromagnetic'\n{body}"));
    folder.write("rod.toml", &format!("wave = 'electromagnetic'\n{body}"));
    folder.write("pair.toml", &format!("{body}[cluster]\ntable = 'pair.csv'"));
    folder.write("pair.csv", "x,y\n0,0\n5,0");
    folder.write("metal.csv", "wavelength,n,k\n0.5,1,2\n1,2,6");
    folder
}

#[test]
fn every_flag_is_offered() {
    let folder = Folder::new();
    let of_problems = PROBLEM_FLAGS.map(|(command, own)| (command, format!("{own} {OVERRIDES}")));
    let of_others = OTHER_FLAGS.map(|(command, own)| (command, own.to_owned()));
    for (command, flags) in of_problems.into_iter().chain(of_others) {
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
    let folder = furnished();
    for show in ["abs", "re", "im", "phase"] {
        folder.quiet(&format!("field disc.toml --grid 2 --show {show} -o u.png"), "");
    }
    folder.quiet(&format!("{PULSE} --show re -o u.png"), "");
    folder.quiet(&format!("{PULSE} --show abs -o u.gif"), "");
    for part in ["e", "ex", "ey", "ez", "h", "hx", "hy", "hz"] {
        folder.quiet(&format!("field ball.toml --grid 2 --component {part} -o u.png"), "");
    }
    for plane in ["xy", "xz", "yz"] {
        folder.quiet(&format!("field ball.toml --grid 2 --plane {plane}"), "");
    }
    for show in ["n-eff", "loss", "group-index", "dispersion", "effective-area"] {
        assert!(folder.quiet("guided --help", "").contains(show));
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(folder.quiet(&format!("completions {shell}"), "").contains("far-field"));
    }
    for name in EXAMPLES.split(' ') {
        assert!(folder.quiet(&format!("example {name}"), "").contains("radius"));
    }
}

#[test]
fn every_output_keeps_its_fields() {
    let folder = furnished();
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
