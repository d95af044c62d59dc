//! Reads the files that lie beside a module's schemas: descriptions, the mapping, `module.xml` and
//! change files.
//!
//! [`Modules`] is the one model of them. Each file is parsed once, every value knows its place, and
//! what a reader does not understand is reported there. The crate does no I/O: the driver lends it
//! the files through [`Folders`].

mod asciidoc;
pub mod codes;
mod descriptions;
mod document;
mod files;
mod history;
mod house_style;
mod keys;
mod library;
mod links;
mod mapping;
mod markup;
mod modules;
mod remarks;
mod role;
mod shared;
mod short_names;
mod text;
pub mod xml;
pub mod yaml;
mod yaml_files;

pub use self::links::split_link;
pub use self::mapping::{Entry, EntryKind, Field};
pub use self::remarks::{Descriptions, TaggedRemark};
pub use self::text::Text;
#[doc(hidden)]
pub use self::{
    descriptions::Description,
    document::{
        Abbreviation, Citation, Document, Publication, ShortName, Term, UnitOfFunctionality,
    },
    files::{Folders, SchemaFiles},
    history::{
        Action, Change, History, Move, Told, Version, is_mapping_history, versions_in,
        with_version, with_version_replaced,
    },
    house_style::misplaced_capitals,
    library::{Layer, is_derived_file, places_of, schema_at},
    links::{WrittenLink, link_at, links_in, without_markup},
    mapping::{NewAttribute, NewEntity, Table, with_entries},
    markup::{Content, Element, Prose},
    modules::{MAPPING_FILES, Module, Modules},
    role::{Role, module_name, module_schemas, spellings},
    short_names::{SHORT_NAMES_TAG, short_names},
    text::Word,
    yaml_files::{YamlFile, yaml_files},
};
