//! Says why an instance of MIM data has become the ARM instances that it has, and no others.

use super::binding::{Binding, Slot};
use super::classify::{Classifier, stored};
use super::follow::Follower;
use super::{AttributePath, Conversion, Specification};
use crate::{InstanceId, Store, Value};

impl Specification {
    /// For each entry whose MIM elements an instance has, says that it holds or at which step it fails, and for
    /// each ARM instance, why a mandatory attribute has no value. An indented line is about the one above it.
    pub fn explain(
        &self,
        mim: &Store,
        conversion: &Conversion<Store>,
        instance: InstanceId,
    ) -> Vec<String> {
        let (binding, id) =
            (Binding::new(self, &conversion.model.dictionary, &mim.dictionary), instance.record);
        let mut follower = Follower::new(mim, &binding);
        let (mut classifier, arm, mut lines) =
            (Classifier::new(&mut follower), binding.arm, Vec::new());
        let made: Vec<_> = conversion
            .arm_instances(instance)
            .iter()
            .map(|it| (*it, conversion.model.class(it.record)))
            .collect();
        for entry in classifier.entries_for(id) {
            let (name, place) =
                (&arm[entry.entity].names.declared, &self.entries[entry.by.entry.0]);
            let mut narrowed = classifier.narrowed_attributes(entry.entity).into_iter();
            let reason = match classifier.follower.failure(&entry.by.path, id) {
                _ if made.iter().any(|(_, class)| class.is(entry.entity)) => continue,
                Some(step) => step,
                None => match narrowed
                    .find(|(member, mapping)| !classifier.has_value(id, member, mapping))
                {
                    Some((member, _)) => format!(
                        "its {} is not of type {}",
                        member.name(arm),
                        arm.type_name(Slot::of(arm, member).narrowest())
                    ),
                    None => {
                        "the entry holds, but that of another entity says as much or more".into()
                    }
                },
            };
            lines.extend([
                format!("it is not of type {name} ({}:{})", place.file, place.line),
                format!("  {reason}"),
            ]);
        }
        for (at, (made, class)) in made.into_iter().enumerate() {
            lines.insert(at, format!("it is the {} {made}", class.name(arm)));
            for member in stored(class)
                .filter(|it| conversion.model.attribute(made, it.origin) == Ok(Value::Unset))
            {
                lines.push(format!("{} has no value", arm.attribute_name(member.origin)));
                let alternatives =
                    binding.mapping(class, member.origin).map_or(&[][..], |it| &it.alternatives);
                lines.extend(alternatives.is_empty().then(|| "  it has no entry".into()));
                for AttributePath { entry, path, .. } in alternatives {
                    let reason = classifier
                        .follower
                        .failure(path, id)
                        .unwrap_or("the end of the path does not fit its type".into());
                    lines.push(format!("  {}: {reason}", self.entries[entry.0]));
                }
            }
        }
        lines
    }
}
