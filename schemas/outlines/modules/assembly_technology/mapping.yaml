# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Assembled_with_bonding
  aimelt: assembly_joint
  refpath: |
    {assembly_joint <= shape_aspect_relationship
    shape_aspect_relationship.name = 'assembled with bonding'}
- entity: Assembly_joint
  aimelt: assembly_joint
- entity: Default_assembly_bond_shape_model
  aimelt: representation
  refpath: |
    {representation.name = 'default assembly bond shape model'}
