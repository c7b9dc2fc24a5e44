//! Ranges, ticks and their labels.

use crate::canvas::{TICK_SIZE, text_width};

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    /// For a logarithmic axis the bounds are the logarithms.
    low: f64,
    high: f64,
    is_log: bool,
}

pub(crate) struct Tick {
    pub(crate) fraction: f32,
    /// Minor ticks have none.
    pub(crate) label: Option<String>,
}

impl Axis {
    pub(crate) fn linear(low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        match high - low {
            span if span > 1e-13 * size && span > 1e-290 && span.is_finite() => {
                Self { low, high, is_log: false }
            }
            _ if size > 1e-280 && size < 1e300 => Self::linear(low - 0.1 * size, low + 0.1 * size),
            _ => Self { low: -1.0, high: 1.0, is_log: false },
        }
    }

    /// An axis that holds the values it can show, with `margin` of its length free at each end.
    pub(crate) fn around(values: impl Iterator<Item = f64>, is_log: bool, margin: f64) -> Self {
        let shown = values.map(|v| if is_log { v.log10() } else { v }).filter(|v| v.is_finite());
        let (low, high) = shown.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let room = margin * (high - low);
        // A logarithmic axis needs two powers of ten to be read.
        let (low, high) = match is_log && high.floor() - low.ceil() < 1.0 {
            true => (low.floor().min(high.ceil() - 1.0), high.ceil()),
            // Values that come near zero are easier to read with zero in sight.
            false if !is_log && (0.0..0.2 * high).contains(&low) && room > 0.0 => {
                (-room, high + room)
            }
            false => (low - room, high + room),
        };
        Self { is_log, ..Self::linear(low, high) }
    }

    /// Where a value lies, from 0 to 1.
    pub(crate) fn fraction(self, value: f64) -> f32 {
        self.fraction_of_coordinate(if self.is_log { value.log10() } else { value })
    }

    fn fraction_of_coordinate(self, coordinate: f64) -> f32 {
        ((coordinate - self.low) / (self.high - self.low)) as f32
    }

    /// Ticks for a vertical axis of this length.
    pub(crate) fn vertical_ticks(self, length: f32) -> Vec<Tick> {
        self.ticks(f64::from(length) / 105.0)
    }

    /// Ticks for a horizontal axis of this length, as many as their labels leave room for.
    pub(crate) fn horizontal_ticks(self, length: f32) -> Vec<Tick> {
        let ticks = self.vertical_ticks(length);
        self.ticks(f64::from(length / (widest(&ticks) + 45.0).max(105.0)))
    }

    /// Ticks that cut the axis into at most `parts` labelled parts.
    fn ticks(self, parts: f64) -> Vec<Tick> {
        let least = (self.high - self.low) / parts.max(2.0);
        let mut ticks = if self.is_log { self.decades(least) } else { self.round_numbers(least) };
        ticks.retain(|tick| (-1e-4..=1.0001).contains(&tick.fraction));
        ticks
    }

    fn round_numbers(self, least_step: f64) -> Vec<Tick> {
        let power = least_step.log10().floor() as i32;
        let (digit, power) = [(1, power), (2, power), (5, power)]
            .into_iter()
            .find(|&(digit, power)| f64::from(digit) * 10f64.powi(power) >= least_step)
            .unwrap_or((1, power + 1));
        let step = f64::from(digit) * 10f64.powi(power);
        let magnitude = self.low.abs().max(self.high.abs()).log10().floor() as i32;
        let tick = |index: i64| {
            let value = index as f64 * step;
            Tick { fraction: self.fraction(value), label: Some(number(value, power, magnitude)) }
        };
        ((self.low / step).floor() as i64..=(self.high / step).ceil() as i64).map(tick).collect()
    }

    fn decades(self, least_step: f64) -> Vec<Tick> {
        let stride = least_step.ceil().max(1.0) as i32;
        let mut ticks = Vec::new();
        for power in self.low.floor() as i32..=self.high.ceil() as i32 {
            let label = (power % stride == 0).then(|| format!("10^{{{power}}}").replace('-', "−"));
            let at = |digit: u8| f64::from(power) + f64::from(digit).log10();
            ticks.push(Tick { fraction: self.fraction_of_coordinate(at(1)), label });
            let minor =
                |digit| Tick { fraction: self.fraction_of_coordinate(at(digit)), label: None };
            ticks.extend((2..10).filter(|_| stride == 1).map(minor));
        }
        ticks
    }
}

/// A multiple of 10^`last`, on an axis that reaches 10^`first`.
fn number(value: f64, last: i32, first: i32) -> String {
    let decimals = |power: i32| (power - last).max(0) as usize;
    let text = match first {
        -3..=4 => format!("{value:.*}", decimals(0)),
        _ if value == 0.0 => "0".into(),
        _ => format!("{:.*}×10^{{{first}}}", decimals(first), value / 10f64.powi(first)),
    };
    text.replace('-', "−")
}

/// The width of the longest label.
pub(crate) fn widest(ticks: &[Tick]) -> f32 {
    let labels = ticks.iter().filter_map(|tick| tick.label.as_deref());
    labels.map(|label| text_width(label, TICK_SIZE)).fold(0.0, f32::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        let labels = axis.ticks(5.0).into_iter().filter_map(|tick| tick.label);
        labels.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(labels(Axis::linear(-8.0, 8.0)), "−5 0 5");
        assert_eq!(labels(Axis::linear(0.0, 0.9)), "0.0 0.2 0.4 0.6 0.8");
        assert_eq!(labels(Axis::linear(17.4211, 17.42122)), "17.42110 17.42115 17.42120");
        assert_eq!(labels(Axis::linear(0.0, 1.2e-7)), "0 0.5×10^{−7} 1.0×10^{−7}");
        assert_eq!(labels(Axis::linear(3.0, 3.0)), "2.8 3.0 3.2");
        let decades = Axis::around([0.0, 0.02, 30.0].into_iter(), true, 0.0);
        assert_eq!(labels(decades), "10^{−1} 10^{0} 10^{1}");
    }
}
