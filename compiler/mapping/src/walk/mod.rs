//! Follows one reference path through the view of the MIM, and resolves it into [`Step`]s.
//!
//! A path is a row of names with arrows between them. `a <= b` says that `a` is a subtype of `b`, and
//! `a.x -> b` that the attribute `x` refers to `b`. The walk must find out whether each step is true.
//! That is hard because an arrow is often not next to its target, and because a name is often
//! repeated just to say where the path stands.
//!
//! So the walker keeps a [`Position`]: the entities, types or attributes that it stands at, and the
//! arrow that still waits for a target. Each name must complete that arrow or, if there is none, agree
//! with the position. For `part <= thing thing.owner -> {person.age = 2} person`:
//!
//! ```text
//! element           stands at     waiting
//! part              part
//! <=                part          <=
//! thing             thing                   completes the arrow, if `part` is a subtype of `thing`
//! thing.owner       thing.owner             no arrow waits, so it must agree with `thing`
//! ->                thing.owner   ->
//! {person.age = 2}  person                  the arrow takes the name after the braces
//! person            person                  agrees with the position
//! ```
//!
//! Completing an arrow with a name that the walk has not reached yet is *looking ahead*. It also
//! happens where a section in brackets ends in an arrow, as in `[part <=] [link.to ->] thing`.
//!
//! All the sections of a group start from the same position. After the group, the walker stands at all
//! their ends at once. A constraint in braces is checked in the same way, but does not move the walker.
//!
//! After an error the walker stands *anywhere*: the next name is accepted whatever it is, so that one
//! mistake gives one message.

mod arrival;
mod faults;
pub(crate) mod index;
mod literals;
mod position;

use expressc_module::Word;
use expressc_sema::NamedType;
use rustc_hash::FxHashSet;

pub(crate) use self::position::Position;
use crate::path::{self, Arrow, Element, GroupKind};
use crate::report::Report;
use crate::scope::Scope;
use crate::steps::{End, Place, Section, Step};

/// An arrow before this many alternatives is tested against the first ones. The others must then agree.
const TARGET_LIMIT: usize = 64;

/// What the templates in a path stand for.
pub(crate) trait Templates {
    /// The ARM type called `name`, with its MIM elements if its mapping is available.
    fn mapping_of(&self, name: Word<'_>) -> Option<(NamedType, Option<Vec<Place>>)>;
}

/// The result of a walk.
pub(crate) struct Walk<'t> {
    /// Nothing if a step is false or cannot be judged.
    pub(crate) steps: Option<Vec<Step>>,
    pub(crate) at_cursor: Option<Position<'t>>,
}

pub(crate) fn walk<'t>(
    path: &[Element<'t>],
    mim: &Scope<'_>,
    templates: Option<&dyn Templates>,
    report: &mut Report,
) -> Walk<'t> {
    let first = report.diagnostics.len();
    let mut walker = Walker { mim, templates, report, is_whole: true, at_cursor: None };
    let mut steps = Vec::new();
    walker.sequence(path, Position { is_start: true, ..Position::default() }, &[], &mut steps);
    let Walker { report, is_whole, at_cursor, .. } = walker;
    // Paths repeat their names, and one message is enough.
    let (found, mut said) = (report.diagnostics.split_off(first), FxHashSet::default());
    report
        .diagnostics
        .extend(found.into_iter().filter(|found| said.insert(found.message.to_lowercase())));
    Walk { steps: is_whole.then_some(steps), at_cursor }
}

struct Walker<'a, 't> {
    mim: &'a Scope<'a>,
    templates: Option<&'a dyn Templates>,
    report: &'a mut Report,
    /// Whether every step so far could be resolved.
    is_whole: bool,
    at_cursor: Option<Position<'t>>,
}

impl<'t> Walker<'_, 't> {
    /// `after` are the elements that come first after these, outside their brackets.
    fn sequence(
        &mut self,
        elements: &[Element<'t>],
        mut position: Position<'t>,
        after: &[&Element<'t>],
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        for (at, element) in elements.iter().enumerate() {
            let rest = &elements[at + 1..];
            position = match element {
                Element::Arrow(_, written) if position.is_start => {
                    self.malformed(*written, "starts nowhere")
                }
                &Element::Arrow(arrow, written) => Position::with_arrow(&position, arrow, written),
                Element::Group(kind, sections) if is_constraint(*kind) => {
                    self.constraint(*kind, sections, position, first_targets(rest, after), steps)
                }
                Element::Group(kind, sections) => {
                    let mut ends =
                        self.group(*kind, sections, &position, &first_targets(rest, after), steps);
                    if !self.check_step_after_group(*kind, sections, &position, &ends, rest) {
                        return self.restart_anywhere();
                    }
                    if let Some(Step::Group(_, resolved)) = steps.last_mut() {
                        self.settle_ends(resolved, &position, &ends, rest, after);
                    }
                    // The walk may also go on from where the sections started.
                    let may_return = *kind != GroupKind::Supertype && !position.places.is_empty();
                    ends.extend(
                        may_return.then_some(Position { has_looked_ahead: false, ..position }),
                    );
                    Position::any_of(ends)
                }
                target => self.arrive(position, target, rest.first(), steps),
            };
        }
        if position.arrow.is_some() { self.look_ahead(position, after, steps) } else { position }
    }

    /// Walks the sections of a constraint. `next` are the elements that come first after it.
    fn constraint(
        &mut self,
        kind: GroupKind,
        sections: &[path::Section<'t>],
        mut position: Position<'t>,
        next: Vec<&Element<'t>>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        if position.arrow.is_some() {
            position = self.before_constraint(position, &sections[0], next, steps);
        }
        let start = Position { arrow: None, has_looked_ahead: false, ..position.clone() };
        self.group(kind, sections, &start, &[], steps);
        Position { is_start: false, ..position }
    }

    /// Reports the first step of `rest`, and returns false, if it is true of some of the `ends` of a
    /// group and false of others. That is no error if the step is true of the `start` of the group,
    /// or if the sections are all required and take steps of their own.
    fn check_step_after_group(
        &mut self,
        kind: GroupKind,
        sections: &[path::Section<'t>],
        start: &Position<'t>,
        ends: &[Position<'t>],
        rest: &[Element<'t>],
    ) -> bool {
        let (arrow, term) = match rest {
            &[Element::Arrow(arrow, written), Element::Term(ref term), ..] => {
                (Some((arrow, written)), term)
            }
            [Element::Term(term), ..] if kind == GroupKind::OneOf => (None, term),
            _ => return true,
        };
        let are_names = sections.iter().all(|section| section.elements.len() == 1);
        let is_for_each = kind == GroupKind::OneOf || kind == GroupKind::AllOf && are_names;
        let Some(to) = self.mim.find_place(term).filter(|_| is_for_each) else { return true };
        let before_step = |position: &Position<'t>| Position { arrow, ..position.clone() };
        let goes_on = |position: &Position<'t>| position.relation_to(self.mim, to).is_some();
        if !start.places.is_empty() && goes_on(&before_step(start)) {
            return true;
        }
        let (true_ends, false_ends): (Vec<_>, Vec<_>) =
            ends.iter().map(before_step).partition(goes_on);
        let Some(end) = false_ends.first().filter(|_| !true_ends.is_empty()) else { return true };
        self.false_step(end, to, faults::false_step(self.mim, end, to, term.whole));
        false
    }

    /// A section goes on if the next step is true of its end. The others go on too, unless that step can be
    /// taken from the `start` of the group, or from another section that is required as well.
    fn settle_ends(
        &self,
        sections: &mut [Section],
        start: &Position<'t>,
        ends: &[Position<'t>],
        rest: &[Element<'t>],
        after: &[&Element<'t>],
    ) {
        let mut main = rest
            .iter()
            .position(|it| !matches!(it, Element::Group(kind, _) if is_constraint(*kind)))
            .map_or(&[][..], |at| &rest[at..]);
        let arrow = if let [Element::Arrow(arrow, written), ..] = *main {
            Some((arrow, written))
        } else {
            None
        };
        main = &main[usize::from(arrow.is_some())..];
        let next = first_targets(main, after);
        if next.is_empty() && arrow.is_none() {
            return;
        }
        let leads_on = |from: &Position<'t>| {
            let from = Position { arrow: arrow.or(from.arrow), ..from.clone() };
            next.iter().any(|target| match target {
                Element::Term(term) => self
                    .mim
                    .find_place(term)
                    .is_none_or(|to| from.relation_to(self.mim, to).is_some()),
                _ => true,
            })
        };
        let goes_on: Vec<_> =
            ends.iter().map(|end| end.has_looked_ahead || leads_on(end)).collect();
        let has_other_way = goes_on.contains(&true) || !start.places.is_empty() && leads_on(start);
        for (section, goes_on) in sections.iter_mut().zip(goes_on) {
            section.end = if goes_on || !has_other_way { End::GoesOn } else { End::Returns };
        }
    }

    /// Returns where each section ends.
    fn group(
        &mut self,
        kind: GroupKind,
        sections: &[path::Section<'t>],
        start: &Position<'t>,
        after: &[&Element<'t>],
        steps: &mut Vec<Step>,
    ) -> Vec<Position<'t>> {
        let (mut resolved, mut ends) = (Vec::new(), Vec::new());
        for section in sections {
            let mut steps = Vec::new();
            ends.push(self.sequence(&section.elements, start.clone(), after, &mut steps));
            resolved.push(Section {
                label: section.label.map(|label| label.to_string()),
                steps,
                end: End::Last,
            });
        }
        steps.push(Step::Group(kind, resolved));
        ends
    }

    /// In `a.b -> {…} c` the braces constrain `c`, so the step is taken first. If no name follows them,
    /// the first name inside is the target.
    fn before_constraint(
        &mut self,
        position: Position<'t>,
        constraint: &path::Section<'t>,
        next: Vec<&Element<'t>>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let inside = first_targets(&constraint.elements, &[]);
        let named = inside.iter().filter_map(|element| match element {
            Element::Term(term) => self.mim.find_place(term),
            _ => None,
        });
        let (targets, others): (Vec<Place>, Vec<Place>) =
            named.partition(|&place| position.relation_to(self.mim, place).is_some());
        let source = Position { arrow: None, ..position.clone() };
        let is_about_source = targets.is_empty()
            && others.iter().any(|&place| source.relation_to(self.mim, place).is_some());
        if is_about_source && !next.is_empty() || matches!(inside[..], [Element::Cursor]) {
            return position;
        }
        let mut arrived =
            self.look_ahead(position, if next.is_empty() { &inside } else { &next }, steps);
        if !arrived.places.is_empty() {
            arrived.earlier.extend(targets.iter().map(|place| place.ty));
        }
        arrived
    }

    /// Completes the waiting arrow with `targets`, which the walk has yet to reach.
    fn look_ahead(
        &mut self,
        position: Position<'t>,
        targets: &[&Element<'t>],
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let (mut sections, mut ends) = (Vec::new(), Vec::new());
        for target in targets.iter().take(TARGET_LIMIT) {
            let mut steps = Vec::new();
            ends.push(self.arrive(position.clone(), target, None, &mut steps));
            sections.push(Section { label: None, steps, end: End::GoesOn });
        }
        match (&mut sections[..], position.arrow) {
            ([], Some((Arrow::Compares(_), written))) => {
                return self.malformed(written, "has nothing after it");
            }
            ([], Some((_, written))) => return self.malformed(written, "leads nowhere"),
            ([only], _) => steps.append(&mut only.steps),
            _ => steps.push(Step::Group(GroupKind::OneOf, sections)),
        }
        Position { has_looked_ahead: true, ..Position::any_of(ends) }
    }

    fn malformed(&mut self, word: Word<'_>, problem: &str) -> Position<'t> {
        self.report.add(path::malformed(word, problem));
        self.restart_anywhere()
    }

    /// Marks the path as not resolved. The walk goes on from anywhere.
    fn restart_anywhere(&mut self) -> Position<'t> {
        self.is_whole = false;
        Position::default()
    }
}

fn is_constraint(kind: GroupKind) -> bool {
    matches!(kind, GroupKind::Constraint | GroupKind::Negation)
}

/// The elements that a walk through `elements`, and then on to `after`, may reach first.
fn first_targets<'p, 't>(
    elements: &'p [Element<'t>],
    after: &[&'p Element<'t>],
) -> Vec<&'p Element<'t>> {
    let mut main = elements
        .iter()
        .filter(|element| !matches!(element, Element::Group(kind, _) if is_constraint(*kind)));
    match main.next() {
        None => after.to_vec(),
        Some(Element::Arrow(..)) => Vec::new(),
        Some(Element::Group(_, sections)) => {
            let first = sections.iter().flat_map(|section| first_targets(&section.elements, &[]));
            first.take(TARGET_LIMIT).collect()
        }
        Some(target) => vec![target],
    }
}
