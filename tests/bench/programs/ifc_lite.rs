//! Indexes an IFC file with `ifc-lite-core`. With a second argument it then decodes every instance.

use ifc_lite_core::{EntityDecoder, EntityScanner, build_entity_index};

fn main() {
    let mut arguments = std::env::args().skip(1);
    let bytes = std::fs::read(arguments.next().unwrap()).unwrap();
    let index = build_entity_index(&bytes);
    assert!(!index.is_empty());
    if arguments.next().is_some() {
        let (mut decoder, mut scanner) = (EntityDecoder::with_index(&bytes, index), EntityScanner::new(&bytes));
        while let Some((_, _, start, end)) = scanner.next_entity() {
            decoder.decode_at(start, end).unwrap();
        }
    }
}
