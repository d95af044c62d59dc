//! One module for each command.

mod build;
mod check;
mod completions;
mod convert;
mod diagram;
mod diff;
mod doc;
mod dump;
mod explain;
mod fmt;
mod layout;
mod longform;
mod lsp;
mod mapping;
mod migrate;
mod new;
mod rust;
mod sample;
mod serve;
mod show;
mod strip;
mod test;
mod validate;

use crate::console::{Console, Outcome};
use crate::context::Context;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Args),
    Build(build::Args),
    Rust(rust::Args),
    Validate(validate::Args),
    Sample(sample::Args),
    Test(test::Args),
    Convert(convert::Args),
    Diagram(diagram::Args),
    Layout(layout::Args),
    Doc(doc::Args),
    Mapping(mapping::Args),
    Serve(serve::Args),
    Fmt(fmt::Args),
    Longform(longform::Args),
    Strip(strip::Args),
    Diff(diff::Args),
    Migrate(migrate::Args),
    Show(show::Args),
    Dump(dump::Args),
    New(new::Args),
    Lsp(lsp::Args),
    Explain(explain::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(&self, console: &Console) -> Outcome {
        let context = || Context::new(console);
        match self {
            Self::Check(args) => check::run(args, &context()?),
            Self::Build(args) => build::run(args, &context()?),
            Self::Rust(args) => rust::run(args, &context()?),
            Self::Validate(args) => validate::run(args, &context()?),
            Self::Sample(args) => sample::run(args, &context()?),
            Self::Test(args) => test::run(args, &context()?),
            Self::Convert(args) => convert::run(args, &context()?),
            Self::Diagram(args) => diagram::run(args, &context()?),
            Self::Layout(args) => layout::run(args, &context()?),
            Self::Doc(args) => doc::run(args, &context()?),
            Self::Mapping(args) => mapping::run(args, &context()?),
            Self::Serve(args) => serve::run(args, console),
            Self::Fmt(args) => fmt::run(args, &context()?),
            Self::Longform(args) => longform::run(args, &context()?),
            Self::Strip(args) => strip::run(args, &context()?),
            Self::Diff(args) => diff::run(args, &context()?),
            Self::Migrate(args) => migrate::run(args, &context()?),
            Self::Show(args) => show::run(args, &context()?),
            Self::Dump(args) => dump::run(args, &context()?),
            Self::New(args) => new::run(args, console),
            Self::Lsp(args) => lsp::run(args),
            Self::Explain(args) => explain::run(args, console),
            Self::Completions(args) => completions::run(args, console),
        }
    }
}
