# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Calendar_date
  aimelt: calendar_date
  aa:
  - attribute: year_component
    aimelt: calendar_date.year_component
  - attribute: month_component
    aimelt: calendar_date.month_component
  - attribute: day_component
    aimelt: calendar_date.day_component
- entity: Date_time
  aimelt: date_and_time
  aa:
  - attribute: date_component
    assertion_to: Calendar_date
    aimelt: PATH
    refpath: |
      date_and_time.date_component -> date => calendar_date
  - attribute: time_component
    assertion_to: Local_time
    aimelt: PATH
    refpath: |
      date_and_time.time_component -> local_time
- entity: Local_time
  aimelt: local_time
  aa:
  - attribute: hour_component
    aimelt: local_time.hour_component
  - attribute: minute_component
    aimelt: local_time.minute_component
  - attribute: second_component
    aimelt: local_time.second_component
  - attribute: zone
    assertion_to: Time_offset
    aimelt: PATH
    refpath: |
      local_time.zone -> coordinated_universal_time_offset
- entity: Time_offset
  aimelt: coordinated_universal_time_offset
  aa:
  - attribute: hour_offset
    aimelt: coordinated_universal_time_offset.hour_offset
  - attribute: minute_offset
    aimelt: coordinated_universal_time_offset.minute_offset
  - attribute: sense
    aimelt: coordinated_universal_time_offset.sense
