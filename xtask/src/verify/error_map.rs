//! A backend's error over order and argument.

use crate::reference::Value;
use radscat_modes::Backend;
use radscat_plot::{ColorScale, FieldMap, Picture};

/// Cells are centred on the points of `bessel/grid.csv`, which are a quarter of a decade apart.
const CELLS_PER_DECADE: f64 = 4.0;
const FIRST_COLUMN: f64 = -8.0;
const COLUMNS: usize = 31;
const ROWS: usize = 21;
/// Samples along a cell, so that the picture has squares and no gradients.
const SAMPLES: usize = 32;
const FLOOR: f64 = -16.0;

/// The worst error in each cell, for all directions of z. A cell with no value stays blank.
pub(super) fn draw(backend: &dyn Backend, values: &[Value]) -> Picture {
    let mut cells = [[f64::NAN; COLUMNS]; ROWS];
    for value in values {
        let place = |x: f64| (x.log10() * CELLS_PER_DECADE).round();
        let column = place(value.z.norm()) - FIRST_COLUMN;
        let row = place(value.order.abs() + 1.0) as usize;
        if column >= 0.0
            && let Some(cell) = cells.get_mut(row).and_then(|row| row.get_mut(column as usize))
            && let Ok(pair) = value.compute(backend)
        {
            *cell = cell.max(value.error(pair).log10().max(FLOOR));
        }
    }
    let samples: Vec<f64> = (0..ROWS * SAMPLES)
        .flat_map(|y| (0..COLUMNS * SAMPLES).map(move |x| cells[y / SAMPLES][x / SAMPLES]))
        .collect();
    let edges = [FIRST_COLUMN, FIRST_COLUMN + COLUMNS as f64, 0.0, ROWS as f64];
    let bounds = edges.map(|edge| (edge - 0.5) / CELLS_PER_DECADE);
    FieldMap::new(&samples, COLUMNS * SAMPLES, bounds, ColorScale::Sequential(FLOOR, -10.0))
        .axes("log_{10} |*z*|", "log_{10} (order + 1)")
        .label("log_{10} error")
        .title(backend.name())
        .draw()
}
