//! Stretches one axis of a picture unevenly.
//!
//! Scaling would take room from the tight places as much as from the empty ones. Here the ticks of
//! each ruler keep their order, and some pairs of ticks keep a least distance:
//!
//! ```text
//!   picture   |--a--|  label  |--b--|            |--c--|
//!   least     |-a-| label |-b-| |-c-|
//!   page      |--a-|  label |--b-|     |--c-|    as near to the picture as the page allows
//! ```

use std::collections::BTreeMap;

/// A coordinate of the picture. Only those on one ruler have to stay in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tick {
    pub(super) at: i32,
    pub(super) ruler: usize,
}

/// Two ticks, and the least distance between them on the page. It counts if they are in this order.
pub(super) type Distance = (Tick, Tick, i32);

/// Where each tick of `distances` goes. The last is at most `limit`, if the distances allow.
pub(super) fn stretched(distances: &[Distance], limit: i32) -> BTreeMap<Tick, i32> {
    let mut before: BTreeMap<Tick, Vec<(Tick, i32)>> = BTreeMap::new();
    for &(from, to, least) in distances.iter().filter(|(from, to, _)| from.at < to.at) {
        before.entry(from).or_default();
        before.entry(to).or_default().push((from, least));
    }
    // For each: the least place that it can have, and the nearest to the picture that it can have.
    let mut places: BTreeMap<Tick, [i32; 2]> = BTreeMap::new();
    let mut last_on_ruler: BTreeMap<usize, [i32; 2]> = BTreeMap::new();
    for (&tick, earlier) in &before {
        let place = last_on_ruler.entry(tick.ruler).or_default();
        place[1] = place[1].max(tick.at);
        for &(from, least) in earlier {
            *place = [0, 1].map(|which| place[which].max(places[&from][which] + least));
        }
        places.insert(tick, *place);
    }
    // Both keep all the distances, and so does any blend of the two.
    let [shortest, longest] =
        [0, 1].map(|which| places.values().map(|place| place[which]).max().unwrap_or(0));
    let slack = i64::from((longest - shortest).max(1));
    let kept = i64::from(limit - shortest).clamp(0, slack);
    let blended = places.into_iter().map(|(tick, [least, nearest])| {
        let mixed = i64::from(least) * (slack - kept) + i64::from(nearest) * kept;
        (tick, (mixed / slack) as i32)
    });
    blended.collect()
}
