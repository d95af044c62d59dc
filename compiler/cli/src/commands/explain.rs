//! `expressc explain`

use expressc_driver::Error;
use expressc_syntax::{Code, closest};

use crate::codes;
use crate::console::{Console, Outcome};

/// Explain an error or a lint, or list them all
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc explain E0201")]
pub(crate) struct Args {
    /// A code such as E0201, or the name of a lint
    code: Option<String>,
}

pub(crate) fn run(args: &Args, console: &Console) -> Outcome {
    let all = expressc_project::codes::all();
    let Some(wanted) = &args.code else { return console.result("explanation", &titles(&all)) };
    let mut group = all.clone();
    group.retain(|code| code.group().is_some_and(|name| name.eq_ignore_ascii_case(wanted)));
    if !group.is_empty() {
        return console.result("explanation", &titles(&group));
    }
    let names = |code: &Code| std::iter::once(code.id()).chain(code.lint_name());
    let code = all
        .iter()
        .find(|code| names(code).any(|name| name.eq_ignore_ascii_case(&wanted.replace('_', "-"))));
    match code.and_then(|&code| codes::explanation(code)) {
        Some(text) => console.result("explanation", &format!("{}\n", text.trim_end())),
        None => {
            let error = Error::new(format!("there is no code or lint `{wanted}`"))
                .help("`expressc explain` lists them all");
            Err(error
                .suggest(closest(wanted, all.iter().filter_map(|code| code.lint_name())))
                .into())
        }
    }
}

fn titles(codes: &[Code]) -> String {
    let titles = codes.iter().filter_map(|&code| codes::explanation(code)?.lines().next());
    titles.map(|title| format!("{title}\n")).collect()
}
