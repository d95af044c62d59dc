//! Validates one exchange file after another, and keeps the schemas between them.

use std::collections::BTreeMap;
use std::sync::Arc;

use expressc_driver::{Encoding, Error, Level, Options};
use expressc_runtime::{
    Budget, Cause, Dictionary, Finding, FindingKind, Header, Position, Severity, Store, Validation,
};

use crate::schemas::{Found, ReportSchemas, Schemas};
use crate::{Exchange, Verdict, Waiver};

/// How to validate, apart from which schemas to use.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// What the runtime checks. Its warnings are always asked for.
    pub validation: Validation,
    /// What one rule may spend.
    pub budget: Budget,
    /// The rules to leave out.
    pub waivers: Vec<Waiver>,
}

/// Validates files against the schemas of some options.
pub struct Validator<'a> {
    schemas: Schemas<'a>,
    settings: Settings,
    encoding: Option<Encoding>,
    warnings: Level,
    /// For each waiver that has met a schema: nothing if some schema has its rule, and else why not.
    misses: BTreeMap<usize, Option<String>>,
}

impl<'a> Validator<'a> {
    /// Compiles the inputs. Schemas from libraries are compiled when a file names them.
    pub fn new(
        options: Options,
        mut settings: Settings,
        report: ReportSchemas<'a>,
    ) -> Result<Self, Error> {
        settings.validation.warnings = true;
        Ok(Self {
            encoding: options.encoding,
            warnings: options.lints.level_of_warnings(),
            schemas: Schemas::new(options, report)?,
            settings,
            misses: BTreeMap::new(),
        })
    }

    /// Whether errors leave no schema against which a file could be validated.
    pub fn has_only_faulty_schemas(&self) -> bool {
        self.schemas.are_all_faulty()
    }

    /// `progress` is told how many jobs of how many are done.
    pub fn validate(
        &mut self,
        exchange: Exchange,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Verdict, Error> {
        let (mut verdict, mut of_bytes) = (Verdict::default(), Vec::from_iter(exchange.note));
        match exchange.content {
            Ok(bytes) => {
                let bytes = self.decoded(bytes, &mut of_bytes);
                for store in self.stores(bytes, &mut verdict)? {
                    self.check(store, &mut verdict, &progress);
                }
            }
            Err(refusal) => of_bytes.push(*refusal),
        }
        let of_readings = std::mem::replace(&mut verdict.findings, of_bytes);
        verdict.add(of_readings);
        verdict.apply(self.warnings);
        Ok(verdict)
    }

    /// The waivers whose rule is in none of the schemas used so far, each with the words that say so.
    pub fn idle_waivers(&self) -> impl Iterator<Item = (&Waiver, &str)> {
        let misses = self.misses.iter();
        misses.filter_map(|(&at, miss)| Some((&self.settings.waivers[at], miss.as_deref()?)))
    }

    /// The file in UTF-8, if it was in the code page that the options name.
    fn decoded(&self, bytes: Vec<u8>, findings: &mut Vec<Finding>) -> Vec<u8> {
        let Some(encoding) = self.encoding else { return bytes };
        let Some((text, has_faults)) = encoding.decode_unless_unicode(&bytes) else { return bytes };
        if has_faults {
            let message = format!("this is not valid {}, and was read as U+FFFD", encoding.name());
            let mut finding = Finding::new(FindingKind::Syntax, message);
            (finding.severity, finding.position) = (Severity::Warning, first_replacement(&text));
            findings.push(finding);
        }
        text.into_bytes()
    }

    /// The file, read once for each schema that it has. Why it has none goes to `verdict`.
    fn stores(&mut self, bytes: Vec<u8>, verdict: &mut Verdict) -> Result<Vec<Store>, Error> {
        let (header, mut faults) = Header::from_part21(&bytes);
        let dictionary = match self.schemas.for_header(&header)? {
            Some(Found::Usable(dictionary)) => dictionary,
            Some(Found::Faulty(schema)) => {
                verdict.faulty_schema = Some(schema);
                return Ok(Vec::new());
            }
            None => {
                // A header that cannot be read says enough.
                if faults.is_empty() || !header.entities.is_empty() {
                    faults.push(self.schemas.unknown(&header));
                }
                verdict.merge(faults);
                return Ok(Vec::new());
            }
        };
        let first = Store::from_part21_values(Arc::clone(&dictionary), &bytes);
        let mut of_sections: Vec<Arc<Dictionary>> = Vec::new();
        for name in first.section_schemas() {
            if let Some(Found::Usable(new)) = self.schemas.named(&[name])?
                && !of_sections.iter().any(|known| Arc::ptr_eq(known, &new))
            {
                of_sections.push(new);
            }
        }
        let is_named = first.has_own_section();
        if of_sections.is_empty() || !is_named && self.schemas.overrides_headers() {
            return Ok(vec![first]);
        }
        of_sections.retain(|other| !Arc::ptr_eq(other, &dictionary));
        let others = of_sections.into_iter().map(|other| Store::from_part21_values(other, &bytes));
        let mut stores: Vec<Store> = is_named.then_some(first).into_iter().chain(others).collect();
        for at in 0..stores.len() {
            let mut store = stores.remove(at);
            stores.iter().for_each(|other| store.learn_supertypes_from(other));
            stores.insert(at, store);
        }
        Ok(stores)
    }

    fn check(
        &mut self,
        mut store: Store,
        verdict: &mut Verdict,
        progress: impl Fn(usize, usize) + Sync,
    ) {
        store.set_budget(self.settings.budget);
        self.skip_rules(&mut store, &mut verdict.skipped);
        let (mut findings, unknown) =
            store.validate_and_count_unknown(self.settings.validation, progress);
        verdict.unknown += unknown;
        // Another reading of the file checks such a section.
        findings.retain(|finding| match &finding.cause {
            Some(Cause::OtherSchema(name)) => !self.schemas.has_lowered(name),
            _ => true,
        });
        verdict.merge(findings);
        verdict.store.get_or_insert(store);
    }

    fn skip_rules(&mut self, store: &mut Store, skipped: &mut Vec<Waiver>) {
        let dictionary = Arc::clone(store.dictionary());
        for (at, waiver) in self.settings.waivers.iter().enumerate() {
            match store.skip_rule(&waiver.rule) {
                Ok(_) => _ = self.misses.insert(at, None),
                Err(error) => _ = self.misses.entry(at).or_insert(Some(error.to_string())),
            }
            for rule in dictionary.findings_named(&waiver.rule).unwrap_or_default() {
                if skipped.iter().all(|known| known.rule != rule) {
                    skipped.push(Waiver { rule, reason: waiver.reason.clone() });
                }
            }
        }
    }
}

fn first_replacement(text: &str) -> Option<Position> {
    (1..).zip(text.lines()).find_map(|(line, text)| {
        let before = text.chars().position(|symbol| symbol == char::REPLACEMENT_CHARACTER)?;
        Some(Position { line, column: before as u32 + 1 })
    })
}
