//! Tables of numbers, as spreadsheets, programs and people write them.

mod bodies;
mod cells;
mod choice;
mod header;
mod layout;
mod notes;
mod number;
mod optical;
mod profile;
mod quoting;
mod read;
mod role;
mod rows;

pub(crate) use bodies::BodyRows;
pub(crate) use choice::{Pick, Request};
pub(crate) use number::parse_number;
pub(crate) use optical::OpticalTable;
pub(crate) use profile::ProfileRows;
pub(crate) use role::Quantity;
pub use rows::{parse_points, parse_points_3d, parse_rows, parse_rows_padded};

#[cfg(test)]
mod tests;
