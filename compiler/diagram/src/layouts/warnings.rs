//! Words what is wrong with a saved layout.

use std::path::Path;

use expressc_driver::Compilation;
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, Severity, Span, short_list};

use super::PageId;
use crate::graph::{Graph, Key, NodeId, Part};
use crate::page::{Fault, Role};
use crate::saved::{Renames, SavedLevel, SavedSchema};
use crate::symbols::{MARGIN, PAGE};
use crate::{Diagram, Figure, Level, codes};

/// A page with more faults has one cause, which the first few show.
const MOST_FAULTS: usize = 5;

/// A warning if the figures as they are drawn `now` are not what the file says.
pub(super) fn stale(
    compilation: &Compilation,
    schema: SchemaId,
    path: &Path,
    [saved, now]: [&SavedSchema; 2],
    renames: &Renames,
) -> Option<Diagnostic> {
    if saved == now {
        return None;
    }
    let (old, new) = (&saved.entity_level, &now.entity_level);
    let is_renamed = |key: &Key| renames.iter().any(|(old, new)| old == key || new == key);
    let gone: Vec<&Key> = only_in(old, new).filter(|key| !is_renamed(key)).collect();
    let added: Vec<&Key> = only_in(new, old).filter(|key| !is_renamed(key)).collect();
    let changed = new.iter().filter(|&(key, now)| {
        old.get(key).is_some_and(|old| !old.lines.keys().eq(now.lines.keys()))
    });
    // A line with no room is sought again each time, and saving would not settle that.
    let has_faults =
        new.values().flat_map(|table| table.lines.values()).any(|line| line.path.is_empty());
    if has_faults
        && old.keys().eq(new.keys())
        && renames.is_empty()
        && changed.clone().next().is_none()
    {
        return None;
    }
    let in_file = gone.iter().copied().chain(renames.keys()).find_map(|key| old.get(key)?.span);
    let symbol = &compilation.model[schema];
    let message = format!("the layout of `{}` in `{}` is out of date", symbol.name, path.display());
    let warning =
        Diagnostic::new(codes::STALE_LAYOUT, in_file.unwrap_or(symbol.syntax.name.span), message)
            .help(
                "the figures follow the schema; run `expressc layout` to keep them as they are now",
            );
    Some(with_lists(
        warning,
        [
            ("no longer declared", quoted(gone.into_iter())),
            ("new", quoted(added.into_iter())),
            ("renamed", renames.iter().map(|(old, new)| format!("`{old}` to `{new}`")).collect()),
            ("with other lines", quoted(changed.map(|(key, _)| key))),
        ],
    ))
}

/// A warning if image maps show declarations that are `gone`, or lack some that are `new`.
pub(super) fn stale_maps<'a>(
    model: &Model,
    schema: SchemaId,
    gone: impl Iterator<Item = &'a Key>,
    new: impl Iterator<Item = &'a Key>,
) -> Option<Diagnostic> {
    let lists =
        [("no longer declared", quoted(gone)), ("in no map, so placed as new", quoted(new))];
    let message = format!("the image maps of `{}` are out of date", model[schema].name);
    let warning = Diagnostic::new(codes::STALE_LAYOUT, model[schema].syntax.name.span, message);
    lists.iter().any(|(_, names)| !names.is_empty()).then(|| with_lists(warning, lists))
}

/// Adds a note for each list of names that is not empty.
fn with_lists<const N: usize>(warning: Diagnostic, lists: [(&str, Vec<String>); N]) -> Diagnostic {
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    lists.fold(warning, |warning, (what, names)| {
        warning.note(format!("{what}: {}", short_list(names.iter())))
    })
}

fn only_in<'a>(one: &'a SavedLevel, other: &SavedLevel) -> impl Iterator<Item = &'a Key> {
    one.keys().filter(|key| key.name_and_part().1 == Part::Main && !other.contains_key(key))
}

fn quoted<'a>(keys: impl Iterator<Item = &'a Key>) -> Vec<String> {
    keys.map(|key| format!("`{key}`")).collect()
}

pub(super) fn not_imported(model: &Model, schema: SchemaId, page: PageId) -> Diagnostic {
    let message =
        format!("the places in the image map of {} leave no room for its lines", page.words());
    Diagnostic::new(codes::CROWDED_FIGURE, model[schema].syntax.name.span, message)
        .note("it has the same boxes, laid out automatically")
}

/// What could not be drawn cleanly.
pub(super) fn of_figures(model: &Model, schema: SchemaId, diagram: &Diagram) -> Vec<Diagnostic> {
    let reporter = Reporter { model, schema };
    let mut warnings = Vec::new();
    for figure in &diagram.figures {
        let faults = figure.page().faults(figure.graph()).into_iter().take(MOST_FAULTS);
        warnings.extend(faults.map(|fault| reporter.fault(figure, fault)));
    }
    for level in [Level::Schema, Level::Entity] {
        let figures = diagram.figures.iter().filter(|figure| figure.level == level);
        let numbers: Vec<usize> = figures.map(|figure| figure.number).collect();
        let added = diagram.titles.keys().filter(|_| level == Level::Entity);
        let last = numbers.iter().chain(added).copied().max().unwrap_or(0);
        if let Some(number) = (1..=last).find(|&number| numbers.get(number - 1) != Some(&number)) {
            let page = PageId { level, number }.words();
            let name = model[schema].name;
            let message = format!("{page} of `{name}` is empty, so there is no such figure");
            let warning =
                Diagnostic::new(codes::EMPTY_PAGE, model[schema].syntax.name.span, message);
            warnings.push(
                warning
                    .help("move a box there, or close the gap with `expressc layout --renumber`"),
            );
        }
    }
    warnings
}

/// An error for each pair of boxes that overlap.
pub(super) fn overlap_errors(
    model: &Model,
    schema: SchemaId,
    diagram: &Diagram,
) -> Vec<Diagnostic> {
    let reporter = &Reporter { model, schema };
    let errors = diagram.figures.iter().flat_map(|figure| {
        figure.page().overlaps().take(MOST_FAULTS).map(move |[first, second]| {
            let mut error = reporter.fault(figure, Fault::BoxesOverlap(first, second));
            error.severity = Severity::Error;
            error
        })
    });
    errors.collect()
}

struct Reporter<'m> {
    model: &'m Model,
    schema: SchemaId,
}

impl Reporter<'_> {
    fn fault(&self, figure: &Figure, fault: Fault) -> Diagnostic {
        let graph = figure.graph();
        let page = PageId { level: figure.level, number: figure.number };
        let is_set_by_hand = matches!(fault, Fault::NoRoom(role)
if figure.page().connection(role).is_some_and(|line| line.fixed.holds_line()));
        let figure = format!("{} of `{}`", page.words(), self.model[self.schema].name);
        let (node, message) = match fault {
            Fault::TooLarge(size) => {
                let [width, height] = [size.width, size.height].map(|side| side + 2 * MARGIN);
                let [most_width, most_height] =
                    [PAGE.width, PAGE.height].map(|side| side + 2 * MARGIN);
                let most = format!("{most_width} by {most_height}");
                (None, format!("{figure} is {width} by {height}, and a page is at most {most}"))
            }
            Fault::BoxesOverlap(first, second) => (
                Some(second),
                format!("`{}` and `{}` overlap on {figure}", graph[first].name, graph[second].name),
            ),
            Fault::NoRoom(Role::Entering(reference)) => {
                let name = &graph[reference.target].name;
                let message = format!("{figure} has no room for the page reference to `{name}`");
                (Some(reference.target), message)
            }
            Fault::NoRoom(Role::Whole(id) | Role::Leaving(id)) => {
                let link = &graph[id];
                let line =
                    link.attribute.map_or("the line".into(), |name| format!("the line `{name}`"));
                let (from, to) = (&graph[link.from].name, &graph[link.to].name);
                let line = format!("{line} from `{from}` to `{to}`");
                let message = match is_set_by_hand {
                    true => format!(
                        "on {figure}, {line} that you have set, or its label, runs into something"
                    ),
                    false => format!("{figure} has no room for {line}"),
                };
                (Some(graph.owner(id)), message)
            }
        };
        let advice = match fault {
_ if is_set_by_hand => "move or release it in the editor of `expressc serve`".into(),
Fault::BoxesOverlap(..) => "run `expressc layout`, which moves a box that you have not placed yourself, or move one".into(),
_ => format!("move a box, or lay the page out again with `expressc layout --reset --page {page}`"),
};
        Diagnostic::new(codes::CROWDED_FIGURE, self.span(graph, node), message).help(advice)
    }

    fn span(&self, graph: &Graph, node: Option<NodeId>) -> Span {
        let item = node
            .and_then(|node| graph[node].item)
            .filter(|&item| self.model.home(item).schema == self.schema);
        item.map_or(self.model[self.schema].syntax.name.span, |item| self.model.ident(item).span)
    }
}
