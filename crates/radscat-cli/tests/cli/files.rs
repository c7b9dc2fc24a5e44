//! Output appears whole or not at all.

use std::io::Read;

use crate::Folder;

#[test]
fn an_input_is_never_replaced() {
    let folder = Folder::new();
    folder.write("t.csv", "r,q\n0,1\n1,1");
    folder.write("p.csv", "0,0");
    folder.write("t.toml", "k = 1\n[[layer]]\nradius = 1\ntable = 't.csv'");
    for output in ["./p.csv", "t.csv"] {
        let run = folder.run(&format!("field t.toml --points p.csv -o {output}"), "");
        assert!(run.status == Some(2) && run.stderr.contains("an input"), "{}", run.stderr);
    }
    assert_eq!(folder.read("p.csv"), b"0,0");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder.command("field disc.toml --grid 200").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::Folder;

    #[test]
    fn a_link_and_its_files_permissions_survive() {
        let folder = Folder::new();
        folder.write("real.csv", "old");
        std::fs::set_permissions(folder.path("real.csv"), PermissionsExt::from_mode(0o640))
            .unwrap();
        symlink("real.csv", folder.path("link.csv")).unwrap();
        folder.quiet("field disc.toml --grid 2 -o link.csv", "");
        assert!(
            folder.path("link.csv").is_symlink() && folder.read("real.csv").starts_with(b"x,y")
        );
        assert_eq!(folder.path("real.csv").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    /// A limit on the size of files stands in for a full disk.
    #[test]
    fn a_failed_write_keeps_the_old_file() {
        let folder = Folder::new();
        folder.write("u.npy", "old");
        let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" field disc.toml --grid 99 -o u.npy";
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_radscat")]).current_dir(folder.path(""));
        let output = shell.output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write u.npy"));
        assert_eq!((output.status.code(), folder.read("u.npy")), (Some(1), b"old".into()));
        assert_eq!(folder.names(), ["disc.toml", "u.npy"]);
    }

    #[test]
    fn an_interrupted_write_keeps_the_old_file() {
        let folder = Folder::new();
        folder.write("u.gif", "old");
        let line = "pulse disc.toml --tolerance 1e-3 --times 3:5:5000 --grid 4 -o u.gif";
        let mut child = folder.command(line).spawn().unwrap();
        let is_written = |name: &String| {
            name.starts_with(".radscat") && folder.path(name).metadata().is_ok_and(|m| m.len() > 0)
        };
        while !folder.names().iter().any(is_written) {
            assert!(child.try_wait().unwrap().is_none(), "it ended before it wrote");
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.names(), ["disc.toml", "u.gif"]);
        assert_eq!(folder.read("u.gif"), b"old");
    }
}
