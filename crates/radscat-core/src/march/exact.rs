//! The leaf of a constant layer. In the frame of its own waves its matrix is the identity.

use super::pass::Pass;
use crate::Error;
use crate::basis::{Basis, Waves};
use crate::leaf::{Orders, Sample};
use crate::plan::Step;
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Number};
use radscat_special::Node;

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Enters the step at the radius `near`. The next change of frame leaves it.
    pub(super) fn take_exact(
        &mut self,
        step: &Step,
        basis: Basis,
        near: f64,
        [bias, by_order]: [f64; 2],
    ) -> Result<(), Error> {
        let bias = bias + by_order * self.highest_order(step.alive);
        self.enter(basis, near, [bias, 0.0])?;
        self.start_modes(step, near);
        self.owed = [self.owed[0] + bias, self.owed[1] + step.goal.error];
        self.sample_exact(step, &basis)
    }

    fn sample_exact(&mut self, step: &Step, basis: &Basis) -> Result<(), Error> {
        let (wanted, zero, slopes) = (self.wanted(step), self.zero, self.rows.has_slopes());
        // So near the centre every wave has its limit, to rounding.
        let least = 1e-20 * step.span[1].min(1.0 / basis.wavenumber().l1_norm());
        for first in wanted.clone().step_by(MAX_NODES) {
            let radii = &self.rows.radii[first..wanted.end.min(first + MAX_NODES)];
            let floor = if step.span[0] > 0.0 { 0.0 } else { least };
            let nodes: [Node; MAX_NODES] =
                std::array::from_fn(|i| basis.node(radii[i.min(radii.len() - 1)].max(floor), 0.0));
            self.tabulate(&nodes[..radii.len()])?;
            zero.vectorize(
                #[inline(always)]
                || {
                    let lightness = N::constant(zero, basis.lightness());
                    for (i, node) in nodes[..radii.len()].iter().enumerate() {
                        let waves =
                            Waves { row: self.table.row(i), z: node.z, is_real: basis.is_real() };
                        for index in 0..self.alive.div_ceil(V::LEN) {
                            let Orders { at, order, .. } = self.vector(index);
                            let tilt = waves.balance::<V, N>(at, order);
                            let (own, [j, g]) = (
                                self.discs[index].amplitudes.retilted(tilt),
                                waves.values::<V, N>(at, tilt),
                            );
                            let [a, b] = own.columns[0];
                            let u = a.times_plus(j, b * g);
                            let mut v = u;
                            if slopes {
                                let [j, g] = waves.slopes(at, tilt, order, [j, g]);
                                v = a.times_plus(j, b * g) * lightness;
                            }
                            self.rows.put(first + i, at, Sample { u, v, exponent: own.size });
                        }
                    }
                },
            );
        }
        Ok(())
    }
}
