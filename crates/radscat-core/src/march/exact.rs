//! The leaf of a constant layer. In the frame of its own waves its matrix is the identity.

use super::pass::Pass;
use crate::basis::{Basis, BesselRow};
use crate::error::Error;
use crate::leaf::Orders;
use crate::plan::Step;
use crate::samples::Sample;
use radscat_cheb::MAX_NODES;
use radscat_simd::{Lanes, Number};
use radscat_special::Node;

/// At this share of the layer's radius or of a wavelength, every wave has its limit at the centre.
/// Smaller radii are sampled there, so a sphere's `w`, which is a power of `r`, must not ask for one.
const AT_CENTRE: f64 = 1e-40;

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Enters the step at the radius `near`. The next change of frame leaves it.
    pub(super) fn take_exact(&mut self, step: &Step, basis: Basis, near: f64) -> Result<(), Error> {
        let bias = step.bias(self.equation, self.order(0));
        let bias = bias.constant + bias.per_order * self.order(step.active - 1);
        self.enter(basis, near, bias)?;
        self.start_new_modes(step, near);
        self.unbooked.bias += bias;
        self.unbooked.truncation += step.budget.error;
        self.sample_exact(step, &basis)
    }

    fn sample_exact(&mut self, step: &Step, basis: &Basis) -> Result<(), Error> {
        let [inner, outer] = step.span;
        let at_centre = AT_CENTRE * outer.min(1.0 / basis.wavenumber().l1_norm());
        let least = if inner > 0.0 { 0.0 } else { at_centre };
        let rows = self.rows_in(step);
        let mut nodes = [Node::default(); MAX_NODES];
        for first in rows.clone().step_by(MAX_NODES) {
            let radii = &self.rows.radii[first..rows.end.min(first + MAX_NODES)];
            for (slot, &r) in nodes.iter_mut().zip(radii) {
                *slot = basis.node(r.max(least), 0.0);
            }
            self.tabulate(&nodes[..radii.len()])?;
            self.zero.vectorize(
                #[inline(always)]
                || self.sample_table(basis, &nodes[..radii.len()], first),
            );
        }
        Ok(())
    }

    /// Fills the rows from `first` with `w = A J + B G`, from the table at `nodes`.
    #[inline(always)]
    fn sample_table(&mut self, basis: &Basis, nodes: &[Node], first: usize) {
        let slopes = self.rows.has_slopes();
        let shift = self.equation.family().shift();
        let inverse_density = N::constant(self.zero, basis.inverse_density());
        for (i, node) in nodes.iter().enumerate() {
            let row = BesselRow::new(self.table.row(i), basis, node, shift);
            for index in 0..self.active_vectors() {
                let Orders { at, order, .. } = self.vector(index);
                let balance = row.balance::<V, N>(at, order);
                let own = self.states[index].amplitudes.rebalanced(balance);
                let [a, b] = own.columns[0];
                let [j, g] = row.values::<V, N>(at, balance);
                let w = a.times_plus(j, b * g);
                let mut y = w;
                if slopes {
                    let [j, g] = row.slopes(at, balance, order, [j, g]);
                    y = a.times_plus(j, b * g) * inverse_density;
                }
                self.rows.put(first + i, at, Sample { w, y, exponent: own.exponent });
            }
        }
    }
}
