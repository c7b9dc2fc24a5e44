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
    use std::os::unix::process::ExitStatusExt;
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
    fn a_dangling_link_is_written_through() {
        let folder = Folder::new();
        std::fs::create_dir(folder.path("out")).unwrap();
        symlink("out/next.csv", folder.path("link.csv")).unwrap();
        symlink("real.csv", folder.path("out/next.csv")).unwrap();
        folder.quiet("field disc.toml --grid 2 -o link.csv", "");
        assert!(folder.path("link.csv").is_symlink() && folder.path("out/next.csv").is_symlink());
        assert!(folder.read("out/real.csv").starts_with(b"x,y"));

        symlink("out/figures", folder.path("figures")).unwrap();
        folder.quiet("report disc.toml --grid 2 -o figures", "");
        assert!(folder.path("out/figures/field.png").is_file());

        for (name, target) in [("loop.csv", "loop.csv"), ("lost.csv", "nowhere/u.csv")] {
            symlink(target, folder.path(name)).unwrap();
            let run = folder.run(&format!("field disc.toml --grid 2 -o {name}"), "");
            assert!(run.status == Some(2) && folder.path(name).is_symlink(), "{}", run.stderr);
        }
    }

    /// Starts a long write to `u.gif` after the shell commands in `setup`, and sends it `signals`.
    /// The result is the signal that ended it.
    fn signalled(folder: &Folder, setup: &str, signals: &[&str]) -> Option<i32> {
        let line = "pulse disc.toml --tolerance 1e-3 --times 3:5:5000 --grid 4 -o u.gif";
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{setup} exec \"$0\" {line}"), env!("CARGO_BIN_EXE_radscat")]);
        let mut child = shell.current_dir(folder.path("")).spawn().unwrap();
        let written = || {
            let name = folder.names().into_iter().find(|name| name.starts_with(".radscat"))?;
            folder.path(&name).metadata().ok().map(|file| file.len())
        };
        for signal in signals {
            // The file grows only while the program runs.
            let before = written().unwrap_or(0);
            while written().is_none_or(|length| length == before) {
                assert!(child.try_wait().unwrap().is_none(), "it ended before SIG{signal}");
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            let kill = format!("kill -{signal} {}", child.id());
            Command::new("sh").args(["-c", &kill]).status().unwrap();
        }
        child.wait().unwrap().signal()
    }

    /// Whoever started the tests may ignore a signal, as `nohup` does, and then so must we.
    fn is_heeded(signal: &str) -> bool {
        !Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status().unwrap().success()
    }

    #[test]
    fn an_interrupted_write_keeps_the_old_file() {
        let signals = [("INT", libc::SIGINT), ("HUP", libc::SIGHUP), ("TERM", libc::SIGTERM)];
        for (name, number) in signals.into_iter().filter(|signal| is_heeded(signal.0)) {
            let folder = Folder::new();
            folder.write("u.gif", "old");
            assert_eq!(signalled(&folder, "", &[name]), Some(number));
            assert_eq!(folder.names(), ["disc.toml", "u.gif"]);
            assert_eq!(folder.read("u.gif"), b"old");
        }
    }

    #[test]
    fn an_ignored_signal_stays_ignored() {
        let ended_by = signalled(&Folder::new(), "trap '' INT HUP;", &["INT", "HUP", "TERM"]);
        assert_eq!(ended_by, Some(libc::SIGTERM));
    }
}
