//! Divides the spheres into jobs, and runs one. The spheres alone fix the division.

use super::general;
use super::series::{Segment, Series};
use super::sphere::{Route, Sphere};
use super::sums::Mie;
use crate::monitor::Monitor;
use radscat_core::Error;
use radscat_simd::{Level, MAX_LANES};
use radscat_special::{Native, Node, Table};
use std::cmp::Reverse;
use std::sync::Arc;

/// The orders of a job, over all its spheres: about half a millisecond.
const JOB_ORDERS: u32 = 30_000;
/// The orders between fresh seeds. The tables then stay in the cache, and their rounding small.
/// With the one more that slopes need, they fill whole vectors.
const SEGMENT: u32 = 511;
/// So few spheres leave room in one vector for both their arguments.
const FEW: usize = 2;

/// Spheres of one route, from the largest down.
pub(super) struct Job<'a>(&'a [Sphere]);

/// Sorts the spheres, and gives jobs that hold them in that order.
pub(super) fn divide(spheres: &mut [Sphere]) -> Vec<Job<'_>> {
    // Most lists already ascend, which makes this the quick way round.
    spheres.sort_unstable_by_key(|sphere| (Reverse(sphere.route), sphere.orders, sphere.index));
    spheres.reverse();
    let mut jobs = Vec::new();
    for mut rest in spheres.chunk_by(|a, b| a.route == b.route) {
        while let Some(largest) = rest.first() {
            let count = match largest.route {
                Route::Extreme | Route::Faint => 1,
                _ if largest.orders > JOB_ORDERS => FEW,
                _ => ((JOB_ORDERS / largest.orders) as usize).next_multiple_of(MAX_LANES),
            };
            let (job, later) = rest.split_at(count.min(rest.len()));
            jobs.push(Job(job));
            rest = later;
        }
    }
    jobs
}

impl Job<'_> {
    pub(super) fn run(&self, monitor: Option<&Arc<dyn Monitor>>) -> Result<Vec<Mie>, Error> {
        let first = &self.0[0];
        match first.route {
            Route::Extreme | Route::Faint => general::solve(first, monitor).map(|mie| vec![mie]),
            Route::Complex | Route::Real => by_formula(self.0),
        }
    }

    /// Its spheres' places in the caller's list.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|sphere| sphere.index)
    }

    /// Its first sphere's place in the caller's list. Only a job of one sphere can be refused.
    pub(super) fn first_index(&self) -> usize {
        self.0[0].index
    }
}

fn by_formula(spheres: &[Sphere]) -> Result<Vec<Mie>, Error> {
    let level = Level::best();
    let mut outer = Table::half_integer(level);
    let mut inner = Table::half_integer(level);
    let mut group = Vec::with_capacity(MAX_LANES);
    let mut nodes: Vec<Node> = Vec::with_capacity(2 * MAX_LANES);
    let mut coefficients = Vec::new();
    let mut results = Vec::with_capacity(spheres.len());
    for spheres in spheres.chunks(MAX_LANES) {
        group.clear();
        group.extend(spheres.iter().map(Series::new));
        for first in (1..=spheres[0].orders).step_by(SEGMENT as usize) {
            let count = spheres.partition_point(|sphere| sphere.orders >= first);
            let active = &mut group[..count];
            nodes.clear();
            nodes.extend(active.iter().map(Series::inner_node));
            nodes.extend(active.iter().map(Series::outer_node));

            let end = (first + SEGMENT).min(spheres[0].orders + 1);
            let (outer, first_outer_row) = if count <= FEW {
                inner.compute(&Native, first..end + 1, &nodes)?;
                (&inner, count)
            } else {
                inner.compute(&Native, first..end + 1, &nodes[..count])?;
                outer.compute(&Native, first..end + 1, &nodes[count..])?;
                (&outer, 0)
            };
            level.run(Segment {
                group: active,
                orders: first..end,
                inner: &inner,
                outer,
                first_outer_row,
                coefficients: &mut coefficients,
            });
        }
        results.extend(group.iter().map(Series::efficiencies));
    }
    Ok(results)
}
