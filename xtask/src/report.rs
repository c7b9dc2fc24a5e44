//! Tables, numbers and files of the reports.

use anyhow::{Context, Result};
use radscat_plot::Picture;
use std::path::{Path, PathBuf};

/// The folder that a task writes to.
#[derive(clap::Args)]
pub(crate) struct Output {
    /// The folder for the report [default: target/ and the task's name]
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl Output {
    pub(crate) fn create(&self, task: &str) -> Result<PathBuf> {
        let default = || crate::workspace::root().join("target").join(task);
        let folder = self.output.clone().unwrap_or_else(default);
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        Ok(folder)
    }
}

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn write_picture(path: &Path, picture: &Picture) -> Result<()> {
    let mut png = Vec::new();
    picture.write_png(&mut png)?;
    write(path, png)
}

/// A Markdown table, padded so that it also reads well on a terminal.
pub(crate) fn table<'a>(head: impl IntoIterator<Item = &'a str>, rows: &[Vec<String>]) -> String {
    let head: Vec<String> = head.into_iter().map(String::from).collect();
    let width =
        |column: usize| rows.iter().chain([&head]).map(move |row| row[column].chars().count());
    let widths: Vec<usize> =
        (0..head.len()).map(|column| width(column).fold(3, usize::max)).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    let line = |cells: &Vec<String>| {
        let padded = cells.iter().zip(&widths).map(|(cell, &width)| format!("| {cell:width$} "));
        padded.chain(["|\n".into()]).collect::<String>()
    };
    [&head, &rule].into_iter().chain(rows).map(line).collect()
}

/// Three significant digits, or a whole number.
pub(crate) fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

pub(crate) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (unit, name) = units.into_iter().find(|(unit, _)| seconds >= *unit).unwrap_or((1e-9, "ns"));
    format!("{} {name}", rounded(seconds / unit))
}
