# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Axis_placement_2d
  aimelt: axis2_placement_2d
