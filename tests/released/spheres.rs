//! Spheres, hosts and permeabilities.

use std::fmt::Debug;
use std::sync::Arc;

use radscat_modes::{
    Boundary, Complex64 as C, CrossSections, Error, Field, Host, Incident, Jacobian, Layer, Medium,
    Mie, MieError, Monitor, Problem, Profile, Pulse, Samples, Shape, Signal, Solution, SweepPoint,
    Wave, mie, mie_many, mueller,
};

use crate::implement;

type Point = [f64; 3];
type Found<T> = Result<T, Error>;

#[test]
fn spheres() -> Found<()> {
    type Sampler = fn(&Field, &[Point]) -> Found<Samples<C>>;
    type Columns = fn(&Jacobian) -> &[Vec<C>];
    type Traces = fn(&Pulse, &[Point], &[f64]) -> Found<Samples<f64>>;
    implement!(Shape, Wave => Copy + Debug + Eq);
    implement!(Host => Copy + Debug + PartialEq);
    assert_eq!(Shape::default(), Shape::Cylinder);
    let _: [fn(&Solution) -> &[C]; 2] = [Solution::a, Solution::b];
    let _: [Columns; 2] = [Jacobian::a, Jacobian::b];
    let _: [fn(&Solution) -> Option<f64>; 2] = [Solution::asymmetry, Solution::target_strength];
    let _: [Sampler; 2] = [Field::total_3d, Field::scattered_3d];
    let _: Option<Point> = Incident::point_3d([0.0; 3]).source_3d();
    let _: Incident = Incident::plane_3d([0.0, 0.0, 1.0]).e([0.0, 1.0, 0.0]);
    let _: Host = Host::eps(C::ONE).density(2.0);
    let _: fn(Medium, Point, Signal) -> Pulse = Pulse::sphere;
    let _: Traces = Pulse::field_3d;
    let _ = |point: SweepPoint| -> (Option<CrossSections>, Option<f64>) {
        (point.efficiencies, point.asymmetry)
    };

    let shell = Layer::eps(1.0, 4.0).mu(Profile::function(|r: f64| 1.0 + r));
    let medium = Medium::new().core(0.5, Boundary::Conductor).layer(shell).host(Host::n(1.33));
    let ball =
        Problem::new(2.0, medium).shape(Shape::Sphere).wave(Wave::Electromagnetic).solve()?;
    assert_eq!((ball.shape(), ball.wave()), (Shape::Sphere, Wave::Electromagnetic));
    let echo: Option<f64> = ball.efficiencies().and_then(|found| found.backscattering);
    assert!(echo.is_some_and(|echo| echo > 0.0));

    let field = ball.field(&Incident::plane_3d([0.0, 0.0, 1.0]).e([C::ONE, C::I, C::ZERO]))?;
    assert_eq!((field.components(), field.far_field_components()), (6_usize, 2_usize));
    let elements: [f64; 4] = mueller([C::ONE, C::ONE]);
    assert_eq!(elements, [1.0, 0.0, 1.0, 0.0]);
    Ok(())
}

#[test]
fn homogeneous_spheres() -> Result<(), MieError> {
    implement!(Mie => Copy + Debug + PartialEq);
    implement!(MieError => Clone + std::error::Error);
    let drop: Mie = mie(1.5, 2.0)?;
    let Mie { scattering, extinction, absorption, backscattering, asymmetry, .. } = drop;
    let _: [f64; 3] = [backscattering, asymmetry, drop.error_estimate];
    assert!(f64::abs(extinction - scattering - absorption) < 1e-12);

    let spheres = [(C::from(1.5), 2.0), (C::from(1.5), -2.0)];
    let refused: Result<Vec<Mie>, MieError> = mie_many(&spheres, None::<Arc<dyn Monitor>>);
    let MieError { sphere, cause, .. } = refused.unwrap_err();
    assert!(sphere == Some(1_usize) && matches!(cause, Error::InvalidInput { .. }));
    Ok(())
}
