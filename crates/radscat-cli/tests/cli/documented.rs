//! The commands that the README, the docs, the examples and `--help` show work without a warning.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Folder;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file())
}

/// The contents of a page's code blocks in one language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn commands(text: &str) -> Vec<String> {
    let lines = text.lines().map(|line| line.replace("cargo run --release --", "radscat"));
    let lines = lines.map(|line| line.split(" #").next().unwrap().trim().to_owned());
    lines.filter(|line| line.starts_with("radscat ") || line.contains("| radscat ")).collect()
}

/// The files that the commands name.
fn furnished(readme: &str) -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    for path in files_in("examples") {
        for place in ["", "examples"] {
            fs::copy(&path, folder.path(place).join(path.file_name().unwrap())).unwrap();
        }
    }
    let lens = blocks(readme, "toml").next().unwrap();
    folder.write("lens.toml", lens);
    folder.write("problem.toml", lens);
    folder
}

#[test]
fn no_documented_command_warns() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let folder = furnished(&readme);
    let mut lines = BTreeSet::from_iter(commands(&folder.quiet("--help", "")));
    for path in files_in("docs").chain([root().join("README.md")]) {
        lines.extend(blocks(&fs::read_to_string(path).unwrap(), "sh").flat_map(commands));
    }
    for path in files_in("examples") {
        lines.extend(commands(&fs::read_to_string(path).unwrap().replace("#  ", "")));
    }
    assert!(lines.len() > 20, "{lines:?}");
    for line in lines {
        let script = format!("radscat() {{ \"$0\" \"$@\"; }}; {line}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_radscat")]).current_dir(folder.path(""));
        let output = shell.output().unwrap();
        let remarks = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && remarks.is_empty(), "{line}\n{remarks}");
    }
}

#[test]
fn no_example_warns() {
    let folder = Folder::new();
    for name in folder.quiet("example", "").lines() {
        let problem = folder.quiet(&format!("example {name}"), "");
        for command in ["solve -", "far-field -", "field - --grid 100 -o u.npy"] {
            let run = folder.run(command, &problem);
            assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{name}: {command}");
        }
    }
}
