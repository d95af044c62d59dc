//! Divides a graph among pages.

mod order;
mod packing;
mod splitting;
mod ties;
mod topics;

pub(crate) use self::packing::pack;
pub(crate) use self::splitting::split_oversized;
pub(crate) use self::topics::find_topics;
use crate::drawing::Drawing;
use crate::graph::NodeId;

/// Nodes that are drawn together, and their drawing.
#[derive(Default)]
pub(crate) struct Group {
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) drawing: Drawing,
    /// The first hint that names one of its nodes.
    hint: Option<usize>,
}
