# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Duration
  aimelt: time_measure_with_unit
- entity: Time_unit
  aimelt: time_unit
- entity: Unit
  aimelt: named_unit
  aa:
  - attribute: name
    aimelt: '(si_unit.name)(context_dependent_unit.name)'
    refpath: |
      (named_unit => si_unit si_unit.name)
      (named_unit => context_dependent_unit context_dependent_unit.name)
  - attribute: si_unit
    aimelt: si_unit
    refpath: |
      named_unit => si_unit
- entity: Value_with_unit
  aimelt: measure_with_unit
  aa:
  - attribute: unit
    assertion_to: Unit
    aimelt: PATH
    refpath: |
      measure_with_unit.unit_component -> unit
  - attribute: value_component
    assertion_to: any_number_value
    aimelt: PATH
    refpath: |
      measure_with_unit.value_component -> measure_value
      measure_value = time_measure
  - attribute: value_component
    assertion_to: any_string_value
    aimelt: PATH
    refpath: |
      measure_with_unit.value_component -> measure_value
      measure_value = descriptive_measure
