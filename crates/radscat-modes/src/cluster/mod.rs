//! Many cylinders in a scalar wave. `radscat-cluster` couples them; this folder gives it the bodies'
//! T-matrices and the incident field, and turns its result into fields.

mod bodies;
mod description;
mod excitation;
mod field;
mod inside;
mod solved;

pub use description::{Cluster, ClusterSummary};
pub(crate) use solved::SolvedCluster;
