ae:
- entity: Bond_assembly_2d_position
  aimelt: mapped_item
  source: ISO 10303-43
  # Corrected: the printed path opens with `package <=`, but package is no subtype of mapped_item.
  refpath:
    content: |-
      {mapped_item <=
      representation_item
      representation_item.name = 'assembly 2d position'}
  aa:
  - attribute: bond
    assertion_to: Assembled_with_bonding
    aimelt: PATH
    refpath:
      content: |-
        mapped_item <=
        representation_item <-
        representation.items[i]
        {representation
        representation.name = 'bond assembly position'}
        representation <-
        property_definition_representation.used_representation
        property_definition_representation
        property_definition_representation.definition ->
        property_definition
        property_definition.definition ->
        characterized_definition
        characterized_definition = shape_definition
        shape_definition
        shape_definition = shape_aspect_relationship
        {shape_aspect_relationship
        shape_aspect_relationship.name = 'assembled with bonding'}
        shape_aspect_relationship =>
        component_feature_joint =>
        assembly_joint
  - attribute: bond_definition_placement
    assertion_to: Axis_placement_2d
    aimelt: PATH
    refpath:
      content: |-
        mapped_item
        mapped_item.mapping_target ->
        representation_item =>
        geometric_representation_item =>
        placement =>
        axis2_placement_2d
  # Corrected: the printed path goes on from the representation to a product_definition_shape,
  # which no model can be. Those steps are a constraint here.
  - attribute: bond_model
    assertion_to: Default_assembly_bond_shape_model
    aimelt: PATH
    refpath:
      content: |-
        mapped_item
        mapped_item.mapping_source ->
        representation_map
        representation_map.mapped_representation ->
        representation
        {representation <-
        property_definition_representation.used_representation
        property_definition_representation
        property_definition_representation.definition ->
        {property_definition
        [property_definition.description = 'default assembly bond shape model']
        [property_definition.definition ->
        characterized_definition
        characterized_definition = characterized_product_definition
        characterized_product_definition
        characterized_product_definition = product_definition_relationship
        product_definition_relationship =>
        product_definition_usage =>
        assembly_component_usage]}
        property_definition =>
        product_definition_shape}
  # Corrected: the printed path repeats that of bond_model. The schemas do not say what was meant.
  # This is the usual path to the model in which a mapped_item is placed.
  - attribute: assembly_model
    assertion_to: Physical_unit_planar_shape_model
    aimelt: PATH
    refpath:
      content: |-
        mapped_item <=
        representation_item <-
        representation.items[i]
        representation
- entity: Component_2d_edge_location
  aimelt: component_2d_location
  source: ISO/TS 10303-1724
  refpath:
    content: |-
      {component_2d_location <=
      shape_representation_relationship <=
      representation_relationship
      representation_relationship.description = 'component edge'}
  aa:
  - attribute: mounting_surface_assembly_joint
    assertion_to: Assembly_joint
    aimelt: PATH
    refpath:
      content: |-
        component_2d_location <=
        context_dependent_shape_representation
        context_dependent_shape_representation.represented_product_relation ->
        product_definition_shape <=
        property_definition <-
        property_definition_relationship.related_property_definition
        property_definition_relationship
        {property_definition_relationship
        property_definition_relationship.description = 'mounting surface assembly joint'}
        property_definition_relationship.relating_property_definition ->
        property_definition
        property_definition.definition ->
        characterized_definition
        characterized_definition = shape_definition
        shape_definition
        shape_definition = shape_aspect
        shape_aspect =>
        component_feature_joint =>
        assembly_joint
  - attribute: reference_terminal_assembly_joint
    assertion_to: Assembly_joint
    aimelt: PATH
    refpath:
      content: |-
        component_2d_location <=
        context_dependent_shape_representation
        context_dependent_shape_representation.represented_product_relation ->
        product_definition_shape <=
        property_definition <-
        property_definition_relationship.related_property_definition
        property_definition_relationship
        {property_definition_relationship
        property_definition_relationship.description = 'reference terminal assembly joint'}
        property_definition_relationship.relating_property_definition ->
        property_definition
        property_definition.definition ->
        characterized_definition
        characterized_definition = shape_definition
        shape_definition
        shape_definition = shape_aspect
        shape_aspect =>
        component_feature_joint =>
        assembly_joint
- entity: Component_2d_stacked_location
  aimelt: component_2d_location
  source: ISO/TS 10303-1724
  refpath:
    content: |-
      {component_2d_location <=
      shape_representation_relationship <=
      representation_relationship
      representation_relationship.description = 'component stacked'}
  aa:
  - attribute: mounting_joint
    assertion_to: Assembly_joint
    aimelt: PATH
    refpath:
      content: |-
        component_2d_location <=
        context_dependent_shape_representation
        context_dependent_shape_representation.represented_product_relation ->
        product_definition_shape <=
        property_definition <-
        property_definition_relationship.related_property_definition
        property_definition_relationship
        {property_definition_relationship
        property_definition_relationship.description = 'mounting joint'}
        property_definition_relationship.relating_property_definition ->
        property_definition
        property_definition.definition ->
        characterized_definition
        characterized_definition = shape_definition
        shape_definition
        shape_definition = shape_aspect
        shape_aspect =>
        component_feature_joint =>
        assembly_joint
- entity: Component_2d_surface_location
  aimelt: component_2d_location
  source: ISO/TS 10303-1724
  refpath:
    content: |-
      {component_2d_location <=
      shape_representation_relationship <=
      representation_relationship
      representation_relationship.description = 'component surface'}
  aa:
  - attribute: mounting_surface_assembly_joint
    assertion_to: Assembly_joint
    aimelt: PATH
    refpath:
      content: |-
        component_2d_location <=
        context_dependent_shape_representation
        context_dependent_shape_representation.represented_product_relation ->
        product_definition_shape <=
        property_definition <-
        property_definition_relationship.related_property_definition
        property_definition_relationship
        {property_definition_relationship
        property_definition_relationship.description = 'mounting surface assembly joint'}
        property_definition_relationship.relating_property_definition ->
        property_definition
        property_definition.definition ->
        characterized_definition
        characterized_definition = shape_definition
        shape_definition
        shape_definition = shape_aspect
        shape_aspect =>
        component_feature_joint =>
        assembly_joint
sc:
- constraint: a2ds_component_2d_location_subtypes
  entity: Component_2d_location
  description: Every subtype maps to component_2d_location with a different representation_relationship.description, so no
    instance can be two of them.
  source: ISO/TS 10303-1724
