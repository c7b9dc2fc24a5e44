//! Each fast step against the plain one.

use crate::dense::largest;
use crate::frame::{Frame, Layout, Series, Side, scales};
use crate::graf::Translator;
use crate::multipole::Frames;
use crate::response::Responses;
use crate::skeleton::Inverse;
use crate::space::Function;
use crate::system::{System, difference};
use crate::{Arrangement, Body, Error, Kinds, Response, Space};
use num_complex::Complex64;
use radscat_special::{Native, Scaled, bessel};
use std::sync::Arc;

/// Sound-soft rods, for which `T = −J/H`.
struct Soft(Complex64);

const RADII: [f64; 2] = [1.0, 0.4];

impl Kinds for Soft {
    fn lone_order(&self, _: usize) -> usize {
        3
    }
    fn last_resonant_order(&self, _: usize) -> usize {
        0
    }
    fn respond(&self, kind: usize, first: usize, scales: &[f64]) -> Result<Vec<Response>, Error> {
        let response = |m: usize| {
            let pair = bessel(&Native, m as i64, self.0 * RADII[kind])?;
            let exponent = pair.j.exponent() - pair.h.exponent() + 2 * scales[m] as i64;
            let t = Scaled::new(-pair.j.mantissa() / pair.h.mantissa(), exponent).to_complex();
            Ok(Response { t, error: 0.0, absorbed: 0.0, inside: 0.0 })
        };
        (first..scales.len()).map(response).collect()
    }
}

fn unwatched(_: &'static str, _: usize, _: usize) -> Result<(), Error> {
    Ok(())
}

/// Unit numbers without a pattern.
fn noise(count: usize) -> Vec<Complex64> {
    (0..count).map(|place| Complex64::cis((place * place) as f64)).collect()
}

/// Two kinds of rod on a shaken lattice of 20 by 15, with these orders.
fn rods(space: &Space, orders: [usize; 2]) -> (Responses, Layout) {
    let body = |(row, shake): (usize, Complex64)| Body {
        centre: [
            3.5 * (row % 20) as f64 + 0.6 * shake.re,
            3.5 * (row / 20) as f64 + 0.6 * shake.im,
        ],
        radius: RADII[row % 3 % 2],
        kind: row % 3 % 2,
    };
    let bodies: Vec<Body> = noise(300).into_iter().enumerate().map(body).collect();
    let arrangement = Arc::new(Arrangement::new(&bodies).unwrap());
    let layout = Layout::new(arrangement.kinds.iter().map(|&kind| orders[kind]));
    let mut responses = Responses::new(arrangement);
    responses.extend(space, &Soft(space.k), &layout).unwrap();
    (responses, layout)
}

const WAVENUMBERS: [Complex64; 8] = [
    Complex64::new(1.0, 0.0),
    Complex64::new(1e-20, 0.0),
    Complex64::new(4.0, 0.0),
    Complex64::new(-1.0, 0.0),
    Complex64::new(1.0, 0.3),
    Complex64::new(1.0, -0.02),
    // Here the larger cells take the FFT.
    Complex64::new(8.0, 0.0),
    Complex64::new(-6.0, -0.005),
];

#[test]
fn a_translated_wave_has_the_values_of_the_wave() {
    for k in WAVENUMBERS {
        let space = Space::new(k, 1e-12, &Native, &unwatched);
        let wave = |order: i64, offset: Complex64| {
            let h = bessel(&Native, order, k * offset.norm()).unwrap().h;
            (h.mantissa() * Complex64::cis(order as f64 * offset.arg()), h.exponent())
        };
        // The wave of order −40, scaled to about 1 at the point, through a regular series.
        let centre = Complex64::new(3.0, -1.0);
        let point = centre + Complex64::new(0.2, 0.1);
        let (wanted, exponent) = wave(-40, point);
        let mut coefficients = vec![Scaled::from(Complex64::ZERO); 81];
        coefficients[0] = Scaled::new(Complex64::ONE, -exponent);
        let source = Series::unscaled(Complex64::ZERO, &coefficients);

        let frame =
            Frame { centre, radius: 0.5, order: 45, scales: scales(&space, 0.5, 45).unwrap() };
        let mut regular = vec![Complex64::ZERO; frame.len()];
        let mut translator = Translator::new(&space);
        translator
            .add(Function::Hankel, &[&source], (&frame, Side::Regular), &mut regular)
            .unwrap();
        let regular = Series::new(&frame, Side::Regular, &regular);
        let at = Frame { centre: point, radius: 0.0, order: 0, scales: Arc::new([0.0]) };
        let mut found = [Complex64::ZERO];
        translator.add(Function::Bessel, &[&regular], (&at, Side::Regular), &mut found).unwrap();
        assert!((found[0] - wanted).norm() < 1e-11, "k = {k}: {} for {wanted}", found[0]);
    }
}

#[test]
fn the_fast_product_equals_the_direct_sum() {
    for (k, tolerance) in
        WAVENUMBERS.into_iter().zip([1e-12, 1e-10, 1e-6, 1e-8, 1e-12, 1e-9, 1e-11, 1e-10])
    {
        let space = Space::new(k, tolerance, &Native, &unwatched);
        let (responses, layout) = rods(&space, [9, 4]);
        let tree = &responses.arrangement.tree;
        let bodies = responses.frames(&layout);
        let outgoing = noise(layout.len());
        let frames = Frames::new(&space, tree, &bodies, RADII[1]).unwrap();
        let sources = frames.merge(&space, &outgoing).unwrap();
        let fast = frames.receive(&space, Function::Hankel, tree, &sources).unwrap();

        let series = |body| Series::new(&bodies[body], Side::Outgoing, &outgoing[layout.of(body)]);
        let series: Vec<Series> = layout.bodies().map(series).collect();
        let mut direct = vec![Complex64::ZERO; layout.len()];
        let mut translator = Translator::new(&space);
        for body in layout.bodies() {
            let others: Vec<&Series> = series[..body].iter().chain(&series[body + 1..]).collect();
            let own = &mut direct[layout.of(body)];
            translator.add(Function::Hankel, &others, (&bodies[body], Side::Regular), own).unwrap();
        }
        let error = largest(difference(&fast, &direct)) / largest(direct);
        assert!(error < 0.1 * tolerance, "k = {k}: {error:e}");
    }
}

#[test]
fn the_skeletons_invert_the_system_to_a_few_digits() {
    for k in [WAVENUMBERS[0], WAVENUMBERS[4]] {
        let space = Space::new(k, 1e-10, &Native, &unwatched);
        let (responses, layout) = rods(&space, [3, 2]);
        assert!(layout.len() > crate::skeleton::DIRECT_UNKNOWNS);
        let unknowns = noise(layout.len());
        let product = System::new(&space, &responses, &layout).unwrap().apply(&unknowns).unwrap();
        let inverse = Inverse::new(&space, &responses, layout.clone()).unwrap();
        let error = largest(difference(&inverse.apply(&layout, product), &unknowns));
        assert!(error < 0.01, "k = {k}: {error:e}");
    }
}

#[test]
fn bodies_may_touch_but_not_overlap() {
    let row = |step: f64| {
        let body = |i: usize| Body { centre: [1e3 + step * i as f64, 0.0], radius: 0.05, kind: 0 };
        Arrangement::new(&(0..50).map(body).collect::<Vec<_>>())
    };
    let touching = row(0.1).unwrap();
    assert_eq!(touching.row_at([1000.71, 0.02]), Some(7));
    assert_eq!(touching.row_at([1000.75, 0.02]), None);
    assert!(matches!(row(0.099_999), Err(Error::Overlap { rows: [0, 1] })));
}
