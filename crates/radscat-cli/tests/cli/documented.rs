//! The commands that the README, the docs, the examples and `--help` show work without a warning,
//! and their links lead somewhere.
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
    let lines = lines.filter(|line| line.starts_with("radscat ") || line.contains("| radscat "));
    // The docs and the examples give some of the same commands, from different folders.
    lines.map(|line| line.replace(" examples/", " ")).collect()
}

/// The files that the commands name.
fn furnished(readme: &str) -> Folder {
    let folder = Folder::new();
    for path in files_in("examples") {
        fs::copy(&path, folder.path("").join(path.file_name().unwrap())).unwrap();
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

/// The anchor of a heading, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
}

#[test]
fn every_link_leads_somewhere() {
    for path in files_in("docs").chain([root().join("README.md")]) {
        let page = fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1).chain(page.split("src=\"").skip(1));
        let links = links.filter_map(|rest| rest.split([')', '"']).next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_place = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == place)
            };
            let exists = match place {
                "" => target.exists(),
                _ => fs::read_to_string(target).is_ok_and(has_place),
            };
            assert!(exists, "{}: {link}", path.display());
        }
    }
}
