# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Event
  aimelt: event_occurrence
  aa:
  - attribute: id
    aimelt: event_occurrence.id
  - attribute: name
    aimelt: event_occurrence.name
  - attribute: description
    aimelt: event_occurrence.description
