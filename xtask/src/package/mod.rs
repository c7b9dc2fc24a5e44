//! `cargo xtask package`: every way of installing radscat, tried outside the checkout.

mod jobs;
mod user;

use crate::reference::Case;
use crate::workspace::{output_of, root};
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use jobs::Answers;
use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The paper's first experiment, which every route must solve.
const PROBLEM: &str = "examples/gaussian.toml";

const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];
/// These embed fonts and colour maps, and so need `NOTICE` too.
const DRAWING_CRATES: [&str; 2] = ["radscat-cli", "radscat-plot"];

const RUST_MAIN: &str = r#"mod user;

fn main() -> Result<(), radscat_modes::Error> {
    let (t_matrix, numbers) = user::answers()?;
    println!("[{t_matrix:?}, {numbers:?}]");
    Ok(())
}
"#;

/// Installs the last commit in each way that a user can, and does a job of each kind
#[derive(clap::Args)]
pub struct Package {
    /// The ways to try [default: all]
    routes: Vec<Route>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Route {
    /// `cargo install` from the git URL
    CargoInstall,
    /// The command, built from the archives of `cargo package --workspace` alone
    Crates,
    /// A new crate that depends on radscat-modes by the git URL
    Dependency,
    /// `pip install` of the wheel
    Wheel,
    /// `pip install` of the git URL
    PipGit,
}

impl Package {
    /// Prints a line for each route. It is an error if any fails.
    pub fn run(self) -> Result<()> {
        let routes = if self.routes.is_empty() { Route::value_variants() } else { &self.routes };
        let (site, mut failed) = (Site::new()?, Vec::new());
        let case = Case::load("paper/gaussian")?;
        for &route in routes {
            let started = Instant::now();
            match site.follow(route).and_then(|answers| jobs::error_of(&answers, &case)) {
                Ok(error) => {
                    println!(
                        "{route:?}: every job is right, T to {error:.1e} ({:.0?})",
                        started.elapsed()
                    );
                }
                Err(error) => {
                    println!("{route:?}: {error:#}");
                    failed.push(route);
                }
            }
        }
        ensure!(failed.is_empty(), "these routes failed: {failed:?}");
        Ok(())
    }
}

/// Requires the workspace's own texts in the folder of a crate, packaged or not.
fn check_licences(folder: &Path, package: &str) -> Result<()> {
    let notice = DRAWING_CRATES.contains(&package).then_some("NOTICE");
    for name in LICENCES.into_iter().chain(notice) {
        let text = fs::read(root().join(name))?;
        ensure!(
            fs::read(folder.join(name)).is_ok_and(|found| found == text),
            "{package} lacks {name}; link to it with `ln -s ../../{name} crates/{package}`"
        );
    }
    Ok(())
}

/// A temporary folder with a clone of the repository in it.
struct Site {
    folder: tempfile::TempDir,
}

impl Site {
    fn new() -> Result<Self> {
        let site = Self { folder: tempfile::tempdir()? };
        output_of(site.command("git").args(["clone", "--quiet"]).arg(root()).arg("radscat"))?;
        fs::copy(site.path("radscat").join(PROBLEM), site.path("problem.toml"))?;
        jobs::write_files(site.folder.path())?;
        Ok(site)
    }

    /// What the installed product gives.
    fn follow(&self, route: Route) -> Result<Answers> {
        match route {
            Route::CargoInstall => self.install_command(&["--git", &self.url(), "radscat-cli"]),
            Route::Crates => self.build_from_archives(),
            Route::Dependency => self.depend_by_git(),
            Route::Wheel => {
                let mut pip = self.command(self.new_python("builder")?);
                pip.args(["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", "wheels"]);
                output_of(pip.arg(self.path("radscat")))?;
                let wheel = fs::read_dir(self.path("wheels"))?.next().context("no wheel")??;
                self.pip_install("wheel-user", &wheel.path().to_string_lossy())
            }
            Route::PipGit => self.pip_install("git-user", &format!("git+{}", self.url())),
        }
    }

    fn install_command(&self, source: &[&str]) -> Result<Answers> {
        output_of(self.cargo("install").args(["--force", "--root", "installed"]).args(source))?;
        let program = self.path(&format!("installed/bin/radscat{EXE_SUFFIX}"));
        jobs::by_command(|| self.command(&program))
    }

    /// The archives stand in for a registry, by patches.
    fn build_from_archives(&self) -> Result<Answers> {
        let mut package = self.cargo("package");
        output_of(package.args(["--workspace", "--no-verify"]).current_dir(self.path("radscat")))?;
        fs::create_dir_all(self.path("unpacked"))?;
        let (suffix, mut patches) = (format!("-{}", env!("CARGO_PKG_VERSION")), Vec::new());
        for entry in fs::read_dir(self.path("target/package"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            let Some(package) = name.strip_suffix(&format!("{suffix}.crate")) else { continue };
            let archive = format!("target/package/{name}");
            output_of(self.command("tar").args(["-xzf", &archive, "-C", "unpacked"]))?;
            let folder = self.path(&format!("unpacked/{package}{suffix}"));
            if root().join("crates").join(package).is_dir() {
                check_licences(&folder, package)?;
            }
            if !["radscat-cli", "radscat-py", "xtask"].contains(&package) {
                patches.push(format!("--config=patch.crates-io.{package}.path={folder:?}"));
            }
        }
        patches.push(format!("--path=unpacked/radscat-cli{suffix}"));
        self.install_command(&patches.iter().map(String::as_str).collect::<Vec<_>>())
    }

    fn depend_by_git(&self) -> Result<Answers> {
        let user = self.path("user");
        output_of(self.cargo("new").args(["--vcs", "none", "user"]))?;
        fs::write(user.join("src/main.rs"), RUST_MAIN)?;
        fs::write(user.join("src/user.rs"), include_str!("user.rs"))?;
        let mut add = self.cargo("add");
        output_of(add.args(["radscat-modes", "--git", &self.url()]).current_dir(&user))?;
        let printed = output_of(self.cargo("run").arg("--release").current_dir(&user))?;
        Ok(serde_json::from_str(&printed)?)
    }

    fn pip_install(&self, environment: &str, requirement: &str) -> Result<Answers> {
        let python = self.new_python(environment)?;
        output_of(self.command(&python).args(["-m", "pip", "install", "--quiet", requirement]))?;
        let printed = output_of(self.command(&python).args(["-c", include_str!("user.py")]))?;
        Ok(serde_json::from_str(&printed)?)
    }

    fn new_python(&self, environment: &str) -> Result<PathBuf> {
        let (system, own) =
            if cfg!(windows) { ("python", "Scripts/python") } else { ("python3", "bin/python") };
        output_of(self.command(system).args(["-m", "venv", environment]))?;
        Ok(self.path(environment).join(own))
    }

    fn cargo(&self, action: &str) -> Command {
        let mut command = self.command(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        command.args([action, "--quiet"]);
        command
    }

    /// The routes share one target folder, so that other people's crates are compiled once.
    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.folder).env("CARGO_TARGET_DIR", self.path("target"));
        command.env("PIP_DISABLE_PIP_VERSION_CHECK", "1").env_remove("PYTHONPATH");
        command
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn url(&self) -> String {
        let path = self.path("radscat").to_string_lossy().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/'))
    }
}

// A checkout on Windows may have no symbolic links.
#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn every_crate_carries_its_licences() -> Result<()> {
        for entry in fs::read_dir(root().join("crates"))? {
            let entry = entry?;
            check_licences(&entry.path(), &entry.file_name().to_string_lossy())?;
        }
        Ok(())
    }
}
