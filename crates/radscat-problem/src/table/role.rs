//! What the name of a profile table's column means.

use radscat_modes::{Layer, Profile};

use crate::suggest::nearest;

/// The three ways to give a layer's material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Q,
    N,
    Eps,
}

impl Quantity {
    pub(crate) const ALL: [Self; 3] = [Self::Q, Self::N, Self::Eps];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Q => "q",
            Self::N => "n",
            Self::Eps => "eps",
        }
    }

    pub(crate) fn layer(self, radius: f64, profile: Profile) -> Layer {
        match self {
            Self::Q => Layer::q(radius, profile),
            Self::N => Layer::n(radius, profile),
            Self::Eps => Layer::eps(radius, profile),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Radius,
    Value(Quantity),
    Imaginary(Quantity),
    Density,
    ImaginaryDensity,
}

impl Role {
    /// The role of the column that holds this one's imaginary part.
    pub(super) fn imaginary(self) -> Option<Self> {
        match self {
            Self::Value(quantity) => Some(Self::Imaginary(quantity)),
            Self::Density => Some(Self::ImaginaryDensity),
            _ => None,
        }
    }
}

/// The role of a name that stands for a whole quantity, not for a part of it.
pub(super) fn whole_role(name: &str) -> Option<Role> {
    match name {
        "r" | "radius" => Some(Role::Radius),
        "q" => Some(Role::Value(Quantity::Q)),
        "n" | "refractive_index" => Some(Role::Value(Quantity::N)),
        "eps" | "epsilon" | "ε" | "permittivity" => Some(Role::Value(Quantity::Eps)),
        "density" => Some(Role::Density),
        _ => None,
    }
}

/// The role of a name as `column_name` spells it.
pub(super) fn role(name: &str) -> Option<Role> {
    let part = |marks: &[&str]| {
        let stems =
            marks.iter().flat_map(|mark| [name.strip_suffix(mark), name.strip_prefix(mark)]);
        stems.flatten().find_map(|stem| whole_role(stem.trim_matches('_')))
    };
    let imaginary = part(&["im", "imag", "imaginary", "''", "″", "′′", "’’", "\"", "\"\""]);
    let real = || part(&["re", "real", "'", "′", "’"]);
    imaginary.and_then(Role::imaginary).or_else(|| whole_role(name)).or_else(real)
}

/// Renames `n_r` and `n_i`, or `eps1` and `eps2`, as real and imaginary parts. Alone, or beside a
/// plain value, such a name may mean something else: the density of ions, say.
pub(super) fn rename_pair(names: &mut [String]) {
    if names.iter().any(|name| matches!(role(name), Some(Role::Value(_)))) {
        return;
    }
    let pairs = Quantity::ALL.map(|quantity| (quantity, ["r", "i"]));
    for (quantity, marks) in pairs.into_iter().chain([(Quantity::Eps, ["1", "2"])]) {
        let is_marked = |name: &str, mark: &str| {
            let stem = name.strip_suffix(mark).map(|stem| stem.trim_end_matches('_'));
            stem.and_then(whole_role) == Some(Role::Value(quantity))
        };
        let places = marks.map(|mark| names.iter().position(|name| is_marked(name, mark)));
        if let [Some(real), Some(imaginary)] = places {
            names[real] = format!("{}_re", quantity.name());
            names[imaginary] = format!("{}_im", quantity.name());
        }
    }
}

/// Whether a column that is not used may hold the loss or the density.
pub(super) fn may_matter(name: &str) -> bool {
    let is_mistakable = |word| {
        Quantity::ALL.iter().any(|&quantity| mistakable(word, quantity, false, false).is_some())
    };
    is_mistakable(name) || name.split('_').any(is_mistakable)
}

/// The optional column that an unused one seems meant as. Dropping it would change the answer.
pub(super) fn mistakable(
    name: &str,
    quantity: Quantity,
    has_loss: bool,
    has_density: bool,
) -> Option<String> {
    const LOSS: [&str; 9] =
        ["k", "kappa", "κ", "im", "imag", "imaginary", "loss", "extinction", "absorption"];
    let imaginary = format!("{}_im", quantity.name());
    let suffix = name.strip_prefix(quantity.name()).map(|rest| rest.trim_start_matches('_'));
    let (is_loss, is_density) = match role(name) {
        Some(Role::Imaginary(other)) => (other != quantity, false),
        Some(Role::ImaginaryDensity) => (false, true),
        Some(_) => (false, false),
        None => (
            LOSS.contains(&name)
                || matches!(suffix, Some("i" | "2"))
                || nearest(name, [&*imaginary]).is_some(),
            matches!(name, "rho" | "ρ") || nearest(name, ["density"]).is_some(),
        ),
    };
    let density = (is_density && !has_density).then(|| "density".into());
    (is_loss && !has_loss).then_some(imaginary).or(density)
}
