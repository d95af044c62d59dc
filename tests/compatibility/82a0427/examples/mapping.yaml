# How each ARM entity and attribute is represented in the MIM.
ae:
  - entity: Boat_item
    aimelt: boat_item
    aa:
      - attribute: id
        aimelt: boat_item.id
      - attribute: description
        aimelt: boat_item.description
  - entity: Boat_note
    aimelt: boat_note
    aa:
      - attribute: text
        aimelt: boat_note.text
      - attribute: subjects
        assertion_to: Boat_item
        aimelt: PATH
        refpath: |
          boat_note
          boat_note.items[i] -> boat_subject
          boat_subject = boat_item
