//! Changes lines and their labels.

use expressc_driver::Error;

use super::stretching::with_path;
use super::{Editor, check_range};
use crate::connecting::Connector;
use crate::geometry::{Point, Rect};
use crate::page::{Arrangement, Aspect, Connection, Fixed, Role};
use crate::path::simplified;
use crate::saved::MOST_POINTS;

impl Editor<'_> {
    /// An end box that the path does not meet goes to its end.
    pub(super) fn set_path(
        &mut self,
        number: usize,
        name: &str,
        points: &[Point],
    ) -> Result<(), Error> {
        check_range(name, number, points)?;
        let index = self.find_line(number, name)?;
        let points = simplified(points.iter().copied());
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(number).or_default();
        let mut line = with_path(graph, &page.connections[index], points);
        if !line.joins(page.end_rects(graph, &line)) {
            line.end_box = line.end_box.and_then(|rect| line.usual_end_box(graph, rect.size()));
        }
        if line.points.len() > MOST_POINTS || !line.joins(page.end_rects(graph, &line)) {
            return Err(Error::new(format!(
                "the line `{name}` must lead from a side of one of its boxes to a side of the other"
            ))
            .help("each part of it must be horizontal or vertical"));
        }
        line.fixed = line.fixed.with(Aspect::Path);
        page.connections.remove(index);
        if !page.admits(graph, &line) {
            line = Connector::new(graph, page.clone(), None).relabelled(&line).unwrap_or(line);
        }
        page.connections.insert(index, line);
        Ok(())
    }

    pub(super) fn set_label(
        &mut self,
        number: usize,
        name: &str,
        label: usize,
        at: Point,
    ) -> Result<(), Error> {
        check_range(name, number, &[at])?;
        let index = self.find_line(number, name)?;
        let line = &mut self.page_mut(number).connections[index];
        let Some(Some(rect)) = line.labels.get_mut(label) else {
            return Err(Error::new(format!("the line `{name}` has no such label")));
        };
        *rect = Rect::at(at.x, at.y, rect.size());
        line.fixed = line.fixed.with(Aspect::LABELS[label]);
        Ok(())
    }

    pub(super) fn swap(&mut self, number: usize, name: &str) -> Result<(), Error> {
        let index = self.find_line(number, name)?;
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(number).or_default();
        let swapped = page.swappable(graph, page.connections[index].role);
        if swapped.is_empty() {
            return Err(Error::new(format!("`{name}` does not join two boxes of this page"))
                .help("move both to one page to have a line between them"));
        }
        for line in page.connections.iter_mut().filter(|line| swapped.contains(&line.role)) {
            let role = match line.role {
                Role::Whole(link) => Role::Leaving(link),
                Role::Leaving(link) => Role::Whole(link),
                entry @ Role::Entering(_) => entry,
            };
            *line = Connection {
                fixed: Fixed::default().with(Aspect::Capsules),
                ..Connection::undrawn(role)
            };
        }
        Ok(())
    }

    pub(super) fn release_line(&mut self, number: usize, name: &str) -> Result<(), Error> {
        let index = self.find_line(number, name)?;
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(number).or_default();
        let role = page.connections[index].role;
        page.connections[index] =
            Connection::undrawn(page.local_reference(graph, role).map_or(role, Role::Whole));
        Ok(())
    }
}
