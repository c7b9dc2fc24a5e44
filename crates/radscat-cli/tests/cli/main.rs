//! The program from end to end, as a user runs it.

mod clusters;
mod documented;
mod errors;
mod fields;
mod files;
mod guided;
mod materials;
mod methods;
mod released;
mod resonances;
mod solving;
mod spheres;
mod time_domain;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use radscat_modes::Complex64 as C;

/// A homogeneous disc with a parameter, and a pulse beside it.
const DISC: &str = "k = 3\n[parameters]\nindex = 1.5\n[[layer]]\nradius = 1\nn = 'index'\n\
    [pulse]\nat = [2, 0]\nsignal = 'exp(-4*(t - 3)^2)'\n";

/// An empty folder but for `disc.toml`, in which the program runs.
struct Folder(tempfile::TempDir);

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("disc.toml", DISC);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_radscat"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str, input: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        // The program may end before it reads.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The output of a run that succeeds and has nothing to remark.
    #[track_caller]
    fn quiet(&self, line: &str, input: &str) -> String {
        let run = self.run(line, input);
        assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{line}");
        run.stdout
    }

    /// Bad input, which gives no output and a message with these words.
    #[track_caller]
    fn refuses(&self, line: &str, input: &str, words: &str) {
        let run = self.run(line, input);
        assert_eq!((run.status, &*run.stdout), (Some(2), ""), "{line}: {input}");
        assert!(run.stderr.contains(words), "{line}: {}", run.stderr);
    }

    #[track_caller]
    fn json(&self, line: &str, input: &str) -> serde_json::Value {
        serde_json::from_str(&self.quiet(line, input)).unwrap()
    }

    /// The header of a NumPy file and its doubles.
    fn npy(&self, name: &str) -> (String, Vec<f64>) {
        let bytes = self.read(name);
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        assert!(bytes.starts_with(b"\x93NUMPY\x01\x00") && start % 64 == 0);
        let values = bytes[start..].chunks(8).map(|b| f64::from_le_bytes(b.try_into().unwrap()));
        (String::from_utf8_lossy(&bytes[10..start]).into(), values.collect())
    }

    /// The number of different colours in a PNG file.
    fn colors(&self, name: &str) -> usize {
        let decoder = png::Decoder::new(std::io::Cursor::new(self.read(name)));
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels.chunks(3).collect::<std::collections::HashSet<_>>().len()
    }
}

/// The rows under the expected header, with NaN for an empty cell.
#[track_caller]
fn table(csv: &str, header: &str) -> Vec<Vec<f64>> {
    assert_eq!(csv.lines().next(), Some(header));
    let cell = |cell: &str| if cell.is_empty() { f64::NAN } else { cell.parse().unwrap() };
    csv.lines().skip(1).map(|line| line.split(',').map(cell).collect()).collect()
}

/// The complex number in the last two cells.
fn last_pair(row: &[f64]) -> C {
    C::new(row[row.len() - 2], row[row.len() - 1])
}
