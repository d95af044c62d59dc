//! What paper cannot show of a declaration: what it inherits, what it holds, and what builds on it.

use expressc_sema::{EntityId, ItemId, Tagged, TypeBody, TypeId};
use maud::{Markup, html};

use super::chapter::Chapter;
use super::{bullets, concat, grouped, titled};

/// Listing all of them would make the page of a long chain of subtypes grow with the square of its length.
const INHERITED_SHOWN: usize = 100;

impl Chapter<'_> {
    pub(super) fn relatives(&self, item: ItemId) -> Markup {
        let model = self.model;
        let own = match item {
            ItemId::Entity(entity) => concat([
                titled("Inherited attributes", self.inherited(entity)),
                titled("Subtypes", self.links(&model[entity].subtypes)),
            ]),
            ItemId::Type(ty) => concat([
                titled("Full domain", self.domain(ty)),
                titled("Extended by", self.links(&model[ty].extensions)),
            ]),
            _ => html! {},
        };
        let content = concat([
            own,
            titled("Used by", self.links(self.site.users(item))),
            titled("Drawn in", concat(self.figure_of.get(&item).map(|&at| self.figure_link(at)))),
        ]);
        grouped("relatives", content)
    }

    fn inherited(&self, entity: EntityId) -> Markup {
        let model = self.model;
        let mut inherited = model.effective_attributes(entity);
        inherited.retain(|&attribute| model[attribute].owner != entity);
        let nearest = inherited.split_off(inherited.len().saturating_sub(INHERITED_SHOWN));
        let others = inherited.last().map(|&last| html! { (inherited.len()) " more, from " (self.link(model[last].owner)) " and above" });
        bullets(others.into_iter().chain(nearest.into_iter().map(|attribute| {
            html! {
                (self.link_to(Tagged::Attribute(attribute), model[attribute].name.name.as_str()))
                " " small {
                    (self.attribute_type(attribute)) ", from " (self.link(model[attribute].owner))
                }
            }
        })))
    }

    /// The members as the declaring schema sees them, and then what the schemas that build on it add.
    /// Nothing if the listing already says it all.
    fn domain(&self, ty: TypeId) -> Markup {
        let model = self.model;
        let selected = self.view.select_domain(ty).into_iter();
        let enumerated = self.view.enumeration_domain(ty).into_iter();
        let mut members: Vec<(Markup, TypeId)> = selected
            .map(|member| (self.link(member.item), member.listed_by))
            .chain(enumerated.map(|member| (html! { (member.item.as_str()) }, member.listed_by)))
            .collect();
        let mut extensions = model[ty].extensions.clone();
        let mut next = 0;
        while let Some(&extension) = extensions.get(next) {
            extensions.extend(&model[extension].extensions);
            next += 1;
            if !self.view.contains(extension) {
                members.extend(
                    self.own_members(extension).into_iter().map(|member| (member, extension)),
                );
            }
        }
        if members.iter().all(|&(_, listed_by)| listed_by == ty) {
            return html! {};
        }
        bullets(members.into_iter().map(|(member, listed_by)| {
            let home = model[model[listed_by].home.schema].name;
            html! {
                (member)
                @if listed_by != ty {
                    " " small { "from " (self.link(listed_by)) " in " (home.as_str()) }
                }
            }
        }))
    }

    fn own_members(&self, ty: TypeId) -> Vec<Markup> {
        match &self.model[ty].body {
            TypeBody::Select(select) => {
                select.items.iter().map(|&member| self.link(member)).collect()
            }
            TypeBody::Enumeration(enumeration) => {
                enumeration.items.iter().map(|item| html! { (item.name.as_str()) }).collect()
            }
            TypeBody::Underlying(_) => Vec::new(),
        }
    }

    fn links(&self, items: &[impl Copy + Into<ItemId>]) -> Markup {
        let mut items: Vec<ItemId> = items.iter().map(|&item| item.into()).collect();
        items.sort_by_key(|&item| (self.model.name(item), item));
        html! {
            @if let Some((&first, rest)) = items.split_first() {
                p { (self.link(first)) @for &item in rest { ", " (self.link(item)) } }
            }
        }
    }
}
