//! Goes through prose in the order in which it is read.

use super::{Block, Formula, Inline};

#[derive(Clone, Copy)]
pub(crate) enum Node<'p> {
    /// The blocks of one container, before each of them.
    Blocks(&'p [Block]),
    Block(&'p Block),
    Inline(&'p Inline),
}

/// The readers limit nesting, so this may recurse.
pub(crate) fn walk<'p>(blocks: &'p [Block], visit: &mut impl FnMut(Node<'p>)) {
    visit(Node::Blocks(blocks));
    for block in blocks {
        visit(Node::Block(block));
        match block {
            Block::Paragraph(pieces) | Block::Title(pieces) | Block::Heading(_, pieces) => {
                walk_inlines(pieces, visit)
            }
            Block::List { items, .. } => items.iter().for_each(|item| walk(item, visit)),
            Block::Table(rows) => rows.iter().flatten().for_each(|cell| walk(&cell.content, visit)),
            Block::Captioned(captioned) => {
                walk_inlines(&captioned.title, visit);
                walk(&captioned.content, visit);
            }
            Block::Quote(content) => walk(content, visit),
            Block::Aside(aside) => walk(&aside.content, visit),
            Block::Anchor(_) | Block::Literal(_) | Block::Formula(_) | Block::UnevenRow { .. } => {}
        }
    }
}

fn walk_inlines<'p>(pieces: &'p [Inline], visit: &mut impl FnMut(Node<'p>)) {
    for piece in pieces {
        visit(Node::Inline(piece));
        if let Inline::Styled(_, content) | Inline::Link(_, content) = piece {
            walk_inlines(content, visit);
        }
    }
}

/// The words of `blocks`, on one line.
pub(crate) fn plain_text(blocks: &[Block]) -> String {
    let mut words = String::new();
    walk(blocks, &mut |node| match node {
        Node::Block(Block::Literal(text) | Block::Formula(Formula { source: text, .. })) => {
            words.extend([" ", text])
        }
        Node::Block(_) | Node::Inline(Inline::LineBreak) => words.push(' '),
        Node::Inline(
            Inline::Text(text)
            | Inline::Formula(Formula { source: text, .. })
            | Inline::Unrendered { text, .. },
        ) => words.push_str(text),
        _ => {}
    });
    super::on_one_line(&words)
}
