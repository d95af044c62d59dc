//! Finds the references and the contacts that a document would print without their titles or names.

use expressc_module::{Module, Publication};
use expressc_sema::SchemaId;
use expressc_syntax::Diagnostic;

use crate::codes;
use crate::designation::{Designation, is_id_of_asn_1};
use crate::texts::{Cited, Texts};

/// The ids in `module.xml` that STEPmod's shared lists would explain.
pub(super) fn bare_ids(module: &Module) -> Vec<Diagnostic> {
    let Some(document) = &module.document else { return Vec::new() };
    let citations =
        document.normative_references.iter().chain(&document.bibliography).filter_map(|citation| {
            let Publication::Shared(id) = &citation.source else { return None };
            let written = id.as_str().trim();
            let is_known = Designation::of_id(written).is_some() || is_id_of_asn_1(written);
            (!is_known)
                .then(|| (id.span(), format!("the citation `{written}` is shown without a title")))
        });
    let contacts =
        document.contacts.iter().filter(|person| person.is_blank()).filter_map(|person| {
            let id = person.attribute("ref").filter(|id| !id.as_str().trim().is_empty())?;
            Some((id.span(), format!("the contact `{}` is shown without a name", id.as_str())))
        });
    let help = "write it out here, or keep the module in a checkout that has the folder `basic`";
    citations
        .chain(contacts)
        .map(|(at, message)| Diagnostic::new(codes::BARE_CITATION, at, message).help(help))
        .collect()
}

/// The parts that define what `schema` interfaces, where nothing gives their titles.
pub(super) fn untitled_origins(texts: &Texts<'_>, schema: SchemaId) -> Vec<Diagnostic> {
    let mut titled = texts.listed_parts(schema);
    let in_document = texts.document_of(schema).into_iter().flat_map(|it| texts.origins(it));
    titled.extend(
        in_document.filter(|it| it.title.is_some()).filter_map(|it| Some(it.designation?.part)),
    );
    for citation in
        texts.module_file(schema).into_iter().flat_map(|file| &file.normative_references)
    {
        if let Cited::Written { number, .. } = &citation.cited {
            titled.extend(Designation::find(number).map(|(designation, _)| designation.part));
        }
    }
    let mut warnings = Vec::new();
    for origin in texts.origins(schema) {
        let Some(designation) = origin.designation.filter(|it| !titled.contains(&it.part)) else {
            continue;
        };
        titled.push(designation.part);
        let message = format!("the normative reference to {designation} is shown without a title");
        warnings.push(Diagnostic::new(codes::BARE_CITATION, origin.schema.span, message).help(
            format!(
                "write `* {designation}, _title_` in a remark `{}.__normative_references`",
                texts.compilation.model[schema].name
            ),
        ));
    }
    warnings
}
