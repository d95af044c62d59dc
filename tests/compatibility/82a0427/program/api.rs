//! The typed API, called as its users call it.

use generated::runtime::{Binary, Entity, Error, Logical, Validation, Value};
use generated::workshop::*;

fn point(model: &mut Model, coordinates: &[f64]) -> Point {
    model.add(NewPoint { name: "p".into(), coordinates: coordinates.into() }).unwrap()
}

fn tool() -> NewTool {
    NewTool {
        name: "saw".into(),
        tagged_name: 7,
        flags: vec![Some(Logical::Unknown), None],
        bits: Some(Binary::from_bytes(&[0xa5])),
        size: None,
    }
}

#[test]
fn create_read_change_and_remove() -> Result<(), Error> {
    let mut model = Model::new();
    let (p, saw) = (point(&mut model, &[1.0, 2.0]), model.add(tool())?);
    assert_eq!((saw.name(&model)?.as_str(), saw.tagged_name(&model)?), ("saw", 7));
    assert_eq!(Tagged::from(saw).name(&model)?, 7);
    assert_eq!(saw.flags(&model)?, [Some(Logical::Unknown), None]);

    saw.set_name(&mut model, "big saw")?;
    saw.set_size(&mut model, Some(Finish::Plated.into()))?;
    assert_eq!(
        model.display(saw.instance()).to_string(),
        r#"#2=TOOL('big saw',7,(.U.,$),"0A5",FINISH(.PLATED.));"#
    );
    assert_eq!(model.all::<Item>().collect::<Vec<_>>(), [p.into(), saw.into()]);
    assert_eq!((model.cast::<Tool>(Item::from(saw)), model.cast::<Tool>(p)), (Some(saw), None));

    let note = model.add(NewNote { about: Subject::from(p).into() })?;
    assert_eq!(p.notes(&model)?, [note]);
    assert_eq!(model.remove(p), Err(Error::InUse { instance: 1, by: 3 }));
    model.remove(note)?;
    assert_eq!(p.notes(&model)?, []);
    model.remove(p)?;
    assert_eq!(p.name(&model), Err(Error::NoSuchInstance));
    assert_eq!(model.validate(), []);
    assert_eq!(Model::from_part21(model.to_part21()), model);
    Ok(())
}

#[test]
fn a_select_gives_its_most_specific_member() -> Result<(), Error> {
    let mut model = Model::new();
    let (p, saw) = (point(&mut model, &[1.0]), model.add(tool())?);
    let sizes = Subject::Sizes(vec![1.5.into()].into());
    for (given, read) in [
        (Subject::Item(p.into()), Subject::Point(p)),
        (Subject::Item(saw.into()), Subject::Item(saw.into())),
        (sizes.clone(), sizes),
    ] {
        let note = model.add(NewNote { about: given.into() })?;
        assert_eq!(note.about(&model)?.0, read);
    }
    Ok(())
}

#[test]
fn casts_lead_into_selects_and_out_of_them() -> Result<(), Error> {
    let mut model = Model::new();
    let (p, saw) = (point(&mut model, &[1.0]), model.add(tool())?);
    assert_eq!(model.cast(saw), Some(Subject::Item(saw.into())));
    assert_eq!(model.cast(saw), Some(Topic(Subject::Item(saw.into()))));
    assert_eq!(model.cast::<Measure>(saw), None);
    assert_eq!(model.cast(Subject::Point(p)), Some(Item::from(p)));
    assert_eq!(model.cast::<Tool>(Subject::Point(p)), None);
    assert_eq!(model.cast(Measure::Finish(Finish::Raw)), Some(Subject::Finish(Finish::Raw)));
    assert_eq!(model.cast::<Item>(Measure::Finish(Finish::Raw)), None);
    Ok(())
}

#[test]
fn a_binary_gives_its_bytes_back() {
    assert_eq!(Binary::from_bytes(&[0xa5, 1]).to_bytes(), [0xa5, 1]);
    assert_eq!(Binary::from_iter([true, false, true]).to_bytes(), [0xa0]);
}

#[test]
fn a_redeclared_attribute_has_its_narrower_type() -> Result<(), Error> {
    let mut model = Model::new();
    let ladder = model.add(NewLadder {
        name: "l".into(),
        tagged_name: 1,
        flags: vec![None, None],
        bits: None,
        reach: 3.0.into(),
    })?;
    assert_eq!(ladder.reach(&model)?, Height(Distance(3.0)));
    assert_eq!(Tool::from(ladder).size(&model)?, Some(Measure::Distance(Distance(3.0))));
    let refusal = Tool::from(ladder).set_size(&mut model, Some(Finish::Raw.into()));
    assert!(matches!(refusal, Err(Error::Value { .. })));
    ladder.set_reach(&mut model, -1.0)?;
    assert_eq!(model.validate()[0].rule.as_deref(), Some("height.positive"));
    Ok(())
}

#[test]
fn derived_values_constants_and_functions() -> Result<(), Error> {
    let mut model = Model::new();
    let p = point(&mut model, &[1.0, 2.0]);
    let mirrored = p.mirrored(&model)?.unwrap();
    assert_eq!((mirrored.coordinates(&model)?, p.third(&model)?), (vec![-1.0], None));
    assert_eq!(mirrored.mirrored(&model)?.unwrap().coordinates(&model)?, [1.0]);
    assert_eq!(
        (constants::dozen(&model)?, constants::origin(&model)?.name(&model)?),
        (12, "origin".into())
    );
    assert_eq!(
        (functions::factorial(&model, 5)?, functions::factorial(&model, -1)?),
        (Some(120), None)
    );
    assert_eq!(functions::is_flat(&model, p, true)?, Some(Logical::True));
    assert_eq!(functions::first_of(&model, vec![Value::Integer(4)])?, Some(Value::Integer(4)));

    // A constructed instance joins the model when an attribute takes it.
    assert_eq!(model.all::<Point>().count(), 1);
    model.add(NewNote { about: Subject::from(mirrored).into() })?;
    assert!(model.to_part21().contains("#2=POINT('p',(-1.));\n#3=NOTE(#2);"));
    Ok(())
}

#[test]
fn complex_instances() -> Result<(), Error> {
    let mut model = Model::new();
    let new_point = NewPoint { name: "p".into(), coordinates: vec![0.0] };
    let (p, spare) = model.add((new_point.clone(), NewSpare {}))?;
    assert_eq!(model.display(p.instance()).to_string(), "#1=(ITEM(*)POINT((0.))SPARE());");
    assert_eq!((p.name(&model)?, model.cast(p)), ("spare".into(), Some(spare)));
    let refusal = model.add((new_point, tool())).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "item.name: the parts of the instance give it different values"
    );
    Ok(())
}

#[test]
fn invalid_data_is_an_error_value() {
    let mut model = Model::new();
    point(&mut model, &[1.0]);
    let model = Model::from_part21(model.to_part21().replace("'p'", "$"));
    let refusal = model.by_number::<Point>(1).unwrap().name(&model).unwrap_err();
    assert_eq!(refusal.to_string(), "item.name of #1: expected label, found no value ($)");
}

#[test]
fn awkward_names_stay_apart() {
    use generated::match_::{self as awkward, NewModel, NewResult, Option_};
    let mut model = awkward::Model::new();
    let made: awkward::Model_ = model.add(NewModel { impl_: 1 }).unwrap();
    assert_eq!(made.impl_(&model), Ok(1));
    let _: awkward::NewResult2;
    let _: Option<NewResult> = model.all().next();
    assert_ne!(Option_::AB, Option_::AB2);
    assert_eq!(awkward::functions::loop_(&model, 1, 2, 3), Ok(Some(6)));
}

#[test]
fn users_lines_and_handles_of_another_model() -> Result<(), Error> {
    let (mut model, mut other) = (Model::new(), Model::new());
    let (p, stranger) = (point(&mut model, &[1.0]), point(&mut other, &[2.0]));
    let note = model.add(NewNote { about: Subject::from(p).into() })?;
    assert_eq!((model.users_of::<Note>(p)?, model.users_of::<Tool>(p)?), (vec![note], vec![]));
    assert_eq!(model.line(p)?, "#1=POINT('p',(1.));");

    assert_eq!(stranger.coordinates(&model), Err(Error::OtherModel));
    assert_eq!(model.line(stranger), Err(Error::OtherModel));
    assert_eq!(model.remove(stranger), Err(Error::OtherModel));
    let about = Subject::from(stranger).into();
    assert_eq!(model.add(NewNote { about }), Err(Error::OtherModel));

    let mut clone = model.clone();
    let (later, in_clone) = (point(&mut model, &[3.0]), point(&mut clone, &[4.0]));
    assert_eq!(p.coordinates(&clone)?, [1.0]);
    assert_eq!(later.coordinates(&clone), Err(Error::OtherModel));
    assert_eq!(in_clone.coordinates(&model), Err(Error::OtherModel));
    Ok(())
}

#[test]
fn a_rule_is_explained_or_skipped() -> Result<(), Error> {
    let mut model = Model::new();
    let reach = Value::Typed("HEIGHT".into(), Value::Real(-2.0).into());
    let saw = model.add(tool())?;
    model.store_mut().set(saw.instance(), "size", reach)?;
    let mut options = Validation::default();
    options.explain = true;
    let findings = model.validate_with(options, |_, _| {});
    assert_eq!(findings[0].explanation, ["`SELF > 0` is FALSE: `SELF` is -2.0"]);

    assert_eq!(model.store_mut().skip_rule("height.positive"), Ok(1));
    assert!(model.store_mut().skip_rule("height.negative").is_err());
    assert_eq!((model.validate(), model.skipped_rules()), (vec![], vec!["height.positive"]));
    Ok(())
}
