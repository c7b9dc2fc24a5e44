//! Every leaf, instruction set and thread count gives the same answer.

use crate::{FAMILIES, assert_close, complex, graded, solve};
use radscat_core::{Equation, Family, Leaves, Request, Resolved, Target};
use radscat_modes::{Boundary, Complex64, Incident, Layer, Medium, Native, Polarization, Profile};
use radscat_simd::Level;

const RADII: [f64; 4] = [0.35, 0.5, 0.77, 1.0];

/// Media with two turning points in a mode, with loss, with density and with complex k.
fn cases() -> Vec<(Complex64, Medium, Family)> {
    let trap = graded(1.0, |r| 1.5 * (-40.0 * (r - 0.5).powi(2)).exp());
    let lossy = Layer::eps(1.0, Profile::function(|r| complex(2.0 - r * r, 0.05)));
    let heavy =
        Layer::n(1.0, Profile::function(|r| 1.0 + 0.3 * r)).density(Profile::function(|r| 2.0 - r));
    let media = [
        (complex(200.0, 0.0), trap.into()),
        (complex(170.0, 0.0), Medium::from(lossy).polarization(Polarization::Hz)),
        (
            complex(150.0, 0.0),
            Medium::new().core(0.3, Boundary::Neumann).layer(Layer::n(0.5, 0.8)).layer(heavy),
        ),
        (complex(160.0, 1.0), graded(1.0, |r| 1.0 - 0.5 * r * r).into()),
        (complex(160.0, -0.5), graded(1.0, |r| 1.0 - 0.5 * r * r).into()),
    ];
    media
        .iter()
        .flat_map(|(k, medium)| FAMILIES.map(|family| (*k, medium.clone(), family)))
        .collect()
}

/// The T-matrix, and `w` and `y` for every mode at [`RADII`].
fn run(case: &(Complex64, Medium, Family), leaves: Leaves, level: Level) -> [Vec<Complex64>; 3] {
    let (k, ref medium, family) = *case;
    let resolved = Resolved::for_family(medium, k, family).unwrap();
    let target = Target { leaves, inside: true, ..Target::new(&resolved, k, 1e-13) };
    let equation = Equation::new(&resolved, k, &Native, target).on(level);
    let [mut t, mut u, mut v] = Default::default();
    for orders in equation.blocks(equation.mode_count(), RADII.len()) {
        let block = equation
            .solve(orders.clone(), &Request { radii: &RADII, slopes: true, ..Request::default() })
            .unwrap();
        let values = |[re, im]: [&[f64]; 2]| {
            (0..orders.len()).map(|i| complex(re[i], im[i])).collect::<Vec<_>>()
        };
        Vec::extend(&mut t, block.modes.iter().map(|mode| mode.outgoing.to_complex()));
        Vec::extend(&mut u, (0..RADII.len()).flat_map(|row| values(block.samples.values(row))));
        Vec::extend(&mut v, (0..RADII.len()).flat_map(|row| values(block.samples.slopes(row))));
    }
    [t, u, v]
}

#[test]
fn every_leaf_gives_the_same_t_matrix_and_field() {
    for case in cases() {
        let wanted = run(&case, Leaves::SeriesPanels, Level::best());
        for leaves in [Leaves::Any, Leaves::BesselPanels, Leaves::Phase] {
            for (found, wanted) in run(&case, leaves, Level::best()).iter().zip(&wanted) {
                assert_close(found, wanted, 1e-12);
            }
        }
    }
}

#[test]
fn every_instruction_set_agrees_with_the_scalar_one() {
    for case in cases() {
        for leaves in [Leaves::Any, Leaves::BesselPanels] {
            let wanted = run(&case, leaves, Level::SCALAR);
            for level in Level::available().skip(1) {
                for (found, wanted) in run(&case, leaves, level).iter().zip(&wanted) {
                    assert_close(found, wanted, 1e-12);
                }
            }
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let points: Vec<_> = (0..3000).map(|i| [f64::from(i) / 1500.0 - 0.9, 0.3]).collect();
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let solution = solve(300.0, graded(1.0, |r| 1.0 - r * r));
            let field = solution.field(&Incident::plane(20.0)).unwrap().total(&points).unwrap();
            (solution.t_matrix().to_vec(), solution.error_estimate(), field)
        })
    });
    assert!(one == three);
}

#[test]
fn the_nodes_of_a_mode_barely_grow_with_frequency() {
    let [low, high] = [300.0, 3000.0].map(|k| {
        solve(k, graded(1.0, |r| 1.0 - r * r)).nodes_per_mode().into_iter().max().unwrap()
    });
    assert!(2 * high < 3 * low, "{low} and {high} nodes");
}
