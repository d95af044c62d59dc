# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Packaged_component_join_terminal
  aimelt: shape_aspect
  refpath: |
    {shape_aspect.description = 'packaged component join terminal'}
