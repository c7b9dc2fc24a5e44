//! `cargo xtask`: reports on the accuracy and the speed of radscat.

use clap::Parser;
use xtask::{bench, package, paper, verify};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    Verify(verify::Verify),
    Bench(bench::Bench),
    Paper(paper::Paper),
    Package(package::Package),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Verify(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Paper(task) => task.run(),
        Task::Package(task) => task.run(),
    }
}
