//! The lists of coefficients that a solution has, whatever its geometry.

use radscat_modes::{Complex64 as C, Solution};

/// One list, by rising order.
pub(crate) struct Coefficients<'a> {
    /// Its key in JSON.
    pub(crate) name: &'static str,
    /// What a summary calls each entry of the lowest order. Every order has as many.
    pub(crate) lowest: &'static [&'static str],
    pub(crate) values: &'a [C],
}

pub(crate) fn coefficients(solution: &Solution) -> Vec<Coefficients<'_>> {
    let lists = [
        Coefficients { name: "t_matrix", lowest: &["T_0"], values: solution.t_matrix() },
        Coefficients {
            name: "t_matrices",
            lowest: &["T_0 ee", "T_0 eh", "T_0 he", "T_0 hh"],
            values: solution.t_matrices().as_flattened(),
        },
        Coefficients { name: "a", lowest: &["a_1"], values: solution.a() },
        Coefficients { name: "b", lowest: &["b_1"], values: solution.b() },
    ];
    lists.into_iter().filter(|list| !list.values.is_empty()).collect()
}

/// The number of orders, if the solution has coefficients.
pub(crate) fn mode_count(solution: &Solution) -> Option<usize> {
    coefficients(solution).iter().map(|list| list.values.len() / list.lowest.len()).max()
}
