//! What lines cost. The unit is one unit of length, and the cheapest way to draw a line wins.

/// A detour of about one box is better than a bend.
pub(crate) const BEND: i32 = 110;
/// Four bends are better than a crossing.
pub(crate) const CROSSING: i32 = 450;
/// A crossing among cramped lines is much harder to read.
pub(crate) const CRAMPED_CROSSING: i32 = 900;
/// A line that costs more than this is worth taking up others for.
pub(crate) const POOR: i32 = 600;
/// A reader follows a pair of capsules as easily as a line that costs this much.
pub(crate) const PLAIN_ROUTE: i32 = 1350;
/// The most that a line of an automatic page may cost, where the only other way is such a pair.
pub(crate) const LONGEST_ROUTE: i32 = 1550;
/// A pair of capsules within one page. They also take room.
pub(crate) const REFERENCE: i32 = 1800;
/// What to expect of a line that has no plain route, and that may yet get a long one.
pub(crate) const UNROUTED: i32 = 1100;
/// A line may cost this much more for each other one that can then share its corridor.
pub(crate) const CORRIDOR_BONUS: i32 = 250;
/// More than any page without a fault.
pub(crate) const FAULT: i32 = 100_000;

// The ends of a line.
/// A line of its own, where it could be a branch of a tree that is there already.
pub(crate) const PORT: i32 = 20;
/// Attribute lines are easier to follow apart, so a corridor must save about two bends.
pub(crate) const CORRIDOR_PORT: i32 = 200;
/// A side other than the best one: less than a bend, so it only decides between equal paths.
pub(crate) const OTHER_PORT_SIDE: i32 = 45;
/// A new box reads best at the end of a horizontal line, like those around it.
pub(crate) const UPRIGHT_END: i32 = 30;

// What each method to draw a line adds to the cost of its path.
/// A line that keeps the least distance from its neighbours.
pub(crate) const CRAMPED: i32 = 200;
/// An attribute that is routed to a new end box, where it could stand in a row.
pub(crate) const OUT_OF_ROW: i32 = 400;
/// A capsule or a supertype that stands in a row, where it could be straight above its box.
pub(crate) const SOURCE_IN_ROW: i32 = 125;
/// A further box for an interfaced supertype. To share one is worth a bend and a short way.
pub(crate) const REPEATED_SOURCE: i32 = 240;
/// A box that grows to make room for a line.
pub(crate) const TALLER_BOX: i32 = 350;
/// An end box that leaves the place it was given.
pub(crate) const MOVED_END_BOX: i32 = 1000;
/// A line that makes the figure grow to the left or upwards, which shifts all of it.
pub(crate) const SHIFT: i32 = 400;

// A row costs the distance that it pushes others or stands from its best level, and these.
/// Attributes read best in one column.
pub(crate) const OTHER_ROW_SIDE: i32 = 70;
/// A box that stands out of line is less bad than a row more of push.
pub(crate) const UNALIGNED: i32 = 20;
/// A label that is wrapped to save room.
pub(crate) const TIGHT_WRAP: i32 = 40;
/// Attributes read in their declared order, unless that takes the longest push.
pub(crate) const OUT_OF_ORDER: i32 = 150;
