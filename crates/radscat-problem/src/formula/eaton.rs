//! The index of the Eaton lens that turns rays by 90°.

/// How far past the rim rounding may put `x`. The root is smooth there.
const PAST_THE_RIM: f64 = 1.0 + 1e-9;

/// The root n ≥ 1 of x(n⁴ + 1) = 2n, solved as x n³ + x/n = 2 so that nothing overflows.
pub(super) fn eaton90(x: f64) -> f64 {
    if x == 0.0 {
        return f64::INFINITY;
    }
    if !(0.0..=PAST_THE_RIM).contains(&x) {
        return f64::NAN;
    }
    // Three terms of the series about the centre are within 3% everywhere.
    let leading = 2f64.cbrt() / x.cbrt();
    let small = x / (2.0 * leading);
    let mut n = leading * (1.0 - small * (1.0 + small) / 3.0);
    for _ in 0..6 {
        let step = (x * n * n * n + x / n - 2.0) / slope(x, n);
        n -= step;
        if step.abs() < 1e-6 * n {
            break;
        }
    }
    n - exact_residual(x, n) / slope(x, n)
}

/// dn/dx, given n.
pub(super) fn eaton90_derivative(x: f64, n: f64) -> f64 {
    -2.0 / x / slope(x, n)
}

fn slope(x: f64, n: f64) -> f64 {
    3.0 * (x * n * n) - x / n / n
}

/// x n³ + x/n − 2, with the rounding errors of the products and the quotient added back.
fn exact_residual(x: f64, n: f64) -> f64 {
    let (mut cube, mut lost) = (x, 0.0);
    for _ in 0..3 {
        let product = cube * n;
        (cube, lost) = (product, lost * n + cube.mul_add(n, -product));
    }
    let quotient = x / n;
    (cube - 2.0 + quotient) + (lost + quotient.mul_add(-n, x) / n)
}
