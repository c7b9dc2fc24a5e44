//! Resonances.

use std::fmt::Debug;
use std::sync::Arc;

use radscat_modes::{
    Backend, CallbackError, Complex64 as C, Error, Layer, Medium, Monitor, Multipole, Resonance,
    ResonantField, Resonator, SearchBox, Shape, Wave,
};

use crate::implement;

#[test]
fn resonances() -> Result<(), Error> {
    implement!(Resonator, SearchBox => Clone + Debug);
    implement!(ResonantField => Debug);
    implement!(Resonance => Copy + Debug + PartialEq);
    implement!(Multipole => Copy + Debug + Ord);
    let _: fn(Resonator, Arc<dyn Backend>) -> Resonator = Resonator::backend;
    let _: fn(Resonator, Arc<dyn Monitor>) -> Resonator = Resonator::monitor;
    let _: Resonator = Resonator::dispersive(|_: C| Ok::<_, CallbackError>(Medium::new()));
    let _: SearchBox = SearchBox::wavelengths(1.0, 2.0).min_q(10.0);
    let _: [fn(&Resonance) -> f64; 2] = [Resonance::q, Resonance::wavelength];

    let ball = Resonator::new(Layer::n(1.0, 2.0)).shape(Shape::Sphere).wave(Wave::Electromagnetic);
    let search = SearchBox::range(3.0, 5.0).depth(0.5).orders(5..=5_u32);
    let poles: Vec<Resonance> = ball.resonances(&search)?;
    let Resonance { order, family, k, error, q_error, .. } = poles[0];
    assert!(matches!(family, Some(Multipole::Electric | Multipole::Magnetic)));
    assert!(f64::max(error, q_error) < 1e-9 && poles[0].has_accurate_q());
    assert!((ball.nearest(order, k)?.k - k).norm() < 1e-12);

    let field: ResonantField = ball.field(&poles[0])?;
    let values: Vec<C> = field.sample(&[[1.0, 0.0, 0.0]])?;
    assert_eq!(values.len(), field.components());
    Ok(())
}
