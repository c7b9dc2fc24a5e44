//! The tasks behind `cargo xtask`, and the reference cases that they share with the tests.
#![allow(clippy::print_stdout, clippy::print_stderr)]

pub mod bench;
pub mod package;
pub mod paper;
pub mod reference;
mod report;
mod timing;
pub mod verify;
mod workspace;
