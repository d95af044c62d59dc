//! The numbers of the figures and tables in prose, and the anchors that cross-references lead to.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::passages::Passage;
use crate::codes;
use crate::prose::{self, Anchor, Block, CaptionKind, Captioned, Inline, Node};
use crate::sitemap::{first_on_page, spelled_out};

#[derive(Debug, Default)]
pub(crate) struct Labels {
    /// The number of each figure and table, by the place of its title.
    numbers: FxHashMap<Span, usize>,
    /// The targets of each id. A page has an id at most once.
    targets: FxHashMap<String, Vec<Target>>,
}

#[derive(Debug)]
pub(crate) struct Target {
    /// The first schema of its page.
    pub(crate) schema: SchemaId,
    pub(crate) html_id: String,
    /// What a cross-reference shows.
    pub(crate) label: String,
    at: Span,
}

impl Labels {
    pub(super) fn new(model: &Model, passages: &[Passage], findings: &mut Vec<Diagnostic>) -> Self {
        let mut labels = Self::default();
        let mut counts = FxHashMap::<(SchemaId, CaptionKind), usize>::default();
        for passage in passages {
            let page = first_on_page(model, passage.schema);
            prose::walk(&passage.blocks, &mut |node| {
                if let Node::Block(Block::Captioned(captioned)) = node {
                    let count = counts.entry((page, captioned.kind)).or_default();
                    *count += 1;
                    labels.numbers.insert(captioned.at, *count);
                }
            });
            prose::walk(&passage.blocks, &mut |node| {
                for (anchor, label) in labels.anchors_in(node) {
                    findings.extend(labels.add(page, anchor, label));
                }
            });
        }
        labels
    }

    /// The anchors in `node`, each with the label of what it stands before.
    fn anchors_in<'p>(&self, node: Node<'p>) -> Vec<(&'p Anchor, Option<String>)> {
        let blocks = match node {
            Node::Inline(Inline::Anchor(anchor)) => return vec![(anchor, None)],
            Node::Blocks(blocks) => blocks,
            _ => return Vec::new(),
        };
        let (mut anchors, mut label) = (Vec::new(), None);
        for (block, of_aside) in blocks.iter().zip(prose::aside_labels(blocks)).rev() {
            match block {
                Block::Anchor(anchor) => anchors.push((anchor, label.clone())),
                Block::Captioned(captioned) => label = Some(self.of_caption(captioned)),
                Block::Title(_) | Block::Heading(..) => {
                    label = Some(prose::plain_text(std::slice::from_ref(block)))
                }
                _ => label = of_aside,
            }
        }
        anchors.reverse();
        anchors
    }

    fn add(
        &mut self,
        page: SchemaId,
        anchor: &Anchor,
        label: Option<String>,
    ) -> Option<Diagnostic> {
        let Anchor { id, at, .. } = anchor;
        let same = self.targets.entry(id.clone()).or_default();
        if let Some(first) = same.iter().find(|target| target.schema == page) {
            let message = format!("the anchor `{id}` is set twice, and links lead to the first");
            let warning = Diagnostic::new(codes::DUPLICATE_ANCHOR, *at, message);
            return Some(warning.also(first.at, "first here"));
        }
        let label = anchor.label.clone().or(label).unwrap_or_else(|| format!("[{id}]"));
        same.push(Target {
            schema: page,
            html_id: format!("at-{}", spelled_out(id)),
            label,
            at: *at,
        });
        None
    }

    /// The label of a figure or a table, such as `Figure 3`.
    pub(crate) fn of_caption(&self, captioned: &Captioned) -> String {
        captioned.kind.label(self.number(captioned).as_deref())
    }

    pub(crate) fn number(&self, captioned: &Captioned) -> Option<String> {
        captioned.number.clone().or_else(|| self.numbers.get(&captioned.at).map(usize::to_string))
    }

    pub(crate) fn html_id(&self, anchor: &Anchor) -> Option<&str> {
        let target = self.targets.get(&anchor.id)?.iter().find(|target| target.at == anchor.at)?;
        Some(&target.html_id)
    }

    /// The anchor on the page of `from`, or else on another.
    pub(crate) fn target(&self, id: &str, model: &Model, from: SchemaId) -> Option<&Target> {
        let (same, page) = (self.targets.get(id)?, first_on_page(model, from));
        same.iter().find(|target| target.schema == page).or(same.first())
    }

    /// The ids of all anchors, sorted.
    pub(super) fn ids(&self) -> Vec<&str> {
        let mut ids: Vec<&str> = self.targets.keys().map(String::as_str).collect();
        ids.sort_unstable();
        ids
    }
}
