# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Required_resource
  aimelt: action_resource_requirement
- entity: Required_resource_by_requirement
  aimelt: action_resource_requirement
- entity: Required_resource_relationship
  aimelt: action_resource_requirement_relationship
