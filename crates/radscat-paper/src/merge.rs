//! Steps 3 and 4: the merge lemma, up a binary tree of intervals and down again.
//!
//! The paper merges one interval at a time. A tree gives the same, through fewer roundings.

use crate::unbounded::Unbounded;

/// What falls on an interval: `left`·H from within, and (`right` + `incident`)·J from without.
#[derive(Clone, Copy)]
pub(crate) struct Incoming {
    /// φ_ℓ, from the density at smaller radii.
    pub(crate) left: Unbounded,
    /// φ_r, from the density at larger radii.
    pub(crate) right: Unbounded,
    /// The amplitude of the incident mode.
    pub(crate) incident: Unbounded,
}

/// What an interval's own density radiates: `left`·H outwards, and `right`·J inwards.
#[derive(Clone, Copy)]
pub(crate) struct Outgoing {
    /// α_ℓ = ∫ J ρ r dr.
    pub(crate) left: Unbounded,
    /// α_r = ∫ H ρ r dr.
    pub(crate) right: Unbounded,
}

/// The 2×2 scattering matrix S of an interval, by columns, and its source coefficients χ.
#[derive(Clone, Copy)]
pub(crate) struct Scattering {
    pub(crate) from_left: Outgoing,
    pub(crate) from_right: Outgoing,
    pub(crate) source: Outgoing,
}

impl Scattering {
    /// α = Sφ + χ.
    pub(crate) fn apply(&self, incoming: Incoming) -> Outgoing {
        let row = |entry: fn(Outgoing) -> Unbounded| {
            entry(self.from_left) * incoming.left
                + entry(self.from_right) * incoming.right
                + entry(self.source) * incoming.incident
        };
        Outgoing { left: row(|column| column.left), right: row(|column| column.right) }
    }
}

/// What falls on A and on B, which lies just outside A, when `whole` falls on their union.
///
/// Correction: φ_r(A) = φ_r(A∪B) + α_r(B) and φ_ℓ(B) = φ_ℓ(A∪B) + α_ℓ(A), with plus signs. Only two
/// rows of K_AB are then coupled, and they are solved by hand:
///
/// ```text
/// α_ℓ(A) − (S_A)₁₂ α_r(B) = (S_A φ(A∪B) + χ(A))_ℓ
/// α_r(B) − (S_B)₂₁ α_ℓ(A) = (S_B φ(A∪B) + χ(B))_r
/// ```
fn split(a: &Scattering, b: &Scattering, whole: Incoming) -> [Incoming; 2] {
    let a_alone = a.apply(whole).left;
    let b_alone = b.apply(whole).right;
    let a_reflects = a.from_right.left;
    let b_reflects = b.from_left.right;
    let determinant = Unbounded::from(1.0) - a_reflects * b_reflects;
    let from_a = (a_alone + a_reflects * b_alone) / determinant;
    let from_b = (b_alone + b_reflects * a_alone) / determinant;
    let on_a = Incoming { right: whole.right + from_b, ..whole };
    let on_b = Incoming { left: whole.left + from_a, ..whole };
    [on_a, on_b]
}

/// S and χ of A∪B, a column at a time, from α(A∪B) = α(A) + α(B).
fn merge(a: &Scattering, b: &Scattering) -> Scattering {
    let column = |amplitudes: [f64; 3]| {
        let [left, right, incident] = amplitudes.map(Unbounded::from);
        let [on_a, on_b] = split(a, b, Incoming { left, right, incident });
        let [from_a, from_b] = [a.apply(on_a), b.apply(on_b)];
        Outgoing { left: from_a.left + from_b.left, right: from_a.right + from_b.right }
    };
    Scattering {
        from_left: column([1.0, 0.0, 0.0]),
        from_right: column([0.0, 1.0, 0.0]),
        source: column([0.0, 0.0, 1.0]),
    }
}

/// An interval, and the two that it was merged from: the inner, then the outer.
pub(crate) struct Tree {
    pub(crate) scattering: Scattering,
    children: Option<Box<[Tree; 2]>>,
}

impl Tree {
    /// Step 3, from one or more neighbouring intervals in ascending order.
    pub(crate) fn upward_pass(leaves: &[Scattering]) -> Self {
        if let [leaf] = leaves {
            return Self { scattering: *leaf, children: None };
        }
        let (inner, outer) = leaves.split_at(leaves.len() / 2);
        let [a, b] = [inner, outer].map(Self::upward_pass);
        Self { scattering: merge(&a.scattering, &b.scattering), children: Some(Box::new([a, b])) }
    }

    /// Step 4: appends what falls on each leaf, in ascending order.
    pub(crate) fn downward_pass(&self, incoming: Incoming, on_leaves: &mut Vec<Incoming>) {
        let Some([a, b]) = self.children.as_deref() else { return on_leaves.push(incoming) };
        let [on_a, on_b] = split(&a.scattering, &b.scattering, incoming);
        a.downward_pass(on_a, on_leaves);
        b.downward_pass(on_b, on_leaves);
    }
}
