//! Starts for the recurrence from a backend's single values.

use crate::backend::checked_pair;
use crate::recurrence::Seed;
use crate::{Backend, BesselError, Node, Pair, Scaled};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES};

/// The starts of H at `bottom` and of J at `top`. Lanes past the last node repeat it.
#[inline(never)]
pub(super) fn from_pairs<V: Lanes>(
    token: V,
    backend: &dyn Backend,
    nodes: &[Node],
    [bottom, top]: [f64; 2],
) -> Result<[Seed<V>; 2], BesselError> {
    let seed = |order: f64, direction: f64, pick: fn(Pair) -> Scaled| {
        let mut starts = [(Complex64::ZERO, Complex64::ZERO, 0.0); MAX_LANES];
        for (lane, node) in nodes.iter().enumerate() {
            let node = node.in_first_quadrant();
            let value = |order: f64| checked_pair(backend, order, node.z).map(pick);
            starts[lane..].fill(start(
                [value(order)?, value(order + direction)?],
                node,
                order,
                direction,
            ));
        }
        let gather = |part: &dyn Fn(usize) -> Complex64| ComplexLanes {
            re: token.generate(|lane| part(lane).re),
            im: token.generate(|lane| part(lane).im),
        };
        Ok::<_, BesselError>(Seed {
            order,
            value: gather(&|lane| starts[lane].0),
            difference: gather(&|lane| starts[lane].1),
            exponent: token.generate(|lane| starts[lane].2),
        })
    };
    Ok([seed(bottom, 1.0, |pair| pair.h)?, seed(top, -1.0, |pair| pair.j)?])
}

/// The value, difference and exponent at `order`, from the values there and one step on.
fn start(
    values: [Scaled; 2],
    node: Node,
    order: f64,
    direction: f64,
) -> (Complex64, Complex64, f64) {
    let exponent = values[0].exponent();
    let [here, next] = values.map(|value| value.in_units(exponent));
    // To first order in the residual, with the derivatives of DLMF 10.6.2.
    let (inverse, residual) = ((node.z + node.residual).finv(), node.residual * direction);
    let shift = residual * inverse;
    let (here, next) = (
        here + shift * order * here - residual * next,
        next + residual * here - shift * (order + direction) * next,
    );
    let c = 2.0 * (order - node.z - node.residual) * inverse;
    (here, next - here - c * here, exponent as f64)
}
