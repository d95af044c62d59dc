---
schema: Boat_arm
versions:
- version: 2
  modifications:
  - type: ENTITY
    name: Boat_note
    description: "Added attribute text. Added rule WR1. Existing data may no longer be valid."
