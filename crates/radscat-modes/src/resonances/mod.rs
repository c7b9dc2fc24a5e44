//! The poles of T in the complex plane of `k`.
//!
//! | file | job |
//! |---|---|
//! | `search_box.rs`, `resonance.rs` | what is asked, and what is found |
//! | `channel.rs` | one radial equation, at any complex `k` |
//! | `analytic.rs`, `survey.rs`, `orders.rs` | what the medium does on the box: whether it can be searched, and to which order |
//! | `strips.rs` | counts and finds the zeros of the Jost function |
//! | `refine.rs` | each pole's error, and the digits of a small `Im k` |
//! | `field.rs` | a resonant mode in space |

mod analytic;
mod channel;
mod field;
mod orders;
mod refine;
mod resonance;
mod resonator;
mod search_box;
mod strips;
mod survey;

pub use field::ResonantField;
pub use resonance::{Multipole, Resonance};
pub use resonator::Resonator;
pub use search_box::SearchBox;
