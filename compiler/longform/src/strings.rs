//! Rewrites the schema names inside strings.

use std::borrow::Cow;

use expressc_syntax::Name;

use crate::plan::Plan;

impl Plan<'_> {
    /// The new text of `SCHEMA.NAME` or `SCHEMA.ENTITY.ATTRIBUTE`, or of the start of one. Nothing if it
    /// does not name a schema that the root reaches.
    pub(crate) fn rewritten(&self, text: &str) -> Option<String> {
        let model = self.model;
        let mut parts = text.splitn(3, '.');
        let schema = parts.next()?;
        let name = parts.next()?;
        let attribute = parts.next();
        if !self.is_reached(schema) {
            return None;
        }
        let named = model
            .resolve_type_string(&format!("{schema}.{name}"))
            .filter(|&named| self.view.contains(named));
        let name = named.map_or(name, |named| self.name(named));
        let first_name = model
            .resolve_role_string(text)
            .map(|attribute| model[model[attribute].origin].name.name.as_str());
        let parts = [self.schema_name.as_str(), name].into_iter().chain(first_name.or(attribute));
        Some(parts.collect::<Vec<_>>().join(".").to_ascii_uppercase())
    }

    /// A literal that is not tested directly may still be a type string, or the first piece of one.
    /// A bare schema name counts only where `may_be_schema`, since it could also be data.
    pub(crate) fn rewritten_literal<'t>(
        &self,
        literal: &'t str,
        may_be_schema: bool,
    ) -> Cow<'t, str> {
        let text = &literal[1..literal.len() - 1];
        let is_qualified_name = text.bytes().all(|byte| {
            byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"_.".contains(&byte)
        });
        let rewritten = match is_qualified_name {
            true if may_be_schema && self.is_reached(text) => {
                Some(self.schema_name.to_ascii_uppercase())
            }
            true => self.rewritten(text),
            false => None,
        };
        rewritten.map_or(literal.into(), |text| format!("'{text}'").into())
    }

    fn is_reached(&self, schema: &str) -> bool {
        Name::existing(schema)
            .and_then(|name| self.model.schema_named(name))
            .is_some_and(|schema| self.model.reaches(self.view.root(), schema))
    }
}
