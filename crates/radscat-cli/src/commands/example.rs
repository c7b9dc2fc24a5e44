use std::io::IsTerminal;

use crate::failure::{Outcome, bad_input};
use crate::output::Destination;

macro_rules! built_in {
    ($($name:literal),+) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("RADSCAT_PROBLEMS"), "/", $($name),+))
    };
}

macro_rules! examples {
    ($($name:literal: $about:literal,)+) => { [$(($name, built_in!($name, ".toml"), $about)),+] };
}

macro_rules! files {
    ($($name:literal),+) => { [$(($name, built_in!($name))),+] };
}

/// Each one's name, its text and what it shows.
const EXAMPLES: &[(&str, &str, &str)] = &examples![
    "gaussian": "cylinder: a graded bump, 200 wavelengths across",
    "random": "cylinder: 21 layers",
    "eaton": "cylinder: a singular lens that turns a beam",
    "luneburg": "pulse: a lens in the time domain",
    "nanowire": "spectrum: a metal wire's plasmon",
    "acoustic": "sound: a rigid core with a graded coat",
    "fibre": "table: a profile from rows of r and n",
    "plasma": "table: a density measured across the diameter",
    "coated-wire": "materials: glass and gold from their files",
    "rainbow": "sphere: a water drop's far field",
    "nanoshell": "sphere: a gold shell's spectrum in water",
    "bubble": "sphere: sound on an air bubble",
    "luneburg-sphere": "sphere: a graded lens's focus",
    "ring": "resonances: a ring and its Q",
    "microsphere": "resonances: whispering-gallery modes",
    "tilted": "oblique incidence: a rod that mixes the polarizations",
    "telecom": "guided modes: a single-mode fibre's dispersion",
    "scan": "guided modes: a multimode fibre from a scan of its index",
    "capillary": "guided modes: leaky ones in a hollow core",
    "dimer": "cluster: two metal wires and their gap",
    "bend": "cluster: a bent guide in a photonic crystal",
];
/// The tables and materials that the examples name.
const FILES: &[(&str, &str)] =
    &files!["fibre.csv", "plasma.csv", "silica.yml", "gold.csv", "bend.csv", "scan.csv"];

/// List the built-in problem files, or print one
#[derive(clap::Args)]
pub(crate) struct Example {
    /// The example to print
    name: Option<String>,
    /// Say what each one shows, as on a terminal
    #[arg(long, conflicts_with = "name")]
    long: bool,
}

impl Example {
    pub(crate) fn run(self) -> Outcome {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.0).collect();
        let Some(name) = self.name else {
            // Scripts loop over the bare names.
            let is_long = self.long || std::io::stdout().is_terminal();
            return Destination::STDOUT.write(|out| {
                EXAMPLES.iter().try_for_each(|(name, _, about)| match is_long {
                    true => writeln!(out, "{name:17}{about}"),
                    false => writeln!(out, "{name}"),
                })
            });
        };
        let wanted = name.to_lowercase().replace("fiber", "fibre");
        let wanted = wanted.trim_end_matches(".toml");
        let Some((_, text, _)) = EXAMPLES.iter().find(|example| example.0 == wanted) else {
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
