//! Divides a graph among pages.
//!
//! A *topic* is a set of nodes that are drawn together. Every node starts as a topic of its own, and
//! the two with the strongest tie are united for as long as a sketch of both fits a page:
//!
//! ```text
//!   part ━━ bolt ── thread      ties:    bolt-thread 4000, part-bolt 900, part-firm 450
//!    │                          topics:  {bolt thread}, then {part bolt thread}
//!   firm ── address             If {firm address} does not fit too, part-firm takes capsules.
//! ```
//!
//! `splitting` first makes each node fit a page by itself, `ties` weighs the links, `topics` unites,
//! `order` sorts the topics, and `packing` lets small ones share a page.

mod order;
mod packing;
mod splitting;
mod ties;
mod topics;

pub(crate) use self::packing::pack;
pub(crate) use self::splitting::split_oversized;
pub(crate) use self::topics::find_topics;
use crate::graph::NodeId;
use crate::page::Page;

/// Nodes that are drawn together, and their drawing.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) page: Page,
    /// The first hint that names one of its nodes.
    pub(crate) hint: Option<usize>,
}
