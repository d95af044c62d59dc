# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Physical_unit_planar_shape_model
  aimelt: representation
  refpath: |
    {representation.name = 'planar projected shape'}
