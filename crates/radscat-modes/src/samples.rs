//! The result of sampling a field, a far field or a pulse.

/// Values, with an estimate of their error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples<T> {
    /// In the order that was asked for.
    pub values: Vec<T>,
    /// The largest error of a value, relative to the size of the field.
    pub error_estimate: f64,
    /// What puts the tolerance out of reach, unless it is rounding: "the signal's jump at t = 0".
    ///
    /// It is `None` when the tolerance is met. The words are meant for people, and may change.
    pub limited_by: Option<String>,
}
