//! The text of a module, in one file or in several.

use std::collections::BTreeMap;

use expressc_driver::portable_name;
use expressc_runtime::dictionary::NamedType;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Generator, NOTICE};

/// Types that take more bytes than this go into a file for each initial, which an editor can open.
const LARGEST_SINGLE_FILE: usize = 1 << 20;

impl Generator<'_> {
    /// The code and the dictionary of the module `name`, by path.
    pub(super) fn files(&self, name: &str) -> Vec<(String, Vec<u8>)> {
        let (stem, start) = (portable_name(name), format!("// {NOTICE}\n"));
        let dictionary = format!("{stem}.dictionary");
        let mut code = start.clone() + &section(self.preamble(&dictionary));
        let mut files = vec![(dictionary, self.dictionary.to_bytes())];
        let groups = self.types_by_initial();
        let is_large = groups.values().map(String::len).sum::<usize>() > LARGEST_SINGLE_FILE;
        for (initial, text) in groups {
            if is_large {
                let path = format!("{stem}/{initial}.rs");
                code += &section(quote!(include!(#path);));
                files.push((path, (start.clone() + &text).into_bytes()));
            } else {
                code += &text;
            }
        }
        code.extend([self.constants(), self.functions()].map(section));
        files.push((format!("{stem}.rs"), code.into_bytes()));
        files
    }

    /// The code of the types, by the first letter after what all their names start with, such as `Ifc`.
    fn types_by_initial(&self) -> BTreeMap<char, String> {
        let name = |ty: &NamedType| self.type_names[ty].to_string().to_ascii_lowercase();
        let ends =
            self.types.first().map(name).zip(self.types.last().map(name)).unwrap_or_default();
        let shared =
            ends.0.bytes().zip(ends.1.bytes()).take_while(|(first, last)| first == last).count();
        let mut groups = BTreeMap::<_, String>::new();
        for ty in self.types.iter().filter(|&&ty| self.selection.has(ty)) {
            // Tokens take far more memory than text, so each type is printed before the next is made.
            let text = section(match *ty {
                NamedType::Entity(entity) => self.entity(entity),
                NamedType::Defined(ty) => self.defined_type(ty),
            });
            *groups.entry(name(ty).chars().nth(shared).unwrap_or('_')).or_default() += &text;
        }
        groups
    }

    fn preamble(&self, dictionary_file: &str) -> TokenStream {
        let doc = self.module_doc().lines();
        quote! {
            #(#![doc = #doc])*
            #![allow(
                dead_code,
                unreachable_code,
                unused_variables,
                clippy::enum_variant_names,
                clippy::large_enum_variant,
                clippy::len_without_is_empty,
                clippy::new_ret_no_self,
                clippy::new_without_default,
                clippy::should_implement_trait,
                clippy::too_many_arguments,
                clippy::type_complexity,
                clippy::upper_case_acronyms,
                clippy::wrong_self_convention,
                rustdoc::redundant_explicit_links,
                reason = "the schema chooses the names and shapes, and a program uses few"
            )]

            use ::expressc_runtime as rt;

            #[doc = " The instances of one exchange file."]
            pub type Model = rt::Model<Schema>;

            #[doc = " Marks the types of this schema."]
            #[derive(Clone, Copy, Debug)]
            pub struct Schema;

            impl rt::Schema for Schema {
                fn dictionary() -> ::std::sync::Arc<rt::Dictionary> {
                    static DECODED: rt::glue::Decoded = rt::glue::Decoded::new();
                    rt::glue::dictionary(&DECODED, include_bytes!(#dictionary_file))
                }
            }
        }
    }
}

fn section(items: TokenStream) -> String {
    if items.is_empty() { String::new() } else { format!("\n{}", print(items)) }
}

/// Formats items, with the blank lines between them that prettyplease leaves out.
fn print(tokens: TokenStream) -> String {
    let text =
        prettyplease::unparse(&syn::parse2(tokens).expect("the generator emits valid items"));
    let (mut spaced, mut previous) = (String::new(), "");
    for line in text.lines() {
        let ends_item = matches!(previous, "}" | "    }" | ")]")
            || previous.ends_with(';') && !previous.starts_with(' ');
        let ends_item = ends_item && !previous.starts_with("//");
        if ends_item && line != "}" {
            spaced.push('\n');
        }
        spaced.extend([line, "\n"]);
        previous = line;
    }
    spaced
}
