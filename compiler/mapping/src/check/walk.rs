//! Follows one reference path through the view of the MIM.

use expressc_sema::Type;
use expressc_syntax::Diagnostic;
use expressc_syntax::ast::AggregateKind;
use rustc_hash::FxHashSet;

use super::Report;
use super::scope::Scope;
use super::step::Place;
use crate::codes;
use crate::path::{Arrow, Element, Path, Term};
use expressc_module::Word;

/// Where the walk stands. The default is anywhere: at the start, and after a fault.
#[derive(Clone, Default)]
struct State<'t> {
    /// The next arrow or term may go on from any of these.
    places: Vec<Place>,
    /// The next term completes all of these: one for each section that has just ended in an arrow.
    open_steps: Vec<OpenStep<'t>>,
    /// Inside braces, the next term may repeat the place instead.
    may_stay: bool,
}

#[derive(Clone)]
struct OpenStep<'t> {
    from: Vec<Place>,
    arrow: Arrow,
    written: Word<'t>,
}

pub(super) struct Walker<'a> {
    mim: &'a Scope<'a>,
    report: &'a mut Report,
    /// In lower case. Paths repeat their names, and one message is enough.
    unknown: FxHashSet<String>,
    pub(super) passed: Vec<Place>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(mim: &'a Scope<'a>, report: &'a mut Report) -> Self {
        Self { mim, report, unknown: FxHashSet::default(), passed: Vec::new() }
    }

    pub(super) fn walk(&mut self, path: &Path<'_>) {
        let mut end = self.follow(path, State::default());
        // In `a <= {b …}` the step has been taken inside the braces.
        let ends_in_braces = matches!(path.last(), Some(Element::Constraint(_)));
        if let Some(OpenStep { written, .. }) = end.open_steps.pop().filter(|_| !ends_in_braces) {
            let message = format!("`{written}` leads nowhere");
            self.report.add(Diagnostic::new(codes::MALFORMED_MAPPING, written.span(), message));
        }
    }

    fn follow<'t>(&mut self, path: &Path<'t>, mut state: State<'t>) -> State<'t> {
        for (position, element) in path.iter().enumerate() {
            state = match element {
                Element::Term(term) => {
                    let next = path.get(position + 1);
                    self.arrive(state, term, matches!(next, Some(Element::Arrow(Arrow::Refers, _))))
                }
                &Element::Value(value) => self.compare(state, value),
                Element::Template(_) => State::default(),
                &Element::Arrow(arrow, written) => {
                    let step = OpenStep { from: state.places.clone(), arrow, written };
                    State { places: state.places, open_steps: vec![step], may_stay: false }
                }
                Element::Constraint(inner) => {
                    self.follow(inner, State { may_stay: true, ..state.clone() });
                    state
                }
                Element::Sections(sections) => self.branch(sections, state),
            };
        }
        state
    }

    /// Afterwards the walk may go on from the end of any section, or from where they all started.
    fn branch<'t>(&mut self, sections: &[Path<'t>], start: State<'t>) -> State<'t> {
        let (mut joined, mut is_lost) = (State::default(), false);
        for section in sections {
            let end = self.follow(section, start.clone());
            is_lost |= end.places.is_empty();
            joined.places.extend(end.places);
            joined.open_steps.extend(end.open_steps);
        }
        joined.places.extend(start.places);
        let (mut places, mut arrows) = (FxHashSet::default(), FxHashSet::default());
        joined.places.retain(|&place| !is_lost && places.insert(place));
        joined.open_steps.retain(|step| arrows.insert(step.written.span()));
        joined
    }

    /// `is_followed` says that the walk goes on through the term's value.
    fn arrive<'t>(&mut self, state: State<'t>, term: &Term<'t>, is_followed: bool) -> State<'t> {
        if let [OpenStep { from, arrow, .. }] = &state.open_steps[..]
            && arrow.takes_value()
        {
            let is_item = from.iter().any(|&it| self.mim.has_item(it, term.whole.as_str()));
            // With the place unknown, so are its items.
            if is_item || from.is_empty() && self.mim.find(term.head).is_none() {
                return after_value(state);
            }
        }
        let Some(to) = self.place(term) else { return State::default() };
        let is_entered = state.open_steps.iter().any(|step| step.arrow == Arrow::ReferredBy);
        self.check_index(term, to, is_followed || is_entered);
        if let Some(error) = self.objection(&state, to, term.whole) {
            self.report.add(error);
            return State::default();
        }
        // After `select = member` the path may go on from either.
        let choices = state.open_steps.into_iter().filter(|step| step.arrow == Arrow::Equals);
        let selects = choices.filter_map(|step| step.from.first().copied());
        State { places: std::iter::once(to).chain(selects).collect(), ..State::default() }
    }

    fn objection(&self, state: &State<'_>, to: Place, at: Word<'_>) -> Option<Diagnostic> {
        let mim = self.mim;
        let joins = || state.places.iter().any(|&place| mim.joins(place, to));
        if state.open_steps.is_empty() {
            let &from = state.places.first()?;
            return (!joins()).then(|| mim.gap(from, to, at));
        }
        let is_false = |step: &&OpenStep<'_>| {
            !step.from.is_empty() && !step.from.iter().any(|&it| mim.is_true(it, step.arrow, to))
        };
        let step = state.open_steps.iter().find(is_false)?;
        let stays = state.may_stay && joins();
        (!stays).then(|| mim.false_step(step.from[0], (step.arrow, step.written), to, at))
    }

    fn compare<'t>(&mut self, state: State<'t>, value: Word<'_>) -> State<'t> {
        let mim = self.mim;
        let fits = |&place: &Place| match value.as_str().strip_prefix('.') {
            Some(item) => mim.has_item(place, item.trim_end_matches('.')),
            None => mim.takes_values(place),
        };
        let steps = &state.open_steps;
        let message = if steps.is_empty() || !steps.iter().all(|step| step.arrow.takes_value()) {
            format!("the value {value} must follow `=`")
        } else if let Some(step) =
            steps.iter().find(|step| !step.from.is_empty() && !step.from.iter().any(fits))
        {
            format!("{value} is not a value of `{}`", mim.shown(step.from[0]))
        } else {
            return after_value(state);
        };
        self.report.add(Diagnostic::new(codes::FALSE_STEP, value.span(), message));
        State::default()
    }

    /// Resolves the names of a term.
    pub(super) fn place(&mut self, term: &Term<'_>) -> Option<Place> {
        let [head, whole] = [term.head, term.whole].map(|word| word.as_str().to_lowercase());
        if self.unknown.contains(&head) || self.unknown.contains(&whole) {
            return None;
        }
        let Some(owner) = self.mim.named_type(term.head, self.report) else {
            self.unknown.insert(head);
            return None;
        };
        let attribute = term.attribute.map(|name| self.mim.attribute(owner, name, self.report));
        if attribute == Some(None) {
            self.unknown.insert(whole);
            return None;
        }
        let place = Place { head: owner, attribute: attribute.flatten() };
        self.passed.push(place);
        Some(place)
    }

    fn check_index(&mut self, term: &Term<'_>, place: Place, is_followed: bool) {
        let (ty, name) = (self.mim.type_at(place), self.mim.shown(place));
        let kind = self.mim.model.alternatives(&ty).iter().find_map(|ty| match ty {
            Type::Aggregate(aggregate) => Some(aggregate.kind),
            _ => None,
        });
        let at = term.whole.span();
        let doubt = |message| {
            Diagnostic::new(codes::PATH_INDEX, at, message).help("write `[i]` for any element")
        };
        let finding = match (kind, term.index.map(Word::as_str)) {
            (None, Some(_)) => {
                let message = format!("`{name}` is no aggregate, so it takes no index");
                Diagnostic::new(codes::FALSE_STEP, at, message)
            }
            (_, Some("i" | "j" | "k")) => return,
            (Some(kind @ (AggregateKind::Set | AggregateKind::Bag)), Some(_)) => {
                doubt(format!("`{name}` is a {kind}, which has no order"))
            }
            (Some(kind), None) if is_followed && matches!(ty, Type::Aggregate(_)) => {
                doubt(format!("`{name}` is a {kind}, so it needs an index"))
            }
            _ => return,
        };
        self.report.add(finding);
    }
}

/// After `entity.attribute = value` the walk stands at the entity.
fn after_value(state: State<'_>) -> State<'_> {
    let places = state.places.into_iter().map(|place| Place { attribute: None, ..place });
    State { places: places.collect(), ..State::default() }
}
