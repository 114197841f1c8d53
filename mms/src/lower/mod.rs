//! Expressions → closures over slices of points.
//!
//! An expression becomes a [`Graph`] of simple operations. A [`Kernel`] holds the graph as a `tape`,
//! which the `machine` runs over blocks of points, and [`find_fault`] runs it over intervals.

mod fault;
mod features;
mod gauge;
mod graph;
mod kernel;
mod machine;
mod math;
mod op;
mod region;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use fault::{
    Agreement, Fault, FaultKind, Need, admitted, find_fault, find_point_without_normal, with_limits,
};
pub(crate) use features::{centres, inner_parts, least_along, names};
pub(crate) use gauge::Gauge;
pub(crate) use graph::{Graph, Point, TIME, value_at, variable};
pub use kernel::{JointKernel, Kernel};
pub(crate) use op::{Id, Op};
pub(crate) use region::Region;
