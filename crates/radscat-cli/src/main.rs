//! The `radscat` command.

mod args;
mod bodies;
mod coefficients;
mod commands;
mod components;
mod console;
mod failure;
mod film;
mod grid;
mod input;
mod output;
mod patterns;
mod pictures;
mod progress;
mod space;

use std::process::ExitCode;

use args::{Arguments, Command};
use failure::{Failure, Outcome};

/// Requests past these limits are refused.
mod limits {
    /// Samples along one side of a grid.
    pub(crate) const GRID: u32 = 10_000;
    /// The same for E and H, whose six components then take as much memory.
    pub(crate) const VECTOR_GRID: u32 = 4000;
    /// Angles of a far field, values of a sweep, or times of a pulse.
    pub(crate) const VALUES: u32 = 1_000_000;
    /// Pictures from one pulse.
    pub(crate) const FRAMES: usize = 10_000;
    pub(crate) const THREADS: u32 = 1024;
}

fn main() -> ExitCode {
    run(Arguments::read()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> Outcome {
    console::start_tracing(arguments.verbose);
    // The main thread is one of the workers, so a single thread hands nothing over.
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.unwrap_or(0) as usize)
        .use_current_thread()
        .build_global()
        .map_err(|error| Failure::Other(format!("cannot start the threads: {error}")))?;
    match arguments.command {
        Command::Solve(command) => command.run(),
        Command::Field(command) => command.run(),
        Command::FarField(command) => command.run(),
        Command::Sweep(command) => command.run(),
        Command::Resonances(command) => command.run(),
        Command::Guided(command) => command.run(),
        Command::Pulse(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Material(command) => command.run(),
        Command::Bessel(command) => command.run(),
        Command::Example(command) => command.run(),
        Command::Completions(command) => command.run::<Arguments>(),
    }
}
