//! `radscat-special`.

use std::fmt::Debug;
use std::sync::Arc;

use radscat_modes::{Complex64 as C, Layer, Problem};
use radscat_special::{Backend, BesselError, Native, Pair, Scaled, backend, backend_names, bessel};

use crate::implement;

/// A user's backend, with only the methods that 0.1.0 required.
struct Plain;

impl Backend for Plain {
    fn name(&self) -> &str {
        "plain"
    }

    fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
        let Pair { j, h } = Native.pair(order, z)?;
        Ok(Pair { j, h })
    }
}

/// One that also replaces the provided methods.
struct Declining;

impl Backend for Declining {
    fn name(&self) -> &str {
        "declining"
    }

    fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
        Err(BesselError::declined(self.name(), order, z, "it has no values"))
    }

    fn accuracy(&self, reach: f64) -> f64 {
        1e-10 * reach
    }

    fn half_integer_pair(&self, l: u32, z: C) -> Result<Pair, BesselError> {
        Err(BesselError::declined_half_integer(self.name(), l, z, "it has no values"))
    }
}

#[test]
fn a_users_backend_solves_a_cylinder() {
    let disc = Problem::new(3.0, Layer::n(1.0, 1.5));
    let own = disc.clone().backend(Arc::new(Plain)).solve().unwrap();
    assert_eq!(own.backend_name(), "plain");
    assert!((own.t_matrix()[0] - disc.solve().unwrap().t_matrix()[0]).norm() < 1e-12);
    let declined = disc.backend(Arc::new(Declining)).solve();
    assert!(matches!(declined, Err(radscat_modes::Error::Backend(_))));
}

#[test]
fn values_and_backends() {
    implement!(Pair, Scaled => Copy + Debug + PartialEq);
    implement!(Native => Copy + Debug + Default + Backend);
    implement!(BesselError => Clone + PartialEq + std::error::Error);
    let _: fn(&dyn Backend, i64, C) -> Result<Pair, BesselError> = bessel;
    let _: fn(&str) -> Result<Arc<dyn Backend>, BesselError> = backend;
    let _: fn(&str, u32, C, String) -> BesselError =
        |name, order, z, why| BesselError::declined(name, order, z, why);
    let _: fn(&dyn Backend, i64, C) -> Result<Pair, BesselError> =
        radscat_special::bessel_half_integer;
    let _: fn(C, i64) -> Scaled = Scaled::new;
    let _: fn(Scaled) -> i64 = Scaled::exponent;
    let _: [fn(Scaled) -> C; 2] = [Scaled::mantissa, Scaled::to_complex];
    let _: [fn(Scaled) -> String; 2] = [Scaled::re_text, Scaled::im_text];
    let _: fn(C) -> Scaled = Scaled::from;

    let names: Vec<&'static str> = backend_names();
    assert!(names.contains(&"native"));
    assert!(backend("nativ").is_err_and(|error| error.is_unknown_backend()));
    assert_eq!(Scaled::new(C::ONE, 3).to_complex(), C::from(8.0));
}

#[test]
fn the_solver_exports_the_same_items() {
    use radscat_modes as modes;

    let _: fn(&dyn modes::Backend, i64, C) -> Result<Pair, BesselError> = modes::bessel;
    let _: fn(&str) -> Result<Arc<dyn Backend>, modes::BesselError> = modes::backend;
    let _: fn(&dyn Backend, i64, C) -> Result<Pair, BesselError> = modes::bessel_half_integer;
    let pair: modes::Pair = bessel(&modes::Native, 0, C::ONE).unwrap();
    let j: modes::Scaled = pair.j;
    // Abramowitz and Stegun, table 9.1.
    assert!((j.to_complex() - 0.765_197_686_557_967).norm() < 1e-15);
    assert_eq!(modes::backend_names(), backend_names());
}
