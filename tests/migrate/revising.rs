//! Revises the text of schemas at random, and remembers what it renamed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use expressc_driver::{Compilation, Compiler, Options};
use expressc_sema::{AttributeId, AttributeKind, EntityId, ItemId, Model, Target, Type};
use expressc_syntax::ast::SimpleType;
use expressc_syntax::{Name, Span};

pub(super) struct Random(pub(super) u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit.max(1)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// A name that has no word of any other.
    fn name(&mut self) -> String {
        format!("x{}", self.below(1 << 30))
    }
}

/// By `schema.item` or `schema.entity.attribute` in the old version, in lower case.
pub(super) type Renames = BTreeMap<String, String>;

type Edits = Vec<(Span, String)>;

pub(super) fn item_path(model: &Model, item: impl Into<ItemId>) -> String {
    model.qualified_name(item).to_lowercase()
}

pub(super) fn attribute_path(model: &Model, attribute: AttributeId) -> String {
    format!("{}.{}", item_path(model, model[attribute].owner), model[attribute].name.name.lower())
}

/// Changes some of the entities called `used`. Nothing comes of a revision that makes a schema faulty.
pub(super) fn revise(
    old: &Compilation,
    used: &BTreeSet<Name>,
    random: &mut Random,
) -> Option<(Compilation, Renames)> {
    let (mut edits, mut touched, mut moved) = (Edits::new(), BTreeSet::new(), BTreeSet::new());
    let entities = reshapable(old, used);
    for _ in 0..8 {
        let Some(entity) = random.pick(&entities).filter(|&it| touched.insert(it)) else {
            continue;
        };
        let model = &old.model;
        let lines: Vec<_> = model
            .own_slots(entity)
            .filter(|&it| model.attribute_syntax(it).names.len() == 1)
            .collect();
        let (Some(first), Some(second)) = (random.pick(&lines), random.pick(&lines)) else {
            continue;
        };
        let [a, b] = [first, second].map(|it| model.attribute_syntax(it).span);
        let text = |span| old.sources.text(span).to_owned();
        match random.below(4) {
            0 if a != b => edits.extend([(a, text(b)), (b, text(a))]),
            1 => edits.push((a.at_start(), format!("{} : OPTIONAL STRING; ", random.name()))),
            2 => edits.extend(widening(model, first)),
            _ => {
                let Some(above) =
                    place_above(model, first, &entities).filter(|it| touched.insert(it.0))
                else {
                    continue;
                };
                edits.extend([(a, String::new()), (above.1, text(a) + " ")]);
                moved.insert(model[first].name.name);
            }
        }
    }
    let reshaped = compile_with(old, edits)?;
    let (edits, renames) = rename_some(&reshaped, old, used, &moved, random);
    Some((compile_with(&reshaped, edits)?, renames))
}

/// An entity that some expression constructs would need other arguments there.
fn reshapable(compilation: &Compilation, used: &BTreeSet<Name>) -> Vec<EntityId> {
    let model = &compilation.model;
    let is_call = |span: Span| {
        compilation.sources[span.file].text()[span.end as usize..].trim_start().starts_with('(')
    };
    let calls = model.references().iter().filter(|it| is_call(it.span));
    let constructed: Vec<Target> = calls.map(|it| it.target).collect();
    let is_free = |&it: &EntityId| {
        used.contains(&model[it].name) && !constructed.contains(&Target::Item(it.into()))
    };
    model.entities().filter(is_free).collect()
}

fn widening(model: &Model, attribute: AttributeId) -> Option<(Span, String)> {
    let ty = model.attribute_syntax(attribute).ty.span;
    match (&model[attribute].ty, model[attribute].kind) {
        (Type::Simple(SimpleType::Integer, _), _) => Some((ty, "REAL".into())),
        (Type::Simple(SimpleType::Boolean, _), _) => Some((ty, "LOGICAL".into())),
        (_, AttributeKind::Explicit { optional: false }) => {
            Some((ty.at_start(), "OPTIONAL ".into()))
        }
        _ => None,
    }
}

/// A supertype that can take over an optional attribute, and the place in its text.
fn place_above(
    model: &Model,
    attribute: AttributeId,
    free: &[EntityId],
) -> Option<(EntityId, Span)> {
    let owner = &model[model[attribute].owner];
    let above = *owner
        .supertypes
        .first()
        .filter(|&&it| free.contains(&it) && model[it].home == owner.home)?;
    let line = model.attribute_syntax(model.own_slots(above).next()?).span;
    (model[attribute].kind == AttributeKind::Explicit { optional: true })
        .then_some((above, line.at_start()))
}

fn rename_some(
    compilation: &Compilation,
    old: &Compilation,
    used: &BTreeSet<Name>,
    moved: &BTreeSet<Name>,
    random: &mut Random,
) -> (Edits, Renames) {
    let model = &compilation.model;
    let entities: Vec<_> = model.entities().filter(|&it| used.contains(&model[it].name)).collect();
    let (mut edits, mut renames) = (Edits::new(), Renames::new());
    for _ in 0..6 {
        let Some(entity) = random.pick(&entities) else { break };
        let is_old = |&it: &AttributeId| {
            !moved.contains(&model[it].name.name)
                && old
                    .model
                    .attributes()
                    .any(|before| old.model[before].name.name == model[it].name.name)
        };
        let attribute = random.pick(&model.own_slots(entity).filter(is_old).collect::<Vec<_>>());
        let (path, declared, target) = match (random.below(3), attribute) {
            (0, Some(it)) => (attribute_path(model, it), model[it].name, Target::Attribute(it)),
            (1, Some(it)) if let &Type::Defined(ty) = model[it].ty.innermost() => {
                (item_path(model, ty), model.ident(ty), Target::Item(ty.into()))
            }
            _ => (item_path(model, entity), model.ident(entity), Target::Item(entity.into())),
        };
        if renames.contains_key(&path) {
            continue;
        }
        let uses = model.references().iter().filter(|it| {
            let meant = match it.target {
                Target::Population(entity) => Target::Item(entity.into()),
                Target::Attribute(it) | Target::LateAttribute(Some(it)) => {
                    Target::Attribute(model[it].origin)
                }
                other => other,
            };
            meant == target
                && compilation.sources.text(it.span).eq_ignore_ascii_case(declared.name.as_str())
        });
        let name = random.name();
        edits
            .extend(uses.map(|it| it.span).chain([declared.span]).map(|span| (span, name.clone())));
        renames.insert(path, name);
    }
    (edits, renames)
}

fn compile_with(compilation: &Compilation, mut edits: Edits) -> Option<Compilation> {
    let mut texts: BTreeMap<PathBuf, String> = compilation
        .sources
        .iter()
        .map(|(_, file)| (file.path().into(), file.text().into()))
        .collect();
    edits.sort();
    for (span, new) in edits.into_iter().rev() {
        texts
            .get_mut(compilation.sources[span.file].path())
            .unwrap()
            .replace_range(span.range(), &new);
    }
    let mut compiler = Compiler::new(Options::clone(&compilation.options));
    texts.into_iter().for_each(|(path, text)| compiler.edit(&path, Some(text)));
    Some(compiler.compile().unwrap()).filter(|revised| !revised.has_errors())
}
