//! Tokens, grammar and syntax tree of EXPRESS (ISO 10303-11:2004).
//!
//! [`parse`] always returns a tree: faults come back beside it as [`Diagnostic`]s.

pub mod ast;
pub mod codes;
mod diagnostic;
mod lexer;
mod name;
mod parser;
mod remark;
mod span;
mod token;
mod wording;

pub use diagnostic::{Code, Diagnostic, Fix, Label, Severity};
pub use lexer::{Lexeme, Tokens, explain_hyphenation, is_name, schema_names, tokenize};
pub use name::Name;
pub use parser::{NESTING_LIMIT, clause_of_label, parse, parse_declaration, parse_outline};
pub use remark::{Remark, RemarkKind};
pub use span::{FileId, Span};
pub use token::{BuiltinFunction, BuiltinProcedure, Edition, Keyword, Symbol, Token};
pub use wording::{all_closest, closest, count, list, short_list};
