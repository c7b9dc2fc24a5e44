//! The time domain.

use crate::graded;
use radscat_modes::{Error, Layer, Pulse, Signal};
use std::f64::consts::TAU;

fn bump(t: f64) -> f64 {
    (-4.0 * (t - 3.5).powi(2)).exp()
}

/// `(1/2π) ∫ s(t − d cosh w) dw`, by the trapezoid rule.
fn free_space(distance: f64, t: f64) -> f64 {
    let delayed = |i: u32| t - distance * ((f64::from(i) + 0.5) / 4000.0).cosh();
    (0..).map(delayed).take_while(|&t| t > 0.0).map(bump).sum::<f64>() / (4000.0 * TAU)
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
                (value - free_space((x - at[0]).hypot(y - at[1]), times[i / 3])).abs() < 1e-11,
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
fn a_rough_signal_is_refused() {
    let step = Signal::function(|t| f64::from(t > 1.0));
    let outcome = Pulse::new(Layer::n(1.0, 1.5), [2.0, 0.0], step).field(&[[0.0; 2]], &[5.0]);
    assert!(matches!(outcome, Err(Error::Pulse { .. })), "{outcome:?}");
}
