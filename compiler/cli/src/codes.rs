//! The explanation of each diagnostic code.

use expressc_syntax::Code;

/// The book includes these files too. Each code has a section that starts `### CODE: title`.
const EXPLANATIONS: &[&str] = &[
    include_str!("../codes/text.md"),
    include_str!("../codes/names.md"),
    include_str!("../codes/declarations.md"),
    include_str!("../codes/expressions.md"),
    include_str!("../codes/files.md"),
    include_str!("../codes/mapping.md"),
    include_str!("../codes/documents.md"),
    include_str!("../codes/longform.md"),
    include_str!("../codes/lints.md"),
];

/// The title line, description and example of a code, in Markdown.
pub(crate) fn explanation(code: Code) -> Option<&'static str> {
    EXPLANATIONS
        .iter()
        .flat_map(|file| file.split("### "))
        .find(|section| section.starts_with(code.id()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_and_explanations_pair_up() {
        let codes = expressc_project::codes::all();
        assert!(codes.windows(2).all(|pair| pair[0].id() != pair[1].id()));
        assert_eq!(
            codes.len(),
            EXPLANATIONS.iter().map(|file| file.matches("### ").count()).sum::<usize>()
        );
        for code in codes {
            let title = explanation(code).and_then(|text| text.lines().next());
            assert!(
                title.is_some_and(|title| title.ends_with(code.lint_name().unwrap_or(""))),
                "{code}"
            );
        }
    }
}
