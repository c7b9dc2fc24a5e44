//! A measured profile: a table's columns as functions of r, and formulas in them.

mod fold;
mod interpolant;

use std::sync::Arc;

use radscat_modes::{CallbackError, Complex64 as C, Interpolation, Profile};

use crate::error::{Error, Source};
use crate::formula::Program;
use crate::table::{ProfileRows, Quantity, Request};
use crate::unit::Unit;
use fold::Fold;
pub(crate) use fold::Side;
use interpolant::Interpolant;

/// The solver lets a table fall short of its layer by this share of the radius.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A cubic spline's response to one row at least halves with each further row, since its equations
/// are diagonally dominant by 2. After this many it is below rounding.
const REACH: usize = 60;

/// How a layer reads its table.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub(crate) request: Request,
    pub(crate) side: Option<Side>,
    pub(crate) is_linear: bool,
    pub(crate) unit: Option<Unit>,
}

/// A table that has been read.
pub(crate) struct ProfileTable {
    /// What formulas call the first columns.
    pub(crate) names: Vec<String>,
    /// The column that is the layer's value, unless a formula is.
    pub(crate) value: Option<(Quantity, usize)>,
    pub(crate) density: Option<usize>,
    pub(crate) notes: Vec<String>,
    as_given: Arc<Columns>,
    /// For a layer that starts inside the first row.
    to_centre: Option<Arc<Columns>>,
}

/// The columns along one radius.
pub(crate) struct Columns {
    fold: Fold,
    interpolation: Interpolation,
    /// Each column's entries in the table.
    entries: Arc<Vec<Vec<C>>>,
    interpolants: Vec<Interpolant>,
}

impl ProfileTable {
    pub(crate) fn parse(source: &Source, reading: &Reading) -> Result<Self, Error> {
        let ProfileRows { lines, radii, columns, value, density, notes } =
            ProfileRows::parse(source, &reading.request, reading.unit)?;
        let how = if reading.is_linear { Interpolation::Linear } else { Interpolation::Cubic };
        let fold = Fold::new(&radii, reading.side, how).map_err(|refusal| {
            match lines.get(refusal.row) {
                Some(line) => source.error_at(line, refusal.message),
                None => source.whole(refusal.message),
            }
        })?;
        let entries = Arc::new(columns);
        let along = |fold| Columns::new(fold, how, &entries).map_err(|error| source.whole(error));
        let to_centre = fold.to_centre(how).map(along).transpose()?;
        let names = reading.request.names.clone();
        Ok(Self { names, value, density, notes, as_given: along(fold)?, to_centre })
    }

    /// The columns for a layer between these radii.
    pub(crate) fn columns(&self, [inner, outer]: [f64; 2]) -> &Arc<Columns> {
        let falls_short = self.as_given.fold.radii()[0] > inner + ROUNDING * outer;
        self.to_centre.as_ref().filter(|_| falls_short).unwrap_or(&self.as_given)
    }
}

impl Columns {
    fn new(
        fold: Fold,
        interpolation: Interpolation,
        entries: &Arc<Vec<Vec<C>>>,
    ) -> Result<Arc<Self>, radscat_modes::Error> {
        let mut columns =
            Self { fold, interpolation, entries: entries.clone(), interpolants: Vec::new() };
        let interpolants = entries.iter().map(|entries| columns.interpolate(entries));
        columns.interpolants = interpolants.collect::<Result<_, _>>()?;
        Ok(Arc::new(columns))
    }

    /// The function of r that a column with these entries would be.
    fn interpolate(&self, entries: &[C]) -> Result<Interpolant, radscat_modes::Error> {
        let values = self.fold.apply(entries, self.interpolation)?;
        Interpolant::new(self.fold.radii(), &values, self.interpolation)
    }

    /// How much the entry in `row` moves its column at each of `radii` that feels it, by index.
    pub(crate) fn influence(
        &self,
        row: usize,
        radii: &[f64],
    ) -> Result<Vec<(usize, C)>, radscat_modes::Error> {
        let mut entries = vec![C::ZERO; self.rows()];
        entries[row] = C::ONE;
        let values = self.fold.apply(&entries, self.interpolation)?;
        let is_felt = |value: &C| value.re.abs() > 0.5f64.powi(REACH as i32);
        let Some((first, last)) =
            values.iter().position(is_felt).zip(values.iter().rposition(is_felt))
        else {
            return Ok(Vec::new());
        };
        let knots = self.fold.radii();
        let reach = knots[first.saturating_sub(REACH)]..=knots[(last + REACH).min(knots.len() - 1)];
        let near: Vec<usize> = (0..radii.len()).filter(|&at| reach.contains(&radii[at])).collect();
        let radii: Vec<f64> = near.iter().map(|&at| radii[at]).collect();
        let weights = Interpolant::new(knots, &values, self.interpolation)?.at(&radii)?;
        Ok(near.into_iter().zip(weights).collect())
    }

    /// The number of rows in the table.
    pub(crate) fn rows(&self) -> usize {
        self.entries.first().map_or(0, Vec::len)
    }

    /// Whether the solver gets the table's own rows.
    pub(crate) fn are_as_written(&self) -> bool {
        self.fold.is_identity(self.rows())
    }

    pub(crate) fn profile(&self, column: usize) -> Profile {
        self.interpolants[column].profile.clone()
    }

    /// `r` and then the first `count` columns, at `radii`: the inputs of a layer's formula.
    pub(crate) fn inputs(&self, count: usize, radii: &[f64]) -> Result<Vec<Vec<C>>, CallbackError> {
        let mut inputs = vec![radii.iter().map(C::from).collect()];
        for interpolant in &self.interpolants[..count] {
            inputs.push(interpolant.at(radii).map_err(|error| Arc::new(error) as CallbackError)?);
        }
        Ok(inputs)
    }

    /// A formula in `r` and the first `count` columns, for a layer between these radii.
    pub(crate) fn formula(
        self: &Arc<Self>,
        program: Program,
        count: usize,
        [inner, outer]: [f64; 2],
    ) -> Result<Profile, String> {
        let radii = self.fold.radii();
        let (first, last) = (radii[0], radii[radii.len() - 1]);
        if inner < outer && (first > inner + ROUNDING * outer || last < outer - ROUNDING * outer) {
            return Err(format!(
                "the table covers r = {first} to {last}, but the layer runs from {inner} to \
                 {outer}; add rows or change the radii, since tables are not extrapolated"
            ));
        }
        // Interpolation is linear and keeps constants, so it commutes with `1.444 + dn`. The solver
        // takes a table's pieces as they are, where it must search those of a function.
        if program.is_affine(|input| input > 0) {
            let mut entries = vec![C::ZERO; self.rows()];
            program.evaluate_complex(|input, row| self.entries[input - 1][row], &mut entries);
            let found = self.interpolate(&entries).map_err(|error| error.to_string());
            return found.map(|interpolant| interpolant.profile);
        }
        let columns = self.clone();
        let function = Profile::batch(move |radii: &[f64], out: &mut [C]| {
            let inputs = columns.inputs(count, radii)?;
            program.evaluate_complex(|input, point| inputs[input][point], out);
            Ok(())
        });
        Ok(function.breakpoints(radii.iter().copied()))
    }
}
