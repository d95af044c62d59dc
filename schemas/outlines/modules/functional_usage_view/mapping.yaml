# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Functional_unit_usage_view
  aimelt: functional_unit
