# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Item_design_association
  aimelt: configuration_design
  aa:
  - attribute: configuration
    assertion_to: Product_configuration
    aimelt: PATH
    refpath: |
      configuration_design.configuration -> configuration_item
- entity: Product_configuration
  aimelt: configuration_item
