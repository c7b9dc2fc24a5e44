//! The values that a field has at each point, and the one that a picture shows.

use clap::ValueEnum;
use radscat_modes::Complex64 as C;

/// E and then H, in the order of the solver.
const VECTOR: [&str; 6] = ["ex", "ey", "ez", "hx", "hy", "hz"];

/// The headings of the real and imaginary parts of the named values.
pub(crate) fn headings(names: &[&str]) -> String {
    let parts: Vec<_> = names.iter().map(|name| format!("{name}_re,{name}_im")).collect();
    parts.join(",")
}

/// The headings for a field with this many components.
pub(crate) fn field_headings(components: usize) -> String {
    if components == 1 { "re,im".into() } else { headings(&VECTOR) }
}

/// One component of an electromagnetic field, or the length of E or of H.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Component {
    Ex,
    Ey,
    Ez,
    Hx,
    Hy,
    Hz,
    E,
    H,
}

impl Component {
    pub(crate) fn is_length(self) -> bool {
        matches!(self, Self::E | Self::H)
    }

    fn of(self, e_and_h: &[C]) -> C {
        let length =
            |vector: &[C]| vector.iter().fold(0.0, |sum: f64, part| sum.hypot(part.norm()));
        match self {
            Self::E => length(&e_and_h[..3]).into(),
            Self::H => length(&e_and_h[3..]).into(),
            _ => e_and_h[self as usize],
        }
    }

    /// The letter of the field, and the axis.
    fn symbol(self) -> (String, &'static str) {
        let name = match self {
            Self::E => "e",
            Self::H => "h",
            _ => VECTOR[self as usize],
        };
        (name[..1].to_uppercase(), &name[1..])
    }
}

/// One value for each point, and its symbol.
pub(crate) struct Shown {
    pub(crate) values: Vec<C>,
    pub(crate) symbol: String,
}

impl Shown {
    /// A scalar field itself. Of E and H it is the `chosen` component, or else the length of E.
    pub(crate) fn new(
        values: Vec<C>,
        components: usize,
        chosen: Option<Component>,
        is_scattered: bool,
    ) -> Self {
        if components == 1 {
            return Self { values, symbol: if is_scattered { "*u*_{s}" } else { "*u*" }.into() };
        }
        let component = chosen.unwrap_or(Component::E);
        let (letter, axis) = component.symbol();
        let symbol = match (is_scattered, axis) {
            (false, "") => format!("*{letter}*"),
            (false, _) => format!("*{letter}*_{{{axis}}}"),
            (true, "") => format!("*{letter}*_{{s}}"),
            (true, _) => format!("*{letter}*_{{s,{axis}}}"),
        };
        Self { values: values.chunks(components).map(|all| component.of(all)).collect(), symbol }
    }
}
