//! How the medium changes with the entries of a table, through its side, its centre and the
//! layer's formulas.

use std::sync::Arc;

use radscat_modes::{CallbackError, Complex64 as C, ParameterDerivatives, Unknown};

use super::ProblemFile;
use super::document::Term;
use super::layer::LayerDescription;
use super::medium::spans;
use super::scope::{Regime, Scope};
use crate::error::{Error, quoted};
use crate::formula::{Gradient, Program};
use crate::limits::DERIVED_ROWS;
use crate::measured::ProfileTable;
use crate::suggest::list;

/// How a layer's value, density or mu depends on one column.
enum Dependence {
    None,
    /// It is the column.
    Same,
    Formula(Program),
}

impl ProblemFile {
    /// The entries in a column of a layer's table as unknowns for `Solution::jacobian`: one for
    /// each row, by ascending r. Layers count from 0.
    ///
    /// `column` is a name in the layer's formulas. Without one it is the column that gives the
    /// layer's q, n or eps. Unlike `Unknown::table_entries`, this follows the entries through
    /// `side`, the centre and the formulas; a row that is not used has the derivative 0.
    pub fn table_entries(&self, layer: usize, column: Option<&str>) -> Result<Unknown, Error> {
        let (scope, description) = (self.scope(Regime::Harmonic)?, &self.shared.description);
        let missing = || Error::new(format!("the layer with the index {layer} has no table"));
        let absent =
            || Error::new(format!("there is no layer with the index {layer}; they count from 0"));
        let described = description.layers.get(layer).ok_or_else(absent)?;
        let named = described.table.as_ref().ok_or_else(missing)?;
        let refuse = |message: String| scope.source.error(named.span.clone(), message);
        let table = &named.table;
        let column = chosen_column(described, table, column).map_err(refuse)?;
        let columns = table.columns(spans(description, &scope)?[layer]).clone();

        let own = table.value.map(|(_, own)| own);
        let value = Dependence::new(&scope, described, described.formula(), own, column)?;
        let density = described.second_formula();
        let density = Dependence::new(&scope, described, density, table.density, column)?;
        if matches!((&value, &density), (Dependence::Same, Dependence::None))
            && columns.are_as_written()
        {
            return Ok(Unknown::table_entries(layer));
        }
        let (rows, names) = (columns.rows(), table.names.len());
        if rows > DERIVED_ROWS {
            return Err(refuse(format!(
                "the table has {rows} rows, and the limit is {DERIVED_ROWS} for derivatives through \
                 a formula, a side or the centre; thin the table, or use the sensitivity"
            )));
        }
        let fill = move |asked: usize, radii: &[f64], out: &mut ParameterDerivatives| {
            if asked != layer {
                return Ok(());
            }
            let inputs = columns.inputs(names, radii)?;
            let [of_value, of_density] = [&value, &density].map(|one| one.slopes(&inputs, column));
            for row in 0..rows {
                let influence = columns.influence(row, radii);
                for (at, weight) in influence.map_err(|error| Arc::new(error) as CallbackError)? {
                    out.set_value(row, at, weight * of_value[at]);
                    out.set_density(row, at, weight * of_density[at]);
                }
            }
            Ok(())
        };
        Ok(Unknown::parameters(rows, fill))
    }
}

fn chosen_column(
    layer: &LayerDescription,
    table: &ProfileTable,
    name: Option<&str>,
) -> Result<usize, String> {
    let names: Vec<&str> = table.names.iter().map(String::as_str).collect();
    let Some(name) = name else {
        let is_in_value = |name: &&str| layer.formula().is_some_and(|term| term.uses(name));
        let used: Vec<usize> = (0..names.len()).filter(|&at| is_in_value(&names[at])).collect();
        return match (table.value, &used[..]) {
            (Some((_, column)), _) | (None, &[column]) => Ok(column),
            _ => Err(format!("name the column to differentiate by: {}", list(&names, "or"))),
        };
    };
    let mut known: Vec<(&str, usize)> = names.into_iter().zip(0..).collect();
    known.extend(table.value.map(|(quantity, column)| (quantity.name(), column)));
    known.extend(table.density.map(|column| ("density", column)));
    known.iter().find(|known| known.0 == name).map(|known| known.1).ok_or_else(|| {
        let known: Vec<&str> = known.iter().map(|known| known.0).collect();
        format!("the layer uses no column {}; it uses {}", quoted(name), list(&known, "and"))
    })
}

impl Dependence {
    /// For a quantity that is given by the formula `term`, or else by the column `own`.
    fn new(
        scope: &Scope,
        layer: &LayerDescription,
        term: Option<&Term>,
        own: Option<usize>,
        column: usize,
    ) -> Result<Self, Error> {
        let inputs = layer.inputs();
        let Some(term) =
            term.filter(|term| inputs.get(column + 1).is_some_and(|name| term.uses(name)))
        else {
            return Ok(if own == Some(column) { Self::Same } else { Self::None });
        };
        let program = scope.compile(term, &inputs)?;
        let gradient = Gradient::new(&program, |input| input == column + 1);
        // `Jacobian::imaginary` takes the derivatives to be complex ones.
        if gradient.moves_a_jump(|_| true) || !gradient.is_holomorphic() {
            let message = "this has no derivative with respect to the table's entries; keep their \
                           column out of conditions, steps, abs, real, imag, conj and arg";
            return Err(scope.error(term, message));
        }
        Ok(Self::Formula(program))
    }

    /// The derivative with respect to the column, where `r` and the columns are `inputs`.
    fn slopes(&self, inputs: &[Vec<C>], column: usize) -> Vec<C> {
        let points = inputs[0].len();
        let program = match self {
            Self::None => return vec![C::ZERO; points],
            Self::Same => return vec![C::ONE; points],
            Self::Formula(program) => program,
        };
        let mut gradient = Gradient::new(program, |input| input == column + 1);
        let slope = |point: usize| {
            let values: Vec<C> = inputs.iter().map(|values| values[point]).collect();
            let mut sum = C::ZERO;
            gradient.at(&values, |_, slope| sum += slope.along(C::ONE));
            sum
        };
        (0..points).map(slope).collect()
    }
}
