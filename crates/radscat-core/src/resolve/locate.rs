//! Finds jumps and kinks. Halving leaves dozens of pieces around one; a cut at it leaves none.

use super::candidate::Cut;
use super::fitter::Accepted;
use super::piece::Piece;
use super::survey::Survey;
use crate::medium::Material;

/// Within this many ulp, rounding hides a second difference.
const NARROWEST_BEND: f64 = 16.0;
/// A step between neighbouring doubles is a jump if it is this share of that between two probes.
const LEAST_JUMP: f64 = 1e-3;

/// A cut for each run of rough pieces that does not end at one of `cuts`.
pub(super) fn rough_points(survey: &Survey, pieces: &[Accepted], cuts: &[Cut]) -> Vec<Cut> {
    let is_cut = |r: f64| cuts.binary_search_by(|cut| cut.radius.total_cmp(&r)).is_ok();
    let runs = pieces.chunk_by(|a, b| a.is_rough == b.is_rough).filter(|run| run[0].is_rough);
    let tightest = runs.filter_map(|run| {
        run.iter().map(|accepted| &accepted.piece).min_by(|a, b| a.width().total_cmp(&b.width()))
    });
    let bracket = |piece: &Piece| {
        // The point may lie in a neighbour, which is up to twice as wide.
        let margin = 2.0 * piece.width();
        let low = (piece.inner - margin).max(0.5 * (survey.span.start + piece.inner));
        [low, (piece.outer + margin).min(survey.span.end)]
    };
    let mut brackets: Vec<_> = tightest
        .filter(|piece| !is_cut(piece.inner) && !is_cut(piece.outer))
        .map(bracket)
        .collect();
    let is_wide = |[low, high]: [f64; 2]| high - low > NARROWEST_BEND * f64::EPSILON * high;
    // The half, of three that overlap, with the largest second difference.
    let most_bent = |m: &[Material; 5]| {
        let bend = |i: usize| distance(difference(m[i], m[i + 1]), difference(m[i + 1], m[i + 2]));
        let first = (0..3).max_by(|&i, &j| bend(i).total_cmp(&bend(j))).unwrap_or(0);
        [first, first + 2]
    };
    narrow(survey, &mut brackets, is_wide, most_bent);
    narrow_to_steps(survey, &mut brackets);
    brackets.into_iter().map(|[_, radius]| Cut::located(radius)).collect()
}

/// A cut for each jump between two probes, for a medium with too many to find by halving.
pub(super) fn jumps(survey: &Survey) -> Vec<Cut> {
    let mut brackets: Vec<_> = survey.radii.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    narrow_to_steps(survey, &mut brackets);
    let ends = survey.sample(brackets.as_flattened()).unwrap_or_default();
    let is_jump = |(ends, probes): &(&[Material], &[Material])| {
        distance(ends[0], ends[1]) > LEAST_JUMP * distance(probes[0], probes[1])
    };
    let found = brackets
        .iter()
        .zip(ends.chunks(2).zip(survey.materials.windows(2)))
        .filter(|(_, sides)| is_jump(sides));
    found.map(|(&[_, radius], _)| Cut::located(radius)).collect()
}

/// Follows the half across which the material changes more, down to neighbouring doubles.
fn narrow_to_steps(survey: &Survey, brackets: &mut Vec<[f64; 2]>) {
    let steeper = |m: &[Material; 3]| {
        if distance(m[0], m[1]) > distance(m[1], m[2]) { [0, 1] } else { [1, 2] }
    };
    narrow(survey, brackets, |[low, high]| low.next_up() < high, steeper);
}

/// Shrinks each wide bracket to the two of its `N` even samples that `choose` names.
fn narrow<const N: usize>(
    survey: &Survey,
    brackets: &mut Vec<[f64; 2]>,
    is_wide: impl Fn([f64; 2]) -> bool,
    choose: impl Fn(&[Material; N]) -> [usize; 2],
) {
    let spread = |[low, high]: [f64; 2]| -> [f64; N] {
        std::array::from_fn(|i| {
            if i + 1 == N { high } else { low + (high - low) * (i as f64 / (N - 1) as f64) }
        })
    };
    while brackets.iter().any(|&bracket| is_wide(bracket)) {
        let radii: Vec<[f64; N]> = brackets.iter().copied().map(spread).collect();
        // Landing on a pole only means that there is no cut to offer.
        let Ok(materials) = survey.sample(radii.as_flattened()) else { return brackets.clear() };
        for ((bracket, radii), materials) in
            brackets.iter_mut().zip(radii).zip(materials.as_chunks::<N>().0)
        {
            if is_wide(*bracket) {
                *bracket = choose(materials).map(|i| radii[i]);
            }
        }
    }
}

fn difference(a: Material, b: Material) -> Material {
    Material { eps: a.eps - b.eps, q: a.q - b.q, density: a.density - b.density }
}

fn distance(a: Material, b: Material) -> f64 {
    let Material { q, density, .. } = difference(a, b);
    q.l1_norm() + density.l1_norm()
}
