//! The keys at the top of a problem file.

/// No parameter may have one of these names.
pub(super) const SETTINGS: [&str; 5] = ["k", "wavelength", "tolerance", "backend", "polarization"];
pub(super) const SECTIONS: [&str; 5] = ["parameters", "core", "layer", "incident", "pulse"];
/// Keys that may also name a parameter, or start a title line.
const UNRESERVED_SETTINGS: &[&str] = &["unit", "shape", "wave", "method"];
const UNRESERVED_SECTIONS: &[&str] = &["host", "cluster"];

pub(super) fn root_keys() -> Vec<&'static str> {
    [&SETTINGS[..], UNRESERVED_SETTINGS, UNRESERVED_SECTIONS, &SECTIONS].concat()
}

/// TOML gives a key to the last heading above it, which surprises people.
pub(super) fn top_level(key: &str) -> Option<String> {
    let is_setting = SETTINGS.contains(&key) || UNRESERVED_SETTINGS.contains(&key);
    is_setting.then(|| "move it to the top of the file, above every section".into())
}
