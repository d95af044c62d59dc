//! Gives each line of a picture one of the areas that could be its end box.
//!
//! Every area has at least one line, and several lines to the same thing may share one. So the
//! nearest area is not always right: it may leave a farther one with no line.
//!
//! ```text
//!   a ──o[ label ]      The upper area is the nearest for both, but
//!   b ─┐                the lower one must belong to one of them.
//!      └─────o[ label ]
//! ```
//!
//! One line at a time takes another area, or two swap theirs, for as long as that lowers the total.

/// More than a line across a picture costs.
const UNUSED_AREA: i32 = 2000;
/// A line takes no area that would cost more, and gets a new end box instead.
const NO_AREA: i32 = 600;

/// The area for each line. `costs` has for each line the cost of each area that it could take, and
/// `may_share` says whether two lines could end at one box.
pub(super) fn assign(
    costs: &[Vec<Option<i32>>],
    may_share: &dyn Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let areas = costs.first().map_or(0, Vec::len);
    // What it costs that `line` has its area, given those of the others.
    let cost = |chosen: &[Option<usize>], line: usize| {
        let Some(area) = chosen[line] else { return Some(NO_AREA) };
        let mut others =
            (0..chosen.len()).filter(|&other| other != line && chosen[other] == Some(area));
        let is_first = others.clone().next().is_none();
        let own = costs[line][area].filter(|_| others.all(|other| may_share(line, other)))?;
        Some(own - i32::from(is_first) * UNUSED_AREA)
    };
    let mut chosen = vec![None; costs.len()];
    loop {
        let mut best: Option<(i32, Vec<Option<usize>>)> = None;
        for line in 0..costs.len() {
            for area in
                (0..areas).filter(|&area| costs[line][area].is_some() && chosen[line] != Some(area))
            {
                // One of the lines that have the area may go to the old one of this line, or to none.
                let holders = (0..costs.len()).filter(|&other| chosen[other] == Some(area));
                let displacements =
                    holders.flat_map(|other| [chosen[line], None].map(|to| Some((other, to))));
                for displacement in [None].into_iter().chain(displacements) {
                    let mut next = chosen.clone();
                    let steps = displacement
                        .map(|(other, _)| (other, None))
                        .into_iter()
                        .chain([(line, Some(area))])
                        .chain(displacement);
                    let gain = steps.into_iter().try_fold(0, |gain, (moved, to)| {
                        let before = cost(&next, moved)?;
                        next[moved] = to;
                        Some(gain + before - cost(&next, moved)?)
                    });
                    if let Some(gain) =
                        gain.filter(|&gain| gain > best.as_ref().map_or(0, |best| best.0))
                    {
                        best = Some((gain, next));
                    }
                }
            }
        }
        match best {
            Some((_, better)) => chosen = better,
            None => return chosen,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::assign;

    #[test]
    fn no_area_stays_unused_for_the_sake_of_a_nearer_one() {
        let costs = [vec![Some(10), Some(90)], vec![Some(20), Some(60)]];
        assert_eq!(assign(&costs, &|_, _| true), [Some(0), Some(1)]);
    }

    #[test]
    fn the_nearest_pair_gives_way_if_the_total_is_then_less() {
        let costs = [vec![Some(10), Some(30)], vec![Some(20), Some(300)]];
        assert_eq!(assign(&costs, &|_, _| true), [Some(1), Some(0)]);
    }

    #[test]
    fn lines_share_an_area_only_if_they_lead_to_the_same_thing() {
        let costs = [vec![Some(10)], vec![Some(20)]];
        assert_eq!(assign(&costs, &|_, _| true), [Some(0), Some(0)]);
        assert_eq!(assign(&costs, &|_, _| false), [Some(0), None]);
    }
}
