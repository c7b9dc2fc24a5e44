//! The native backend beside the Amos library itself, without its adapter.

use crate::reference::Value;
use crate::report::{duration, rounded, table};
use crate::timing::best_of;
use anyhow::Result;
use complex_bessel::{Scaling, besselj, besselj_seq_into, hankel1, hankel1_seq_into};
use radscat_modes::{Complex64, Native};
use radscat_simd::Level;
use radscat_special::{Node, Table};
use std::fmt;
use std::hint::black_box;

const BUDGET: f64 = 0.3;
/// A table is one panel of the solver by one window of orders.
const NODES: u32 = 24;
const WINDOW: u32 = 128;
/// The first order and the first node of each table.
const PANELS: [(u32, f64); 6] =
    [(0, 30.0), (0, 120.0), (0, 600.0), (256, 600.0), (560, 600.0), (5000, 6000.0)];

#[derive(serde::Serialize)]
pub(super) struct Speed(Vec<Race>);

/// Mean seconds for one pair of J and H.
#[derive(serde::Serialize)]
struct Race {
    name: String,
    native: f64,
    amos: f64,
}

pub(super) fn against_amos(values: &[Value]) -> Result<Speed> {
    let real = tables("tables, real z", Complex64::ONE)?;
    Ok(Speed(vec![single_values(values), real, tables("tables, complex z", Complex64::cis(0.02))?]))
}

fn single_values(values: &[Value]) -> Race {
    let amos = |value: &Value| {
        besselj(value.order, value.z)
            .ok()
            .filter(|j| j.l1_norm().is_normal())
            .zip(hankel1(value.order, value.z).ok())
    };
    let values: Vec<&Value> = values.iter().filter(|value| amos(value).is_some()).collect();
    let mean = |job: &dyn Fn(&Value)| {
        best_of(BUDGET, || values.iter().for_each(|value| job(value))).0 / values.len() as f64
    };
    Race {
        name: format!("single values ({} that Amos can represent)", values.len()),
        native: mean(&|value| _ = black_box(value.compute(&Native))),
        amos: mean(&|value| _ = black_box(amos(value))),
    }
}

fn tables(name: &str, direction: Complex64) -> Result<Race> {
    let mut race = Race { name: name.into(), native: 0.0, amos: 0.0 };
    let (mut table, mut row) = (Table::new(Level::best()), [Complex64::ZERO; WINDOW as usize]);
    let (budget, pairs) =
        (BUDGET / PANELS.len() as f64, f64::from(NODES * WINDOW) * PANELS.len() as f64);
    for (order, start) in PANELS {
        let node =
            |i| Node { z: direction * (start + 0.25 * f64::from(i)), residual: Complex64::ZERO };
        let nodes: Vec<Node> = (0..NODES).map(node).collect();
        let native = best_of(budget, || table.compute(&Native, order..order + WINDOW, &nodes));
        let amos = best_of(budget, || {
            nodes.iter().try_for_each(|node| {
                besselj_seq_into(order.into(), node.z, Scaling::Unscaled, black_box(&mut row))?;
                hankel1_seq_into(order.into(), node.z, Scaling::Unscaled, black_box(&mut row))
                    .map(drop)
            })
        });
        race.native += native.1.map(|()| native.0 / pairs)?;
        race.amos += amos.1.map(|()| amos.0 / pairs)?;
    }
    Ok(race)
}

impl fmt::Display for Speed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |Race { name, native, amos }: &Race| {
            vec![name.clone(), duration(*native), duration(*amos), rounded(amos / native)]
        };
        let rows: Vec<_> = self.0.iter().map(row).collect();
        write!(
            out,
            "The mean time of a pair, beside direct calls of the Amos port. A table has {NODES} \
             nodes by {WINDOW} orders, and Amos fills it with its sequences.\n\n{}",
            table(["", "native", "Amos", "ratio"], &rows)
        )
    }
}
