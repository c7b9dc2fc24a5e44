//! Tables with a fixed set of real columns, such as lists of points.

use radscat_modes::Complex64 as C;

use super::layout::Layout;
use super::read::Column;
use crate::error::Error;
use crate::limits::{POINTS, POINTS_BYTES};
use crate::suggest::list;
use crate::text::decode;

/// Reads a list of points with the columns `x` and `y`. Messages call the file `name`.
///
/// ```
/// let points = radscat_problem::parse_points("points.csv", b"Y;X\r\n0,5;2\r\n")?;
/// assert_eq!(points, [[2.0, 0.5]]);
/// # Ok::<(), radscat_problem::Error>(())
/// ```
pub fn parse_points(name: &str, bytes: &[u8]) -> Result<Vec<[f64; 2]>, Error> {
    parse_rows(name, bytes, ["x", "y"]).map(|(points, _)| points)
}

/// Reads a list of points with the columns `x`, `y` and `z`.
pub fn parse_points_3d(name: &str, bytes: &[u8]) -> Result<Vec<[f64; 3]>, Error> {
    parse_rows(name, bytes, ["x", "y", "z"]).map(|(points, _)| points)
}

/// Reads the named columns, with notes on the lines that look like rows but are not read. A table
/// without a header must have just these columns, in this order.
pub fn parse_rows<const N: usize>(
    name: &str,
    bytes: &[u8],
    names: [&'static str; N],
) -> Result<(Vec<[f64; N]>, Vec<String>), Error> {
    parse_rows_padded(name, bytes, &names, N)
}

/// [`parse_rows`], where only the first `needed` columns must be there. A row is padded with zeros.
pub fn parse_rows_padded<const N: usize>(
    name: &str,
    bytes: &[u8],
    names: &[&'static str],
    needed: usize,
) -> Result<(Vec<[f64; N]>, Vec<String>), Error> {
    let source = decode(name, bytes, POINTS_BYTES)?;
    let layout = Layout::find(&source, &source.text, &|name| names.contains(&name))?;
    let found = layout.names();
    let mut columns = Vec::new();
    for (place, &name) in names.iter().enumerate() {
        let index = match layout.header {
            Some(_) => layout.position(|index| found[index] == name)?,
            None => (place < layout.width && layout.width <= names.len()).then_some(place),
        };
        let Some(index) = index else {
            if place >= needed {
                break;
            }
            let problem = match layout.header {
                Some(_) => format!("the header has no column `{name}`"),
                None => format!("the table has {} columns and no header", layout.width),
            };
            let message = format!("{problem}; name {} in a header line", list(names, "and"));
            return Err(layout.header_error(message));
        };
        columns.push(Column { index, name, is_complex: false });
    }
    let mut rows = Vec::new();
    let padded = |row: &[C]| std::array::from_fn(|i| row.get(i).map_or(0.0, |cell| cell.re));
    layout.read(&columns, POINTS, |_, row| rows.push(padded(row)))?;
    Ok((rows, layout.skipped_rows(&columns)))
}
