//! Finds the trunk or the corridor that a line may share with those that are drawn already.

use std::cmp::Reverse;

use super::Connector;
use crate::geometry::{Point, Rect, Size};
use crate::page::{Connection, Role};
use crate::path::{Path, length, section, simplified, spans, stretch_beside};

/// The length of a line that the mark of a fork needs beside it.
const MARK_LENGTH: i32 = 22;

/// Where a branch of a tree may start.
pub(super) struct Branching {
    pub(super) may_leave_box: bool,
    pub(super) trunks: Vec<[Point; 2]>,
    /// The mark of a fork that this branch is the first of.
    pub(super) mark: Size,
}

impl Connector<'_> {
    /// The lines whose corridor it may join.
    pub(super) fn corridor_lines(&self, role: Role) -> impl Iterator<Item = &Connection> {
        let corridor = role.corridor(self.graph);
        let lines = self.page.connections.iter();
        lines.filter(move |line| {
            corridor.is_some() && line.role != role && line.role.corridor(self.graph) == corridor
        })
    }

    /// The lines of the same tree that are drawn already.
    pub(super) fn siblings(&self, role: Role) -> impl Iterator<Item = &Connection> {
        let family = role.family(self.graph);
        self.page.connections.iter().filter(move |line| {
            family.is_some() && line.is_drawn() && line.role.family(self.graph) == family
        })
    }

    /// The position of the branch that is farthest from what is drawn of the tree of the first of
    /// `roles`. Its line passes the nearer ones, and becomes their trunk.
    pub(super) fn farthest_branch(&self, roles: &[Role]) -> usize {
        let family = roles[0].family(self.graph);
        let parts: Vec<Rect> =
            self.siblings(roles[0]).flat_map(|line| spans(&line.points)).collect();
        let alike = roles.iter().enumerate().filter(|(_, role)| role.family(self.graph) == family);
        let distances = alike.filter_map(|(index, &role)| {
            let target = self.end_rects(role)[1]?;
            Some((parts.iter().map(|part| part.distance(target)).min()?, Reverse(index)))
        });
        distances.max().map_or(0, |(_, Reverse(index))| index)
    }

    /// A branch starts after the marks of its own forks, and before the marks of any others.
    pub(super) fn branching(&self, role: Role, source: Option<Rect>) -> Branching {
        let graph = self.graph;
        if role.family(graph).is_none() {
            return Branching { may_leave_box: true, trunks: Vec::new(), mark: Size::default() };
        }
        let mut spans = self.page.fork_spans(graph);
        spans.retain(|span| span.member.role.family(graph) == role.family(graph));
        let span_of = |fork| spans.iter().find(|span| span.fork == fork);
        let forks = || role.link().into_iter().flat_map(|link| graph.forks_over(link));
        let shared = forks().find_map(span_of);
        let mut trunks = Vec::new();
        for line in self.siblings(role) {
            if !source.is_some_and(|source| source.touches(line.points[0]))
                || shared.is_some_and(|span| !line.is_under(span.fork, graph))
            {
                continue;
            }
            let over = line.role.link().into_iter().flat_map(|link| graph.forks_over(link));
            let foreign =
                over.take_while(|&fork| shared.is_none_or(|span| span.fork != fork)).last();
            let start = shared.map_or(0, |span| span.end.min(span.start + MARK_LENGTH) - 8);
            let end =
                foreign.and_then(span_of).map_or(length(&line.points) - 6, |span| span.end - 12);
            // An item list is about one branch only.
            let end = line.labels[0]
                .map_or(end, |list| stretch_beside(&line.points, list).start.min(end));
            for ends in section(&line.points, start, end).windows(2) {
                trunks.extend(Some([ends[0], ends[1]]).filter(|trunk| !trunks.contains(trunk)));
            }
        }
        let new_forks = forks().take_while(|&fork| span_of(fork).is_none());
        let mark = new_forks.map(|fork| graph[fork].mark.size).max_by_key(|size| size.width);
        Branching { may_leave_box: shared.is_none(), trunks, mark: mark.unwrap_or_default() }
    }

    /// Puts the way from the source in front of a branch that starts on a trunk.
    pub(super) fn with_trunk(&self, role: Role, branch: Path) -> Path {
        let trunk = self.siblings(role).find_map(|line| {
            let mut parts = line.points.windows(2);
            let last =
                parts.position(|ends| Rect::spanning(ends[0], ends[1]).touches(branch[0]))?;
            Some(&line.points[..=last])
        });
        simplified(trunk.unwrap_or_default().iter().copied().chain(branch))
    }
}
