//! `cargo xtask`: reports on the accuracy and the speed of radscat.

use clap::Parser;
use xtask::{bench, paper, verify};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    Verify(verify::Verify),
    Bench(bench::Bench),
    Paper(paper::Paper),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Verify(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Paper(task) => task.run(),
    }
}
