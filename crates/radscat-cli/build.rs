//! Finds the example problems. `problems` links to the workspace's `examples`, so that
//! `cargo package` copies them in; a checkout without symbolic links has the originals nearby.

fn main() {
    let folder =
        if std::path::Path::new("problems").is_dir() { "problems" } else { "../../examples" };
    println!("cargo::rustc-env=RADSCAT_PROBLEMS={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
