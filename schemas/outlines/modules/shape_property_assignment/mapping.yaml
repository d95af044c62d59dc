# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Shape_element_relationship
  aimelt: shape_aspect_relationship
  aa:
  - attribute: relating
    assertion_to: Shape_element
    aimelt: PATH
    refpath: |
      shape_aspect_relationship.relating_shape_aspect -> shape_aspect
  - attribute: related
    assertion_to: Shape_element
    aimelt: PATH
    refpath: |
      shape_aspect_relationship.related_shape_aspect -> shape_aspect
