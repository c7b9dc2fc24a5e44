//! The time domain.

use crate::graded;
use radscat_modes::{Error, Layer, Pulse, Samples, Signal};
use std::f64::consts::{PI, TAU};

fn bump(t: f64) -> f64 {
    (-4.0 * (t - 3.5).powi(2)).exp()
}

fn sine(t: f64) -> f64 {
    (TAU * t).sin()
}

fn damped_sine(t: f64) -> f64 {
    (-0.7 * t).exp() * sine(t)
}

/// A Ricker wavelet that peaks so early that it starts with a jump of 0.001.
fn early_ricker(t: f64) -> f64 {
    let square = (PI * (t - 1.0)).powi(2);
    (1.0 - 2.0 * square) * (-square).exp()
}

/// The retarded potential `(1/2π) ∫ signal(t − distance·cosh w) dw`, by Simpson's rule.
fn free_space(signal: fn(f64) -> f64, distance: f64, t: f64) -> f64 {
    if t <= distance {
        return 0.0;
    }
    let steps = 20_000;
    let step = (t / distance).acosh() / f64::from(steps);
    let term = |i: u32| {
        let weight = if i == 0 || i == steps { 1 } else { 2 + 2 * (i % 2) };
        f64::from(weight) * signal(t - distance * (f64::from(i) * step).cosh())
    };
    (0..=steps).map(term).sum::<f64>() * step / (3.0 * TAU)
}

fn in_empty_space(signal: fn(f64) -> f64, tolerance: f64) -> Pulse {
    Pulse::new(Layer::q(1.0, 0.0), [-2.0, 0.0], Signal::function(signal)).tolerance(tolerance)
}

/// The largest difference over the largest of `wanted`.
fn relative_error(found: &[f64], wanted: &[f64]) -> f64 {
    let error = found.iter().zip(wanted).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    error / wanted.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_honest(found: &Samples<f64>, wanted: &[f64]) {
    let error = relative_error(&found.values, wanted);
    assert!(error <= found.error_estimate, "{error:e} is over {:e}", found.error_estimate);
}

#[test]
fn empty_space_gives_the_retarded_potential_at_early_and_late_times() {
    let (points, times) =
        ([[0.2, 0.1], [-0.9, 0.0], [3.0, 3.0]], [-1.0, 0.5, 4.0, 5.5, 9.0, 60.0, 0.0]);
    for at in [[2.0, 0.0], [0.5, -0.3]] {
        let pulse = Pulse::new(Layer::q(1.0, 0.0), at, Signal::function(bump)).tolerance(1e-10);
        let found = pulse.field(&points, &times).unwrap();
        assert!(found.error_estimate <= 1e-10);
        for (i, value) in found.values.iter().enumerate() {
            let [x, y] = points[i % 3];
            assert!(
                (value - free_space(bump, (x - at[0]).hypot(y - at[1]), times[i / 3])).abs()
                    < 1e-11,
                "sample {i}"
            );
        }
    }
}

#[test]
fn nothing_arrives_before_the_wave_could() {
    // The centre is 1 away outside and then 3 in the slow disc; the signal rises after t = 1.
    let pulse = Pulse::new(Layer::n(1.0, 3.0), [2.0, 0.0], Signal::function(bump)).tolerance(1e-10);
    let trace = pulse.field(&[[0.0; 2]], &[2.0, 4.0, 4.9, 7.5]).unwrap().values;
    assert!(trace[..3].iter().all(|u| u.abs() < 1e-11) && trace[3].abs() > 0.01, "{trace:?}");
    assert!(pulse.field(&[[0.0; 2]], &[0.1]).unwrap().values[0].abs() < 1e-11);
}

#[test]
fn a_ringing_medium_does_not_depend_on_the_last_time_asked_for() {
    let pulse = Pulse::new(Layer::n(1.0, 4.0), [0.8, 0.0], Signal::function(bump)).tolerance(1e-9);
    let [short, long] =
        [20.0, 55.0].map(|last| pulse.field(&[[0.0, 0.5]], &[20.0, last]).unwrap().values);
    assert!((short[0] - long[0]).abs() < 1e-9 && long[1].abs() > 1e-3, "{short:?} {long:?}");
}

#[test]
fn snapshots_agree_with_traces() {
    let points: Vec<_> = (0..10_000)
        .map(|i| [f64::from(i % 100) / 30.0 - 1.6, f64::from(i / 100) / 30.0 - 1.6])
        .collect();
    let pulse = Pulse::new(graded(1.0, |r| 1.0 - r * r), [2.5, 1.0], Signal::function(bump))
        .tolerance(1e-9);
    let few: Vec<_> = points.iter().step_by(500).copied().collect();
    let [frames, traces] =
        [&points, &few].map(|points| pulse.field(points, &[5.0, 6.5, 8.0]).unwrap().values);
    assert!(frames.iter().step_by(500).zip(traces).all(|(a, b)| (a - b).abs() < 1e-10));
}

#[test]
fn a_signal_that_is_switched_on_meets_a_loose_tolerance_even_at_its_front() {
    // The front passes at t = 3.
    let times = [1.0, 2.9, 2.99, 3.0, 3.003, 3.02, 3.1, 3.4, 4.2, 5.0];
    for signal in [sine, damped_sine, early_ricker] {
        let found = in_empty_space(signal, 1e-3).field(&[[1.0, 0.0]], &times).unwrap();
        assert!(found.error_estimate <= 1e-3 && found.limited_by.is_none(), "{found:?}");
        assert_honest(&found, &times.map(|t| free_space(signal, 3.0, t)));
    }
}

#[test]
fn away_from_its_front_even_a_jump_gives_ten_digits() {
    let times = [1.5, 4.4, 5.0];
    let signals: [fn(f64) -> f64; 4] = [sine, early_ricker, |t| (TAU * t).cos(), |_| 1.0];
    for signal in signals {
        let found = in_empty_space(signal, 1e-10).field(&[[1.0, 0.0]], &times).unwrap();
        assert!(found.error_estimate <= 1e-10, "{found:?}");
        let wanted = times.map(|t| free_space(signal, 3.0, t));
        assert!(relative_error(&found.values, &wanted) <= 1e-10, "{found:?} {wanted:?}");
    }
}

#[test]
fn a_tolerance_out_of_reach_gives_the_best_result_and_its_cause() {
    let times = [2.999, 3.0, 3.001, 3.3, 4.0];
    for (signal, cause, reached) in [
        (early_ricker as fn(f64) -> f64, "the signal's jump at t = 0", 1e-3),
        (sine, "the signal's kink at t = 0", 2e-3),
    ] {
        let found = in_empty_space(signal, 1e-12).field(&[[1.0, 0.0]], &times).unwrap();
        assert_eq!(found.limited_by.as_deref(), Some(cause));
        assert!(found.error_estimate < reached, "{found:?}");
        assert_honest(&found, &times.map(|t| free_space(signal, 3.0, t)));
    }
}

#[test]
fn a_later_jump_is_solved_and_named() {
    let found = in_empty_space(|t| f64::from(t > 0.7), 1e-12).field(&[[1.0, 0.0]], &[5.0]).unwrap();
    assert_eq!(found.limited_by.as_deref(), Some("the signal's sudden change near t = 0.7"));
    assert!(found.error_estimate < 1e-3, "{found:?}");
    assert_honest(&found, &[(4.3f64 / 3.0).acosh() / TAU]);
}

#[test]
fn a_faint_high_note_under_the_tail_of_a_kink_is_not_lost() {
    let signal = |t: f64| sine(t) + 1e-5 * (300.0 * t).sin() * (-9.0 * (t - 2.0).powi(2)).exp();
    let times = [4.25, 5.0, 5.005];
    let found = in_empty_space(signal, 1e-8).field(&[[1.0, 0.0]], &times).unwrap();
    assert!(relative_error(&found.values, &times.map(|t| free_space(signal, 3.0, t))) < 1e-8);
}

#[test]
fn a_switched_on_sine_in_glass_is_right_on_a_grid() {
    // Until the rim's echo returns, the wave is that of glass everywhere.
    let (index, at, time) = (1.5, [0.2, 0.1], 1.1);
    let pulse = Pulse::new(Layer::n(1.0, index), at, Signal::function(sine)).tolerance(3e-3);
    let axis = |i: usize| i as f64 / 28.0 - 0.703;
    let position = |i: usize| [axis(i % 40), axis(i / 40)];
    let points: Vec<_> = (0..1600).map(position).collect();
    let found = pulse.field(&points, &[time]).unwrap();
    assert!(found.error_estimate <= 3e-3, "{}", found.error_estimate);
    let wanted = |[x, y]: [f64; 2]| free_space(sine, index * (x - at[0]).hypot(y - at[1]), time);
    assert_honest(&found, &(0..1600).map(position).map(wanted).collect::<Vec<_>>());
}

#[test]
fn a_signal_too_fast_for_the_limit_is_refused() {
    let flash = Signal::function(|t| (-1e10 * (t - 1e-4).powi(2)).exp());
    let outcome = Pulse::new(Layer::n(1.0, 1.5), [2.0, 0.0], flash).field(&[[0.0; 2]], &[5.0]);
    assert!(matches!(&outcome, Err(Error::Pulse { cause, .. }) if cause.contains("limit of 3e7")));
}
