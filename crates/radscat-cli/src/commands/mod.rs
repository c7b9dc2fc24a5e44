//! One file for each command: its options, and what it does.

mod bessel;
mod compare;
mod example;
#[cfg(any())]
mod far_field;
#[cfg(any())]
mod field;
#[cfg(any())]
mod pulse;
#[cfg(any())]
mod report;
mod solve;
mod sweep;

pub(crate) use {
    bessel::Bessel, compare::Compare, example::Example,
    solve::Solve, sweep::Sweep,
};
