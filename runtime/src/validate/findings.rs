//! Words the findings of validation, and gives them their places.

use crate::eval::Stop;
use crate::store::RecordId;
use crate::{Finding, FindingKind, Logical, Store};

impl Store {
    /// A finding about an instance, whose message starts by naming it.
    pub(super) fn finding(&self, kind: FindingKind, id: RecordId, message: &str) -> Finding {
        Finding::new(kind, message).on(self, id)
    }

    /// The finding for a rule, or for some other check, that has no verdict.
    pub(super) fn stopped(&self, kind: FindingKind, what: &str, stop: &Stop) -> Finding {
        let message = format!("{what} was not evaluated: {}", stop.reason(&self.budget));
        Finding::new(kind, message).not_evaluated(stop.cause())
    }
}

impl Finding {
    /// Gives it the number and the place of an instance.
    pub(super) fn at(self, store: &Store, id: RecordId) -> Self {
        let record = store.record(id);
        Self {
            instance: Some(record.number),
            position: Some(record.position).filter(|position| position.line > 0),
            ..self
        }
    }

    /// Gives it the place of an instance, and starts its message by naming that.
    pub(super) fn on(self, store: &Store, id: RecordId) -> Self {
        self.about(&store.describe(id)).at(store, id)
    }
}

/// `exactly 1`, `at least 1`, `at most 3` or `1 to 3`.
pub(super) fn range(low: i64, high: Option<i64>) -> String {
    match high {
        None => format!("at least {low}"),
        Some(high) if high == low => format!("exactly {low}"),
        Some(high) if low <= 0 => format!("at most {high}"),
        Some(high) => format!("{low} to {high}"),
    }
}

/// `#1, #2, #3 and 4 more`
pub(super) fn some_numbers(store: &Store, instances: &[RecordId]) -> String {
    const SHOWN: usize = 5;
    let numbers: Vec<_> =
        instances.iter().take(SHOWN).map(|&id| format!("#{}", store.record(id).number)).collect();
    match instances.len().checked_sub(SHOWN) {
        Some(more @ 1..) => format!("{} and {more} more", numbers.join(", ")),
        _ => numbers.join(", "),
    }
}

/// What a message calls a rule that is not TRUE.
pub(super) fn state(verdict: Logical) -> &'static str {
    if verdict == Logical::Unknown { "UNKNOWN" } else { "violated" }
}
