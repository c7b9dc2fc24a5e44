//! `radscat-modes`.

use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::sync::Arc;

use radscat_modes::{
    Backend, BesselError, Boundary, CallbackError, Complex64 as C, CrossSections, Error, Field,
    Incident, Interface, Interpolation, Jacobian, Layer, Material, Medium, Method, Monitor,
    ParameterDerivatives, Place, Polarization, Problem, Profile, Progress, Pulse, Samples, Signal,
    Solution, SweepPoint, Unknown, limits, sweep,
};

use crate::implement;

type Point = [f64; 2];
type Found<T> = Result<T, Error>;
type Columns = Found<Vec<Vec<C>>>;

fn disc() -> Problem {
    Problem::new(3.0, Layer::n(1.0, 1.5))
}

#[test]
fn media() -> Found<()> {
    implement!(Layer, Medium, Profile => Clone + Debug);
    implement!(Boundary, Polarization, Interpolation => Copy + Debug + Eq);
    implement!(Material => Copy + Debug + PartialEq);
    implement!(Profile => From<f64> + From<C>);
    implement!(Medium => Default + From<Layer>);
    assert_eq!(Polarization::default(), Polarization::Ez);
    assert_eq!(Interpolation::default(), Interpolation::Cubic);
    assert_ne!(Boundary::Dirichlet, Boundary::Neumann);

    let table = Profile::table(&[3.0, 4.0], &[C::ONE, C::from(3.0)], Interpolation::Linear)?;
    let batch = Profile::batch(|radii: &[f64], values: &mut [C]| {
        values.iter_mut().zip(radii).for_each(|(value, &r)| *value = r.into());
        Ok::<(), CallbackError>(())
    });
    let medium = Medium::new()
        .core(0.5, Boundary::Dirichlet)
        .layer(Layer::q(1.0, Profile::function(|r| r).breakpoints([0.7])).density(2.0))
        .layer(Layer::n(2.0, Profile::function(|r| C::new(r, 0.0))).density(C::ONE))
        .layer(Layer::eps(3.0, batch))
        .layer(Layer::eps(4.0, table));
    assert_eq!((medium.radius(), medium.core_radius()), (4.0, Some(0.5)));
    assert_eq!(medium.interfaces(), vec![1.0, 2.0, 3.0, 4.0]);
    let found: Vec<Option<Material>> = medium.sample(&[0.75])?;
    let Material { eps, q, density, .. } = found[0].unwrap();
    assert_eq!([eps, q, density], [1.75, 0.75, 2.0].map(C::from));
    let _: Medium = Medium::new().polarization(Polarization::Hz);
    Ok(())
}

#[test]
fn solutions() -> Found<()> {
    implement!(Problem, Solution => Clone + Debug);
    implement!(CrossSections => Copy + Debug + PartialEq);
    let _: fn(Problem, f64) -> Problem = Problem::tolerance;
    let _: fn(Problem, Arc<dyn Backend>) -> Problem = Problem::backend;
    let _: fn(Problem, Arc<dyn Monitor>) -> Problem = Problem::monitor;
    let _: fn(&Problem) -> Found<Solution> = Problem::solve;
    let _: fn(&Solution) -> C = Solution::k;
    let _: fn(&Solution) -> &Medium = Solution::medium;
    let _: fn(&Solution) -> &[C] = Solution::t_matrix;
    let _: [fn(&Solution) -> f64; 2] = [Solution::error_estimate, Solution::tolerance];
    let _: [fn(&Solution) -> bool; 2] = [Solution::meets_tolerance, Solution::has_gain];
    let _: fn(&Solution) -> &str = Solution::backend_name;
    let _: fn(&Solution) -> Vec<usize> = Solution::nodes_per_mode;

    implement!(Method => Copy + Debug + Default + Display + Eq + std::hash::Hash);
    let _: fn(Problem, Method) -> Problem = Problem::method;
    let _: fn(&Solution) -> Method = Solution::method;
    assert_eq!([Method::Fast, Method::Paper].map(|method| method.to_string()), ["fast", "paper"]);

    let lossy = Problem::new(C::from(3.0), Medium::from(Layer::n(1.0, C::new(1.5, 0.1))));
    let widths = lossy.solve()?.cross_sections();
    let CrossSections { scattering, extinction, absorption, .. } = widths.unwrap();
    assert!(f64::abs(extinction - scattering - absorption) < 1e-12);
    Ok(())
}

#[test]
fn fields() -> Found<()> {
    type Sampler<At> = fn(&Field, &[At]) -> Found<Samples<C>>;
    implement!(Incident, Field => Clone + Debug);
    implement!(Samples<C>, Samples<f64> => Clone + Debug + PartialEq);
    let _: fn(Point) -> Incident = Incident::point;
    let _: fn(Point, f64, f64) -> Incident = Incident::beam;
    let _: fn(i64) -> Incident = Incident::mode;
    let _: fn(&Incident) -> Option<Point> = Incident::source;
    let _: [Sampler<Point>; 2] = [Field::total, Field::scattered];
    let _: fn(Samples<C>) -> Option<String> = |samples| samples.limited_by;
    let _: Sampler<f64> = Field::far_field;
    let _: fn(&Field, &[Point]) -> Found<Vec<f64>> = Field::residual;

    let function = Incident::function(|x: f64, _: f64| C::cis(3.0 * x));
    let batch = Incident::batch(|points: &[Point], values: &mut [C]| {
        values.iter_mut().zip(points).for_each(|(u, point)| *u = C::cis(3.0 * point[0]));
        Ok::<(), CallbackError>(())
    });
    let solution = disc().solve()?;
    let plane: C = solution.field(&Incident::plane(0.0))?.at([0.5, 0.2])?;
    for incident in [function.amplitude(1.0), batch.amplitude(C::ONE)] {
        let Samples { values, error_estimate, .. } =
            solution.field(&incident)?.total(&[[0.5, 0.2]])?;
        let (values, error_estimate): (Vec<C>, f64) = (values, error_estimate);
        assert!((values[0] - plane).norm() < 1e-11 && error_estimate < 1e-11);
    }
    Ok(())
}

#[test]
fn gradients() -> Found<()> {
    implement!(Unknown, Jacobian => Clone + Debug);
    implement!(Interface => Copy + Debug + Eq);
    implement!(ParameterDerivatives => Debug);
    let _: [fn(usize) -> Unknown; 3] =
        [Unknown::layer_density, Unknown::layer_radius, Unknown::table_entries];
    let _: [Unknown; 2] = [Unknown::core_radius(), Unknown::wavenumber()];
    let _: fn(&Solution, &[f64]) -> Columns = Solution::sensitivity;
    let _: fn(&Jacobian) -> Jacobian = Jacobian::imaginary;
    let _: fn(&Jacobian) -> Option<Vec<CrossSections>> = Jacobian::cross_sections;
    let _: fn(&Jacobian, &Incident, &[f64]) -> Columns = Jacobian::far_field;

    let fill = |_layer: usize, radii: &[f64], out: &mut ParameterDerivatives| {
        for at in 0..radii.len() {
            out.set_value(0, at, 1.0);
            out.set_density(0, at, C::ZERO);
        }
        Ok::<(), CallbackError>(())
    };
    let _: Unknown = Unknown::parameters(1, fill).moving(0, Interface::Core, 1.0);
    let index = Unknown::parameters(1, fill).moving(0, Interface::Layer(0), 0.0);
    let jacobian = disc().solve()?.jacobian(&[index, Unknown::layer_value(0)])?;
    let columns: &[Vec<C>] = jacobian.t_matrix();
    assert_eq!(jacobian.unknowns(), 2_usize);
    assert!((columns[0][0] - columns[1][0]).norm() < 1e-8);
    Ok(())
}

#[test]
fn pulses() -> Found<()> {
    implement!(Pulse, Signal => Clone + Debug);
    let _: fn(Pulse, Arc<dyn Backend>) -> Pulse = Pulse::backend;
    let _: fn(Pulse, Arc<dyn Monitor>) -> Pulse = Pulse::monitor;
    let _: Signal = Signal::batch(|_: &[f64], _: &mut [f64]| Ok::<(), CallbackError>(()));

    let signal = Signal::function(|t: f64| (-4.0 * (t - 3.0).powi(2)).exp());
    let pulse = Pulse::new(Layer::n(1.0, 1.5), [-2.0, 0.0], signal).tolerance(1e-4);
    let trace: Samples<f64> = pulse.field(&[[2.0, 0.0]], &[3.0, 8.0])?;
    assert!(trace.values[0].abs() < 1e-4 && trace.values[1] > 0.01);
    Ok(())
}

struct Impatient;

impl Monitor for Impatient {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        let _: (&'static str, usize, usize) = (progress.stage, progress.done, progress.total);
        ControlFlow::Break(())
    }
}

#[test]
fn sweeps_and_monitors() -> Found<()> {
    implement!(SweepPoint => Copy + Debug + PartialEq);
    implement!(Progress => Copy + Debug + Eq);
    assert!(matches!(disc().monitor(Arc::new(Impatient)).solve(), Err(Error::Cancelled)));

    let patient = |_: Progress| ControlFlow::Continue(());
    let mut points: Vec<Found<SweepPoint>> = sweep::<Error>(2, |_| Ok(disc()), Some(&patient));
    let SweepPoint { cross_sections, error_estimate, meets_tolerance, has_gain, .. } =
        points.remove(1)?;
    assert_eq!(cross_sections, disc().solve()?.cross_sections());
    assert!(error_estimate < 1e-12 && meets_tolerance && !has_gain);
    Ok(())
}

#[test]
fn errors() {
    implement!(Error => Clone + std::error::Error + From<BesselError>);
    implement!(Place => Copy + Debug + Display + Eq);
    let _: [fn(usize) -> Place; 6] = [
        Place::Radius,
        Place::Value,
        Place::Density,
        Place::TableRow,
        Place::Point,
        Place::Unknown,
    ];
    let _ = [Place::Wavenumber, Place::Medium, Place::Core, Place::Incident];
    let _ = [Place::Signal, Place::Times, Place::Angles];
    let _ = [Place::Host, Place::Mu(0_usize), Place::Geometry, Place::Search];
    let _: fn(Arc<dyn std::error::Error + Send + Sync>) -> Error = Error::Callback;
    let _: fn(BesselError) -> Error = Error::Backend;

    let parts = |error: Error| -> (Option<Place>, Option<f64>, Option<usize>, String) {
        match error {
            Error::InvalidInput { place, message, .. } => (Some(place), None, None, message),
            Error::Unresolved { radius, mode, cause, .. } => (None, Some(radius), mode, cause),
            Error::Pulse { cause, .. } => (None, None, None, cause),
            Error::Uncounted { cause, .. } => (None, None, None, cause),
            other => (None, None, None, other.to_string()),
        }
    };
    assert_eq!(parts(disc().tolerance(0.0).solve().unwrap_err()).0, Some(Place::Tolerance));
}

/// A limit may rise, but input that was taken stays so.
const _: () = {
    assert!(limits::LAYERS >= 100_000_usize);
    assert!(limits::TABLE_ROWS >= 1_000_000_usize);
    assert!(limits::SIZE >= 2e6_f64);
    assert!(limits::PULSE_SAMPLES >= 500_000_000_usize);
};

#[test]
fn clusters() -> Found<()> {
    use radscat_modes::{Cluster, ClusterSummary};
    implement!(Cluster => Clone + Debug);
    implement!(ClusterSummary => Clone + Debug + PartialEq);
    const { assert!(Cluster::MAX_BODIES >= 50_000_usize) };
    let _: (Place, fn(usize) -> Place) = (Place::Cluster, Place::Body);
    let _ = |error: Error| -> Option<String> {
        if let Error::Cluster { cause, .. } = error { Some(cause) } else { None }
    };

    let pair = Cluster::new([[0.0, 0.0]]).bodies(Layer::n(0.5, 2.0), vec![[9.0, 0.0]]);
    let solution = disc().cluster(pair.incident(Incident::plane(90.0))).solve()?;
    let ClusterSummary { bodies, unknowns, iterations, limited_by, .. } =
        solution.cluster().unwrap();
    let _: ([usize; 2], Option<String>) = ([unknowns, iterations], limited_by);
    assert_eq!(bodies, 2_usize);
    Ok(())
}
