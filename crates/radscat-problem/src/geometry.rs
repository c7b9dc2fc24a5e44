//! A body's shape and its kind of wave, and what follows from them for a file and for Python alike.

use radscat_modes::{
    Boundary, Complex64 as C, Error, Incident, Medium, Method, Place, Problem, Pulse, Resonator,
    Shape, Signal, Wave,
};

use crate::error::quoted;
use crate::suggest::advice;
use crate::text::folded;

/// The shapes, by name.
pub const SHAPES: [(&str, Shape); 2] = [("cylinder", Shape::Cylinder), ("sphere", Shape::Sphere)];
/// The kinds of wave, by name.
pub const WAVES: [(&str, Wave); 2] =
    [("scalar", Wave::Scalar), ("electromagnetic", Wave::Electromagnetic)];
/// The conditions on a core, by name.
pub const BOUNDARIES: [(&str, Boundary); 3] = [
    ("dirichlet", Boundary::Dirichlet),
    ("neumann", Boundary::Neumann),
    ("conductor", Boundary::Conductor),
];
/// The direction of a plane wave on a sphere, unless another is given.
pub const ALONG_Z: [f64; 3] = [0.0, 0.0, 1.0];

/// The method that has this name, in any letter case.
pub fn method_named(name: &str) -> Result<Method, String> {
    let names: Vec<String> = Method::ALL.iter().map(Method::to_string).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let place = names.iter().position(|&known| known == folded(name));
    let unknown = || format!("unknown method {}; {}", quoted(name), advice(&folded(name), &names));
    place.map(|place| Method::ALL[place]).ok_or_else(unknown)
}

/// A shape, and the wave if one was named.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Geometry {
    /// The body's shape.
    pub shape: Shape,
    /// A sphere needs one.
    pub wave: Option<Wave>,
}

impl Geometry {
    /// Whether the body is a sphere.
    pub fn is_sphere(self) -> bool {
        self.shape == Shape::Sphere
    }

    /// Whether the field is E and H.
    pub fn is_electromagnetic(self) -> bool {
        self.wave == Some(Wave::Electromagnetic)
    }

    /// Refuses a sphere that does not name its wave.
    pub fn check(self) -> Result<(), &'static str> {
        match self.is_sphere() && self.wave.is_none() {
            true => Err("a sphere needs its `wave`: wave = \"electromagnetic\" for light, or \
                         wave = \"scalar\" for sound or a particle"),
            false => Ok(()),
        }
    }

    /// The time-harmonic problem of a medium with this geometry.
    pub fn problem(self, k: C, medium: Medium) -> Problem {
        let problem = Problem::new(k, medium).shape(self.shape);
        self.wave.into_iter().fold(problem, Problem::wave)
    }

    /// `body` with this geometry. Refuses a method that cannot search.
    pub fn resonator(self, body: Resonator, method: Method) -> Result<Resonator, Error> {
        if method != Method::Fast {
            let refusal = format!("the method `{method}` finds no resonances; use `fast`");
            return Err(Error::invalid(Place::Geometry, refusal));
        }
        Ok(self.wave.into_iter().fold(body.shape(self.shape), Resonator::wave))
    }

    /// The incident field when none is given: along +x on a cylinder, and along +z on a sphere.
    pub fn default_incident(self) -> Incident {
        if self.is_sphere() { Incident::plane_3d(ALONG_Z) } else { Incident::plane(0.0) }
    }

    /// Refuses a wave or a method that has no time domain.
    pub fn check_pulse(self, method: Method) -> Result<(), Error> {
        let refusal = if self.is_electromagnetic() {
            "a pulse needs a scalar wave, and this one is electromagnetic".into()
        } else if method != Method::Fast {
            format!("the method `{method}` has no pulses; use `fast`")
        } else {
            return Ok(());
        };
        Err(Error::invalid(Place::Geometry, refusal))
    }

    /// The pulse from a source `at` a point, whose z a cylinder ignores.
    pub fn pulse(self, medium: Medium, at: [f64; 3], signal: Signal) -> Pulse {
        match self.is_sphere() {
            true => Pulse::sphere(medium, at, signal),
            false => Pulse::new(medium, [at[0], at[1]], signal),
        }
    }
}
