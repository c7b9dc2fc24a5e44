//! The tasks behind `cargo xtask`, and the reference cases that they share with the tests.
#![allow(clippy::print_stdout, clippy::print_stderr)]
#![cfg_attr(not(feature = "solver"), allow(dead_code))]

#[cfg(feature = "solver")]
mod bench;
#[cfg(feature = "solver")]
mod calibrate;
pub mod launch;
#[cfg(feature = "solver")]
mod package;
#[cfg(feature = "solver")]
mod paper;
#[cfg(feature = "solver")]
pub mod reference;
mod report;
mod timing;
#[cfg(feature = "solver")]
pub mod verify;
mod workspace;

// The tests' double-double solver looks for these at the root.
#[cfg(feature = "solver")]
use calibrate::{
    truth::{complex, family_waves},
    wide,
};
