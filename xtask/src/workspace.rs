//! Paths and programs of the workspace.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};

pub(crate) fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

/// `cargo ACTION --release` for one package.
pub(crate) fn cargo(action: &str, package: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args([action, "--quiet", "--release", "--package", package, "--manifest-path"]);
    command.arg(root().join("Cargo.toml"));
    command
}

/// What a command prints. Its messages go to the terminal.
pub(crate) fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// Whether a program is there and succeeds.
pub(crate) fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}
