//! The solver through its library interface, against closed forms, identities and an independent
//! solver in extended precision.

mod absorption;
mod barriers;
mod clusters;
mod engine;
mod failures;
mod families;
mod fields;
mod gradients;
mod guides;
mod honesty;
mod large;
mod media;
mod oblique;
mod oracle;
mod pulses;
mod sign_changes;
mod spectra;
mod sphere_fields;
mod spheres;
mod wide;

use radscat_core::Family;
use radscat_modes::{Complex64, Layer, Medium, Native, Problem, Profile, Solution, bessel};
use radscat_special::bessel_half_integer;

const FAMILIES: [Family; 3] = [Family::Cylinder, Family::ScalarSphere, Family::VectorSphere];

const fn complex(re: f64, im: f64) -> Complex64 {
    Complex64::new(re, im)
}

fn solve(k: impl Into<Complex64>, medium: impl Into<Medium>) -> Solution {
    Problem::new(k, medium).tolerance(1e-13).solve().unwrap()
}

/// A layer whose contrast is a real function of r.
fn graded(radius: f64, q: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Layer {
    Layer::q(radius, Profile::function(q))
}

/// `[J, zJ', H, zH']`.
fn waves(order: usize, z: Complex64) -> [Complex64; 4] {
    family_waves(Family::Cylinder, order, z)
}

/// `[J, zJ' − sJ, H, zH' − sH]` for a mode of any family.
fn family_waves(family: Family, mode: usize, z: Complex64) -> [Complex64; 4] {
    let pair = |whole: u32| match family {
        Family::Cylinder => bessel(&Native, whole.into(), z).unwrap(),
        _ => bessel_half_integer(&Native, whole.into(), z).unwrap(),
    };
    let [this, next] = [0, 1].map(|step| pair(family.whole_order(mode as u32) + step));
    let [j, h, next_j, next_h] = [this.j, this.h, next.j, next.h].map(|value| value.to_complex());
    let power = family.order(mode) - family.shift();
    [j, power * j - z * next_j, h, power * h - z * next_h]
}

/// `T` for a solution with the values `u` and `v = r u'/density` at the rim, where `kr = z`.
fn t_from_rim(order: usize, z: Complex64, u: Complex64, v: Complex64) -> Complex64 {
    let ([j, j_slope, h, h_slope], ratio) = (waves(order, z), u.fdiv(v));
    (j - ratio * j_slope).fdiv(ratio * h_slope - h)
}

/// The largest difference over the largest entry of `wanted`. Missing entries count as zero.
fn difference(found: &[Complex64], wanted: &[Complex64]) -> f64 {
    let at = |values: &[Complex64], i: usize| values.get(i).copied().unwrap_or_default();
    let gaps = (0..found.len().max(wanted.len())).map(|i| (at(found, i) - at(wanted, i)).norm());
    let worst = gaps.max_by(f64::total_cmp).unwrap();
    worst / wanted.iter().map(|value| value.norm()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_close(found: &[Complex64], wanted: &[Complex64], bound: f64) {
    let error = difference(found, wanted);
    assert!(error <= bound, "the error {error:e} is over {bound:e}");
}
