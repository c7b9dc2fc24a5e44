//! The keys at the top of a problem file.

/// No parameter may have one of these names.
pub(super) const SETTINGS: [&str; 5] = ["k", "wavelength", "tolerance", "backend", "polarization"];
pub(super) const SECTIONS: [&str; 5] = ["parameters", "core", "layer", "incident", "pulse"];
/// Keys that may also name a parameter, or start a title line.
const UNRESERVED: [&str; 2] = ["unit", "host"];

pub(super) fn root_keys() -> Vec<&'static str> {
    [&SETTINGS[..], &UNRESERVED, &SECTIONS].concat()
}

/// TOML gives a key to the last heading above it, which surprises people.
pub(super) fn top_level(key: &str) -> Option<String> {
    let is_setting = SETTINGS.contains(&key) || key == "unit";
    is_setting.then(|| "move it to the top of the file, above every section".into())
}
