//! The feature `serde`.

use generated::runtime::{Binary, Logical};
use generated::workshop::*;
use serde_json::{from_value, json, to_value};

#[test]
fn values_go_both_ways_and_handles_are_written_as_their_numbers() {
    let new = NewTool {
        bits: Some(Binary::from_iter([true, false])),
        size: Some(Distance(1.5).into()),
        ..NewTool::new("saw", 7, vec![Some(Logical::Unknown), None])
    };
    let written = to_value(&new).unwrap();
    let expected = json!({"name": "saw", "tagged_name": 7, "flags": ["Unknown", null], "bits": "10", "size": {"Distance": 1.5}});
    assert_eq!(written, expected);

    let mut model = Model::new();
    let saw = model.add(from_value::<NewTool>(written).unwrap()).unwrap();
    assert_eq!(model.line(saw).unwrap(), r#"#1=TOOL('saw',7,(.U.,$),"22",DISTANCE(1.5));"#);
    assert_eq!(to_value(Subject::Item(saw.into())).unwrap(), json!({"Item": "#1"}));
    assert_eq!(to_value(model.attributes(saw).unwrap()).unwrap()[4], json!(["size", {"DISTANCE": 1.5}]));
    saw.set_flags(&mut model, vec![]).unwrap();
    assert_eq!(to_value(model.validate()).unwrap()[0]["kind"], "structure");
    assert!(from_value::<Binary>(json!("12")).is_err());
}
