# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: View_definition_relationship
  aimelt: product_definition_relationship
  aa:
  - attribute: related_view
    assertion_to: Product_view_definition
    aimelt: PATH
    refpath: |
      product_definition_relationship.related_product_definition -> product_definition
- entity: View_definition_usage
  aimelt: product_definition_usage
