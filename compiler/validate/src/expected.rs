//! Which rules the examples of a project are meant to break. No example is run for this.

use expressc_driver::{Compilation, Error};
use expressc_runtime::Header;
use expressc_sema::SchemaId;

use crate::expectation::Expectation;
use crate::suite::first_schema;
use crate::{Suite, Waiver, is_compressed};

/// The findings that the examples expect.
pub struct Expected<'c> {
    compilation: &'c Compilation,
    waivers: Vec<Waiver>,
    /// Each name, with the schema of its example.
    findings: Vec<(String, SchemaId)>,
}

impl<'c> Expected<'c> {
    /// A file that cannot be read expects nothing. `expressc test` reports it.
    pub fn read(compilation: &'c Compilation, waivers: Vec<Waiver>) -> Result<Self, Error> {
        let mut findings = Vec::new();
        for path in
            Suite::new(compilation, Vec::new()).files()?.iter().filter(|it| !is_compressed(it))
        {
            let Ok(file) = compilation.read_text(path) else { continue };
            let (header, _) = Header::from_part21(file.text.as_bytes());
            let Some(schema) = first_schema(compilation, &header.schema_names()) else { continue };
            findings
                .extend(Expectation::read(&file.text).names.into_iter().map(|name| (name, schema)));
        }
        Ok(Self { compilation, waivers, findings })
    }

    /// Whether an example expects `rule`, such as `Loan.WR1` of `schema`, or the project skips it.
    pub fn covers(&self, schema: SchemaId, rule: &str) -> bool {
        let owner = rule.split('.').next().unwrap_or(rule);
        let sees_schema = |root| root == schema || self.compilation.model.reaches(root, schema);
        self.waivers
            .iter()
            .any(|it| it.rule.eq_ignore_ascii_case(rule) || it.rule.eq_ignore_ascii_case(owner))
            || self
                .findings
                .iter()
                .any(|(name, root)| name.eq_ignore_ascii_case(rule) && sees_schema(*root))
    }
}
