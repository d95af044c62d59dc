//! The `__expressg` remarks of a schema, which show Metanorma its figures.

use std::ops::Range;

use expressc_driver::Compilation;
use expressc_sema::SchemaId;
use expressc_syntax::{Edition, FileId, tokenize};

use crate::figure_names::FigureAnchor;
use crate::texts::FIGURES_TAG;

/// The anchor that each figure of `schema` has in its source, as far as it has remarks.
pub(crate) fn written_anchors(compilation: &Compilation, schema: SchemaId) -> Vec<Option<String>> {
    let model = &compilation.model;
    let text = compilation.sources[model[schema].syntax.span.file].text();
    let remarks = tagged_remarks(
        text,
        &format!("{}.{FIGURES_TAG}", model[schema].name),
        compilation.options.edition,
    );
    let anchors = remarks.into_iter().enumerate().map(|(position, range)| {
        // Release 82a0427 put its own anchor in front of the author's.
        let usual = FigureAnchor { schema, position }.id(model);
        lines(&text[range]).filter_map(anchor).min_by_key(|id| *id == usual).map(str::to_owned)
    });
    anchors.collect()
}

/// The lines of a remark, without its tag.
fn lines(remark: &str) -> impl Iterator<Item = &str> {
    let body = remark.splitn(3, '"').nth(2).unwrap_or_default().trim_end_matches("*)");
    body.split('\n').map(str::trim)
}

/// The id in a line `[[id]]`, `[[id,label]]` or `[#id]`.
fn anchor(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("[[").or_else(|| line.strip_prefix("[#"))?;
    rest.split([']', ',']).next().filter(|id| !id.is_empty())
}

/// Where the remarks tagged `tag` stand in `text`.
fn tagged_remarks(text: &str, tag: &str, edition: Edition) -> Vec<Range<usize>> {
    let all = tokenize(FileId::default(), text, edition).remarks.into_iter();
    let own =
        all.filter(|remark| remark.tag(text).is_some_and(|(own, _)| own.eq_ignore_ascii_case(tag)));
    own.map(|remark| remark.span.range()).collect()
}

/// `text` with `remarks` in place of those tagged `tag`, or else at its end. Nothing if they would not be
/// read as remarks there.
pub(crate) fn with_remarks(
    text: &str,
    tag: &str,
    remarks: &[String],
    edition: Edition,
) -> Option<String> {
    let (old, mut edited) = (tagged_remarks(text, tag, edition), text.to_owned());
    let (replacing, added) = remarks.split_at(old.len().min(remarks.len()));
    let content = text.trim_end_matches(['\u{1A}', '\0']);
    let (at, addition): (usize, String) = match old.last() {
        None if content.ends_with('\n') => {
            (content.len(), added.iter().map(|remark| format!("\n{remark}\n")).collect())
        }
        last => (
            last.map_or(content.len(), |range| range.end),
            added.iter().map(|remark| format!("\n\n{remark}")).collect(),
        ),
    };
    edited.insert_str(at, &addition);
    for (position, range) in old.into_iter().enumerate().rev() {
        match replacing.get(position) {
            Some(remark) => {
                let remark = with_own_lines(remark, &text[range.clone()]);
                edited.replace_range(range, &remark);
            }
            None => {
                let start = text[..range.start].strip_suffix("\n\n").map_or(range.start, str::len);
                edited.replace_range(start..range.end, "");
            }
        }
    }
    (tagged_remarks(&edited, tag, edition).len() == remarks.len()).then_some(edited)
}

/// The remark `new`, with what an author has added to the `old` one. Metanorma keeps only one anchor
/// for a figure, so any further one of the author's becomes a comment.
fn with_own_lines(new: &str, old: &str) -> String {
    let (mut remark, kept) = (new.trim_end_matches("*)").to_owned(), lines(new).find_map(anchor));
    let is_generated = |line: &&str| {
        new.lines().any(|own| own == *line)
            || ["* <<", "image::"].iter().any(|start| line.starts_with(start))
    };
    for line in lines(old).filter(|line| !is_generated(line)) {
        match anchor(line) {
            // It has a label, or another form.
            Some(id) if Some(id) == kept => remark = remark.replacen(&format!("[[{id}]]"), line, 1),
            Some(id) if FigureAnchor::split(id).is_some() => {}
            Some(_) => remark += &format!("// {line}\n"),
            None if line.starts_with('.') => {
                remark = remark.replacen("[.svgmap]", &format!("{line}\n[.svgmap]"), 1)
            }
            None => remark.extend([line, "\n"]),
        }
    }
    remark + "*)"
}
