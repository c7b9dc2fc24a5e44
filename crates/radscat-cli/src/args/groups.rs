//! The commands in `--help`, grouped by what a user wants to do. clap has one list for all.

use std::fmt::Write;

use clap::Command;
use clap::builder::StyledStr;

const GROUPS: [(&str, &[&str]); 4] = [
    ("Scattering", &["solve", "field", "far-field", "sweep", "pulse"]),
    ("Modes", &["resonances", "guided"]),
    ("Checking a result", &["report", "compare", "bessel"]),
    ("Getting started", &["example", "material", "completions"]),
];

pub(super) fn grouped(command: Command) -> Command {
    let styles = command.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut page = StyledStr::from("{about}\n\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        _ = writeln!(page, "\n{header}{title}:{header:#}");
        for own in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = own.get_about().cloned().unwrap_or_default();
            _ = writeln!(page, "  {literal}{:13}{literal:#}{about}", own.get_name());
        }
    }
    _ = write!(page, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    command.help_template(page)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use crate::args::Arguments;

    #[test]
    fn every_command_has_a_group_and_one_line() {
        for command in Arguments::command().get_subcommands() {
            let name = command.get_name();
            assert!(super::GROUPS.iter().any(|group| group.1.contains(&name)), "{name}");
            assert!(command.get_about().unwrap().to_string().chars().count() <= 85, "{name}");
        }
    }
}
