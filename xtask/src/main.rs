//! `cargo xtask`: reports on the accuracy and the speed of radscat.

use clap::Parser;
use xtask::launch;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    Verify(launch::Verify),
    Bench(launch::Bench),
    Calibrate(launch::Calibrate),
    Paper(launch::Paper),
    Package(launch::Package),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Verify(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Calibrate(task) => task.run(),
        Task::Paper(task) => task.run(),
        Task::Package(task) => task.run(),
    }
}
