# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Packaged_part
  aimelt: packaged_part
  aa:
  - attribute: used_package
    assertion_to: Package
    aimelt: PATH
    refpath: |
      packaged_part <= product_definition
      product_definition <- product_definition_relationship.related_product_definition
      {product_definition_relationship.name = 'used package'}
      product_definition_relationship.relating_product_definition -> product_definition
      product_definition => package
  - attribute: implemented_function
    assertion_to: Functional_unit_usage_view
    aimelt: PATH
    refpath: |
      packaged_part <= product_definition
      product_definition <- product_definition_relationship.related_product_definition
      {product_definition_relationship.name = 'implemented function'}
      product_definition_relationship.relating_product_definition -> product_definition
      product_definition => functional_unit
