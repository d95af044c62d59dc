//! Places the edges of boxes along one axis of the page.
//!
//! Each edge starts where a scaled picture has it. Some pairs of edges must keep a least distance,
//! and an edge that is too close is pushed on. If the last one then leaves the page, the scale
//! shrinks. So the picture keeps its proportions, and the room comes from where it is empty:
//!
//! ```text
//!   picture   |--a--|  label  |--b--|            |--c--|
//!   scaled    |-a-|label|-b-|        |-c-|
//!   pushed    |-a-| label |-b-|      |-c-|
//! ```

/// In hundredths, as all scales are.
const SCALE_STEP: usize = 2;

/// The edge `to` must lie at least `least` past the edge `from`. That may be negative.
#[derive(Clone, Copy)]
pub(super) struct Distance {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) least: i32,
}

/// The place of each of `edges` at the largest scale, up to `scale`, at which the last is within `limit`.
pub(super) fn stretched(edges: &[i32], distances: &[Distance], scale: i32, limit: i32) -> Vec<i32> {
    let mut places = Vec::new();
    for scale in (scale / 2..=scale).rev().step_by(SCALE_STEP) {
        places = edges.iter().map(|edge| edge * scale / 100).collect();
        // Distances that contradict each other would push for ever.
        for _ in 0..=edges.len() {
            let before = places.clone();
            for &Distance { from, to, least } in distances {
                places[to] = places[to].max(places[from] + least);
            }
            if places == before {
                break;
            }
        }
        if places.iter().all(|&place| place <= limit) {
            break;
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::{Distance, stretched};

    const LABEL: [Distance; 1] = [Distance { from: 0, to: 1, least: 90 }];

    #[test]
    fn a_picture_that_fits_stays_as_it_is() {
        assert_eq!(stretched(&[0, 100, 400], &LABEL, 100, 400), [0, 100, 400]);
    }

    #[test]
    fn room_is_taken_from_where_there_is_some() {
        assert_eq!(stretched(&[0, 100, 400], &LABEL, 100, 240), [0, 90, 240]);
    }
}
