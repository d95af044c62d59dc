# How each ARM entity and attribute is represented in the MIM.
ae:
  - entity: {Name}_item
    aimelt: {name}_item
    aa:
      - attribute: id
        aimelt: {name}_item.id
      - attribute: description
        aimelt: {name}_item.description
  - entity: {Name}_note
    aimelt: {name}_note
    aa:
      - attribute: text
        aimelt: {name}_note.text
      - attribute: subjects
        assertion_to: {Name}_item
        aimelt: PATH
        refpath: |
          {name}_note
          {name}_note.items[i] -> {name}_subject
          {name}_subject = {name}_item
