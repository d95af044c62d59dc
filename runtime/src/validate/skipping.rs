//! Rules and other named checks that validation is told to leave out.

use super::header;
use crate::dictionary::{AlgorithmKind, Dictionary};
use crate::{Error, Finding, Store, wording};

impl Store {
    /// Leaves the findings of a name out of validation, and tells how many names that makes.
    ///
    /// It is that of a rule such as `IfcAddress.WR1`, of an attribute, of a subtype constraint or of an entry
    /// of the header, in any letter case. The name of a global rule alone stands for all its clauses.
    pub fn skip_rule(&mut self, name: &str) -> Result<usize, Error> {
        let rules = self.dictionary.findings_named(name)?;
        self.skipped_rules.extend(rules.iter().cloned());
        Ok(rules.len())
    }

    /// Leaves out every rule whose name is not wanted.
    #[doc(hidden)]
    pub fn skip_rules_unless(&mut self, is_wanted: impl Fn(&str) -> bool) {
        let others = self.dictionary.rule_names().filter(|rule| !is_wanted(rule));
        self.skipped_rules.extend(others.map(String::from));
    }

    /// The rules that validation leaves out, in alphabetical order.
    pub fn skipped_rules(&self) -> Vec<&str> {
        let mut rules: Vec<_> = self.skipped_rules.iter().map(String::as_str).collect();
        rules.sort_unstable();
        rules
    }

    #[inline]
    pub(super) fn skips(&self, rule: &str) -> bool {
        !self.skipped_rules.is_empty() && self.skipped_rules.contains(rule)
    }

    pub(super) fn skips_finding(&self, finding: &Finding) -> bool {
        finding.rule.as_deref().is_some_and(|name| self.skips(name))
    }
}

impl Dictionary {
    fn global_rule_names(&self) -> impl Iterator<Item = &str> {
        let clauses = self.algorithms().flat_map(|(_, algorithm)| match &algorithm.kind {
            AlgorithmKind::Rule(clauses) => &clauses[..],
            _ => &[],
        });
        clauses.map(|clause| &*clause.name)
    }

    /// The name of every WHERE rule, UNIQUE rule and clause of a global rule.
    #[doc(hidden)]
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        let unique = self.entities().flat_map(|(_, entity)| &entity.unique_rules);
        let local = (self.entities().flat_map(|(_, entity)| &entity.where_rules))
            .chain(self.types().flat_map(|(_, ty)| &ty.where_rules));
        (unique.map(|rule| &*rule.name))
            .chain(local.map(|rule| &*rule.name))
            .chain(self.global_rule_names())
    }

    /// What [`Store::skip_rule`] would skip.
    #[doc(hidden)]
    pub fn findings_named(&self, name: &str) -> Result<Vec<String>, Error> {
        let no_rule = match self.rules_named(name) {
            Ok(rules) => return Ok(rules.into_iter().map(String::from).collect()),
            Err(error) => error,
        };
        let attributes = self.attributes().map(|(id, _)| self.attribute_name(id));
        let constraints =
            self.entities().flat_map(|(_, entity)| &entity.constraints).map(|it| it.name.clone());
        let mut others = attributes.chain(constraints).chain(header::finding_names());
        others
            .find(|other| other.eq_ignore_ascii_case(name))
            .map(|found| vec![found])
            .ok_or(no_rule)
    }

    /// The rule of a name, or the clauses of the global rule of that name.
    #[doc(hidden)]
    pub fn rules_named(&self, name: &str) -> Result<Vec<&str>, Error> {
        let exact = self.rule_names().filter(|rule| rule.eq_ignore_ascii_case(name));
        let clauses = self
            .global_rule_names()
            .filter(|clause| declaration(clause).eq_ignore_ascii_case(name));
        let found: Vec<_> = exact.chain(clauses).collect();
        if !found.is_empty() {
            return Ok(found);
        }
        let is_sibling = |rule: &&str| declaration(rule).eq_ignore_ascii_case(declaration(name));
        let hint = match &self.rule_names().filter(is_sibling).collect::<Vec<_>>()[..] {
            _ if let Some(rule) = self.inherited_rule(name) => format!("; did you mean {rule}?"),
            [] => wording::suggestion(name, self.rule_names()),
            siblings => format!("; it has only {}", wording::list(siblings, "and")),
        };
        Err(Error::NoSuchName(format!("rule {name} in {}{hint}", self.name())))
    }

    /// For `cube.wr1`, the rule `box.wr1` of a supertype.
    fn inherited_rule(&self, name: &str) -> Option<&str> {
        let (entity, label) = name.split_once('.')?;
        let class = self.simple_class(self.entity_named(&entity.to_ascii_uppercase())?);
        let mut rules = class.entities.iter().flat_map(|&entity| {
            let unique = self[entity].unique_rules.iter().map(|rule| &*rule.name);
            self[entity].where_rules.iter().map(|rule| &*rule.name).chain(unique)
        });
        rules.rfind(|rule| {
            rule.split_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(label))
        })
    }
}

/// The part of a rule's name before its label.
fn declaration(rule: &str) -> &str {
    rule.split_once('.').map_or(rule, |(declaration, _)| declaration)
}
