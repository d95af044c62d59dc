//! Opens an IFC file with a generated crate. With a second argument it then reads the derived axes of
//! each placement twice, and prints the microseconds that the first and the second read take.

use std::time::Instant;

use ifc::ifc2x3::{IfcAxis2Placement3D, Model};

fn main() {
    let mut arguments = std::env::args().skip(1);
    let model = Model::open(arguments.next().unwrap()).unwrap();
    assert!(model.syntax_findings().is_empty() && model.find(1).is_some());
    if arguments.next().is_some() {
        let placements: Vec<IfcAxis2Placement3D> = model.all().collect();
        for _ in 0..2 {
            let start = Instant::now();
            assert!(placements.iter().all(|placement| placement.p(&model).unwrap().is_some()));
            println!("{}", start.elapsed().as_secs_f64() * 1e6 / placements.len() as f64);
        }
    }
}
