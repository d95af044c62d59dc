//! Calls the code for a module on the models of schemas that import it. Each is a crate of its own.

use modules::runtime::{Entity, Error, Extended, Store, Value};
use modules::{approval_arm as approval, gauges, time_interval_arm as intervals};
use plans::required_resource_characterized_arm as resources;
use plans::shift_plan::{self as plan, NewCalendarDate, NewShift, NewTimeInterval};

fn plan() -> Result<(plan::Model, plan::Shift), Error> {
    let mut large = plan::Model::new();
    let day = large.add(NewCalendarDate::new(2004, 11, 1))?;
    large.add(NewTimeInterval::new("T1", "week"))?;
    let shift = large.add(NewShift::new("S1", "night", day, 4))?;
    Ok((large, shift))
}

#[test]
fn a_library_reads_and_changes_a_larger_model_with_no_copy() -> Result<(), Error> {
    let (mut large, shift) = plan()?;
    let address = |store: &Store| std::ptr::from_ref(store);
    let before = address(&large);
    let small = large.view::<intervals::Schema>()?;
    assert_eq!(library::report(&small)?, [("week".into(), None), ("night".into(), Some(2004))]);
    assert_eq!(address(small), before);

    let interval: intervals::TimeInterval = small.cast_from(shift).unwrap();
    assert_eq!(large.cast_from(interval), Some(shift));
    assert_eq!(small.cast_from::<intervals::Event, _>(shift), None);
    let bounded = small.cast(interval).unwrap();
    assert_eq!(small.subtypes(interval)?, [intervals::TimeIntervalSubtype::TimeIntervalWithBounds(bounded)]);

    library::rename_all(&mut *large.view_mut()?, "")?;
    assert_eq!((shift.name(&large)?, shift.crew(&large)?), (String::new(), 4));
    assert_eq!(address(&large), before);
    let findings = large.view::<intervals::Schema>()?.validate();
    assert_eq!(findings[0].rule.as_deref(), Some("Shift.WR1"));
    Ok(())
}

#[test]
fn a_change_is_checked_against_the_larger_schema() -> Result<(), Error> {
    let (mut large, shift) = plan()?;
    let mut small = large.view_mut::<intervals::Schema>()?;
    let event = small.add(intervals::NewEvent::new("E1", "dawn"))?;
    let bounded: intervals::TimeIntervalWithBounds = small.cast_from(shift).unwrap();
    let refusal = bounded.set_primary_bound(&mut small, Some(event.into())).unwrap_err();
    assert_eq!(refusal.to_string(), "Shift.primary_bound: expected Calendar_date, found #4 (Event)");
    drop(small);
    assert_eq!(large.all::<plan::Event>().len(), 1);

    // A model of the module that is assigned through the view becomes one of the larger schema.
    let mut other = intervals::Model::new();
    other.add(intervals::NewTimeInterval::new("T9", "year"))?;
    *large.view_mut()? = other;
    assert_eq!(large.by_number::<plan::TimeInterval>(1).unwrap().name(&large)?, "year");
    large.add(plan::NewReading::new(vec![]))?;
    Ok(())
}

#[test]
fn what_only_an_extension_adds_is_neither_lost_nor_misread() -> Result<(), Error> {
    let (mut large, _) = plan()?;
    let amounts = vec![plan::GaugeSize(1.0).into(), plan::Size::from(2.0).into()];
    let made = large.add(plan::NewReading { amounts, mood: Some(plan::Mood::Tired) })?;
    let mut small = large.view_mut::<gauges::Schema>()?;
    let reading: gauges::Reading = small.cast_from(made).unwrap();

    assert_eq!(
        reading.amounts(&small).unwrap_err().to_string(),
        "reading.amounts of #4: a larger schema adds this value to amount; the getter whose name ends in `_extended` reads it"
    );
    assert!(matches!(reading.mood(&small), Err(Error::Extension { .. })));
    assert_eq!(reading.mood_extended(&small)?, Some(Extended::Added(Value::Enumeration("TIRED".into()))));
    let mut amounts = reading.amounts_extended(&small)?;
    let added = Value::Typed("SIZE".into(), Value::Real(2.0).into());
    assert_eq!(amounts, [Extended::Known(gauges::Size(1.0).into()), Extended::Added(added)]);

    amounts.push(Extended::Known(gauges::Size(3.0).into()));
    reading.set_amounts_extended(&mut small, amounts)?;
    assert_eq!(small.line(reading)?, "#4=READING((GAUGE_SIZE(1.),SIZE(2.),GAUGE_SIZE(3.)),.TIRED.);");
    let fresh = small.add(gauges::NewReading::new(vec![gauges::Size(4.0).into()]))?;
    assert_eq!(small.line(fresh)?, "#5=READING((GAUGE_SIZE(4.)),$);");
    Ok(())
}

#[test]
fn what_the_larger_schema_does_not_import_is_an_error() -> Result<(), Error> {
    let (mut large, _) = plan()?;
    let mut small = large.view_mut::<gauges::Schema>()?;
    assert_eq!(small.all::<gauges::Dial>().len(), 0);
    let refusal = small.add(gauges::NewDial::new()).unwrap_err();
    assert_eq!(refusal.to_string(), "there is no entity dial in Shift_plan, which does not interface it");
    assert!(matches!(gauges::functions::one(&small), Err(Error::NoSuchName(_))));
    Ok(())
}

#[test]
fn the_extensions_of_module_1280_are_seen_from_the_module_that_they_extend() -> Result<(), Error> {
    let mut large = resources::Model::new();
    let crane = large.add(resources::NewRequiredResourceByRequirement::new())?;
    let link = large.add(resources::NewRequiredResourceRelationship::new())?;
    let stranger = large.add(resources::NewRequiredResourceAssignment::new())?;
    large.add(resources::NewApprovalAssignment::new(vec![large.cast(crane).unwrap()]))?;

    let mut small = large.view_mut::<approval::Schema>()?;
    let assignment = small.all::<approval::ApprovalAssignment>().next().unwrap();
    let added = |instance| Extended::Added(Value::Instance(instance));
    let mut items = assignment.items_extended(&small)?;
    assert_eq!(items, [added(crane.instance())]);
    items.push(added(link.instance()));
    assignment.set_items_extended(&mut small, items)?;
    assert!(assignment.set_items_extended(&mut small, vec![added(stranger.instance())]).is_err());
    assert_eq!(small.line(assignment)?, "#4=APPROVAL_ASSIGNMENT((#1,#2));");
    Ok(())
}

#[test]
fn another_version_or_a_schema_that_is_not_imported_is_refused() -> Result<(), Error> {
    let (large, _) = plan()?;
    assert_eq!(
        large.view::<revised::time_interval_arm::Schema>().unwrap_err().to_string(),
        "a model of Shift_plan has no view as Time_interval_arm: they have different versions of \
         Time_interval_arm: Time_interval.description is `STRING` in the view's but `OPTIONAL STRING` in the \
         model's and Pause is only in the view's"
    );
    let refusal = large.view::<resources::Schema>().unwrap_err().to_string();
    assert!(refusal.contains("it does not interface"), "{refusal}");
    // Layout, letter case and remarks make no other version.
    large.view::<revised::gauges::Schema>().map(drop)
}

#[test]
fn instances_of_a_module_are_imported_into_a_larger_model() -> Result<(), Error> {
    let (mut large, shift) = plan()?;
    let mut small = intervals::Model::new();
    let year = small.add(intervals::NewTimeInterval::new("T9", "year"))?;
    let copy = large.import(&small, [year])?.get(year).unwrap();
    assert_eq!(copy.name(large.view()?)?, "year");
    let refusal = small.import(&large, [shift]).unwrap_err();
    assert_eq!(refusal.to_string(), "nothing was copied: Time_interval_arm lacks the entity of #3 (Shift)");
    Ok(())
}

#[test]
fn a_model_of_an_arm_goes_to_the_mim_and_back() {
    use modules::{time_interval_arm as arm, time_interval_mapping as mapping, time_interval_mim as mim};
    let mut model = arm::Model::new();
    let refit = model.add(arm::NewTimeInterval::new("T1".to_owned(), "refit".to_owned())).unwrap();
    let there = mapping::to_mim(&model);
    let written: mim::TimeInterval = there.model.all().next().unwrap();
    assert_eq!((there.mim_instance(refit), &there.notices[..]), (Some(written.into()), &[][..]));
    assert_eq!(written.name(&there.model).unwrap().to_string(), "refit");

    let back = mapping::to_arm(&there.model);
    let returned: arm::TimeInterval = back.model.all().next().unwrap();
    assert_eq!(back.mim_instance(returned), Some(written.into()));
    assert_eq!(returned.id(&back.model).unwrap(), "T1");
}
