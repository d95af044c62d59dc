# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Single_instance
  aimelt: product_definition
  refpath: |
    product_definition
    {product_definition.frame_of_reference -> product_definition_context
    product_definition_context.name = 'part occurrence'}
