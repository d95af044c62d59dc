//! The rules that a migrated file breaks, and the old file did not.

use std::collections::BTreeMap;

use expressc_runtime::{Finding, Store, Validation};
use expressc_syntax::Name;
use expressc_validate::{Waiver, finding_name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::views::Views;

/// One rule, attribute or kind of check that the data newly fails.
pub struct Broken {
    /// The name that its findings have.
    pub name: String,
    /// In how many places the data fails it.
    pub count: usize,
    /// The finding for the first such place.
    pub first: Finding,
}

fn faults(store: &Store, rules: bool) -> Vec<Finding> {
    let mut validation = Validation::default();
    validation.rules = rules;
    store.validate_with(validation, |_, _| {}).into_iter().filter(Finding::is_fault).collect()
}

/// What the migrated data fails and the old data did not, in order of name.
pub(crate) fn newly_broken(
    views: &Views<'_>,
    [mut old, mut new]: [Store; 2],
    waivers: &[Waiver],
    rules: bool,
) -> Vec<Broken> {
    waivers.iter().for_each(|waiver| _ = new.skip_rule(&waiver.rule));
    let now = faults(&new, rules);
    if now.is_empty() {
        return Vec::new();
    }
    skip_rules_that_hold(views, &mut old, &now);
    let (before, mut names) = (faults(&old, rules), FxHashMap::default());
    let mut known = FxHashSet::default();
    for finding in &before {
        let name = finding_name(finding);
        let renamed = || {
            Name::new(views.account.finding_name(views.old.root(), name).as_deref().unwrap_or(name))
        };
        known.insert((
            finding.instance,
            finding.evaluated,
            *names.entry(name).or_insert_with(renamed),
        ));
    }
    let mut broken: BTreeMap<(Name, bool), Broken> = BTreeMap::new();
    for finding in now {
        let name = Name::new(finding_name(&finding));
        if !known.contains(&(finding.instance, finding.evaluated, name)) {
            let entry = broken.entry((name, finding.evaluated));
            entry.or_insert(Broken { name: name.to_string(), count: 0, first: finding }).count += 1;
        }
    }
    broken.into_values().collect()
}

/// Only the old rules of the declarations that have a finding now can show that it is no new one.
fn skip_rules_that_hold(views: &Views<'_>, old: &mut Store, now: &[Finding]) {
    let (before, after) = (&views.account.old.model, &views.account.new.model);
    let owner = |rule: &str| Name::new(rule.split('.').next().unwrap_or_default());
    let rules: FxHashSet<&str> = now.iter().map(finding_name).collect();
    let owners: FxHashSet<Name> = rules.into_iter().map(owner).collect();
    let is_needed =
        |&item: &_| views.account.item(item).is_some_and(|it| owners.contains(&after.name(it)));
    let needed: FxHashSet<Name> =
        before.items().filter(is_needed).map(|it| before.name(it)).collect();
    old.skip_rules_unless(|rule| needed.contains(&owner(rule)));
}
