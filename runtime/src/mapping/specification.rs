//! The mappings of one view of an ARM, in the form that the runtime executes and generated crates embed.
//!
//! Declarations go by name, since a file may have another schema than the MIM that its paths were written for.

use super::{EntryPlace, shown};
use crate::Error;
use crate::dictionary::Operator;
use crate::dictionary::codec::{Codec, records, variants};

const MAGIC: &[u8] = b"EXPRESS mapping 1\0";

macro_rules! positions {
    ($($(#[$doc:meta])* $id:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub usize);

        impl Codec for $id {
            fn encode(&self, out: &mut Vec<u8>) {
                self.0.encode(out);
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                usize::decode(input).map(Self)
            }
        }
    )*};
}

positions! {
    /// A position in [`Specification::types`].
    MimType,
    /// A position in [`Specification::attributes`].
    MimAttribute,
    /// A position in [`Specification::entries`].
    EntryId,
}

records! {
    #[derive(Default)]
    Specification {
        types: Vec<String>,
        attributes: Vec<AttributeName>,
        entries: Vec<EntryPlace>,
        entities: Vec<EntityMapping>,
        /// For an ARM attribute: each enumeration item, or `T` or `F`, with what the MIM has for it.
        tables: Vec<(AttributeName, Vec<(String, String)>)>,
        /// For the MIM attributes that no path sets.
        defaults: Vec<(AttributeName, Literal)>,
    }

    #[derive(PartialEq, Eq, Hash)]
    AttributeName {
        entity: String,
        attribute: String,
    }

    /// All entries for one ARM entity, from every module.
    EntityMapping {
        name: String,
        alternatives: Vec<EntityPath>,
        attributes: Vec<AttributeMapping>,
    }

    /// An instance is of the ARM entity if it has all the `elements`, and the `path` succeeds.
    EntityPath {
        entry: EntryId,
        elements: Vec<MimType>,
        path: Vec<Op>,
    }

    AttributeMapping {
        /// The attribute as the entity that first declares it calls it.
        name: AttributeName,
        alternatives: Vec<AttributePath>,
    }

    AttributePath {
        entry: EntryId,
        /// The ARM type that the values must have.
        assertion: Option<String>,
        path: Vec<Op>,
    }
}

variants! {
    /// Turns each current value into any number of next ones. A path with none left has failed.
    #[derive(PartialEq)]
    Op {
        /// Keeps the values of an entity, or of a defined type that is no select.
        0 Is(ty: MimType),
        /// Keeps the instances of an entity that have no subtype of it.
        1 IsOnly(entity: MimType),
        /// Gives the value of an attribute, or its elements, or the one at a position from 1.
        2 Read(attribute: MimAttribute, position: Option<usize>),
        /// Gives the instances for which `Read` gives the value.
        3 Users(attribute: MimAttribute, position: Option<usize>),
        /// Gives the elements of an aggregate that is a member of a select.
        4 Elements(position: Option<usize>),
        /// Keeps the simple values that compare so.
        5 Compare(operator: Operator, literal: Literal),
        /// Keeps the values from which a path succeeds.
        6 Holds(path: Vec<Op>),
        /// Keeps the values from which a path fails.
        7 Fails(path: Vec<Op>),
        /// Follows a path any number of times.
        8 Repeat(path: Vec<Op>),
        /// Gives the ends of all paths.
        9 Any(paths: Vec<Vec<Op>>),
        /// Gives the ends that all paths share.
        10 All(paths: Vec<Vec<Op>>),
        /// Gives a truth value.
        11 Yield(truth: bool),
    }

    #[derive(PartialEq)]
    Literal {
        0 Text(text: String),
        1 Number(number: f64),
        /// In upper case, or `T`, `F` or `U`.
        2 Item(item: String),
    }
}

impl Op {
    /// Whether it may give another value than it gets.
    pub fn moves(&self) -> bool {
        match self {
            Self::Is(_) | Self::IsOnly(_) | Self::Compare(..) | Self::Holds(_) | Self::Fails(_) => {
                false
            }
            Self::Any(paths) | Self::All(paths) => paths.iter().flatten().any(Self::moves),
            Self::Repeat(path) => path.iter().any(Self::moves),
            Self::Read(..) | Self::Users(..) | Self::Elements(_) | Self::Yield(_) => true,
        }
    }
}

impl Specification {
    /// The stored form, which every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        self.encode(&mut bytes);
        bytes
    }

    /// Reads what [`Specification::to_bytes`] wrote. The bytes are trusted as program text is.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let decoded = bytes.strip_prefix(MAGIC).and_then(|mut input| Self::decode(&mut input));
        decoded.ok_or_else(|| {
            Error::Dictionary("its mapping is damaged, or of a later release".into())
        })
    }

    /// A path much as a mapping would write it.
    pub(super) fn text(&self, path: &[Op]) -> String {
        let attribute = |&MimAttribute(at): &MimAttribute, position: &Option<usize>| {
            let AttributeName { entity, attribute } = &self.attributes[at];
            format!(
                "{entity}.{attribute}{}",
                position.map(|it| format!("[{it}]")).unwrap_or_default()
            )
        };
        let sections = |paths: &[Vec<Op>], [open, close]: [char; 2]| -> String {
            paths.iter().map(|path| format!("{open}{}{close}", self.text(path))).collect()
        };
        let words = path.iter().map(|op| match op {
            Op::Is(ty) => self.types[ty.0].clone(),
            Op::IsOnly(ty) => format!("|{}|", self.types[ty.0]),
            Op::Read(read, position) => attribute(read, position),
            Op::Users(role, position) => format!("<- {}", attribute(role, position)),
            Op::Elements(position) => position.map_or("[i]".into(), |it| format!("[{it}]")),
            Op::Compare(operator, literal) => {
                format!("{} {}", operator.symbol(), shown(&literal.value()))
            }
            Op::Holds(path) => format!("{{{}}}", self.text(path)),
            Op::Fails(path) => format!("!{{{}}}", self.text(path)),
            Op::Repeat(path) => format!("*{{{}}}", self.text(path)),
            Op::Any(paths) => sections(paths, ['(', ')']),
            Op::All(paths) => sections(paths, ['[', ']']),
            Op::Yield(truth) => if *truth { ".TRUE." } else { ".FALSE." }.into(),
        });
        words.collect::<Vec<_>>().join(" ")
    }
}
