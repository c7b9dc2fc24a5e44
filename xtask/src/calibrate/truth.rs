//! What the tests' double-double solver needs from the crate that holds it.

use radscat_core::Family;
use radscat_modes::{Complex64, Native, bessel};

pub(crate) const fn complex(re: f64, im: f64) -> Complex64 {
    Complex64::new(re, im)
}

/// `[J, zJ', H, zH']`. Only cylinders are calibrated.
pub(crate) fn family_waves(_: Family, mode: usize, z: Complex64) -> [Complex64; 4] {
    let pair = |order| bessel(&Native, order, z).expect("the calibration's sizes are in range");
    let [this, next] = [mode as i64, mode as i64 + 1].map(pair);
    let slope = |this: Complex64, next: Complex64| mode as f64 * this - z * next;
    let [j, h] = [this.j, this.h].map(|value| value.to_complex());
    [j, slope(j, next.j.to_complex()), h, slope(h, next.h.to_complex())]
}
