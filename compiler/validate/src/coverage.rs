//! What a schema declares, and how much of it the examples that have been run cover.

use std::collections::BTreeMap;

use expressc_runtime::probe::{Answer, Coverage, Question, Verdicts};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::Name;

use crate::Suite;

/// A derived attribute that is `?`, or a rule that is UNKNOWN, for each instance of an entity in the valid examples.
#[derive(Clone, Debug)]
pub struct Unanswered {
    /// The last subtype of those instances.
    pub entity: String,
    /// The attribute or the rule.
    pub question: Question,
    /// Why, for the first of them. A line that is indented further explains the one above it.
    pub explanation: Vec<String>,
}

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

    /// Whether a rule was TRUE in an example that expects no finding.
    pub fn holds_in_valid_example(&self, schema: SchemaId, rule: &str) -> bool {
        self.counts(&self.valid_coverage, schema, rule).any(|counts| counts.true_count > 0)
    }

    /// What is unanswered for the entities that a schema declares. The attributes of an entity come before its rules.
    pub fn unanswered(&self, schema: SchemaId) -> Vec<Unanswered> {
        let (own, mut all) = (self.own_entities(schema), Coverage::default());
        self.views(&self.valid_coverage, schema).for_each(|view| all.absorb(view.clone()));
        let never =
            all.answers.into_iter().filter_map(|((entity, question), answer)| match answer {
                Answer::Never(explanation) if own.contains(&&*entity) => {
                    Some(Unanswered { entity, question, explanation })
                }
                _ => None,
            });
        never.collect()
    }

    /// Whether an instance of an entity in a valid example has a value or a verdict.
    pub fn is_answered(
        &self,
        schema: SchemaId,
        Unanswered { entity, question, .. }: &Unanswered,
    ) -> bool {
        let key = (entity.clone(), question.clone());
        self.views(&self.valid_coverage, schema)
            .any(|view| view.answers.get(&key) == Some(&Answer::Found))
    }

    /// The coverage in each view that has a schema.
    fn views<'a>(
        &'a self,
        coverage: &'a BTreeMap<SchemaId, Coverage>,
        schema: SchemaId,
    ) -> impl Iterator<Item = &'a Coverage> {
        let model = &self.compilation.model;
        let views = coverage
            .iter()
            .filter(move |&(&root, _)| root == schema || model.reaches(root, schema));
        views.map(|(_, coverage)| coverage)
    }

    /// The verdicts of a rule in each view that has its schema.
    fn counts<'a>(
        &'a self,
        coverage: &'a BTreeMap<SchemaId, Coverage>,
        schema: SchemaId,
        rule: &'a str,
    ) -> impl Iterator<Item = &'a Verdicts> {
        self.views(coverage, schema).filter_map(move |coverage| coverage.rules.get(rule))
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
