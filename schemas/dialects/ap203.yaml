# Entries with which files of AP203 edition 1 can be read as the ARMs of today's modules. Model-written.
ae:
- entity: Part
  aimelt: product
  refpath: |
    product <- product_related_product_category.products[i]
    product_related_product_category <= product_category
    (product_category.name = 'assembly')
    (product_category.name = 'detail')
    (product_category.name = 'customer_furnished_equipment')
    (product_category.name = 'inseparable_assembly')
- entity: Part_version
  aa:
  - attribute: of_product
    assertion_to: Part
    refpath: product_definition_formation.of_product -> product
- entity: Approval_assignment
  aimelt: cc_design_approval
  aa:
  - attribute: items
    refpath: cc_design_approval.items[i] -> approved_item
- entity: Date_or_date_time_assignment
  aimelt: cc_design_date_and_time_assignment
  aa:
  - attribute: items
    refpath: cc_design_date_and_time_assignment.items[i] -> date_time_item
- entity: Organization_or_person_in_organization_assignment
  aimelt: cc_design_person_and_organization_assignment
  aa:
  - attribute: items
    refpath: cc_design_person_and_organization_assignment.items[i] -> person_organization_item
  - attribute: assigned_entity
    refpath: person_and_organization_assignment.assigned_person_and_organization -> person_and_organization
  - attribute: role
    refpath: person_and_organization_assignment.role -> person_and_organization_role person_and_organization_role.name
- entity: Security_classification_assignment
  aimelt: cc_design_security_classification
  aa:
  - attribute: items
    refpath: cc_design_security_classification.items[i] -> classified_item
  - attribute: classification
    refpath: security_classification_assignment.assigned_security_classification -> security_classification
