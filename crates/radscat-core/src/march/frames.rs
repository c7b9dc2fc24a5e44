//! Converts the modes' amplitudes where the frame changes.

use super::pass::{LayerErrors, Pass};
use crate::basis::{Basis, BesselRow};
use crate::error::Error;
use crate::ledger::Errors;
use radscat_simd::{Lanes, Number};

#[derive(Clone, Copy, PartialEq)]
enum Conversion {
    /// From `(w, y)` to the amplitudes of J and G.
    ToWaves,
    FromWaves,
    /// Between two layers with the same waves, where only errors are booked.
    None,
}

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Converts the amplitudes, at the radius `r`, to `frame`.
    pub(super) fn change_frame(&mut self, frame: Option<Basis>, r: f64) -> Result<(), Error> {
        match frame {
            Some(basis) => self.enter(basis, r, 0.0),
            None => self.leave(r),
        }
    }

    /// Converts the amplitudes to those of `basis`, and books `bias`.
    pub(super) fn enter(&mut self, basis: Basis, r: f64, bias: f64) -> Result<(), Error> {
        if self.frame != Some(basis) {
            self.leave(r)?;
            self.frame = Some(basis);
            let errors = LayerErrors { bias, truncation: 0.0 };
            return self.convert(&basis, r, Conversion::ToWaves, errors);
        }
        if self.unbooked == LayerErrors::default() {
            return Ok(());
        }
        let mut errors = std::mem::take(&mut self.unbooked);
        errors.bias += bias;
        self.convert(&basis, r, Conversion::None, errors)
    }

    fn leave(&mut self, r: f64) -> Result<(), Error> {
        let errors = std::mem::take(&mut self.unbooked);
        match self.frame.take() {
            Some(basis) => self.convert(&basis, r, Conversion::FromWaves, errors),
            None => Ok(()),
        }
    }

    fn convert(
        &mut self,
        basis: &Basis,
        r: f64,
        conversion: Conversion,
        LayerErrors { bias, truncation }: LayerErrors,
    ) -> Result<(), Error> {
        if self.active == 0 {
            return Ok(());
        }
        let zero = self.zero;
        let shift = self.equation.family().shift();
        let node = basis.node(r, 0.0);
        self.tabulate(&[node])?;
        let accuracy = self.equation.bessel_accuracy(node.z, self.order(self.active - 1));
        let lossy_edge = basis.lossy_edge(node.z, shift).filter(|_| N::COMPLEX);
        zero.vectorize(
            #[inline(always)]
            || {
                let row = BesselRow::new(self.table.row(0), basis, &node, shift);
                let errors = Errors {
                    noise: zero,
                    bias: zero.splat(bias),
                    truncation: zero.splat(truncation),
                };
                for index in 0..self.active_vectors() {
                    let orders = self.vector(index);
                    let edge = basis.edge::<V, N>(&row, orders.at, orders.order);
                    let state = &mut self.states[index];

                    // 1. Come to the amplitudes of J and G, balanced at this radius.
                    if conversion == Conversion::ToWaves {
                        state.rebalance(edge.balance_out);
                        if let Some(lossy) = &lossy_edge {
                            state.flux = state.flux - lossy.flux(&state.amplitudes, orders.order);
                        }
                        state.merge_balanced(&edge.reversed(), accuracy);
                    } else {
                        state.rebalance(edge.balance_in);
                    }

                    // 2. There their norm measures the solution.
                    state.book(&errors);
                    if self.equation.target.inside {
                        state.ledger.record_field_error(state.amplitudes.norm());
                    }

                    // 3. Go on to (w, y).
                    if conversion == Conversion::FromWaves {
                        state.merge_balanced(&edge, accuracy);
                        if let Some(lossy) = &lossy_edge {
                            state.flux = state.flux + lossy.flux(&state.amplitudes, orders.order);
                        }
                    }
                }
            },
        );
        Ok(())
    }
}
