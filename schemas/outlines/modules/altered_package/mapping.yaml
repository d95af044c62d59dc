# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Altered_package
  aimelt: package
  refpath: |
    {package <= product_definition
    product_definition.description = 'altered package'}
