//! The tree of clauses, from which a page gets its numbers, its headings and its contents.

use maud::{Markup, html};

use super::{bullets, concat};

/// A clause, an annex, or a subclause of either.
pub(super) struct Section {
    number: Number,
    title: Markup,
    /// Stands behind the title, but not in the contents.
    marks: Markup,
    /// Without one, it is made from the number.
    id: Option<String>,
    /// What stands before the first subsection.
    text: Markup,
    subsections: Vec<Section>,
    /// The title as the contents give it. Nothing leaves it out of them.
    in_contents: Option<String>,
}

pub(super) enum Number {
    /// As for the foreword.
    None,
    /// The number that follows from its place.
    Next,
    /// A number that other text cites, and so must not shift.
    Fixed(String),
    Annex(char, AnnexStatus),
}

#[derive(Clone, Copy)]
pub(super) enum AnnexStatus {
    Normative,
    Informative,
}

impl Section {
    pub(super) fn new(title: impl Into<String>, text: Markup) -> Self {
        let title = title.into();
        Self::linked(html! { (title) }, Some(title), text)
    }

    /// A section whose title may hold links, which an entry of the contents cannot.
    pub(super) fn linked(title: Markup, in_contents: Option<String>, text: Markup) -> Self {
        Self {
            number: Number::Next,
            title,
            marks: html! {},
            id: None,
            text,
            subsections: Vec::new(),
            in_contents,
        }
    }

    pub(super) fn numbered(self, number: Number) -> Self {
        Self { number, ..self }
    }

    pub(super) fn with_id(self, id: impl Into<Option<String>>) -> Self {
        Self { id: id.into(), ..self }
    }

    pub(super) fn with_marks(self, marks: Markup) -> Self {
        Self { marks, ..self }
    }

    pub(super) fn holding(mut self, subsections: impl IntoIterator<Item = Section>) -> Self {
        self.subsections.extend(subsections);
        self
    }

    /// Nothing if it has only its title.
    pub(super) fn unless_empty(self) -> Option<Self> {
        (!self.text.0.is_empty() || !self.subsections.is_empty()).then_some(self)
    }

    fn id(&self) -> Option<String> {
        match &self.number {
            _ if self.id.is_some() => self.id.clone(),
            Number::Fixed(number) => Some(format!("clause-{number}")),
            Number::Annex(letter, _) => Some(format!("clause-{letter}")),
            Number::None | Number::Next => None,
        }
    }

    fn number(&self) -> Markup {
        html! {
            @match &self.number {
                Number::Fixed(number) => { (number) " " }
                Number::Annex(letter, status) => {
                    span { "Annex " (letter) } " " span.status { (status.label()) } " "
                }
                Number::None | Number::Next => {}
            }
        }
    }

    /// `depth` is 0 for a clause.
    fn markup(&self, depth: usize) -> Markup {
        let (id, heading) = (self.id(), html! { (self.number()) (self.title) (self.marks) });
        let class = match self.number {
            Number::Annex(..) => Some("annex"),
            Number::None if depth == 0 => Some("unnumbered"),
            _ => None,
        };
        html! {
            @match depth {
                0 => h2 class=[class] id=[id] { (heading) },
                1 => h3 id=[id] { (heading) },
                2 => h4 id=[id] { (heading) },
                _ => h5 id=[id] { (heading) },
            }
            (self.text)
            @for subsection in &self.subsections { (subsection.markup(depth + 1)) }
        }
    }
}

impl AnnexStatus {
    fn label(self) -> &'static str {
        match self {
            Self::Normative => "(normative)",
            Self::Informative => "(informative)",
        }
    }
}

/// The clauses of a page, each with its final number.
pub(super) struct Outline(Vec<Section>);

impl Outline {
    pub(super) fn new(mut clauses: Vec<Section>) -> Self {
        give_numbers(&mut clauses, "");
        Self(clauses)
    }

    pub(super) fn text(&self) -> Markup {
        concat(self.0.iter().map(|clause| clause.markup(0)))
    }

    pub(super) fn contents(&self) -> Markup {
        html! { nav aria-labelledby="contents" { h2 #contents { "Contents" } (entries(&self.0)) } }
    }
}

/// `prefix` is the number of their parent, with a dot.
fn give_numbers(sections: &mut [Section], prefix: &str) {
    let mut count = 0;
    for section in sections {
        if let Number::Next = section.number {
            count += 1;
            section.number = Number::Fixed(format!("{prefix}{count}"));
        }
        let prefix = match &section.number {
            Number::Fixed(number) => format!("{number}."),
            Number::Annex(letter, _) => format!("{letter}."),
            Number::None | Number::Next => continue,
        };
        give_numbers(&mut section.subsections, &prefix);
    }
}

fn entries(sections: &[Section]) -> Markup {
    bullets(sections.iter().filter_map(|section| {
        let (id, title) = section.id().zip(section.in_contents.as_ref())?;
        Some(html! { a href={ "#" (id) } { (section.number()) (title) } (entries(&section.subsections)) })
    }))
}
