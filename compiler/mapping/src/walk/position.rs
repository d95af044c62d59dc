//! Where a walk stands, and which names may follow there.

use expressc_module::Word;
use expressc_sema::NamedType;
use rustc_hash::FxHashSet;

use crate::path::Arrow;
use crate::scope::Scope;
use crate::steps::{Place, Relation};

/// Where the walk stands. The default is anywhere.
#[derive(Clone, Default)]
pub(crate) struct Position<'t> {
    /// An arrow may go on from any of these. There are several after sections.
    pub(crate) places: Vec<Place>,
    /// What else the same value has been called. A name may repeat any of these.
    pub(crate) earlier: Vec<NamedType>,
    pub(crate) arrow: Option<(Arrow, Word<'t>)>,
    /// Whether an arrow has been joined with the next element ahead of time.
    pub(super) has_looked_ahead: bool,
    /// Whether nothing at all has been named yet.
    pub(crate) is_start: bool,
}

impl Position<'_> {
    /// All that the current value is known to be.
    pub(crate) fn types(&self) -> impl Iterator<Item = NamedType> {
        self.places.iter().map(|place| place.ty).chain(self.earlier.iter().copied())
    }

    /// Where `position` stands, with `arrow` waiting.
    pub(crate) fn with_arrow<'t>(
        position: &Position<'_>,
        arrow: Arrow,
        written: Word<'t>,
    ) -> Position<'t> {
        let (places, earlier) = (position.places.clone(), position.earlier.clone());
        Position { places, earlier, arrow: Some((arrow, written)), ..Position::default() }
    }

    /// Any of `ends`, or anywhere if one of them is.
    pub(super) fn any_of(ends: impl IntoIterator<Item = Self>) -> Self {
        let (mut joined, mut is_anywhere) = (Self::default(), false);
        for end in ends {
            is_anywhere |= end.places.is_empty();
            joined.has_looked_ahead |= end.has_looked_ahead;
            joined.places.extend(end.places);
            joined.earlier.extend(end.earlier);
        }
        let (mut places, mut types) = (FxHashSet::default(), FxHashSet::default());
        joined.places.retain(|&place| !is_anywhere && places.insert(place));
        joined.earlier.retain(|&ty| !is_anywhere && types.insert(ty));
        joined
    }

    /// What it would mean to name `to` here, if that is true. Anything is true of anywhere.
    pub(crate) fn relation_to(&self, mim: &Scope<'_>, to: Place) -> Option<Relation> {
        if self.places.is_empty() {
            return Some(Relation::Same);
        }
        let Some((arrow, _)) = self.arrow else {
            return self.types().find_map(|ty| mim.continuation(ty, to));
        };
        let direct = self.places.iter().find_map(|&from| mim.relation(from, arrow, to));
        let relation = direct.or_else(|| self.relation_by_earlier_name(mim, arrow, to))?;
        (relation != Relation::Member || self.other_member(mim, to).is_none()).then_some(relation)
    }

    /// What refers to a value, or holds it, may know it under an earlier name.
    fn relation_by_earlier_name(
        &self,
        mim: &Scope<'_>,
        arrow: Arrow,
        to: Place,
    ) -> Option<Relation> {
        let is_bare = self.places.iter().any(|place| place.attribute.is_none());
        let mut relations =
            self.earlier.iter().filter_map(|&ty| mim.relation(ty.into(), arrow, to));
        relations
            .find(|&relation| relation == Relation::User || relation == Relation::Select && is_bare)
    }

    /// The entity that the current value is known to be, if that is neither above nor below `member`.
    pub(super) fn other_member(&self, mim: &Scope<'_>, member: Place) -> Option<NamedType> {
        let NamedType::Entity(_) = member.ty else { return None };
        let mut entities = self.types().filter(|ty| matches!(ty, NamedType::Entity(_))).peekable();
        let first = entities.peek().copied();
        first.filter(|_| !entities.any(|known| mim.overlaps(known, member.ty)))
    }

    /// The position after a step to `targets`.
    pub(super) fn moved(self, relation: Relation, targets: Vec<Place>) -> Self {
        let mut next = Self { places: targets, ..Self::default() };
        if matches!(relation, Relation::Value | Relation::User) {
            return next;
        }
        // After `select = member`, either way round, the path may go on from both.
        if self.arrow.is_some_and(|(arrow, _)| arrow == Arrow::EQUALS) {
            next.places.extend(self.places.first());
        }
        for ty in self.types() {
            if !next.earlier.contains(&ty) {
                next.earlier.push(ty);
            }
        }
        next
    }
}
