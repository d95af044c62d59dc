//! A defined type: what it is built on, its domain, and its rules.

use expressc_sema::{TypeBody, TypeId};
use expressc_syntax::count;

use super::describer::Describer;
use super::table::{Row, section};

impl Describer<'_> {
    pub(super) fn defined_type(&self, ty: TypeId) -> String {
        let model = self.model;
        let underlying = model.underlying_chain(ty).filter_map(|step| match &model[step].body {
            TypeBody::Underlying(underlying) => {
                Some(vec![format!("{} = {}", model[step].name, model.display(underlying))])
            }
            _ => None,
        });
        let bases = model.bases(ty).skip(1).map(|base| vec![model.qualified_name(base)]);
        let rules = model.underlying_chain(ty).flat_map(|step| self.where_rules(step.into()));
        [
            section("Underlying type", underlying),
            section("Based on", bases),
            self.domain(model.fundamental(ty)),
            section("Constraints", rules),
        ]
        .concat()
    }

    /// Where a member of `ty` comes from, unless `ty` lists it itself.
    fn member_origin(&self, ty: TypeId, listed_by: TypeId) -> String {
        if listed_by == ty {
            String::new()
        } else if self.model.bases(ty).any(|base| base == listed_by) {
            format!("from the base {}", self.model.qualified_name(listed_by))
        } else {
            format!("added by {}", self.model.qualified_name(listed_by))
        }
    }

    fn domain(&self, ty: TypeId) -> String {
        let model = self.model;
        let mut rows: Vec<Row> = Vec::new();
        match model[ty].body {
            TypeBody::Underlying(_) => return String::new(),
            TypeBody::Select(_) => {
                for member in self.view.select_domain(ty) {
                    let (name, kind) = (model.name(member.item), model.kind_name(member.item));
                    let origin = self.member_origin(ty, member.listed_by);
                    rows.push(vec![name.to_string(), kind.into(), origin]);
                }
            }
            TypeBody::Enumeration(_) => {
                for member in self.view.enumeration_domain(ty) {
                    let origin = self.member_origin(ty, member.listed_by);
                    rows.push(vec![member.item.to_string(), origin]);
                }
            }
        }
        let mark = if model[ty].is_extensible() { ", extensible" } else { "" };
        let heading = format!("Domain ({}{mark})", count(rows.len(), "member"));
        if rows.is_empty() {
            rows.push(vec!["none in this view".into()]);
        }
        section(&heading, rows)
    }
}
