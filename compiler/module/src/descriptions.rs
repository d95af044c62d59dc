//! STEPmod's `*_descriptions.xml`.

use expressc_sema::{Model, Tagged, near_tag};
use expressc_syntax::Diagnostic;

use crate::{Element, Text};

/// One `ext_description`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Description {
    /// What it describes, written like the tag of a remark.
    pub tag: Text,
    /// What that stands for.
    pub subject: Option<Tagged>,
    /// The element, whose content is the text.
    pub content: Element,
}

pub(crate) fn read(
    root: &Element,
    model: &Model,
    findings: &mut Vec<Diagnostic>,
) -> Vec<Description> {
    root.report_other_content(&["ext_description"], findings);
    let mut descriptions = Vec::new();
    for element in root.children("ext_description") {
        let Some(tag) = element.required("linkend", findings) else { continue };
        let subject =
            model.resolve_tag(tag.as_str().trim(), tag.span()).map(|(subject, _)| subject);
        descriptions.push(Description { tag, subject, content: element.clone() });
    }
    descriptions
}

impl Description {
    /// The name of the schema that its tag starts with.
    pub(crate) fn schema_name(&self) -> &str {
        self.tag.whole().split(".").0.trim().as_str()
    }

    /// The warning for a text that describes nothing.
    pub(crate) fn lost_text(&self, model: &Model) -> Option<Diagnostic> {
        if self.subject.is_some() || self.content.is_blank() {
            return None;
        }
        let tag = self.tag.whole().trim();
        let message = format!("`{tag}` names nothing, so this description is not shown");
        let warning = Diagnostic::new(expressc_sema::codes::DANGLING_TAG, tag.span(), message);
        Some(warning.suggest(near_tag(model, tag.as_str(), tag.span())))
    }
}
