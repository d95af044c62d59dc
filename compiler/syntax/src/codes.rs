//! The codes of lexical and syntax errors.

/// Declares a constant for each code, and `ALL`.
#[macro_export]
macro_rules! codes {
    ($($name:ident = $kind:ident($id:literal $(, $lint:literal)?) $(in $group:literal)?;)*) => {
        $(
            #[doc = concat!("`", $id, "`, which `expressc explain` describes.")]
            pub const $name: $crate::Code = $crate::Code::$kind($id $(, $lint)?)$(.in_group($group))?;
        )*

        /// Every code of this crate.
        pub const ALL: &[$crate::Code] = &[$($name),*];
    };
}

codes! {
    STRAY_CHARACTER = error("E0001");
    UNCLOSED_REMARK = error("E0002");
    UNCLOSED_STRING = error("E0003");
    MALFORMED_LITERAL = error("E0004");
    PASTED_CHARACTER = error("E0005");
    STRAY_REMARK_END = error("E0006");
    HYPHENATED_NAME = error("E0007");
    UNEXPECTED_TOKEN = error("E0101");
    RESERVED_WORD = error("E0102");
    MISPLACED = error("E0103");
    TOO_DEEP = error("E0104");
    TOO_MANY_ERRORS = error("E0105");
}
