//! Comparisons with a value.

use expressc_module::Word;
use expressc_sema::Tagged;
use expressc_syntax::{Diagnostic, closest};

use super::{Position, Walker};
use crate::codes;
use crate::path::{Arrow, Comparison, LiteralKind, Term};
use crate::steps::{Operand, Place, Step};

impl<'t> Walker<'_, 't> {
    /// Whether `term` is compared with, and not moved to: an item without its dots, or another attribute.
    pub(super) fn is_operand(&self, position: &Position<'t>, term: &Term<'t>) -> bool {
        let (mim, word) = (self.mim, term.whole.as_str());
        let is_unknown = term.attribute.is_none() && mim.find(word).is_none();
        match (position.arrow, &position.places[..]) {
            (None, _) => position.has_looked_ahead && is_unknown,
            (Some((Arrow::Compares(_), _)), []) => is_unknown,
            (Some((Arrow::Compares(_), _)), places) => {
                term.attribute.is_some() && places[0].attribute.is_some()
                    || places.iter().any(|&place| mim.item(place, word).is_some())
                    || is_unknown && !mim.is_select(places[0].ty) && mim.takes_literals(places[0])
            }
            _ => false,
        }
    }

    pub(super) fn compare_with_term(
        &mut self,
        position: Position<'t>,
        term: &Term<'t>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        if term.attribute.is_none() {
            return self.compare_with_literal(position, LiteralKind::Item, term.whole, steps);
        }
        let Some(other) = self.mim.place(term, self.report) else { return self.restart_anywhere() };
        let mut next = self.compare(position, Some(Operand::Attribute(other)), term.whole, steps);
        if !next.places.is_empty() {
            next.places.push(other);
        }
        next
    }

    pub(super) fn compare_with_literal(
        &mut self,
        position: Position<'t>,
        kind: LiteralKind,
        word: Word<'t>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let text = word.as_str();
        let truth = [(".TRUE.", true), (".FALSE.", false)]
            .into_iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text));
        let is_compared = position.arrow.is_some()
            || position.has_looked_ahead
            || position.places.iter().any(|place| place.attribute.is_some());
        if let (Some((_, truth)), false) = (truth, is_compared) {
            steps.push(Step::Yield(truth));
            return position;
        }
        let operand = match kind {
            LiteralKind::String => {
                Some(Operand::String(text[1..text.len() - 1].replace("''", "'")))
            }
            LiteralKind::Number => text.parse().ok().map(Operand::Number),
            LiteralKind::Item => position
                .places
                .iter()
                .find_map(|&place| self.mim.item(place, text.trim_matches('.'))),
        };
        if let (Some(Operand::Item(ty, item)), Some(name)) = (&operand, word.last_name()) {
            self.report.link(name, Tagged::Part((*ty).into(), *item), self.mim.root());
        }
        self.compare(position, operand, word, steps)
    }

    /// `operand` is what `word` stands for here, if anything.
    fn compare(
        &mut self,
        position: Position<'t>,
        operand: Option<Operand>,
        word: Word<'t>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let mim = self.mim;
        let comparison = match position.arrow {
            Some((Arrow::Compares(comparison), _)) => comparison,
            None if position.has_looked_ahead => {
                return Position { has_looked_ahead: false, ..position };
            }
            _ => {
                self.report.add(Diagnostic::new(
                    codes::FALSE_STEP,
                    word.span(),
                    format!("the value {word} must follow `=`"),
                ));
                return self.restart_anywhere();
            }
        };
        let Some(&first) = position.places.first() else { return self.restart_anywhere() };
        let is_attribute = matches!(operand, Some(Operand::Attribute(_)));
        let operand = operand.filter(|_| {
            is_attribute || position.places.iter().any(|&place| mim.takes_literals(place))
        });
        let Some(operand) = operand else {
            return self.false_step(
                &position,
                first,
                self.no_value(codes::FALSE_STEP, first, word),
            );
        };
        let tested = match operand {
            Operand::Number(number) if comparison != Comparison::Equal => {
                Operand::Number(number.round())
            }
            _ => operand.clone(),
        };
        if !position.places.iter().any(|&place| mim.admits(place, &tested)) {
            self.report.add(self.no_value(codes::PATH_VALUE, first, word));
        }
        steps.push(Step::Compare(comparison, operand));
        // The walk is back at the entity that has the attribute.
        let places = position.places.iter().map(|place| place.ty.into()).collect();
        Position { places, earlier: position.earlier, ..Position::default() }
    }

    fn no_value(&self, code: expressc_syntax::Code, place: Place, word: Word<'_>) -> Diagnostic {
        let (mim, bare) = (self.mim, word.as_str().trim_matches(['.', '\'']));
        let finding = Diagnostic::new(
            code,
            word.span(),
            format!("{word} is not a value of `{}`", mim.shown(place)),
        );
        let items = mim.enumeration_items(place);
        let item = match mim.item(place, bare) {
            Some(_) => Some(bare),
            None => closest(bare, items.iter().map(|member| member.item.as_str())),
        };
        let meant = match item {
            Some(item) => Some(format!(".{}.", item.to_ascii_uppercase())),
            None if bare
                .parse()
                .is_ok_and(|number| mim.admits(place, &Operand::Number(number))) =>
            {
                Some(bare.to_owned())
            }
            None => {
                mim.admits(place, &Operand::String(bare.to_owned())).then(|| format!("'{bare}'"))
            }
        };
        match place.attribute {
            Some(attribute) => {
                finding.also(mim.model.attribute_syntax(attribute).ty.span, "its type")
            }
            None => finding.also(mim.model.ident(place.ty).span, "declared here"),
        }
        .suggest(meant)
    }
}
