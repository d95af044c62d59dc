# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Item_usage_effectivity
  aimelt: configuration_effectivity
  aa:
  - attribute: effectivity_domain
    assertion_to: Effectivity
    aimelt: IDENTICAL MAPPING
  - attribute: item_usage_relationship
    assertion_to: View_definition_usage
    aimelt: PATH
    refpath: |
      configuration_effectivity <= product_definition_effectivity
      product_definition_effectivity.usage -> product_definition_relationship
  - attribute: resolved_configuration
    assertion_to: Item_design_association
    aimelt: PATH
    refpath: |
      configuration_effectivity.configuration -> configuration_design
