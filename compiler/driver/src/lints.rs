//! Which warnings are wanted.

use expressc_syntax::{Code, Diagnostic, Severity};
use serde::Deserialize;

/// What becomes of a lint's findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The findings are not reported.
    Allow,
    /// The findings are warnings.
    Warn,
    /// The findings are errors.
    Deny,
}

/// The lints and groups that one source of settings names: the table `[lints]`, or a command line.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LintLevels {
    /// The lints to turn off.
    pub allow: Vec<String>,
    /// The lints to turn on.
    pub warn: Vec<String>,
    /// The lints to make errors.
    pub deny: Vec<String>,
}

/// The level of each lint.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lints(Vec<Setting>);

#[derive(Clone, Debug, PartialEq)]
struct Setting {
    name: String,
    level: Level,
    /// Settings that were made together have the same number, and later ones a higher.
    round: usize,
}

impl Lints {
    /// The name that stands for every lint that would otherwise warn.
    pub const WARNINGS: &str = "warnings";

    /// Sets the level of a lint, by name or code, or of a group. A later call wins.
    pub fn set(&mut self, lint: impl Into<String>, level: Level) {
        self.add(&lint.into(), level, self.0.len());
    }

    /// Sets levels that have no order among themselves. There a lint wins over its group, and of two
    /// levels for one name the stricter.
    #[doc(hidden)]
    pub fn set_together(&mut self, LintLevels { allow, warn, deny }: &LintLevels) {
        let round = self.0.len();
        for (names, level) in [(allow, Level::Allow), (warn, Level::Warn), (deny, Level::Deny)] {
            names.iter().for_each(|name| self.add(name, level, round));
        }
    }

    fn add(&mut self, name: &str, level: Level, round: usize) {
        self.0.push(Setting { name: name.replace('_', "-"), level, round });
    }

    /// No warnings at all, for work that is not about the schemas themselves.
    #[doc(hidden)]
    pub fn silent() -> Self {
        let mut lints = Self::default();
        lints.set(Self::WARNINGS, Level::Allow);
        lints
    }

    /// The names given to [`Lints::set`].
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|setting| setting.name.as_str())
    }

    /// The level of findings with `code`.
    pub fn level(&self, code: Code) -> Level {
        let Some(lint) = code.lint_name() else { return Level::Deny };
        let of_group = code.group().and_then(|group| self.setting(&[group]));
        // Of equal rounds, the last is the maximum.
        let own = of_group.into_iter().chain(self.setting(&[lint, code.id()]));
        match (own.max_by_key(|setting| setting.round), self.setting(&[Self::WARNINGS])) {
            (None, _) if code.is_opt_in() => Level::Allow,
            (Some(own), _) if own.level != Level::Warn => own.level,
            (Some(own), Some(all)) if all.level == Level::Allow && all.round <= own.round => {
                Level::Warn
            }
            _ => self.level_of_warnings(),
        }
    }

    /// Whether findings with `code` are reported, and so worth looking for.
    #[doc(hidden)]
    pub fn is_on(&self, code: Code) -> bool {
        self.level(code) != Level::Allow
    }

    /// The level of a warning that has no setting of its own.
    #[doc(hidden)]
    pub fn level_of_warnings(&self) -> Level {
        self.setting(&[Self::WARNINGS]).map_or(Level::Warn, |setting| setting.level)
    }

    /// The last setting for one of `names`.
    fn setting(&self, names: &[&str]) -> Option<&Setting> {
        self.0
            .iter()
            .rfind(|setting| names.iter().any(|name| setting.name.eq_ignore_ascii_case(name)))
    }

    /// Drops the diagnostics that are allowed, and makes errors of those that are denied.
    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| {
            let level = self.level(diagnostic.code);
            diagnostic.severity =
                if level == Level::Deny { Severity::Error } else { Severity::Warning };
            level != Level::Allow
        });
    }
}
