use crate::failure::{Outcome, bad_input};
use crate::output::Destination;

macro_rules! built_in {
    ($($name:literal),+) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("RADSCAT_PROBLEMS"), "/", $($name),+))
    };
}

macro_rules! examples {
    ($($name:literal),+) => { [$(($name, built_in!($name, ".toml"))),+] };
}

macro_rules! files {
    ($($name:literal),+) => { [$(($name, built_in!($name))),+] };
}

const EXAMPLES: &[(&str, &str)] = &examples![
    "gaussian",
    "random",
    "eaton",
    "luneburg",
    "nanowire",
    "acoustic",
    "fibre",
    "plasma",
    "coated-wire",
    "rainbow",
    "nanoshell",
    "bubble",
    "luneburg-sphere",
    "ring",
    "microsphere",
    "dimer",
    "bend",
    "telecom",
    "scan",
    "capillary"
];
/// The tables and materials that the examples name.
const FILES: &[(&str, &str)] =
    &files!["fibre.csv", "plasma.csv", "silica.yml", "gold.csv", "bend.csv", "scan.csv"];

/// List the built-in problem files, or print one
#[derive(clap::Args)]
pub(crate) struct Example {
    /// The example to print
    name: Option<String>,
}

impl Example {
    pub(crate) fn run(self) -> Outcome {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.0).collect();
        let Some(name) = self.name else {
            return Destination::STDOUT.write(|out| writeln!(out, "{}", names.join("\n")));
        };
        let wanted = name.to_lowercase().replace("fiber", "fibre");
        let wanted = wanted.trim_end_matches(".toml");
        let Some((_, text)) = EXAMPLES.iter().find(|example| example.0 == wanted) else {
            return bad_input(format!(
                "there is no example {name:?}; use one of {}",
                names.join(", ")
            ));
        };
        // What is printed must stand alone, so a table goes inside it.
        let mut text = text.to_string();
        for (name, contents) in FILES {
            text = text.replace(&format!("\"{name}\""), &format!("'''\n{contents}'''"));
        }
        Destination::STDOUT.write(|out| out.write_all(text.as_bytes()))
    }
}
