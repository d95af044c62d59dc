# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Component_2d_location
  aimelt: component_2d_location
  aa:
  - attribute: placement_fixed
    aimelt: PATH
    refpath: |
      component_2d_location <= representation_relationship
      ({representation_relationship.name = 'placement fixed'} .TRUE.)
      ({representation_relationship.name = 'placement not fixed'} .FALSE.)
