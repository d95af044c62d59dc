# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Approval_assignment
  aimelt: applied_approval_assignment
  aa:
  - attribute: items
    assertion_to: approval_item
    aimelt: PATH
    refpath: |
      applied_approval_assignment.items[i] -> approval_item
