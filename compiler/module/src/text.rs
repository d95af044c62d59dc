//! A value from a YAML or XML file, which knows where each part of it is written.

use std::ops::Range;

use expressc_syntax::Span;

/// A value, freed of the indentation, quotes and escapes that its file needs.
#[derive(Clone, Debug)]
pub struct Text {
    value: String,
    span: Span,
    /// In order, and the first is at the start of the value.
    runs: Vec<Run>,
}

/// The start of a stretch in which the value and the file have the same bytes.
#[derive(Clone, Copy, Debug)]
struct Run {
    in_value: usize,
    in_file: usize,
    /// Where the character before it ends in the file.
    previous_end: usize,
}

/// A character, an escape or a mark as a file writes it: its length, and the character it means.
pub(crate) type Written = (usize, Option<char>);

/// Reads the first character as itself.
pub(crate) fn literally(written: &str) -> Written {
    let first = written.chars().next();
    (first.map_or(0, char::len_utf8), first)
}

/// A part of a [`Text`].
#[derive(Clone, Copy, Debug)]
pub struct Word<'t> {
    text: &'t Text,
    start: usize,
    end: usize,
}

impl Text {
    /// The `value` that is written at `span` of `source`. `unescape` reads the start of its argument.
    pub(crate) fn new(
        value: String,
        span: Span,
        source: &str,
        mut unescape: impl FnMut(&str) -> Written,
    ) -> Self {
        let Range { start: mut at, end } = span.range();
        let mut runs = vec![Run { in_value: 0, in_file: at, previous_end: at }];
        for (in_value, wanted) in value.char_indices().chain([(value.len(), ' ')]) {
            let (previous_end, mut in_file) = (at, at);
            // Both formats fold and indent, so only what is not blank can always be found again.
            if wanted.is_whitespace() && source[at..end].starts_with(wanted) {
                at += wanted.len_utf8();
            }
            while !wanted.is_whitespace() && at < end {
                let (length, meaning) = unescape(&source[at..end]);
                (in_file, at) = (at, at + length);
                if meaning == Some(wanted) {
                    break;
                }
            }
            let run = runs[runs.len() - 1];
            if run.in_file + (in_value - run.in_value) != in_file || previous_end != in_file {
                runs.push(Run { in_value, in_file, previous_end });
            }
        }
        Self { value, span, runs }
    }

    /// A value that is in no file, such as one from the command line.
    #[doc(hidden)]
    pub fn detached(value: &str) -> Self {
        let span = Span::new(Default::default(), 0..value.len());
        Self::new(value.to_owned(), span, value, literally)
    }

    /// `parts` one after the other. They all lie in `span`.
    pub(crate) fn join<'t>(span: Span, parts: impl IntoIterator<Item = Word<'t>>) -> Self {
        let mut previous_end = span.start as usize;
        let first = Run { in_value: 0, in_file: previous_end, previous_end };
        let mut joined = Self { value: String::new(), span, runs: vec![first] };
        for part in parts {
            let (in_value, written) = (joined.value.len(), part.span().range());
            joined.runs.push(Run { in_value, in_file: written.start, previous_end });
            let inner = part.text.runs.iter();
            let inner = inner.filter(|run| part.start < run.in_value && run.in_value < part.end);
            let moved =
                inner.map(|&run| Run { in_value: run.in_value - part.start + in_value, ..run });
            joined.runs.extend(moved);
            joined.value += part.as_str();
            previous_end = written.end;
        }
        joined.runs.push(Run { in_value: joined.value.len(), in_file: previous_end, previous_end });
        joined
    }

    /// This text with the line breaks of `source` in place of the spaces that YAML has folded them into.
    pub(crate) fn unfolded(mut self, source: &str) -> Self {
        let spaces = self.value.match_indices(' ').map(|(at, _)| at);
        let folds: Vec<usize> = spaces
            .filter(|&at| {
                let written = &source[self.whole().slice(at..at).span().range().start..];
                written.trim_start_matches([' ', '\t']).starts_with('\n')
            })
            .collect();
        folds.into_iter().for_each(|at| self.value.replace_range(at..=at, "\n"));
        self
    }

    /// The value.
    pub fn as_str(&self) -> &str {
        &self.value
    }

    /// Where it is written, with its quotes or tags.
    #[doc(hidden)]
    pub fn span(&self) -> Span {
        self.span
    }

    /// All of the value.
    #[doc(hidden)]
    pub fn whole(&self) -> Word<'_> {
        Word { text: self, start: 0, end: self.value.len() }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.value.trim().is_empty()
    }

    fn run_at(&self, offset: usize) -> Run {
        self.runs[self.runs.partition_point(|run| run.in_value <= offset) - 1]
    }
}

impl<'t> Word<'t> {
    /// The characters of the word.
    pub fn as_str(self) -> &'t str {
        &self.text.value[self.range()]
    }

    /// The text that it is part of.
    pub fn text(self) -> &'t Text {
        self.text
    }

    /// Where it is in the value.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Where it is in the file.
    pub fn span(self) -> Span {
        let [first, last] = [self.start, self.end].map(|offset| self.text.run_at(offset));
        let start = first.in_file + (self.start - first.in_value);
        let end = match self.end - last.in_value {
            0 => last.previous_end,
            length => last.in_file + length,
        };
        Span::new(self.text.span.file, start..end.max(start))
    }

    /// The bytes `range` of it.
    pub fn slice(self, range: Range<usize>) -> Self {
        Self { start: self.start + range.start, end: self.start + range.end, ..self }
    }

    /// Without the blanks around it.
    pub fn trim(self) -> Self {
        let rest = self.as_str().trim_start();
        let start = self.as_str().len() - rest.len();
        self.slice(start..start + rest.trim_end().len())
    }

    /// What stands before the first `separator`, and what stands after it if there is one.
    pub fn split(self, separator: &str) -> (Self, Option<Self>) {
        match self.as_str().find(separator) {
            Some(at) => {
                let after = Self { start: self.start + at + separator.len(), ..self };
                (self.slice(0..at), Some(after))
            }
            None => (self, None),
        }
    }

    /// What stands after the last `separator`, or all of it.
    pub fn after_last(self, separator: char) -> Self {
        let start = self.as_str().rfind(separator).map_or(0, |at| at + separator.len_utf8());
        Self { start: self.start + start, ..self }
    }

    /// The runs of characters that `is_inside` admits.
    pub fn runs(self, is_inside: fn(char) -> bool) -> impl Iterator<Item = Self> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let text = self.as_str();
            let start = next + text[next..].find(is_inside)?;
            next = text[start..].find(|c| !is_inside(c)).map_or(text.len(), |at| start + at);
            Some(self.slice(start..next))
        })
    }

    /// The runs of letters, digits and underscores.
    pub fn names(self) -> impl Iterator<Item = Self> {
        self.runs(|c| c.is_alphanumeric() || c == '_')
    }

    /// The name meant by `name`, `<Schema.name>`, `<<express:Schema.name,label>>` or `SELF\entity.name`.
    pub fn last_name(self) -> Option<Self> {
        let is_link = self.as_str().trim_end().ends_with(">>");
        let label = self.as_str().rfind(',').filter(|_| is_link);
        self.slice(0..label.unwrap_or(self.as_str().len())).names().last()
    }
}

impl std::fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.as_str())
    }
}
