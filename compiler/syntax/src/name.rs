//! Interned names.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{self, AtomicUsize};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// An EXPRESS name. It prints as it was spelled, but compares, sorts and hashes without regard to case.
///
/// Each spelling is stored once for the life of the process, so a name is one pointer and files
/// parsed at different times or on different threads agree on it.
#[derive(Clone, Copy)]
pub struct Name(&'static Spelling);

struct Spelling {
    text: &'static str,
    /// Shared by all spellings of one name, so that its address identifies the name.
    lower: &'static str,
    hash: u64,
}

static SPELLINGS: LazyLock<Mutex<FxHashMap<&'static str, Name>>> = LazyLock::new(Mutex::default);

static STORED_BYTES: AtomicUsize = AtomicUsize::new(0);

impl Name {
    /// The name spelled `text`.
    pub fn new(text: &str) -> Self {
        intern(&mut spellings(), text)
    }

    /// The name that `text` spells in some letter case, if any text so far has held it.
    /// For looking up arbitrary strings without storing them.
    pub fn existing(text: &str) -> Option<Self> {
        let lower = text.to_ascii_lowercase();
        spellings().get(lower.as_str()).copied()
    }

    /// About how much memory all names so far take. It is never freed, so a server that meets new names
    /// without end must restart now and then.
    #[doc(hidden)]
    pub fn stored_bytes() -> usize {
        STORED_BYTES.load(atomic::Ordering::Relaxed)
    }

    /// The name as it was spelled.
    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// The name in lower case.
    pub fn lower(self) -> &'static str {
        self.0.lower
    }

    /// The name in upper case, as TYPEOF and Part 21 write it.
    pub fn upper(self) -> String {
        self.0.text.to_ascii_uppercase()
    }
}

fn spellings() -> MutexGuard<'static, FxHashMap<&'static str, Name>> {
    SPELLINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn intern(spellings: &mut FxHashMap<&'static str, Name>, text: &str) -> Name {
    if let Some(&name) = spellings.get(text) {
        return name;
    }
    let text: &'static str = Box::leak(text.into());
    let (lower, hash) = if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
        let Name(lower) = intern(spellings, &text.to_ascii_lowercase());
        (lower.text, lower.hash)
    } else {
        (text, FxBuildHasher.hash_one(text))
    };
    let name = Name(Box::leak(Box::new(Spelling { text, lower, hash })));
    spellings.insert(text, name);
    let bytes = text.len() + size_of::<Spelling>() + size_of::<(&str, Name)>();
    STORED_BYTES.fetch_add(bytes, atomic::Ordering::Relaxed);
    name
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0.lower, other.0.lower)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        self.lower().cmp(other.lower())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn case_is_kept_for_printing_and_ignored_for_comparing() {
        let (first, second) = (Name::new("Cargo_Mass"), Name::new("CARGO_MASS"));
        assert_eq!(first, second);
        assert_ne!(first, Name::new("cargo_mas"));
        assert_eq!((first.as_str(), second.lower()), ("Cargo_Mass", "cargo_mass"));
    }
}
