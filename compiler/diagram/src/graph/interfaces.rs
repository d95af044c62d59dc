//! The graph of a schema and the schemas that it interfaces.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;
use expressc_syntax::ast::InterfaceKind;

use super::{Graph, Link, Node, NodeId, Part};
use crate::symbols::{BoxKind, LineKind};
use crate::text::{Text, Wrapped};

/// The node of the schema whose interfaces are shown. It repeats: each figure has a copy of it.
pub(crate) const SCHEMA_ITSELF: NodeId = NodeId(0);

const LIST_WIDTH: i32 = 225;
/// A longer list goes on beside a further box for the same schema.
const LONGEST_LIST: usize = 54;

/// All that the interfaces of one kind take from one schema.
#[derive(Default)]
struct Listed {
    is_whole: bool,
    lines: Vec<String>,
}

pub(crate) fn of_interfaces(model: &Model, schema: SchemaId) -> Graph {
    let mut graph = Graph::default();
    let mark = if model[schema].syntax.damaged { "\n(has errors)" } else { "" };
    graph.add_node(Node { repeats: true, ..schema_node(model, schema, mark) });
    for (interfaced, kinds) in item_lists(model, schema) {
        for part in 0.. {
            let lists = kinds.each_ref().map(|listed| listed.as_ref()?.part(part));
            if lists.iter().all(Option::is_none) {
                break;
            }
            let part = if part == 0 { Part::Main } else { Part::Continuation(part as u32) };
            let node = graph.add_node(Node { part, ..interfaced_node(model, interfaced) });
            for (kind, list) in [LineKind::Use, LineKind::Reference].into_iter().zip(lists) {
                if let Some(label) = list.map(Wrapped::fixed) {
                    graph.add_link(Link { label, ..Link::new(kind, SCHEMA_ITSELF, node) });
                }
            }
        }
    }
    graph
}

fn schema_node(model: &Model, schema: SchemaId, mark: &str) -> Node {
    let name = model[schema].name.as_str();
    Node { schema: Some(schema), ..Node::new(BoxKind::Schema, name, &format!("{name}{mark}")) }
}

fn interfaced_node(model: &Model, name: Name) -> Node {
    match model.schema_named(name) {
        Some(schema) => schema_node(model, schema, ""),
        None => Node::new(BoxKind::Schema, name.as_str(), &format!("{name}\n(not available)")),
    }
}

/// Each schema interfaced, with what USE and what REFERENCE take from it. They are read as written,
/// so that a schema which is not available is drawn too.
fn item_lists(model: &Model, schema: SchemaId) -> Vec<(Name, [Option<Listed>; 2])> {
    let mut found: Vec<(Name, [Option<Listed>; 2])> = Vec::new();
    for interface in &model[schema].syntax.interfaces {
        let known = found.iter().position(|&(interfaced, _)| interfaced == interface.schema.name);
        let index = known.unwrap_or_else(|| {
            found.push((interface.schema.name, [None, None]));
            found.len() - 1
        });
        let kind = usize::from(interface.kind == InterfaceKind::Reference);
        let Listed { is_whole, lines } = found[index].1[kind].get_or_insert_default();
        *is_whole |= interface.items.is_empty();
        for item in &interface.items {
            let alias = item.alias.map(|alias| format!(" > {alias}")).unwrap_or_default();
            lines.extend(Text::wrapped(&format!("{}{alias}", item.name), LIST_WIDTH).lines);
        }
    }
    found
}

impl Listed {
    /// The list beside the box with this number, from 0, if that has a line of this kind.
    fn part(&self, number: usize) -> Option<Text> {
        let lines = if self.is_whole { &[] } else { &self.lines[..] };
        let chunk = lines.chunks(LONGEST_LIST).nth(number).or((number == 0).then_some(&[]))?;
        Some(Text::new(chunk.to_vec()))
    }
}
