//! A fix is offered only where a mistake has one reading, and then gives what was meant.

use expressc_syntax::{Edition, FileId, Token, tokenize};

use crate::support::{compile_text, compile_valid, rendered};

const SOUND: &str = "SCHEMA s;
CONSTANT most : INTEGER := 9; END_CONSTANT;
TYPE size = INTEGER; WHERE wr1: SELF > 0; END_TYPE;
ENTITY shift; dx, dy : REAL; id : size;
DERIVE sum : REAL := dx + dy;
UNIQUE ur1: dx, dy; ur2: id;
WHERE moves: (dx > 0.0) OR (dx < 0.0) OR (dy <> 0.0); wr2: fits(id) AND NOT ODD(id);
END_ENTITY;
PROCEDURE grow (VAR n : INTEGER); n := n + most; END_PROCEDURE;
FUNCTION fits (n : INTEGER) : BOOLEAN;
  LOCAL m : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO n; m := 2 * i - most; grow(m); END_REPEAT;
  CASE m OF 1 : RETURN (FALSE); END_CASE;
  IF m > 0 THEN BEGIN m := 1; END; END_IF;
  RETURN (m > n);
END_FUNCTION;
RULE few FOR (shift); WHERE wr1: SIZEOF(shift) < most; END_RULE;
END_SCHEMA;";

/// Without null statements.
fn tokens(text: &str) -> Vec<(Token, &str)> {
    let lexemes = tokenize(FileId::default(), text, Edition::Second).lexemes;
    let mut tokens: Vec<_> =
        lexemes.iter().map(|lexeme| (lexeme.token, &text[lexeme.range()])).collect();
    tokens.dedup_by(|next, previous| next == previous && next.1 == ";");
    tokens
}

/// `text` after each fix that is offered for it.
fn fixed(text: &str) -> Vec<String> {
    let compilation = compile_text(text);
    let fixes = compilation.diagnostics.iter().flat_map(|diagnostic| &diagnostic.fixes);
    let texts = fixes.map(|fix| {
        let mut text = text.to_owned();
        text.replace_range(fix.span.range(), &fix.replacement);
        text
    });
    texts.collect()
}

/// Each token is lost in turn, at the end of a line. A fix may leave an error, which the author then sees.
#[test]
fn no_fix_gives_a_sound_schema_with_another_meaning() {
    assert_eq!(rendered(&compile_valid(SOUND)), "");
    let mut restored = 0;
    for lexeme in tokenize(FileId::default(), SOUND, Edition::Second).lexemes {
        let mut faulty = SOUND.to_owned();
        faulty.replace_range(lexeme.range(), "\n");
        for text in fixed(&faulty).into_iter().filter(|text| !compile_text(text).has_errors()) {
            assert!(
                tokens(&text) == tokens(SOUND),
                "without `{}`:\n{text}",
                &SOUND[lexeme.range()]
            );
            restored += 1;
        }
    }
    assert!(restored >= 30, "{restored}");
}

#[test]
fn a_closer_in_two_words_is_one_error_with_its_own_fix() {
    for (at, _) in SOUND.match_indices("END_") {
        let faulty = format!("{}END {}", &SOUND[..at], &SOUND[at + "END_".len()..]);
        assert_eq!(compile_text(&faulty).diagnostics.len(), 1, "{faulty}");
        assert_eq!(fixed(&faulty), [SOUND]);
    }
}

#[test]
fn a_mistake_with_two_readings_names_both_and_has_no_fix() {
    for (old, new, advice) in [
        ("0.0) OR (dy", "0.0)\n (dy", "`;` or an operator"),
        ("dx, dy; ur2", "dx\n dy; ur2", "`;` or `,`"),
        ("RETURN (FALSE);", "BEGIN RETURN\n m; END;", "a value in parentheses"),
        ("dx + dy", "dx + dz", "`dx` or `dy`"),
        ("dx + dy", "dx \u{2013} 1.0 +\n dy", "`--` for a remark, or `-`"),
        ("id : size;", "id : size; spare : REAL; *)", "add the `(*`"),
        ("DERIVE", "", "an explicit attribute has no default"),
        (
            "END_ENTITY;",
            "END_ENTITY; ENTITY turn SUBTYPE OF (shift); id : STRING; END_ENTITY;",
            "choose another name",
        ),
    ] {
        let faulty = SOUND.replacen(old, new, 1);
        let messages = rendered(&compile_text(&faulty));
        assert!(messages.contains(advice), "{messages}");
        assert_eq!(fixed(&faulty), [""; 0], "{messages}");
    }
}
