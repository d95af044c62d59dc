//! What a schema declares, and how much of it the examples that have been run cover.

use std::collections::BTreeMap;

use expressc_runtime::probe::{Coverage, Verdicts};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::Name;

use crate::Suite;

impl Suite<'_> {
    /// The names of the entities that a schema declares.
    pub fn own_entities(&self, schema: SchemaId) -> Vec<&'static str> {
        let model = &self.compilation.model;
        let entities = model[schema].items.iter().filter(|item| matches!(item, ItemId::Entity(_)));
        entities.map(|&item| model.name(item).as_str()).collect()
    }

    /// The names of the rules that a schema declares, but for those that are skipped.
    pub fn own_rules(&mut self, schema: SchemaId) -> Vec<String> {
        let (dictionary, model) = (self.dictionary(schema), &self.compilation.model);
        let skipped: Vec<_> = self
            .waivers
            .iter()
            .flat_map(|waiver| dictionary.rules_named(&waiver.rule).unwrap_or_default())
            .collect();
        let mut by_declaration = BTreeMap::<_, Vec<_>>::new();
        for rule in dictionary.rule_names().filter(|rule| !skipped.contains(rule)) {
            by_declaration.entry(rule.split('.').next()).or_default().push(rule.to_owned());
        }
        let rules = model[schema]
            .items
            .iter()
            .filter_map(|&item| by_declaration.remove(&Some(model.name(item).as_str())));
        rules.flatten().collect()
    }

    /// Whether an example that passed has given this verdict to a rule of a schema.
    pub fn has_verdict(&self, schema: SchemaId, rule: &str, verdict: bool) -> bool {
        let mut all = self.counts(&self.coverage, schema, rule);
        all.any(|counts| (if verdict { counts.true_count } else { counts.false_count }) > 0)
    }

    /// Whether it was TRUE in one that expects no finding.
    pub fn holds_in_valid_example(&self, schema: SchemaId, rule: &str) -> bool {
        self.counts(&self.valid_coverage, schema, rule).any(|counts| counts.true_count > 0)
    }

    /// Those of a rule in each view that has its schema.
    fn counts<'a>(
        &'a self,
        coverage: &'a BTreeMap<SchemaId, Coverage>,
        schema: SchemaId,
        rule: &'a str,
    ) -> impl Iterator<Item = &'a Verdicts> {
        let model = &self.compilation.model;
        let views = coverage
            .iter()
            .filter(move |&(&root, _)| root == schema || model.reaches(root, schema));
        views.filter_map(move |(_, coverage)| coverage.0.get(rule))
    }

    /// Whether a valid example has an instance of an entity of a schema, or of a subtype.
    pub fn has_example(&self, schema: SchemaId, entity: &str) -> bool {
        let model = &self.compilation.model;
        let Some(ItemId::Entity(entity)) = model.lookup(schema, Name::new(entity)) else {
            return false;
        };
        self.exemplified.iter().any(
            |item| matches!(*item, ItemId::Entity(leaf) if model[leaf].lineage.contains(&entity)),
        )
    }
}
