//! One file for each command: its options, and what it does.

mod bessel;
mod compare;
mod completions;
mod example;
mod far_field;
mod field;
mod guided;
mod material;
mod pulse;
mod report;
mod resonances;
mod solve;
mod sweep;

pub(crate) use {
    bessel::Bessel, compare::Compare, completions::Completions, example::Example,
    far_field::FarField, field::Field, guided::Guided, material::Material, pulse::Pulse,
    report::Report, resonances::Resonances, solve::Solve, sweep::Sweep,
};
