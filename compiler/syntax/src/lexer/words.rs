//! Tells reserved words from names.

use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::{BuiltinFunction, BuiltinProcedure, Edition, Keyword, Name, Token};

static RESERVED: LazyLock<FxHashMap<Name, Token>> = LazyLock::new(|| {
    let keywords = Keyword::ALL.iter().map(|&word| (word.as_str(), Token::Keyword(word)));
    let functions = BuiltinFunction::ALL.iter().map(|&word| (word.as_str(), Token::Function(word)));
    let procedures =
        BuiltinProcedure::ALL.iter().map(|&word| (word.as_str(), Token::Procedure(word)));
    let words = keywords.chain(functions).chain(procedures);
    words.map(|(text, token)| (Name::new(text), token)).collect()
});

thread_local! {
    /// Spares all but the first sight of a spelling the lock on the table of names.
    static SEEN: RefCell<FxHashMap<&'static str, Token>> = RefCell::default();
}

/// The token for a word.
#[inline]
pub(super) fn classify(word: &str, edition: Edition) -> Token {
    let token = SEEN.with_borrow_mut(|seen| {
        if let Some(&token) = seen.get(word) {
            return token;
        }
        let name = Name::new(word);
        let token = RESERVED.get(&name).copied().unwrap_or(Token::Name(name));
        seen.insert(name.as_str(), token);
        token
    });
    match token {
        Token::Keyword(keyword) if edition == Edition::First && keyword.is_new_in_edition_2() => {
            Token::Name(Name::new(word))
        }
        _ => token,
    }
}

/// Whether `text` can name a declaration.
pub fn is_name(text: &str, edition: Edition) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(is_name_part)
        && matches!(classify(text, edition), Token::Name(_))
}

pub(super) fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
