//! The resolved model as JSON. Keys may be added within a format version, but never changed or removed.

use expressc_driver::{Compilation, Error, Sources};
use expressc_sema::*;
use expressc_syntax::ast::{self, Abstractness};
use expressc_syntax::{Name, Span};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

const FORMAT_VERSION: u32 = 1;

/// Each entity lists all its slots.
const SLOT_LIMIT: usize = 50_000_000;

/// Every schema compiled, with each name in it resolved to `schema.item`.
///
/// ```no_run
/// # let compilation = expressc_driver::compile(&Default::default())?;
/// let model = expressc_inspect::dump(&compilation);
/// println!("{}", model["schemas"][0]["name"]);
/// # Ok::<(), expressc_driver::Error>(())
/// ```
pub fn dump(compilation: &Compilation) -> Value {
    json!(Dumper::new(compilation))
}

/// Like [`dump`], for a serializer, which then holds one declaration at a time.
#[doc(hidden)]
pub fn streamed_dump(compilation: &Compilation) -> Result<impl Serialize, Error> {
    let entities = compilation.model.entities();
    compilation.limit_inheritance(entities, |entity| entity.attributes.len(), SLOT_LIMIT)?;
    Ok(Dumper::new(compilation))
}

/// An object whose last key holds a list that is made as it is written.
fn serialize_with_list<S: Serializer>(
    serializer: S,
    head: &Value,
    key: &str,
    list: impl Iterator<Item: Serialize> + Clone,
) -> Result<S::Ok, S::Error> {
    struct List<I>(I);

    impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.clone())
        }
    }

    let mut object = serializer.serialize_map(None)?;
    for (key, value) in head.as_object().into_iter().flatten() {
        object.serialize_entry(key, value)?;
    }
    object.serialize_entry(key, &List(list))?;
    object.end()
}

impl Serialize for Dumper<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let head = json!({ "format": "expressc-model", "format_version": FORMAT_VERSION });
        let schemas: Vec<_> = self.model.schemas().map(|schema| SchemaDump(self, schema)).collect();
        serialize_with_list(serializer, &head, "schemas", schemas.iter())
    }
}

struct SchemaDump<'a>(&'a Dumper<'a>, SchemaId);

impl Serialize for SchemaDump<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(dumper, schema) = self;
        let items = dumper.model[schema].items.iter().map(|&item| dumper.item(item));
        serialize_with_list(serializer, &dumper.schema_head(schema), "declarations", items)
    }
}

fn array(values: impl IntoIterator<Item = impl Into<Value>>) -> Value {
    values.into_iter().collect()
}

fn keyword(word: impl ToString) -> String {
    word.to_string().to_lowercase()
}

struct Dumper<'a> {
    model: &'a Model,
    sources: &'a Sources,
    chosen: &'a [SchemaId],
}

impl<'a> Dumper<'a> {
    fn new(Compilation { model, sources, chosen, .. }: &'a Compilation) -> Self {
        Self { model, sources, chosen }
    }

    fn schema_head(&self, id: SchemaId) -> Value {
        let schema = &self.model[id];
        let path = self.sources[schema.syntax.span.file].path();
        json!({
            "name": schema.name.as_str(),
            "version": schema.syntax.version.as_deref(),
            "file": path.file_name().map(|name| name.to_string_lossy()),
            "line": self.sources.location(schema.syntax.name.span).line,
            "chosen": self.chosen.binary_search(&id).is_ok(),
            "interfaces": array(schema.interfaces.iter().map(|interface| self.interface(interface))),
        })
    }

    fn interface(&self, interface: &Interface) -> Value {
        let item = |&(written, item): &(ast::InterfaceItem, ItemId)| {
            json!({
                "name": written.local_name().to_string(),
                "item": self.id(item),
            })
        };
        json!({
            "kind": keyword(interface.kind),
            "schema": self.model[interface.schema].name.as_str(),
            "items": interface.items.as_ref().map(|items| array(items.iter().map(item))),
        })
    }

    fn items(&self, items: &[ItemId]) -> Value {
        array(items.iter().map(|&item| self.item(item)))
    }

    fn item(&self, item: ItemId) -> Value {
        let model = self.model;
        let mut object = json!({
            "kind": model.kind_name(item).replace(' ', "_"),
            "name": model.name(item).as_str(),
            "id": self.id(item),
            "line": self.sources.location(model.ident(item).span).line,
        });
        let details = match item {
            ItemId::Entity(id) => self.entity(id),
            ItemId::Type(id) => self.defined_type(&model[id]),
            ItemId::Algorithm(id) => self.algorithm(&model[id]),
            ItemId::Constant(id) => json!({
                "type": self.ty(&model[id].ty),
                "value": self.text(model[id].syntax.value.span),
            }),
            ItemId::Constraint(id) => json!({
                "entity": model[id].entity.map(|entity| self.id(entity)),
                "abstract": model[id].syntax.is_abstract,
                "total_over": self.ids(&model[id].total_over),
                "expression": model[id].expression.as_ref().map(|subtypes| self.supertype_expr(subtypes)),
            }),
        };
        let damage = model.damage_in(model.span(item)).map(|damage| {
            json!({ "line": self.sources.location(damage.span).line, "reason": damage.reason })
        });
        let damage: Vec<Value> = damage.collect();
        if !damage.is_empty() {
            object["damage"] = damage.into();
        }
        if let (Value::Object(object), Value::Object(details)) = (&mut object, details) {
            object.extend(details);
        }
        object
    }

    fn entity(&self, id: EntityId) -> Value {
        let entity = &self.model[id];
        let ids = |attributes: &[AttributeId]| {
            array(attributes.iter().map(|&attribute| self.attribute_id(attribute)))
        };
        let unique_rules = entity.syntax.unique_rules.iter().zip(&entity.unique_rules);
        let unique_rules = unique_rules.map(|(rule, attributes)| {
            json!({
                "label": rule.label.map(|label| label.to_string()),
                "attributes": ids(attributes),
            })
        });
        json!({
            "abstract": entity.syntax.abstractness != Abstractness::Concrete,
            "supertypes": self.ids(&entity.supertypes),
            "supertype_of": entity.supertype_of.as_ref().map(|subtypes| self.supertype_expr(subtypes)),
            "attributes": array(entity.attributes.iter().map(|&own| self.attribute(own))),
            "slots": self.model.has_known_slots(id).then(|| ids(&self.model.slots(id))),
            "unique_rules": array(unique_rules),
            "where_rules": self.where_rules(&entity.syntax.where_rules),
        })
    }

    fn attribute(&self, id: AttributeId) -> Value {
        let attribute = &self.model[id];
        let mut object = json!({
            "name": attribute.name.to_string(),
            "type": self.ty(&attribute.ty),
            "redeclares": attribute.redeclares.map(|original| self.attribute_id(original)),
        });
        let (kind, key, value) = match (attribute.kind, &self.model.attribute_syntax(id).kind) {
            (AttributeKind::Inverse { of }, _) => {
                ("inverse", "of", json!(of.map(|of| self.attribute_id(of))))
            }
            (_, ast::AttributeKind::Derived(value)) => {
                ("derived", "expression", self.text(value.span).into())
            }
            (kind, _) => (
                "explicit",
                "optional",
                (kind == AttributeKind::Explicit { optional: true }).into(),
            ),
        };
        (object["kind"], object[key]) = (kind.into(), value);
        object
    }

    fn defined_type(&self, ty: &DefinedType) -> Value {
        let based_on = ty.base().map(|base| self.id(base));
        let mut object = match &ty.body {
            TypeBody::Underlying(underlying) => json!({ "underlying": self.ty(underlying) }),
            TypeBody::Select(select) => json!({
                "extensible": select.extensible,
                "generic_entity": select.generic_entity,
                "based_on": based_on,
                "items": self.ids(&select.items),
            }),
            TypeBody::Enumeration(enumeration) => json!({
                "extensible": enumeration.extensible,
                "based_on": based_on,
                "items": array(enumeration.items.iter().map(ToString::to_string)),
            }),
        };
        object["where_rules"] = self.where_rules(&ty.syntax.where_rules);
        object
    }

    fn algorithm(&self, algorithm: &Algorithm) -> Value {
        let parameter = |parameter: &Variable| {
            json!({
                "name": parameter.name.to_string(),
                "type": self.ty(&parameter.ty),
                "var": parameter.by_reference,
            })
        };
        let parameters = array(algorithm.parameters.iter().map(parameter));
        let mut object = match &algorithm.kind {
            AlgorithmKind::Function(result) => {
                json!({ "parameters": parameters, "result": self.ty(result) })
            }
            AlgorithmKind::Procedure => json!({ "parameters": parameters }),
            AlgorithmKind::Rule(entities) => json!({
                "entities": self.ids(entities),
                "where_rules": self.where_rules(&algorithm.syntax.where_rules),
            }),
        };
        object["declarations"] = self.items(&algorithm.items);
        object["text"] = self.text(algorithm.syntax.span).into();
        object
    }

    fn ty(&self, ty: &Type) -> Value {
        match ty {
            Type::Simple(simple, None) => json!({ "kind": keyword(simple) }),
            Type::Simple(simple, Some(width)) => json!({
                "kind": keyword(simple),
                "width": self.bound(&width.value),
                "fixed": width.fixed,
            }),
            Type::Entity(id) => json!({ "kind": "entity", "id": self.id(*id) }),
            Type::Defined(id) => json!({ "kind": "defined", "id": self.id(*id) }),
            Type::Generic(label) => {
                json!({ "kind": "generic", "label": label.map(Name::as_str) })
            }
            Type::GenericEntity(label) => {
                json!({ "kind": "generic_entity", "label": label.map(Name::as_str) })
            }
            Type::Either(_) => self.ty(&Type::Generic(None)),
            Type::Aggregate(aggregate) => json!({
                "kind": keyword(aggregate.kind),
                "label": aggregate.label.map(Name::as_str),
                "bounds": aggregate.bounds.as_ref().map(|bounds| self.bounds(bounds)),
                "optional": aggregate.optional,
                "unique": aggregate.unique,
                "element": self.ty(&aggregate.element),
            }),
        }
    }

    fn bounds(&self, bounds: &[Bound; 2]) -> Value {
        array(bounds.iter().map(|bound| self.bound(bound)))
    }

    fn bound(&self, bound: &Bound) -> Value {
        match bound {
            Bound::Known(value) => (*value).into(),
            Bound::Unlimited => Value::Null,
            Bound::Computed(expr) => self.text(expr.span).into(),
        }
    }

    fn supertype_expr(&self, expression: &SupertypeExpr) -> Value {
        let operator = match expression {
            SupertypeExpr::Entity(entity) => return self.id(*entity).into(),
            SupertypeExpr::OneOf(_) => "oneof",
            SupertypeExpr::And(_) => "and",
            SupertypeExpr::AndOr(_) => "andor",
        };
        let operands = expression.operands().iter().map(|operand| self.supertype_expr(operand));
        json!({ "operator": operator, "operands": array(operands) })
    }

    fn where_rules(&self, rules: &[ast::WhereRule]) -> Value {
        array(rules.iter().map(|rule| {
            json!({
                "label": rule.label.map(|label| label.to_string()),
                "expression": self.text(rule.condition.span),
            })
        }))
    }

    fn id(&self, item: impl Into<ItemId>) -> String {
        let item = item.into();
        match self.model.home(item).algorithm {
            Some(algorithm) => format!("{}.{}", self.id(algorithm), self.model.name(item)),
            None => self.model.qualified_name(item),
        }
    }

    fn ids(&self, items: &[impl Into<ItemId> + Copy]) -> Value {
        array(items.iter().map(|&item| self.id(item)))
    }

    fn attribute_id(&self, attribute: AttributeId) -> String {
        format!("{}.{}", self.id(self.model[attribute].owner), self.model[attribute].name)
    }

    fn text(&self, span: Span) -> &str {
        self.sources.text(span)
    }
}
