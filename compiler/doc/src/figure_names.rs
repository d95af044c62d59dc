//! The anchors by which Metanorma's sources refer to EXPRESS-G figures.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;

/// `Activity_arm_expg2`
#[derive(Clone, Copy)]
pub(crate) struct FigureAnchor {
    pub(crate) schema: SchemaId,
    /// Among the figures of the schema, from 0.
    pub(crate) position: usize,
}

impl FigureAnchor {
    /// The name of the schema and the position. Older files have no underscore before `expg`.
    pub(crate) fn split(id: &str) -> Option<(&str, usize)> {
        let (schema, number) = id.rsplit_once("expg")?;
        Some((schema.trim_end_matches('_'), number.parse::<usize>().ok()?.checked_sub(1)?))
    }

    pub(crate) fn parse(model: &Model, id: &str) -> Option<Self> {
        let (schema, position) = Self::split(id)?;
        Some(Self { schema: model.schema_named(Name::existing(schema)?)?, position })
    }

    pub(crate) fn id(self, model: &Model) -> String {
        format!("{}_expg{}", model[self.schema].name, self.position + 1)
    }
}
