//! The library of a module, which knows only that module.

use modules::runtime::Error;
use modules::time_interval_arm::*;

/// The name of each interval, with the year in which it starts.
pub fn report(model: &Model) -> Result<Vec<(String, Option<i64>)>, Error> {
    let line = |interval: TimeInterval| {
        let bounded = model.cast::<TimeIntervalWithBounds>(interval);
        let year = match bounded.map(|it| it.primary_bound(model)).transpose()?.flatten() {
            Some(DateOrEvent::CalendarDate(date)) => Some(*date.year_component(model)?),
            _ => None,
        };
        Ok((interval.name(model)?, year))
    };
    model.all().map(line).collect()
}

pub fn rename_all(model: &mut Model, name: &str) -> Result<(), Error> {
    model.all::<TimeInterval>().try_for_each(|interval| interval.set_name(model, name))
}
