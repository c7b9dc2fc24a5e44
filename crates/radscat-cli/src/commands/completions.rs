use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Outcome;
use crate::output::Destination;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "For example, in ~/.bashrc:\n  source <(radscat completions bash)")]
pub(crate) struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    /// `A` is the whole command line.
    pub(crate) fn run<A: CommandFactory>(self) -> Outcome {
        // The generator would panic at a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut A::command(), "radscat", &mut script);
        Destination::STDOUT.write(|out| out.write_all(&script))
    }
}
