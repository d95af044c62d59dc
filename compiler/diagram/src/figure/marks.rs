//! Where a figure marks what has changed since an earlier version. A mark moves nothing.

use expressc_sema::ItemId;
use expressc_syntax::Name;

use super::Figure;
use crate::geometry::Point;
use crate::symbols::{BoxKind, LineKind};

/// What has happened to a box or to a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The earlier version lacks it.
    New,
    /// The earlier version has it otherwise.
    Changed,
}

/// Gives the mark of a declaration, or of its attribute with this name.
pub type Marks<'a> = dyn Fn(ItemId, Option<Name>) -> Option<Mark> + 'a;

impl Figure {
    /// The top left corner of each marked box, and the start of each marked attribute.
    pub(crate) fn marks(&self, marks: &Marks<'_>) -> Vec<(Point, Mark)> {
        let graph = self.graph();
        let page = self.page();
        let own = page
            .boxes
            .iter()
            .filter(|it| !matches!(graph[it.node].kind, BoxKind::Use | BoxKind::Reference));
        let boxes =
            own.filter_map(|it| Some((it.rect.corner(), marks(graph[it.node].item?, None)?)));
        let lines = page.connections.iter().filter_map(|line| {
            let link = line.role.link().map(|it| &graph[it]);
            let link = link.filter(|it| it.kind == LineKind::Attribute)?;
            Some((*line.points.first()?, marks(graph[link.from].item?, Some(link.attribute?))?))
        });
        boxes.chain(lines).collect()
    }
}
