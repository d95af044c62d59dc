//! Tells how many more bends a path needs at least.
//!
//! The last part of a path lies on an *approach*: the free straight way to a port of the goal. A path
//! that is not on one needs a bend to turn into one that lies ahead, and else two or three.

use super::grid::Grid;
use super::visits::State;
use crate::geometry::{Point, WAYS};

pub(super) struct Approaches {
    /// For each grid point, one bit for each direction in which it is on an approach.
    ways: Vec<u8>,
    /// For each row the x, and for each column the y, of the first and last approach that crosses it.
    crossed: [Vec<(i32, i32)>; 2],
    /// Whether any is horizontal, and whether any is vertical.
    exist: [bool; 2],
}

impl Approaches {
    /// `goals` are the states from which a path can end.
    pub(super) fn new(grid: &Grid, goals: impl Iterator<Item = State>) -> Self {
        let crossed =
            [grid.rows, grid.columns].map(|count| vec![(i32::MAX, i32::MIN); count as usize]);
        let mut approaches = Self { ways: vec![0; grid.flags.len()], crossed, exist: [false; 2] };
        for goal in goals {
            let way = WAYS[goal.way()];
            let axis = goal.way() % 2;
            let mut index = goal.index();
            let mut cell = grid.cell(goal.index());
            approaches.exist[axis] = true;
            while grid.may_pass(index, way) && approaches.ways[index] & 1 << goal.way() == 0 {
                approaches.ways[index] |= 1 << goal.way();
                let (line, at) = if axis == 0 { (cell.x, cell.y) } else { (cell.y, cell.x) };
                let (first, last) = &mut approaches.crossed[1 - axis][line as usize];
                (*first, *last) = (at.min(*first), at.max(*last));
                (index, cell) = (grid.next(index, -way), cell - way);
            }
        }
        approaches
    }

    /// `cell` is the column and the row of `state`.
    pub(super) fn least_bends(&self, state: State, cell: Point) -> u8 {
        let axis = state.way() % 2;
        let (line, at) = if axis == 0 { (cell.y, cell.x) } else { (cell.x, cell.y) };
        let (first, last) = self.crossed[axis][line as usize];
        let is_ahead = if state.way() < 2 { at <= last } else { first <= at };
        match self.ways[state.index()] & 1 << state.way() != 0 {
            true => 0,
            false if is_ahead => 1,
            false => 3 - u8::from(self.exist[axis]),
        }
    }
}
